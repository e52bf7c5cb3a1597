"""The technician's page, behind a token of its own that outlasts restarts."""

import hmac
import shutil
import time
from contextlib import suppress
from datetime import date

import numpy as np
from aiohttp import web

from ...media.errors import WetpaintError
from ...media.pictures.images import encode_image, read_image, resize, size_of, within
from ..phone.addresses import new_token, qr_code
from ..phone.server import PhoneServer, file, html, lasting_token, same_token
from ..pipeline.feed import Feed
from ..web_server import aside
from .flow import Gallery
from .health_page import health_of
from .visit import Visit

CAMERA_PIXELS = 640 * 360
VISIT_PIXELS = 400 * 225
"""Enough to know a face by, in a list of hundreds."""


def _clock(when: float) -> str:
    return time.strftime("%a %H:%M", time.localtime(when))


def _jpeg(image: np.ndarray, pixels: int) -> web.Response:
    small = resize(image, within(size_of(image), pixels))
    return web.Response(body=encode_image(small, suffix=".jpg"), content_type="image/jpeg")


def _snapshot(feed: Feed) -> web.Response:
    if (frame := feed.frames.item) is None:
        raise web.HTTPNotFound
    return _jpeg(frame.image, CAMERA_PIXELS)


class TechnicianPage:
    def __init__(self, gallery: Gallery, server: PhoneServer) -> None:
        self._gallery, token = (
            gallery,
            lasting_token(server, gallery.studio.project.path / "technician.txt"),
        )
        self._feeds = {"scene": gallery.studio.scene, "paper": gallery.studio.paper}
        self.address, self._secret = server.address(token), new_token().encode()
        server.finders.append(lambda given: self if same_token(given, token) else None)

    def _seal(self, job: str, name: str = "") -> str:
        """Only this run's own page can know it, and it is good for one job on one visit."""
        return hmac.new(
            self._secret, f"{job} {name}".encode(errors="replace"), "sha256"
        ).hexdigest()

    @property
    def _prints(self) -> bool:
        visitors = self._gallery.config.visitors
        return visitors.printer != "off" and visitors.flow != "screen"

    def _page(self) -> web.Response:
        gallery, studio = self._gallery, self._gallery.studio
        visits, trouble = gallery.visits.all(), gallery.health.printer
        today = [
            visit for visit in visits if date.fromtimestamp(visit.record.began) == date.today()
        ]
        printer = "not reported by the system" if trouble is None else trouble or "ready"
        stylizer = studio.stylizer
        facts = {
            "State": gallery.state,
            "Frame rate": f"{stylizer.fps:.0f} fps, at {stylizer.governor.detail:.0%} detail",
            "Printer": printer if self._prints else "off",
            "Disk": f"{shutil.disk_usage(studio.project.path).free / 1e9:.1f} GB free",
            "Visits today": f"{len(today)} kept, {sum(bool(v.take) for v in today)} with a take",
            "All visits": f"{len(visits)} kept, {sum(v.on_wall for v in visits)} for the wall",
        }
        cameras = {
            name: (feed.frames.item is not None, feed.problem or ("" if feed.source else "off"))
            for name, feed in self._feeds.items()
        }
        past = [(_clock(when), text) for when, text in reversed(list(gallery.health.problems))]
        return html(
            "technician.html", facts=facts, cameras=cameras, now=gallery.faults, past=past,
            seal=self._seal, turn=gallery.turn, prints=self._prints,
        )  # fmt: skip

    def _visits(self, code: str = "", message: str = "", status: int = 200) -> web.Response:
        visits = self._gallery.visits
        newest = sorted(visits.all(), key=lambda visit: -visit.record.began)
        shown = visits.by_code(code) if code else newest
        return html(
            "visits.html", status, code=code, visits=shown, link=visits.link, seal=self._seal,
            when=lambda visit: _clock(visit.record.began), message=message, failed=status != 200,
            prints=self._prints, sheets=self._gallery.config.visitors.flow != "screen",
        )  # fmt: skip

    def _visit(self, name: str) -> Visit | None:
        return next(
            (visit for visit in self._gallery.visits.all() if visit.path.name == name), None
        )

    def _photo(self, visit: Visit) -> web.Response:
        gallery = self._gallery
        present = gallery.studio.project.snapshots.get(gallery.booth.number or 0)
        if present and visit is gallery.visits.present:
            return _jpeg(present.frame, VISIT_PIXELS)
        with suppress(WetpaintError):
            if folder := visit.keyframe:
                return _jpeg(read_image(folder.frame_file), VISIT_PIXELS)
        raise web.HTTPNotFound

    def _link_code(self, visit: Visit) -> web.Response:
        code = qr_code(self._gallery.visits.link(visit)).repeat(5, axis=0).repeat(5, axis=1)
        return web.Response(body=encode_image(code), content_type="image/png")

    def _do(self, job: str, name: str) -> tuple[str, int]:
        gallery, visit = self._gallery, self._visit(name)
        if job == "reset" and name == str(gallery.turn):
            gallery.reset()
            return "The booth is free again. The visit is kept.", 200
        if visit is None:
            return "That visit has ended or is gone, so nothing was done.", 409
        if job == "reprint":
            visit.reprinted = True
            if not gallery.sheets.print(visit):
                return "The printer did not take it: see the booth's problems.", 409
            return f"Sheet {visit.code} is on its way.", 200
        if job == "hide":
            visit.agree(False)
            return f"Visit {visit.code} is off the wall.", 200
        gallery.visits.delete_visitor(visit)
        return f"Visit {visit.code} is deleted.", 200

    async def _act(self, request: web.Request, job: str) -> web.Response:
        form = await request.post()
        name, seal = str(form.get("visit", "")), str(form.get("seal", ""))
        foreign = request.headers.get("Sec-Fetch-Site", "same-origin") not in (
            "same-origin",
            "none",
        )
        if foreign or not same_token(seal, self._seal(job, name)):
            return self._visits(
                "", "That did not come from this page as it is now: try it again.", 403
            )
        return self._visits("", *await aside(lambda: self._do(job, name)))

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        match request.method == "POST", part:
            case True, "reset" | "reprint" | "hide" | "delete":
                return await self._act(request, part)
            case False, "":
                return self._page()
            case False, "visits":
                return self._visits(request.query.get("code", ""))
            case False, "sheet.pdf" if visit := self._visit(request.query.get("visit", "")):
                return file(request, visit.stored_sheet())
            case False, "photo.jpg" if visit := self._visit(request.query.get("visit", "")):
                return await aside(lambda: self._photo(visit))
            case False, "link.png" if visit := self._visit(request.query.get("visit", "")):
                return await aside(lambda: self._link_code(visit))
            case False, "health":
                return health_of(self._gallery)
            case False, name if name in self._feeds:
                return await aside(lambda: _snapshot(self._feeds[name]))
        raise web.HTTPNotFound
