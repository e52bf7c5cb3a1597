"""A project's folder on the disk: who has it open, and where its keyframes lie."""

from pathlib import Path

import filelock

from ...media.errors import WetpaintError
from ...media.files import cannot_write
from .keyframe_folder import KeyframeFolder
from .timeline import Timeline


def check_project_folder(path: Path) -> None:
    names = {entry.name for entry in path.glob("[!.]*")}
    if names and not names & {"project.json", "keyframes"}:
        raise WetpaintError(
            f"{path} holds other files and no project: choose a new or empty folder."
        )


class ProjectFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._owner = filelock.FileLock(path / ".lock", timeout=0, thread_local=False)
        self._highest = 0

    def claim(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        check_project_folder(self.path)
        try:
            self._owner.acquire()
        except filelock.Timeout:
            raise WetpaintError(
                f"{self.path} is open in another Wetpaint: close that one first."
            ) from None

    def release(self) -> None:
        self._owner.release()

    def numbered(self, under: str) -> list[KeyframeFolder]:
        paths = (file.parent for file in sorted(self.path.glob(f"{under}/*/frame.png")))
        return [KeyframeFolder(path) for path in paths if path.name.isdecimal()]

    def home_of(self, number: int) -> Path:
        return self.path / "keyframes" / f"{number:03}"

    def next_number(self) -> int:
        """None is given twice, even if its keyframe has been deleted."""
        used = [*self.path.glob("keyframes/*"), *self.path.glob("removed/*")]
        numbers = [int(path.name) for path in used if path.name.isdecimal()]
        self._highest = 1 + max([self._highest, *numbers])
        return self._highest

    def move(self, timeline: Timeline, to: Path) -> KeyframeFolder:
        """A keyframe's whole folder, whose painting stays open."""
        folder = KeyframeFolder(to)
        try:
            to.parent.mkdir(parents=True, exist_ok=True)
            with timeline.file.lock:
                timeline.file.path.parent.rename(to)
                timeline.file.path = folder.painting_file
        except OSError as error:
            raise cannot_write(self.path, error) from error
        return folder
