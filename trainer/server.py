"""The trainer's server. One thread answers at once while another trains the booths in turn."""

import logging
import threading
import time
from pathlib import Path

import torch
import zmq

from ..media.errors import WetpaintError
from ..protocol.codec import ProtocolError, decode, unpack_keyframe
from ..protocol.messages import Heartbeat, Message, Painting, Refusal, Weights
from ..protocol.transport import send
from .booth import Booth
from .priority import yield_processor

MAX_BOOTHS = 16
FORGET_AFTER_S = 30.0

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
        self.booths: dict[bytes, Booth] = {}
        self._beside_client = False

    def _booth(self, peer: bytes) -> Booth:
        if peer not in self.booths:
            if len(self.booths) >= MAX_BOOTHS:
                raise ProtocolError(f"The trainer already serves {MAX_BOOTHS} clients: try later.")
            self.booths[peer] = Booth(self._device, self._preset, self._vgg)
        return self.booths[peer]

    def _handle(self, peer: bytes, parts: list[bytes]) -> list[Message]:
        match message := decode(parts):
            case Heartbeat():
                self._beside_client |= message.same_machine
                return [*self._booth(peer).answer(message)]
            case Painting():
                keyframe = unpack_keyframe(message)
                self._booth(peer).take_keyframe(keyframe)
            case Weights():
                self._booth(peer).take_weights(message)
            case _:
                raise ProtocolError("Only a trainer sends this kind of message.")
        return []

    def _train(self, stop: threading.Event) -> None:
        yielded = False
        while not stop.is_set():
            worked = False
            for peer, booth in list(self.booths.items()):
                try:
                    worked |= booth.work()
                except Exception:
                    log.exception("Training failed; the client will be asked for its paintings.")
                    self.booths.pop(peer, None)
                    stop.wait(1)
            # Only now, so that the slow setting up of the first learner was not held back.
            if worked and self._beside_client and not yielded:
                yield_processor()
                yielded = True
            if not worked:
                stop.wait(0.02)

    def run(self, stop: threading.Event) -> None:
        training = threading.Thread(target=self._train, args=[stop], name="training")
        training.start()
        try:
            while not stop.is_set():
                for peer, booth in list(self.booths.items()):
                    if time.monotonic() - booth.heard_at > FORGET_AFTER_S:
                        self.booths.pop(peer, None)
                if not self._socket.poll(200):
                    continue
                peer, *parts = self._socket.recv_multipart()
                try:
                    replies = self._handle(peer, parts)
                except WetpaintError as error:
                    replies = [Refusal(str(error)[:1000])]
                for reply in replies:
                    send(self._socket, reply, peer)
        finally:
            stop.set()
            training.join()
