"""The trainer's server. One thread answers at once while another trains the clients in turn."""

import logging
import threading
import time
from pathlib import Path

import torch
import zmq

from ..media.errors import WetpaintError
from ..protocol.codec import ProtocolError, decode, unpack_keyframe
from ..protocol.messages import Heartbeat, Message, Painting, Refusal, Retouch, Weights
from ..protocol.pairing import allowed_keys
from ..protocol.transport import send
from .priority import Courtesy
from .session import Session

MAX_CLIENTS = 16
CLIENTS_FOR_A_KEY = 2
FORGET_AFTER_S = 90.0

Peer = tuple[str, bytes]
"""A client's public key, which is empty without pairing, and its routing id."""

log = logging.getLogger(__name__)


class Server:
    def __init__(
        self,
        socket: zmq.Socket,
        device: torch.device,
        preset: str = "auto",
        vgg: Path | None = None,
    ) -> None:
        self._socket, self._device, self._preset, self._vgg = socket, device, preset, vgg
        self.clients: dict[Peer, Session] = {}
        self._beside_client = False

    def _client(self, peer: Peer, session: str | None = None) -> Session:
        if peer in self.clients and session not in (None, self.clients[peer].session):
            if self.clients[peer].session is None:
                self.clients[peer].session = session
            else:
                self.clients.pop(peer, None)
        if peer not in self.clients:
            # A restarted client takes the place of its former self, and no key crowds others out.
            own = sorted(
                (b.heard_at, p)
                for p, b in list(self.clients.items())
                if peer[0] and p[0] == peer[0]
            )
            for _, old in own[: max(0, len(own) + 1 - CLIENTS_FOR_A_KEY)]:
                self.clients.pop(old, None)
            if len(self.clients) >= MAX_CLIENTS:
                raise ProtocolError(f"The trainer already serves {MAX_CLIENTS} clients: try later.")
            self.clients[peer] = Session(self._device, self._preset, self._vgg)
            self.clients[peer].session = session
        return self.clients[peer]

    def _handle(self, peer: Peer, parts: list[bytes]) -> list[Message]:
        match message := decode(parts):
            case Heartbeat():
                self._beside_client |= message.same_machine
                return [*self._client(peer, message.session).answer(message)]
            case Painting():
                keyframe = unpack_keyframe(message)
                self._client(peer).take_keyframe(keyframe)
            case Retouch():
                self._client(peer).take_retouch(message)
            case Weights():
                self._client(peer).take_weights(message)
            case _:
                raise ProtocolError("Only a trainer sends this kind of message.")
        return []

    def _train(self, stop: threading.Event) -> None:
        courtesy, clock = None, 0.0
        while not stop.is_set():
            worked = False
            # Whoever has had the least time goes next, so a heavy preset gets only its share.
            waiting = sorted(list(self.clients.items()), key=lambda item: item[1].spent)
            for index, (peer, client) in enumerate(waiting):
                try:
                    worked = courtesy.run(client.work) if courtesy else client.work()
                except Exception:
                    log.exception("Training failed; the client will be asked for its paintings.")
                    self.clients.pop(peer, None)
                    stop.wait(1)
                if worked:
                    for _, idle in waiting[:index]:
                        idle.spent = client.spent  # Resting earns no credit.
                    clock = client.spent = max(client.spent, clock - 1)
                    break
            # Only now, so that the slow setting up of the first learner was not held back.
            if worked and self._beside_client and not courtesy:
                courtesy = Courtesy()
            if not worked:
                stop.wait(0.02)

    def run(self, stop: threading.Event) -> None:
        training = threading.Thread(target=self._train, args=[stop], name="training")
        training.start()
        paired = self._socket.getsockopt(zmq.CURVE_SERVER)
        try:
            while not stop.is_set():
                for peer, client in list(self.clients.items()):
                    if time.perf_counter() - client.heard_at > FORGET_AFTER_S:
                        self.clients.pop(peer, None)
                if not self._socket.poll(200):
                    continue
                route, *parts = self._socket.recv_multipart(copy=False)
                key = str(parts[0].get("User-Id")) if paired else ""
                if key and key not in allowed_keys():  # It was revoked while connected.
                    continue
                try:
                    replies = self._handle((key, route.bytes), [part.bytes for part in parts])
                except WetpaintError as error:
                    replies = [Refusal(str(error)[:1000])]
                for reply in replies:
                    send(self._socket, reply, route.bytes)
        finally:
            stop.set()
            training.join()
