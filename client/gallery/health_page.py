"""An address for a museum's monitoring. Its token shows no picture, and can change nothing."""

import shutil
from typing import Any

from aiohttp import web

from ..phone.server import PhoneServer, lasting_token, same_token
from .flow import Gallery

FORMAT = 1


def health_of(gallery: Gallery) -> web.Response:
    """200 while all is well, and 503 while anything is not."""
    studio, faults = gallery.studio, gallery.faults
    facts: dict[str, Any] = {
        "format": FORMAT, "ok": not faults, "problems": faults, "state": gallery.state,
        "fps": round(studio.stylizer.fps, 1), "visits": len(gallery.visits.all()),
        "disk_free_gb": round(shutil.disk_usage(studio.project.path).free / 1e9, 1),
    }  # fmt: skip
    return web.json_response(facts, status=503 if faults else 200)


class HealthPage:
    def __init__(self, gallery: Gallery, server: PhoneServer) -> None:
        self._gallery, token = (
            gallery,
            lasting_token(server, gallery.studio.project.path / "health.txt"),
        )
        self.address = server.address(token)
        server.finders.append(lambda given: self if same_token(given, token) else None)

    async def answer(self, request: web.Request, part: str) -> web.StreamResponse:
        if request.method == "POST" or part:
            raise web.HTTPNotFound
        return health_of(self._gallery)
