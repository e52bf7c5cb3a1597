"""The technician's page, behind a token of its own that outlasts restarts."""

import re
import shutil
import time
from contextlib import suppress
from datetime import date

from aiohttp import web

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ...media.pictures.images import encode_image, resize, size_of, within
from ..phone.addresses import new_token
from ..phone.server import PhoneServer, aside, html, same_token
from ..pipeline.feed import Feed
from .flow import Gallery


def _snapshot(feed: Feed) -> web.Response:
    if (frame := feed.frames.item) is None:
        raise web.HTTPNotFound
    small = resize(frame.image, within(size_of(frame.image), 640 * 360))
    return web.Response(body=encode_image(small, suffix=".jpg"), content_type="image/jpeg")


class TechnicianPage:
    def __init__(self, gallery: Gallery, server: PhoneServer) -> None:
        self._gallery, file, stored = gallery, gallery.studio.project.path / "technician.txt", ""
        self._feeds = {"scene": gallery.studio.scene, "paper": gallery.studio.paper}
        with suppress(OSError):
            stored = file.read_text("utf-8", "replace")
        token = found[1] if (found := re.search(r"/([\w-]{22})/\s*$", stored)) else new_token()
        server.finders.append(lambda given: self if same_token(given, token) else None)
        self.address = server.address(token)
        if stored.strip() != self.address:
            with suppress(WetpaintError):  # It is printed too.
                write_atomically(file, f"{self.address}\n".encode())

    def _page(self) -> web.Response:
        gallery, studio = self._gallery, self._gallery.studio
        visits, trouble = gallery.visits.all(), gallery.health.printer
        today = [
            visit for visit in visits if date.fromtimestamp(visit.record.began) == date.today()
        ]
        printer = "not reported by the system" if trouble is None else trouble or "ready"
        facts = {
            "State": gallery.state,
            "Frame rate": f"{studio.fps:.0f} fps, at {studio.governor.detail:.0%} detail",
            "Printer": "off" if gallery.config.visitors.printer == "off" else printer,
            "Disk": f"{shutil.disk_usage(studio.project.path).free / 1e9:.1f} GB free",
            "Visits today": f"{len(today)} kept, {sum(bool(v.take) for v in today)} with a take",
            "All visits": f"{len(visits)} kept, {sum(v.on_wall for v in visits)} for the wall",
        }
        cameras = {
            name: (feed.frames.item is not None, feed.problem or ("" if feed.source else "off"))
            for name, feed in self._feeds.items()
        }
        past = [
            (time.strftime("%a %H:%M", time.localtime(when)), text)
            for when, text in reversed(list(gallery.health.problems))
        ]
        return html("technician.html", facts=facts, cameras=cameras, now=studio.problems, past=past)

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        if request.method == "POST" or part not in ("", *self._feeds):
            raise web.HTTPNotFound
        return await aside(lambda: _snapshot(self._feeds[part])) if part else self._page()
