"""The phone pages' server, which is off until someone asks for it."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from ...media.errors import WetpaintError
from ..painting.easel import Easel
from ..store.history import History
from ..store.project import Project

if TYPE_CHECKING:
    from .server import PhoneServer
    from .studio_page import StudioPage


class PhoneAccess:
    def __init__(
        self,
        project: Project,
        load_sheets: Callable[[Path, str], list[int]],
        easel: Easel,
        history: History,
    ) -> None:
        self._easel, self._history = easel, history
        self._project, self._load_sheets = project, load_sheets
        self.server: PhoneServer | None = None
        self.page: StudioPage | None = None

    def open(self, host: str = "", port: int = 0, public_url: str = "") -> "StudioPage":
        """By default on the local network, and on its last port if that is free.

        If it is open already, it stays.
        """
        from .addresses import local_address
        from .canvas_page import CanvasPage
        from .server import PhoneServer
        from .studio_page import StudioPage

        if self.page is None:
            host = host or local_address()
            try:
                self.server = PhoneServer(
                    host, port or self._project.settings.phone_port, public_url
                )
            except WetpaintError:
                if port:
                    raise
                self.server = PhoneServer(host, 0, public_url)
            with suppress(WetpaintError):  # The page works on a full disk too.
                self._project.remember(phone_port=self.server.port)
            canvas = CanvasPage(self._project, self._easel, self._history)
            self.page = StudioPage(self._project, self._load_sheets, canvas, self.server)
        return self.page

    def close(self) -> None:
        server, self.server, self.page = self.server, None, None
        if server:
            server.close()
