"""The phone pages' server, which is off until someone asks for it."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ..studio import Studio
    from .server import PhoneServer
    from .studio_page import StudioPage


class PhoneAccess:
    def __init__(self, studio: "Studio") -> None:
        self._studio = studio
        self.server: PhoneServer | None = None
        self.page: StudioPage | None = None

    def open(self, host: str = "", port: int = 0, public_url: str = "") -> "StudioPage":
        """By default on any free port of the local network. If it is open already, it stays."""
        from .addresses import local_address
        from .server import PhoneServer
        from .studio_page import StudioPage

        if self.page is None:
            self.server = PhoneServer(host or local_address(), port, public_url)
            self.page = StudioPage(self._studio, self.server)
        return self.page

    def close(self) -> None:
        server, self.server, self.page = self.server, None, None
        if server:
            server.close()
