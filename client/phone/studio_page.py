"""The painter's page: send a photo of the sheet, paint, and fetch the latest take."""

import asyncio
import tempfile
import time
from collections import deque
from collections.abc import Callable
from pathlib import Path

from aiohttp import BodyPartReader, web

from ...media.errors import WetpaintError
from ...media.pictures.images import checked_size, encode_image, resize, size_of, within
from ...media.pictures.pages import is_pdf
from ...media.video.takes import finished_takes
from ..store.project import Project
from ..web_server import aside
from .addresses import new_token
from .server import Page, PhoneServer, file, html, same_token

MOST_MB, MOST_MEGAPIXELS, MOST_A_MINUTE, PATIENCE_S = 30, 110, 12, 120
TOO_LARGE = f"That file is over {MOST_MB} MB: send a smaller photo."


class StudioPage:
    def __init__(
        self,
        project: Project,
        load_sheets: Callable[[Path, str], list[int]],
        canvas: Page,
        server: PhoneServer,
    ) -> None:
        self._canvas = canvas
        self._project, self._load_sheets = project, load_sheets
        self._server, self._token = server, new_token()
        self._uploads: deque[float] = deque(maxlen=MOST_A_MINUTE)
        self._reading = asyncio.Lock()
        self.received = 0
        """How many photos have been read."""
        self._painted: int | None = None
        server.finders.append(lambda token: self if same_token(token, self._token) else None)

    @property
    def address(self) -> str:
        return self._server.address(self._token)

    def _take(self) -> Path | None:
        return next(reversed(finished_takes(self._project.path / "takes")), None)

    def _page(self, status: int = 200, message: str = "") -> web.Response:
        return html(
            "studio.html", status, message=message, failed=status != 200, take=self._take(),
            painted=self._painted in self._project.keyframes, most_mb=MOST_MB,
            sheets=bool(self._project.stencils.by_code),
        )  # fmt: skip

    def _painting(self) -> web.Response:
        if not (keyframe := self._project.keyframes.get(self._painted or 0)):
            raise web.HTTPNotFound
        small = resize(keyframe.composite(), within(size_of(keyframe.frame), 800 * 600))
        return web.Response(body=encode_image(small, suffix=".jpg"), content_type="image/jpeg")

    async def _receive(self, request: web.Request, path: Path) -> bool:
        """Whether it kept within the limit. The file's own name is never used."""
        part = await (await request.multipart()).next()
        if not isinstance(part, BodyPartReader):
            raise ValueError
        with path.open("wb") as saved:
            while chunk := await part.read_chunk(2**18):
                if saved.tell() + len(chunk) > MOST_MB * 10**6:
                    return False
                saved.write(chunk)
        return True

    def _read(self, path: Path) -> None:
        try:
            if not is_pdf(path):
                checked_size(path, MOST_MEGAPIXELS * 10**6)
            if not (numbers := self._load_sheets(path, "Your photo")):
                raise WetpaintError("No sheet is in your photo: show all its black squares.")
        except WetpaintError as error:
            raise WetpaintError(str(error).replace(str(path), "your photo")) from None
        self._painted, self.received = numbers[-1], self.received + 1

    async def _upload(self, request: web.Request) -> web.Response:
        now = time.perf_counter()
        if len(self._uploads) == MOST_A_MINUTE and now - self._uploads[0] < 60:
            return self._page(429, f"That is over {MOST_A_MINUTE} photos a minute: wait a little.")
        self._uploads.append(now)
        if (request.content_length or 0) > MOST_MB * 10**6 + 10_000:
            return self._page(413, TOO_LARGE)
        try:
            with tempfile.TemporaryDirectory(prefix="wetpaint-") as folder:
                path = Path(folder) / "photo"
                if not await asyncio.wait_for(self._receive(request, path), PATIENCE_S):
                    return self._page(413, TOO_LARGE)
                async with self._reading:
                    await aside(lambda: self._read(path))
        except WetpaintError as error:
            return self._page(422, str(error))
        except (ValueError, KeyError, AssertionError, OSError):
            return self._page(400, "The photo did not arrive whole: send it again.")
        return self._page(message="Your painting is on the screen.")

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        match request.method == "POST", part:
            case True, "":
                return await self._upload(request)
            case False, "":
                return self._page()
            case False, "painting.jpg":
                return await aside(self._painting)
            case False, "take":
                return file(request, self._take())
        return await self._canvas.answer(request, part)
