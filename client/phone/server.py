"""The web server behind the phone pages. Each lies under a token, and nothing else is served."""

import asyncio
import re
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Protocol

import jinja2
from aiohttp import web

from ...media.errors import WetpaintError
from ...media.files import write_privately
from ..web_server import WebServer
from .addresses import local_address, new_token

BYTES_A_SECOND, LEAST_COST = 25e6, 125_000
"""What all phones may fetch together, and what any request counts as."""
SIZE = web.ResponseKey("size", int)
TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "pages"), autoescape=True
)
HEADERS = {
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex",
    "Cache-Control": "no-store",
}


class Page(Protocol):
    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        """`part` is what follows the token in the address."""
        ...


def same_token(given: str, token: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), token.encode())


def lasting_token(server: "PhoneServer", file: Path) -> str:
    """One that outlasts restarts, with its whole address in a file that only this user can read."""
    stored = ""
    with suppress(OSError):
        stored = file.read_text("utf-8", "replace")
        file.chmod(0o600)
    token = found[1] if (found := re.search(r"/([\w-]{22})/\s*$", stored)) else new_token()
    if stored.strip() != server.address(token):
        with suppress(WetpaintError):  # It is printed too.
            write_privately(file, f"{server.address(token)}\n".encode())
    return token


def html(template: str, status: int = 200, **values: Any) -> web.Response:
    """Only the page's own style and script may run, and it may load only from this server."""
    nonce = secrets.token_urlsafe(12)
    policy = (
        f"default-src 'none'; img-src 'self' data:; media-src 'self'; style-src 'nonce-{nonce}'; "
        f"script-src 'nonce-{nonce}'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'; "
        "connect-src 'self'"
    )
    text = TEMPLATES.get_template(template).render(nonce=nonce, **values)
    return web.Response(
        body=text.encode(errors="replace"), status=status, content_type="text/html",
        charset="utf-8", headers={"Content-Security-Policy": policy},
    )  # fmt: skip


class PhoneServer:
    def __init__(self, host: str, port: int, public_url: str = "") -> None:
        self.finders: list[Callable[[str], Page | None]] = []
        """Each gives the page that a token stands for."""
        self.missing: Callable[[], web.Response] = lambda: html("missing.html", 404)
        self._host, self._public, self._free_at = host, public_url.rstrip("/"), 0.0
        self._found = "", 0.0
        self._server = WebServer("phone page", self._answer, host, port)
        self.port = self._server.port

    def _local_address(self) -> str:
        """A booth may start before its network does, and must run all the same."""
        if time.perf_counter() > self._found[1]:
            try:
                self._found = local_address(), time.perf_counter() + 30
            except WetpaintError:
                self._found = "127.0.0.1", time.perf_counter() + 2
        return self._found[0]

    def address(self, token: str) -> str:
        if self._public:
            return f"{self._public}/{token}/"
        host = self._host
        if host in ("0.0.0.0", "::", ""):
            host = self._local_address()
        return f"http://{f'[{host}]' if ':' in host else host}:{self.port}/{token}/"

    async def _wait_turn(self, size: float) -> None:
        """The live picture shares these cores, so a crowd of phones takes turns."""
        now = time.perf_counter()
        start = max(self._free_at, now - 1)
        self._free_at = start + max(size, LEAST_COST) / BYTES_A_SECOND
        await asyncio.sleep(max(0.0, start - now))

    async def _answer(self, request: web.Request) -> web.StreamResponse:
        token, slash, part = request.match_info["path"].partition("/")
        page = next(filter(None, (find(token) for find in self.finders)), None)
        try:
            if page is None or request.method not in ("GET", "HEAD", "POST"):
                raise web.HTTPNotFound
            if not slash:
                raise web.HTTPFound(f"{token}/")
            response = await page.answer(request, part)
        except (web.HTTPNotFound, FileNotFoundError):
            return self._marked(self.missing())
        await self._wait_turn(response.get(SIZE, 0))
        return self._marked(response)

    @staticmethod
    def _marked(response: web.StreamResponse) -> web.StreamResponse:
        response.headers.update(HEADERS)
        return response

    def close(self) -> None:
        self._server.close()


def file(request: web.Request, path: Path | None) -> web.StreamResponse:
    """It uses ranges, without which an iPhone plays nothing."""
    if path is None:
        raise web.HTTPNotFound
    response, size = web.FileResponse(path), path.stat().st_size
    try:
        response[SIZE] = len(range(size)[request.http_range])
    except ValueError:
        response[SIZE] = 0
    return response
