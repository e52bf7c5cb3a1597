"""A visitor's own page, which shows that visit alone and dies with it."""

from contextlib import suppress
from pathlib import Path

from aiohttp import web

from ...media.errors import WetpaintError
from ..config import Config, texts_in
from ..phone.server import file, html
from ..web_server import aside
from .keepsakes import KEEPSAKES
from .prompts import kept_text
from .visit import Visit
from .visits import Visits


def unknown_page(config: Config) -> web.Response:
    """The same for a link that is mistyped and for one that has died."""
    return html("missing.html", 404, text=config.texts.unknown_link, look=config.look)


def _gone_page(config: Config, language: str) -> web.Response:
    text = texts_in(config, language).gone
    return html("missing.html", text=text, look=config.look, language=language or "en")


class VisitPage:
    def __init__(self, visit: Visit, visits: Visits, config: Config) -> None:
        self._visit, self._visits, self._config = visit, visits, config

    def _page(self) -> web.Response:
        visit, config = self._visit, self._config
        texts = texts_in(config, visit.record.language)
        return html(
            "visit.html", texts=texts, look=config.look, language=visit.record.language or "en",
            kept=kept_text(config, texts), take=visit.take, on_wall=visit.on_wall,
            painted=visit.painted, wall=config.visitors.wall,
        )  # fmt: skip

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        visit, config = self._visit, self._config
        match request.method == "POST", part:
            case False, "":
                return await aside(self._page)
            case False, "logo" if config.look.logo:
                return file(request, Path(config.look.logo))
            case False, name if name in KEEPSAKES:
                path = visit.take if name == "take.mp4" else None
                ready = path and path.suffix == ".mp4"  # A take must not queue behind a time-lapse.
                return file(request, path if ready else await aside(lambda: KEEPSAKES[name](visit)))
            case True, "delete":
                await aside(lambda: self._visits.delete_visitor(visit))
                return _gone_page(config, visit.record.language)
            case True, "show" | "hide" if config.visitors.wall:
                # A page that has lain open may still show an earlier film.
                name = visit.take.name if visit.take else ""
                same_film = request.query.get("take", name) == name
                with suppress(WetpaintError):  # The page then shows that it did not take.
                    if same_film or part == "hide":
                        visit.agree(part == "show")
                return web.Response(status=303, headers={"Location": "./"})
        raise web.HTTPNotFound
