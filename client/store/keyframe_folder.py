"""One keyframe on disk: its frame, its painting and its sheets."""

import io
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import msgspec
import numpy as np
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from ...calibration.sheet.layout import Layout
from ...media.errors import WetpaintError
from ...media.files import cannot_write, replacing, unused_name, write_atomically
from ...media.paintings.document import PROXY, Document, on_frame
from ...media.pictures.images import read_image, read_with_alpha, size_of, stacked
from .changes import Damaged
from .mending import Mender, salvaged
from .migration import KEPT, OLD_FILES, Tell, old_states
from .painting_file import PaintingFile
from .revisions import State
from .styles import FIRST
from .timeline import Timeline

COPY_OF = "A copy of painting.db"
"""The comment in painting.png, by which it is told from an older release's painting."""


class KeyframeFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.frame_file = path / "frame.png"
        self.painting_file = path / "painting.db"
        self.copy_file = path / "painting.png"
        """For other programs."""
        self.loop_file = path / "loop.mp4"
        self.salt_file = path / "salt.txt"
        self.visitor_file = path / "visitor"
        """Only in a visitor's keyframe. It names their visit."""
        self._style_file = path / "style"

    @property
    def style(self) -> int:
        """The number of the style that it belongs to."""
        with suppress(OSError, ValueError):
            return max(FIRST, int(self._style_file.read_bytes()))
        return FIRST

    def join(self, style: int) -> None:
        if style != self.style:
            write_atomically(self._style_file, str(style).encode())

    @property
    def _old(self) -> bool:
        """Whether it is as an older release left it."""
        if self.painting_file.exists() or (self.path / KEPT).exists():
            return False
        with suppress(OSError), Image.open(self.copy_file) as picture:
            if picture.info.get("Comment") == COPY_OF:
                return False
        return any((self.path / name).exists() for name in (*OLD_FILES, self.copy_file.name))

    @property
    def _never_painted(self) -> bool:
        return not any(path.exists() for path in (self.painting_file, self.copy_file))

    def open(self, frame: np.ndarray, tell: Tell) -> Timeline:
        """For the project that holds it. An older one is migrated, and a damaged one mended."""
        for scratch in self.path.glob(".*.partial.*"):
            with suppress(OSError):
                scratch.unlink()
        if self._old:
            PaintingFile.write(self.painting_file, old_states(self.path, frame, tell))
        elif self._never_painted or self._never_committed():
            return Timeline.blank(self.painting_file, size_of(frame))
        try:
            timeline = Timeline.load(self.painting_file)
        except Damaged:
            return self.mend(frame, salvaged(self.painting_file, Document(size_of(frame))), tell)
        self._put_old_files_away()
        return timeline

    def _never_committed(self) -> bool:
        """A kill during its very first commit leaves a file that is rolled back to nothing."""
        if self.copy_file.exists():
            return False
        with suppress(Damaged):
            PaintingFile(self.painting_file).history()
        return not self.painting_file.stat().st_size

    def _put_old_files_away(self) -> None:
        for old in (self.path / name for name in OLD_FILES):
            with suppress(OSError):  # The next opening tries again.
                if old.exists():
                    (self.path / KEPT).mkdir(exist_ok=True)
                    old.rename(unused_name(self.path / KEPT / old.name))

    def _copy(self, frame: np.ndarray) -> Document:
        with suppress(WetpaintError):
            painting, mask = read_with_alpha(self.copy_file)
            if painting.shape == frame.shape:
                return Document.of(painting, mask)
        return Document(size_of(frame))

    def mend(self, frame: np.ndarray, left: Timeline | None, tell: Tell) -> Timeline:
        """Write its file anew from what is `left`. The damaged one is kept."""
        copy = self._copy(frame)
        mender = Mender(copy)
        aside = unused_name(self.path / "painting-damaged.db")
        had_file = self.painting_file.exists()
        if had_file:
            with replacing(aside) as scratch:
                shutil.copyfile(self.painting_file, scratch)
        if left is None:
            states = [(copy, self.frame_file.stat().st_mtime_ns)]
            outcome = "Only a small copy of it is left: load it again, or read its sheet again"
        elif mender.mended(left.document) is left.document:
            states = mender.states(left)
            outcome = "It is whole, but undo may not go all the way back"
        else:
            states = mender.states(left)
            outcome = "Pieces of it are less sharp or gone: look it over"
        PaintingFile.write(self.painting_file, states)
        kept = f" The damaged file is kept as {aside}." * had_file
        name = self.path.name.lstrip("0")
        tell(f"The file of painting {name} was damaged or missing. {outcome}.{kept}")
        return Timeline.load(self.painting_file)

    def read(self, tell: Tell) -> tuple[np.ndarray, Document]:
        """Its frame and its painting. Nothing is written, so a studio may have it open."""
        frame = read_image(self.frame_file)
        if self._old:
            return frame, next(old_states(self.path, frame, tell))[0]
        if self._never_painted:
            return frame, Document(size_of(frame))
        return frame, PaintingFile(self.painting_file).present(with_pixels=True)

    @property
    def has_history(self) -> bool:
        return not (self._old or self._never_painted)

    @property
    def last_changed(self) -> int:
        """The stamp of the last step on it."""
        return PaintingFile(self.painting_file).history()[0].stamp if self.has_history else 0

    def states(self, frame: np.ndarray) -> Iterator[State]:
        """Likewise, all that its painting has been, newest first."""
        if self._old:
            return old_states(self.path, frame, lambda _: None)
        return Timeline.load(self.painting_file, checked=False).states()

    @property
    def copy_is_stale(self) -> bool:
        try:
            written = self.painting_file.stat()
        except FileNotFoundError:
            return False
        if not self.copy_file.exists():  # A copy would say that an empty file once held paint.
            return written.st_size > 0
        return self.copy_file.stat().st_mtime_ns != written.st_mtime_ns

    def write_copy(self, frame: np.ndarray, document: Document) -> None:
        """It gets the time of painting.db, by which it is known to be up to date."""
        about = PngInfo()
        about.add_text("Comment", COPY_OF)
        picture = Image.fromarray(stacked(*on_frame(document.layer(PROXY).read(), frame)))
        picture.save(data := io.BytesIO(), "PNG", pnginfo=about, compress_level=1)
        write_atomically(self.copy_file, data.getvalue())
        try:
            written = self.painting_file.stat().st_mtime_ns
            os.utime(self.copy_file, ns=(written, written))
        except OSError as error:
            raise cannot_write(self.copy_file, error) from error

    def layouts(self, tell: Tell) -> list[Layout]:
        layouts = []
        for file in sorted(self.path.glob("sheet-*.json")):
            try:
                layouts.append(msgspec.json.decode(file.read_bytes(), type=Layout))
            except (msgspec.DecodeError, ValueError):
                tell(f"{file} is damaged: save that keyframe's stencil again to mend it.")
        return layouts

    def add_layout(self, layout: Layout) -> None:
        write_atomically(self.path / f"sheet-{layout.code}.json", msgspec.json.encode(layout))
