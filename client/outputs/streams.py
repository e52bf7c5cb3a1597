"""The live picture for other programs: an MJPEG stream and a virtual camera."""

import importlib
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any

from ...media.errors import WetpaintError
from ...media.pictures.images import encode_image, resize, size_of
from ..guests import Guests
from ..pipeline.picture import Picture
from ..threads import Latest, Stage, give_way

MOST_VIEWERS = 8


def cannot_listen(host: str, port: int, error: OSError) -> WetpaintError:
    return WetpaintError(f"Cannot listen on {host}:{port} ({error.strerror}): choose another port.")


class StreamOutput:
    def __init__(self, pictures: Latest[Picture], host: str, port: int, guests: Guests) -> None:
        seats, stop = threading.Semaphore(MOST_VIEWERS), threading.Event()

        class Viewer(BaseHTTPRequestHandler):
            timeout = 5

            def log_message(self, format: str, *args: Any) -> None:
                """Viewers come and go for weeks."""

            def do_GET(self) -> None:
                if self.client_address[0] not in guests:
                    return self.send_error(403, "This computer is not among outputs.allow.")
                if not seats.acquire(blocking=False):
                    return self.send_error(503, f"The stream has {MOST_VIEWERS} viewers already.")
                try:
                    with suppress(OSError):
                        self._stream()
                finally:
                    seats.release()

            def _stream(self) -> None:
                give_way()
                self.send_response(200)
                self.send_header("Content-Type", "multipart/x-mixed-replace; boundary=frame")
                self.end_headers()
                last = None
                while not stop.is_set():
                    last = pictures.after(last, 1) or last
                    jpeg = encode_image(last.image, suffix=".jpg") if last else b""
                    head = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n"
                    self.wfile.write(head % len(jpeg) + jpeg + b"\r\n" if jpeg else b"\r\n")

        try:
            self._server, self._stop = ThreadingHTTPServer((host, port), Viewer), stop
        except OSError as error:
            raise cannot_listen(host, port, error) from error
        threading.Thread(target=self._server.serve_forever, name="stream", daemon=True).start()

    def close(self) -> None:
        self._stop.set()
        self._server.shutdown()
        self._server.server_close()


class VirtualCamera:
    def __init__(self, pictures: Latest[Picture]) -> None:
        self._pictures, self._last, self._camera = pictures, None, None
        self.stage = Stage("virtual camera", self._send)

    def _send(self) -> None:
        if (picture := self._pictures.after(self._last)) is None:
            return
        self._last = picture
        if self._camera is None:
            width, height = (max(4, side - side % 4) for side in size_of(picture.image))
            try:
                self._camera = importlib.import_module("pyvirtualcam").Camera(width, height, 30)
            except (ImportError, RuntimeError) as error:
                raise WetpaintError(
                    "There is no virtual camera: install OBS Studio, or on Linux v4l2loopback."
                ) from error
        self._camera.send(resize(picture.image, (self._camera.width, self._camera.height)))

    def close(self) -> None:
        self.stage.stop()
        if self._camera:
            self._camera.close()
