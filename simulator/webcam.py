"""A simulated network camera on loopback, for trying the studio as if a real one were there."""

import threading
from collections.abc import Callable
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

import numpy as np

from ..media.pacing import Metronome
from ..media.pictures.images import encode_image


class Webcam:
    def __init__(self, *frames: np.ndarray, rate: float = 15) -> None:
        self.show(*frames)
        stop, current = threading.Event(), lambda: self._jpegs
        self._server, self._stop = (
            ThreadingHTTPServer(("127.0.0.1", 0), _viewer(current, rate, stop)),
            stop,
        )
        self.address = f"http://127.0.0.1:{self._server.server_port}/"
        threading.Thread(target=self._server.serve_forever, daemon=True).start()

    def show(self, *frames: np.ndarray) -> None:
        """From now on, these in a loop."""
        self._jpegs = [encode_image(frame, suffix=".jpg") for frame in frames]

    def close(self) -> None:
        self._stop.set()
        self._server.shutdown()
        self._server.server_close()


def _viewer(
    jpegs: Callable[[], list[bytes]], rate: float, stop: threading.Event
) -> type[BaseHTTPRequestHandler]:
    class Viewer(BaseHTTPRequestHandler):
        def log_message(self, format: str, *args: Any) -> None:
            """A camera keeps no log."""

        def do_GET(self) -> None:
            self.send_response(200)
            self.send_header("Content-Type", "multipart/x-mixed-replace; boundary=frame")
            self.end_headers()
            metronome, count = Metronome(rate), 0
            with suppress(OSError):
                while not stop.is_set():
                    metronome.wait()
                    shown, count = jpegs(), count + 1
                    jpeg = shown[count % len(shown)]
                    head = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n"
                    self.wfile.write(head % len(jpeg) + jpeg + b"\r\n")

    return Viewer
