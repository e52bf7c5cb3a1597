"""The live picture for other programs: an MJPEG stream and a virtual camera."""

import asyncio
import importlib

from aiohttp import web

from ...media.errors import WetpaintError
from ...media.pictures.images import encode_image, resize, size_of
from ..guests import Guests
from ..pipeline.picture import Picture
from ..threads import Latest, Stage
from ..web_server import WebServer, aside

MOST_VIEWERS = 8
STALLED_S = 5
"""A viewer who takes nothing for so long gives up their seat."""
PART = b"--frame\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n%b\r\n"


class StreamOutput:
    problem = ""

    def __init__(self, pictures: Latest[Picture], host: str, port: int, guests: Guests) -> None:
        self._pictures = pictures
        self._guests = guests
        self._viewers = 0
        self._last: Picture | None = None
        self._coming: asyncio.Future[bytes] | None = None
        self._server = WebServer("stream", self._answer, host, port)

    def _next_part(self) -> bytes:
        """While no picture comes the last is sent again, which shows who has left."""
        self._last = self._pictures.after(self._last, 1) or self._last
        if not self._last:
            return b"\r\n"
        jpeg = encode_image(self._last.image, suffix=".jpg")
        return PART % (len(jpeg), jpeg)

    async def _shared_part(self) -> bytes:
        """A picture is encoded once, for all who wait for it."""
        if not self._coming or self._coming.done():
            self._coming = asyncio.ensure_future(aside(self._next_part))
        return await asyncio.shield(self._coming)

    async def _answer(self, request: web.Request) -> web.StreamResponse:
        if (request.remote or "") not in self._guests:
            raise web.HTTPForbidden(text="This computer is not among outputs.allow.")
        if self._viewers >= MOST_VIEWERS:
            raise web.HTTPServiceUnavailable(text=f"The stream has {MOST_VIEWERS} viewers already.")
        kind = "multipart/x-mixed-replace; boundary=frame"
        response = web.StreamResponse(headers={"Content-Type": kind})
        self._viewers += 1
        try:
            await response.prepare(request)
            while request.method == "GET":
                await asyncio.wait_for(response.write(await self._shared_part()), STALLED_S)
        except OSError:
            pass  # They have left, or stalled.
        finally:
            self._viewers -= 1
        if request.transport:
            request.transport.abort()
        return response

    def close(self) -> None:
        self._server.close()


class VirtualCamera:
    def __init__(self, pictures: Latest[Picture]) -> None:
        self._pictures, self._last, self._camera = pictures, None, None
        self._stage = Stage("virtual camera", self._send)

    @property
    def problem(self) -> str:
        return self._stage.problem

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
        self._stage.stop()
        if self._camera:
            self._camera.close()
