"""The client's end of the conversation with a trainer."""

import secrets
import threading
import time
from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager

from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...protocol.codec import decode, pack_changes
from ...protocol.messages import Heartbeat, Refusal, Status, Weights
from ...protocol.transport import connect, is_loopback, send
from ...stylizers.style import Needs
from ..store.project import Project
from ..threads import Stage

ROUND_S = 0.1
PATIENCE_S = 1.0
"""How long to wait for a Status before sending the next Heartbeat anyway."""
REPAINT_S = 1.0
"""While the artist paints, the trainer gets a newer painting no more often than this."""
SILENCE_S = 4.0
REFUSAL_SHOWN_S = 5.0
Lessons = Callable[[Mapping[int, Keyframe]], Mapping[int, Keyframe]]
"""Gives what is to be learnt of the keyframes."""


class Link:
    def __init__(
        self,
        address: str,
        project: Project,
        on_weights: Callable[[Weights], None],
        preset: str = "auto",
        can_run: str = "lean",
        needs: Needs | None = None,
        lessons: Lessons = dict,
    ) -> None:
        self.address = address
        """May be changed, to follow a trainer that came back elsewhere."""
        self.needs = needs or Needs()
        """Those of the engine, which decide what network is trained."""
        self.share = 1.0
        """How much of its time a trainer on this machine may work."""
        self._project, self._on_weights = project, on_weights
        self._preset, self._can_run, self._lessons = preset, can_run, lessons
        self._identity = secrets.token_hex(16).encode()
        self._connected_to, self._socket = address, connect(address, self._identity)
        self._round = self._heard = self._sent_in_round = 0
        self._session, self._session_round = "", 0
        self._taking = threading.Lock()
        self._serial, self._status = "", None
        self._heard_at, self._painting_sent_at = time.perf_counter(), 0.0
        self._refusal, self._refused_at = "", 0.0
        self._stage = Stage("link to the trainer", self._converse)

    @contextmanager
    def new_session(self) -> Generator[None]:
        """Make the trainer forget this client, for a block that changes what is to be learnt."""
        with self._taking:
            yield
            self._session, self._session_round = secrets.token_hex(8), self._round + 2

    @property
    def silence(self) -> float:
        return time.perf_counter() - self._heard_at

    @property
    def status(self) -> Status | None:
        """The trainer's last word, unless it has fallen silent."""
        return self._status if self.silence < SILENCE_S else None

    @property
    def problem(self) -> str:
        if time.perf_counter() - self._refused_at < REFUSAL_SHOWN_S:
            return self._refusal
        if self.silence > SILENCE_S:
            return (
                f"No trainer answers at {self.address}: "
                "start `wetpaint serve` there, check any pairing, and Wetpaint will connect."
            )
        return self._stage.problem

    def _send_what_is_lacking(self, status: Status) -> None:
        keyframes = self._lessons(self._project.to_learn).values()
        due = time.perf_counter() > self._painting_sent_at + REPAINT_S
        lacking = [k for k in keyframes if status.keyframes.get(k.number) != k.revision]
        lacking = [k for k in lacking if due or k.number not in status.keyframes]
        if status.wants_weights and (weights := self._project.weights.data):
            send(self._socket, Weights("", weights))
        elif lacking:
            oldest = min(lacking, key=lambda keyframe: keyframe.revision)
            base = status.keyframes.get(oldest.number)
            send(self._socket, pack_changes(oldest, base, deflate=not is_loopback(self.address)))
            self._painting_sent_at = time.perf_counter()
        else:
            return
        self._sent_in_round = self._round

    def _heartbeat(self) -> Heartbeat:
        keyframes = self._project.to_learn
        return Heartbeat(
            self._round,
            self._heard,
            {key.number: key.revision for key in self._lessons(keyframes).values()},
            weights=self._serial,
            preset=self._preset,
            can_run=self._can_run,
            has_weights=self._project.weights.data is not None,
            session=self._session,
            layers=self.needs.layers,
            live=self.needs.live,
            same_machine=is_loopback(self.address),
            share=self.share,
        )

    def _converse(self) -> None:
        if self._connected_to != self.address:
            self._socket.close()
            self._connected_to, self._socket = self.address, connect(self.address, self._identity)
        self._round += 1
        started = time.perf_counter()
        with self._taking:
            status = self.status
            if status and status.round >= max(self._sent_in_round, self._session_round):
                self._send_what_is_lacking(status)
            send(self._socket, self._heartbeat())
        while True:
            wait = PATIENCE_S if self._heard < self._round else ROUND_S
            left = started + wait - time.perf_counter()
            if left <= 0 or not self._socket.poll(int(1000 * left) + 1):
                return
            self._receive()

    def _receive(self) -> None:
        try:
            match message := decode(self._socket.recv_multipart()):
                case Status():
                    self._status, self._heard = message, message.round
                    self._heard_at = time.perf_counter()
                case Weights():
                    with self._taking:
                        if self._heard >= self._session_round:
                            self._serial = message.serial
                            self._on_weights(message)
                case Refusal():
                    raise WetpaintError(message.reason)
        except WetpaintError as error:
            self._refusal, self._refused_at = str(error), time.perf_counter()

    def close(self) -> None:
        self._stage.stop()
        self._socket.close()
