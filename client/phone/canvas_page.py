"""A tablet as a sheet. It sends strokes, and is sent the painting that the studio makes of them."""

import asyncio
import hashlib
import time
from collections.abc import Callable
from typing import Annotated, Literal

import msgspec
from aiohttp import web

from ...brushes.catalogue import BRUSHES, MEDIA, USUAL_SIZES
from ...brushes.samples import sample_of
from ...brushes.tools import PALETTE, SIZES, Tool
from ...media.errors import WetpaintError
from ...media.paintings.pins import PINS
from ...media.pictures.images import encode_image
from ...simulator.palettes import PALETTES, preview
from ..painting.easel import Easel, Touch
from ..painting.pinned import PinnedLayers
from ..store.canvas_view import canvas_picture
from ..store.history import History
from ..store.project import Project
from ..store.revisions import Gesture
from ..store.snapshots import Snapshot
from ..symbols import PAGE_SIDE, as_address, symbol
from ..web_server import aside
from .server import html

MOST_TOUCHES = 16
"""Strokes that may be under way at once, from all tablets."""
SENT_WIDTH = 1600
"""Pixels, roughly: a tablet's screen."""
WAIT_S, GLANCE_S = 10.0, 0.02
"""How long a request for a newer picture is held open, and how often it looks."""

Name = Annotated[str, msgspec.Meta(min_length=1, max_length=64)]


class Order(msgspec.Struct, kw_only=True):
    format: Literal[1]
    keyframe: int
    device: Name = "tablet"
    serial: Annotated[int, msgspec.Meta(ge=0, le=2**53)] = 0
    """It rises with each of a device's orders, so one that comes again is known. 0 never is."""


class Points(Order, tag="points"):
    stroke: Name
    """The same for all parts of one stroke."""
    brush: str
    colour: tuple[int, int, int]
    size: float
    points: list[tuple[float, float, float, float]]
    opacity: float = 1.0
    pin: str | None = None
    only_person: bool = False


class Wish(Order, tag="wish"):
    name: str
    """undo, redo, the medium to start off in, or what to do with a pin: hide, clear or move."""
    palette: str = "natural"
    detail: float = 0.5
    pin: str = ""
    to: str = ""


class CanvasPage:
    def __init__(self, project: Project, easel: Easel, history: History) -> None:
        self._project, self._easel, self._history = project, easel, history
        self._touches: dict[tuple[str, str], Touch] = {}
        self._under_way: dict[str, asyncio.Task[None]] = {}
        """By device."""

    def _snapshot(self) -> Snapshot | None:
        project = self._project
        newest = max(project.keyframes_of(), default=0)
        return project.snapshots.get(project.focus or self._easel.selected or newest)

    async def _picture(self, seen: str) -> web.Response:
        deadline = time.perf_counter() + WAIT_S
        while (key := self._snapshot()) is None or str(key.revision) == seen:
            if time.perf_counter() > deadline or (key is None and seen):
                return web.Response(
                    status=204, headers={"Keyframe": str(key.number if key else "")}
                )
            await asyncio.sleep(GLANCE_S)
        scale = max(1, round(SENT_WIDTH / key.frame.shape[1]))
        look = key.frame, key.document, None, scale, self._project.settings.bare == "paper"
        body = await aside(
            lambda: encode_image(canvas_picture(*look, sitters=key.sitters), suffix=".jpg")
        )
        about = {"Keyframe": str(key.number), "Revision": str(key.revision), "Scale": str(scale)}
        about["Hidden"] = ",".join(filter(PinnedLayers(self._project).hidden, PINS))
        return web.Response(body=body, content_type="image/jpeg", headers=about)

    async def _draw(self, order: Points) -> None:
        name = order.device, order.stroke
        touch = self._touches.pop(name, None) or self._easel.touch(
            order.keyframe,
            Tool(order.brush, order.colour, order.size, order.opacity),
            order.pin,
            Gesture(*name),
            order.only_person,
        )
        self._touches = dict([*self._touches.items(), (name, touch)][-MOST_TOUCHES:])
        touch.gesture.serial = order.serial
        await asyncio.wrap_future(self._easel.draw(touch, order.points))

    async def _grant(self, wish: Wish) -> None:
        gesture = Gesture(wish.device, f"wish {time.time_ns()}", wish.serial)
        pinned = PinnedLayers(self._project, gesture)
        steps: dict[str, Callable[[], None]] = {
            "undo": lambda: self._history.undo_own(wish.keyframe, gesture),
            "redo": lambda: self._history.redo_own(wish.keyframe, gesture),
            "hide": lambda: pinned.show(wish.pin, pinned.hidden(wish.pin)),
            "clear": lambda: pinned.clear(wish.pin),
            "move": lambda: pinned.move(wish.pin, wish.to),
        }
        if wish.name in steps:
            await asyncio.wrap_future(self._easel.then(steps[wish.name]))
        else:
            coat = wish.keyframe, wish.name, wish.palette, gesture, wish.detail
            await aside(lambda: self._easel.start_off(*coat))

    def _is_done(self, order: Order) -> bool:
        """Its receipt is saved with its paint, so this holds across a restart too."""
        timelines = list(self._project.journal.timelines.values())
        receipts = (line.head.receipts.get(order.device, 0) for line in timelines)
        return 0 < order.serial <= max(receipts, default=0)

    async def _do_once(self, order: Points | Wish) -> None:
        """The first try may still be under way when a tablet that lost its answer tries again."""
        while earlier := self._under_way.get(order.device):
            await asyncio.wait([earlier])
        if not self._is_done(order):
            work = self._draw(order) if isinstance(order, Points) else self._grant(order)
            task = self._under_way[order.device] = asyncio.create_task(work)
            task.add_done_callback(lambda _: self._under_way.pop(order.device))
            await asyncio.shield(task)

    def _page(self) -> web.Response:
        place = bytes(self._project.path.resolve())
        return html(
            "canvas.html", media=MEDIA, palette=PALETTE, sizes=SIZES, usual_sizes=USUAL_SIZES,
            samples={name: as_address(sample_of(name)) for name in BRUSHES},
            pins=list(reversed(PINS)),
            palettes=PALETTES, sign=lambda name: as_address(symbol(name, PAGE_SIDE)),
            project=hashlib.sha256(place).hexdigest()[:16],
        )  # fmt: skip

    def _photo(self, palette: str) -> web.Response:
        """The frame, or a small picture of it in a palette."""
        if not (key := self._snapshot()) or palette not in ("", *PALETTES):
            raise web.HTTPNotFound
        picture = preview(key.frame, palette, 160) if palette else key.frame
        return web.Response(body=encode_image(picture, suffix=".jpg"), content_type="image/jpeg")

    async def _take(self, request: web.Request) -> web.Response:
        """By the header Order, the page tells our own answer from a proxy's."""
        ours = {"Order": "answered"}
        try:
            await self._do_once(msgspec.json.decode(await request.read(), type=Points | Wish))
        except (msgspec.DecodeError, web.HTTPRequestEntityTooLarge):
            text = "That was not understood: load the page again."
            return web.Response(status=400, text=text, headers=ours)
        except WetpaintError as error:
            return web.Response(status=422, text=str(error), headers=ours)
        key = self._snapshot()
        return web.Response(text=str(key.revision if key else 0), headers=ours)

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
