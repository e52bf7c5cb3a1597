"""Remote control by Open Sound Control."""

import socket
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace

from pythonosc.osc_packet import OscPacket, ParseError

from ...media.paintings.backdrops import BACKDROPS
from ..guests import Guests
from ..studio import Studio
from ..threads import Stage
from ..web_server import cannot_listen

PREFIX = "/wetpaint/"
SLIDERS = ("stroke_size", "faithfulness", "boil", "likeness")


class OscInput:
    def __init__(
        self,
        studio: Studio,
        buttons: Mapping[str, Callable[[], object]],
        host: str,
        port: int,
        guests: Guests,
    ) -> None:
        self._studio, self._buttons, self._guests = studio, buttons, guests
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        try:
            self._socket.bind((host, port))
        except OSError as error:
            self._socket.close()
            raise cannot_listen(host, port, error) from error
        self._socket.settimeout(0.2)
        self.stage = Stage("OSC input", self._receive)

    def _choose_style(self, value: object) -> None:
        """By its name, or its place from 1. No file is opened for the network."""
        styles = self._studio.styles
        for place, style in enumerate(styles.all, 1):
            if value == place or str(value).casefold() == style.name.casefold():
                return styles.switch_to(style)

    def _receive(self) -> None:
        messages = []
        with suppress(TimeoutError, ParseError, UnicodeDecodeError):
            data, (sender, *_) = self._socket.recvfrom(65_536)
            if sender in self._guests:
                messages = [timed.message for timed in OscPacket(data).messages]
        for message in messages:
            name, value = message.address.removeprefix(PREFIX), (message.params or [1])[0]
            if name in self._buttons and value != 0:  # Controllers send 0 when a button is let go.
                self._buttons[name]()
            elif name == "style":
                self._choose_style(value)
            elif name == "backdrop" and value in tuple(BACKDROPS):
                self._studio.backdrop = str(value)
            elif name in SLIDERS and isinstance(value, int | float) and 0 <= value <= 1:
                self._studio.stylizer.controls = replace(
                    self._studio.stylizer.controls, **{name: float(value)}
                )

    def close(self) -> None:
        self.stage.stop()
        self._socket.close()
