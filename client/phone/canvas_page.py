"""A tablet as a sheet. It sends strokes, and is sent the painting that the studio makes of them."""

import asyncio
import time
from collections.abc import Callable
from typing import Annotated, Literal

import msgspec
from aiohttp import web

from ...brushes.samples import sample_of
from ...brushes.tools import BRUSHES, MEDIA, PALETTE, SIZES, USUAL_SIZES, Tool
from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.pins import PINS
from ...media.pictures.images import encode_image
from ...simulator.palettes import PALETTES, preview
from ..painting.canvas_view import canvas_picture
from ..painting.easel import Easel, Touch
from ..painting.pinned import PinnedLayers
from ..store.history import History
from ..store.project import Project
from ..symbols import PAGE_SIDE, as_address, symbol
from .server import aside, html

MOST_TOUCHES = 16
"""Strokes that may be under way at once, from all tablets."""
SENT_WIDTH = 1600
"""Pixels, roughly: a tablet's screen."""
WAIT_S, GLANCE_S = 10.0, 0.02
"""How long a request for a newer picture is held open, and how often it looks."""


class Points(msgspec.Struct, tag="points"):
    format: Literal[1]
    keyframe: int
    stroke: Annotated[str, msgspec.Meta(max_length=64)]
    """The same for all parts of one stroke."""
    brush: str
    colour: tuple[int, int, int]
    size: float
    points: list[tuple[float, float, float, float]]
    opacity: float = 1.0
    pin: str | None = None


class Wish(msgspec.Struct, tag="wish"):
    format: Literal[1]
    keyframe: int
    name: str
    """undo, redo, the medium to start off in, or what to do with a pin: hide, clear or move."""
    palette: str = "natural"
    pin: str = ""
    to: str = ""


class CanvasPage:
    def __init__(self, project: Project, easel: Easel, history: History) -> None:
        self._project, self._easel, self._history = project, easel, history
        self._pinned = PinnedLayers(project)
        self._touches: dict[str, Touch] = {}

    def _keyframe(self) -> Keyframe | None:
        project, keyframes = self._project, self._project.keyframes
        return keyframes.get(project.focus or self._easel.selected or max(keyframes, default=0))

    async def _picture(self, seen: str) -> web.Response:
        deadline = time.monotonic() + WAIT_S
        while (key := self._keyframe()) is None or str(key.revision) == seen:
            if time.monotonic() > deadline or (key is None and seen):
                return web.Response(
                    status=204, headers={"Keyframe": str(key.number if key else "")}
                )
            await asyncio.sleep(GLANCE_S)
        scale = max(1, round(SENT_WIDTH / key.frame.shape[1]))
        look = scale, self._project.settings.bare == "paper"
        body = await aside(lambda: encode_image(canvas_picture(key, None, *look), suffix=".jpg"))
        about = {"Keyframe": str(key.number), "Revision": str(key.revision), "Scale": str(scale)}
        return web.Response(body=body, content_type="image/jpeg", headers=about)

    async def _do(self, order: Points | Wish) -> None:
        easel = self._easel
        if isinstance(order, Points):
            touch = self._touches.pop(order.stroke, None)
            touch = touch or easel.touch(
                order.keyframe,
                Tool(order.brush, order.colour, order.size, order.opacity),
                order.pin,
            )
            self._touches = dict([*self._touches.items(), (order.stroke, touch)][-MOST_TOUCHES:])
            await asyncio.wrap_future(easel.draw(touch, order.points))
            return
        pinned = self._pinned
        steps: dict[str, Callable[[], None]] = {
            "undo": lambda: self._history.undo(order.keyframe),
            "redo": lambda: self._history.redo(order.keyframe),
            "hide": lambda: pinned.show(order.pin, pinned.hidden(order.pin)),
            "clear": lambda: pinned.clear(order.pin),
            "move": lambda: pinned.move(order.pin, order.to),
        }
        if order.name in steps:
            await asyncio.wrap_future(easel.then(steps[order.name]))
        else:
            await aside(lambda: easel.start_off(order.keyframe, order.name, order.palette))

    def _page(self) -> web.Response:
        return html(
            "canvas.html", media=MEDIA, palette=PALETTE, sizes=SIZES, usual_sizes=USUAL_SIZES,
            samples={name: as_address(sample_of(name)) for name in BRUSHES}, pins=PINS[::-1],
            palettes=PALETTES, sign=lambda name: as_address(symbol(name, PAGE_SIDE)),
        )  # fmt: skip

    def _photo(self, palette: str) -> web.Response:
        """The frame, or a small picture of it in a palette."""
        if not (key := self._keyframe()) or palette not in ("", *PALETTES):
            raise web.HTTPNotFound
        picture = preview(key.frame, palette, 160) if palette else key.frame
        return web.Response(body=encode_image(picture, suffix=".jpg"), content_type="image/jpeg")

    async def _take(self, request: web.Request) -> web.Response:
        try:
            await self._do(msgspec.json.decode(await request.read(), type=Points | Wish))
        except msgspec.DecodeError:
            return web.Response(status=400, text="That was not understood: load the page again.")
        except WetpaintError as error:
            return web.Response(status=422, text=str(error))
        key = self._keyframe()
        return web.Response(text=str(key.revision if key else 0))

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        match request.method == "POST", part:
            case False, "paint":
                return await aside(self._page)
            case False, "photo.jpg":
                return await aside(lambda: self._photo(request.query.get("palette", "")))
            case False, "paint.jpg":
                return await self._picture(request.query.get("seen", ""))
            case True, "paint":
                return await self._take(request)
        raise web.HTTPNotFound
