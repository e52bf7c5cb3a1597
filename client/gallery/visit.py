"""One visitor's folder."""

import os
from contextlib import suppress
from pathlib import Path

import msgspec

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ...media.pictures.images import read_with_alpha
from ...media.video.takes import finished_takes
from ..store.keyframe_folder import KeyframeFolder

FORMAT = 1
AGREED = "agreed"


class Record(msgspec.Struct, frozen=True):
    format: int
    token: str
    began: float
    language: str = ""
    visitor: str = ""
    """Shared by the visits of someone who asked for a new photo."""


class Visit:
    """The folder's own time says when its visitor was last here, so the rest changes `share/`."""

    def __init__(self, path: Path, record: Record) -> None:
        self.path, self.record, self.share = path, record, path / "share"
        self.deleted = False
        self._agreed: str | None = None
        """The name of the take that may be on the wall. Older releases named none."""
        with suppress(OSError):
            self._agreed = (self.share / AGREED).read_text("utf-8", "replace")
        self.tickets: list[frozenset[int]] = []
        """The markers of each of its sheets."""
        self.codes: list[str] = []
        self.sheet_file, self.reprinted = path / "stencil.pdf", False
        self.take: Path | None = None
        self.look_again()

    @classmethod
    def load(cls, path: Path) -> "Visit | None":
        """None for one with no record that can be read. It is still pruned in its time."""
        with suppress(OSError, ValueError, msgspec.DecodeError):
            record = msgspec.json.decode((path / "share/visit.json").read_bytes(), type=Record)
            return cls(path, record) if record.format <= FORMAT else None

    @property
    def keyframe(self) -> KeyframeFolder | None:
        """None while it is in the studio."""
        frames = sorted(self.path.glob("keyframes/*/frame.png"))
        return KeyframeFolder(frames[-1].parent) if frames else None

    @property
    def painted(self) -> bool:
        """As it was last put away."""
        with suppress(WetpaintError):
            if (folder := self.keyframe) and folder.copy_file.exists():
                return bool(read_with_alpha(folder.copy_file)[1].any())
        return False

    @property
    def on_wall(self) -> bool:
        return self._agreed == "" or bool(self.take and self.take.name == self._agreed)

    @property
    def code(self) -> str:
        """As it is printed on its sheet."""
        return self.codes[0][:6] if self.codes else ""

    def stored_sheet(self) -> Path:
        """An older release kept it with the keyframe alone."""
        older = sorted(self.path.glob(f"keyframes/*/{self.sheet_file.name}"))
        return self.sheet_file if self.sheet_file.exists() or not older else older[-1]

    def look_again(self) -> None:
        if folder := self.keyframe:
            layouts = folder.layouts(lambda _: None)
            self.tickets = [frozenset(layout.markers) for layout in layouts]
            self.codes = [layout.code for layout in layouts]
        frames = [path.parent for path in sorted(self.path.glob("take-*/000000.png"))]
        self.take = next(reversed(finished_takes(self.path) or frames), None)

    def note(self, **changes: object) -> None:
        record = msgspec.structs.replace(self.record, **changes)
        write_atomically(self.share / "visit.json", msgspec.json.encode(record))
        self.record = record

    def agree(self, agreed: bool) -> None:
        """A yes is for the present take alone.

        It is a file, since one can be taken back even on a full disk.
        """
        if agreed and (take := self.take):
            write_atomically(self.share / AGREED, take.name.encode())
            self._agreed = take.name
        else:
            (self.share / AGREED).unlink(missing_ok=True)
            self._agreed = None

    def write_link(self, address: str) -> None:
        file, text, before = self.path / "link.txt", f"{address}\n".encode(), self.path.stat()
        if not file.exists() or file.read_bytes() != text:
            write_atomically(file, text)
            os.utime(self.path, ns=(before.st_atime_ns, before.st_mtime_ns))
