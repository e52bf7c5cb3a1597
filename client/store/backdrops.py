"""A project's backdrop. A picture is copied in, so that it outlasts its own file."""

from pathlib import Path

from ...media.errors import WetpaintError
from ...media.paintings.backdrops import BACKDROPS, ROOM, Backdrop, backdrop_named
from ...media.pictures.images import write_image
from .project import Project

FILE = "backdrop/picture.png"


class StoredBackdrop:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.name = name = project.settings.backdrop
        try:
            self.present = backdrop_named(name if name in BACKDROPS else project.path / FILE)
        except WetpaintError:
            self.name, self.present = ROOM, Backdrop()
            project.notices.append("The backdrop's picture is damaged or gone: choose it again.")

    def choose(self, name: str | Path) -> None:
        backdrop = backdrop_named(name)
        if backdrop.picture is not None:
            write_image(self._project.path / FILE, backdrop.picture)
            name = Path(name).absolute()
        self.name, self.present = str(name), backdrop
        self._project.remember(backdrop=self.name)
