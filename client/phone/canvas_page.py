"""A tablet as a sheet. It sends strokes, and is sent the painting that the studio makes of them."""

import asyncio
import time
from collections.abc import Callable
from typing import Annotated, Literal

import msgspec
from aiohttp import web

from ...brushes.tools import BRUSHES, MEDIA, PALETTE, SIZES, Tool
from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import encode_image
from ..painting.canvas_view import on_faded_photo
from ..painting.easel import Easel, Touch
from ..store.history import History
from ..store.project import Project
from .server import aside, html

MOST_TOUCHES = 16
"""Strokes that may be under way at once, from all tablets."""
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


class Wish(msgspec.Struct, tag="wish"):
    format: Literal[1]
    keyframe: int
    name: str
    """undo, redo, or the medium to start off in."""


class CanvasPage:
    def __init__(self, project: Project, easel: Easel, history: History) -> None:
        self._project, self._easel, self._history = project, easel, history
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
        body = await aside(lambda: encode_image(on_faded_photo(key), suffix=".jpg"))
        about = {"Keyframe": str(key.number), "Revision": str(key.revision)}
        return web.Response(body=body, content_type="image/jpeg", headers=about)

    async def _do(self, order: Points | Wish) -> None:
        easel = self._easel
        steps: dict[str, Callable[[int], None]] = {
            "undo": self._history.undo,
            "redo": self._history.redo,
        }
        if isinstance(order, Points):
            touch = self._touches.pop(order.stroke, None)
            touch = touch or easel.touch(
                order.keyframe, Tool(order.brush, order.colour, order.size)
            )
            self._touches = dict([*self._touches.items(), (order.stroke, touch)][-MOST_TOUCHES:])
            await asyncio.wrap_future(easel.draw(touch, order.points))
        elif order.name in steps:
            await asyncio.wrap_future(easel.then(lambda: steps[order.name](order.keyframe)))
        else:
            await aside(lambda: easel.start_off(order.keyframe, order.name))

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
                return html(
                    "canvas.html", brushes=BRUSHES, media=MEDIA, palette=PALETTE, sizes=SIZES
                )
            case False, "paint.jpg":
                return await self._picture(request.query.get("seen", ""))
            case True, "paint":
                return await self._take(request)
        raise web.HTTPNotFound
