"""The live picture for other programs, as an MJPEG stream."""

import asyncio

from aiohttp import web

from ...media.pictures.images import encode_image
from ..guests import Guests
from ..pipeline.picture import Picture
from ..threads import Latest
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
