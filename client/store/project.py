"""The project folder, which is the only lasting state. Any thread may use it."""

import itertools
import threading
from collections import deque
from collections.abc import Callable, Generator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import cv2
import filelock
import msgspec
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...calibration.reading.merging import merged
from ...calibration.reading.state import Scan
from ...calibration.sheet.layout import Sheet, make_sheet
from ...media.devices.logins import exposes, fetched, put_away
from ...media.errors import WetpaintError
from ...media.files import cannot_write, unused_name, write_atomically
from ...media.paintings.bare import check_bare, sheets_own, with_paper
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of, write_image
from ...protocol.messages import MAX_KEYFRAMES
from ...stylizers.style import Controls
from ...synthesis.motion.parts import Part, around, changed_part, part_where
from .keyframe_folder import KeyframeFolder
from .moved import relocated
from .overlaying import with_paper_paint

FORMAT = 1
LARGE_LOSS = 0.2
"""A state goes into the history at once if one step covers this share of the picture's paint."""
WATCHED = "watched"
"""The gesture of paint that a camera or the screen reader sees, which has no known end."""


class Settings(msgspec.Struct, frozen=True):
    format: int
    source: str = ""
    paper: str = ""
    paper_size: str = "A4"
    print: Literal["faint", "lines", "grey"] = "faint"
    bare: Literal["auto", "paper", "video"] = "auto"
    engine: str = "live"
    portrait: str = ""
    setup: str = ""
    """Which of the opening choices was made."""
    mirror: bool = False
    loop: bool = True
    size: Annotated[str, msgspec.Meta(pattern=r"^(auto|[0-9]{2,4}x[0-9]{2,4})$")] = "auto"
    controls: Controls = msgspec.field(default_factory=Controls)


def check_project_folder(path: Path) -> None:
    names = {entry.name for entry in path.glob("[!.]*")}
    if names and not names & {"project.json", "keyframes"}:
        raise WetpaintError(
            f"{path} holds other files and no project: choose a new or empty folder."
        )


class Project:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notices: deque[str] = deque(maxlen=20)
        """Things that the user should hear about once."""
        self.keyframes: dict[int, Keyframe] = {}
        self.sheets: dict[str, tuple[int, Sheet]] = {}
        """By code. Both dicts are replaced and never changed, so readers need no lock."""
        self._folders: dict[int, KeyframeFolder] = {}
        self.focus: int | None = None
        self.on_change: Callable[[Keyframe, Keyframe, object], None] = lambda *_: None
        """Hears of a keyframe before and after, and of the gesture."""
        self._highest = 0
        self._covering = 0
        self._overpainted: deque[Keyframe] = deque(maxlen=20)
        self._revisions = itertools.count(1)
        self._changing, self._writing = threading.RLock(), threading.RLock()
        self._file, self._weights_file = path / "project.json", path / "style.safetensors"
        self._owner = filelock.FileLock(path / ".lock", timeout=0, thread_local=False)
        try:
            self._claim()
            self._load()
        except BaseException as error:
            self._owner.release()
            if isinstance(error, OSError):
                raise cannot_write(path, error) from error
            raise
        self._in_use = {number: self._as_used(key) for number, key in self.keyframes.items()}
        self._saved, self._saved_weights = dict(self.keyframes), self.weights

    def _claim(self) -> None:
        self.path.mkdir(parents=True, exist_ok=True)
        check_project_folder(self.path)
        try:
            self._owner.acquire()
        except filelock.Timeout:
            raise WetpaintError(
                f"{self.path} is open in another Wetpaint: close that one first."
            ) from None

    def _load(self) -> None:
        self.settings = Settings(
            FORMAT, controls=Controls(person=True)
        )  # Older projects keep theirs.
        stored_names = []
        try:
            stored = msgspec.json.decode(self._file.read_bytes())
            if stored["format"] > FORMAT:
                raise WetpaintError(f"{self.path} was saved by a newer Wetpaint: update this one.")
            settings = msgspec.convert(stored, Settings)
            stored_names = [settings.source, settings.paper]
            source, paper = (
                relocated(fetched(n), self.path) for n in (settings.source, settings.paper)
            )
            self.settings = msgspec.structs.replace(settings, source=source, paper=paper)
        except FileNotFoundError:
            self.remember()
        except (msgspec.DecodeError, ValueError, KeyError, TypeError):
            self._file.rename(unused_name(self.path / "project-damaged.json"))
            self.notices.append("The project's settings were damaged: choose the cameras again.")
            self.remember()
        if any(exposes(name) for name in stored_names):
            with suppress(WetpaintError):  # An older release wrote cameras' logins in the open.
                self.remember()
        for path in sorted(self.path.glob("keyframes/*/frame.png")):
            try:
                if path.parent.name.isdecimal():
                    keyframe = self._read(KeyframeFolder(path.parent))
                    self.keyframes[keyframe.number] = keyframe
            except WetpaintError as error:
                self.notices.append(str(error))
        self.weights = self._weights_file.read_bytes() if self._weights_file.exists() else None

    def _read(self, folder: KeyframeFolder) -> Keyframe:
        key = folder.load(next(self._revisions), self.notices.append)
        self._folders[key.number], layouts = folder, folder.layouts(self.notices.append)
        self.sheets = self.sheets | {s.code: (key.number, Sheet(s, key.frame)) for s in layouts}
        return key

    @contextmanager
    def held(self) -> Generator[None]:
        """No other thread changes or saves anything meanwhile."""
        with self._writing, self._changing:
            yield

    def remember(self, **settings: Any) -> None:
        with self._writing:
            before, self.settings = (
                self.settings,
                msgspec.structs.replace(self.settings, **settings),
            )
            if settings and before == self.settings:
                return  # So a restart needs no free space.
            names = {
                "source": put_away(self.settings.source),
                "paper": put_away(self.settings.paper),
            }
            stored = msgspec.structs.replace(self.settings, **names)
            write_atomically(self._file, msgspec.json.format(msgspec.json.encode(stored)))

    def _as_used(self, keyframe: Keyframe) -> Keyframe:
        return with_paper(keyframe, self.settings.bare).in_use

    def _put(self, keyframe: Keyframe, part: Part | None = None) -> Keyframe:
        """If its `part` is given, nothing else has changed."""
        with self._changing:
            old = self.keyframes.get(keyframe.number, keyframe)
            keyframe = replace(keyframe, revision=next(self._revisions)).after(old, part)
            # Made here, and before it is seen, so that the live picture never waits for it.
            used = self._as_used(keyframe)
            if part and (last := self._in_use.get(keyframe.number)):
                plain = used is keyframe and last.mask is old.mask
                # Bare paper may have come or gone anywhere.
                elsewhere = None if plain else changed_part(last.mask, used.mask, 0)
                used = used.after(last, around(filter(None, [part, elsewhere])))
            self._in_use = self._in_use | {keyframe.number: used}
            self.keyframes = self.keyframes | {keyframe.number: keyframe}
        return keyframe

    @property
    def in_use(self) -> dict[int, Keyframe]:
        """The keyframes that have paint within their masks, cut down to that."""
        return {
            n: key for n, key in self._in_use.items() if self.focus in (None, n) and key.painted
        }

    @property
    def pinned(self) -> dict[int, Keyframe]:
        """The keyframes that have pinned paint to show."""
        return {n: key for n, key in self._in_use.items() if self.focus in (None, n) and key.pinned}

    def show_bare(self, name: str) -> None:
        """Choose what bare paper shows. The paintings themselves stay as they are."""
        with self.held():
            if check_bare(name) != self.settings.bare:
                self.remember(bare=name)
                for keyframe in list(self.keyframes.values()):
                    saved = self._saved[keyframe.number] is keyframe
                    renewed = self._put(keyframe)  # A new revision tells the trainer.
                    if saved:
                        self._saved[keyframe.number] = renewed

    def focus_on(self, number: int | None) -> None:
        """Use one keyframe alone. What is learnt from it meanwhile is never saved."""
        with self._writing:
            self.focus, self.weights = number, self._saved_weights if number is None else None

    def folder_of(self, number: int) -> KeyframeFolder:
        return self._folders[number]

    def _next_folder(self) -> KeyframeFolder:
        if len(self.keyframes) >= MAX_KEYFRAMES:
            raise WetpaintError(f"A project holds {MAX_KEYFRAMES} keyframes: remove one first.")
        used = [*self.path.glob("keyframes/*"), *self.path.glob("removed/*")]
        number = 1 + max((int(p.name) for p in used if p.name.isdecimal()), default=0)
        self._highest = max(number, self._highest + 1)
        return KeyframeFolder(self.path / "keyframes" / f"{self._highest:03}")

    def add_keyframe(self, frame: np.ndarray) -> int:
        with self._writing:
            folder, number = self._next_folder(), self._highest
            write_image(folder.frame_file, frame)
            self._folders[number] = folder
            blank = np.zeros(frame.shape[:2], np.uint8)
            self._saved[number] = self._put(Keyframe(number, frame, frame, blank))
        return number

    def adopt_keyframe(self, path: Path) -> int:
        """Move a keyframe's folder in from elsewhere on this disk. It gets a new number."""
        with self.held():
            return self._move_in(path, self._next_folder())

    def _move_in(self, path: Path, folder: KeyframeFolder) -> int:
        with self.held():
            try:
                folder.path.parent.mkdir(exist_ok=True)
                path.rename(folder.path)
                try:
                    keyframe = self._read(folder)
                except WetpaintError:
                    folder.path.rename(path)
                    raise
            except OSError as error:
                raise cannot_write(self.path, error) from error
            self._saved[keyframe.number] = self._put(keyframe)
        return keyframe.number

    def remove_keyframe(self, number: int, to: Path | None = None) -> Path:
        """Move a keyframe, with its painting and history, into removed/ or else `to`/keyframes/."""
        with self.held():
            self.save()
            folder = self._folders[number].path
            try:
                home = to / "keyframes" if to else self.path / "removed"
                home.mkdir(parents=True, exist_ok=True)
                moved = folder.rename(unused_name(home / folder.name))
            except OSError as error:
                raise cannot_write(self.path, error) from error
            del self._folders[number], self._saved[number]
            self.keyframes = {n: key for n, key in self.keyframes.items() if n != number}
            self._in_use = {n: key for n, key in self._in_use.items() if n != number}
            self.sheets = {code: pair for code, pair in self.sheets.items() if pair[0] != number}
            return moved

    def restore_keyframe(self, path: Path) -> None:
        """Move one that was removed back, under its own number."""
        self._move_in(path, KeyframeFolder(self.path / "keyframes" / path.name))

    def draft_sheet(self, number: int, footer: bool = False) -> Sheet:
        """The keyframe's sheet at the chosen paper size, of which nothing is kept yet."""
        frame, chosen = self.keyframes[number].frame, self.settings
        salt = self._folders[number].salt_file
        own = salt.read_bytes() if salt.exists() else b"%d" % number
        return make_sheet(
            frame,
            chosen.paper_size,
            frame.tobytes() + own + b"footer" * footer,
            chosen.print,
            footer,
        )

    def sheet_for(self, number: int, footer: bool = False) -> Sheet:
        """The same, and the paper camera knows it from now on."""
        sheet = self.draft_sheet(number, footer)
        with self._writing:
            self._folders[number].add_layout(sheet.layout)
            self.sheets = self.sheets | {sheet.layout.code: (number, sheet)}
        return sheet

    def take_scan(self, scan: Scan) -> Keyframe | None:
        """Lay what changed on a sheet over its keyframe's painting."""
        with self._changing:
            if scan.code not in self.sheets:
                return None
            old = self.keyframes[self.sheets[scan.code][0]]
            new = with_paper_paint(old, scan.painting, scan.mask, scan.grain, scan.changed)
            local = scan.grain is None  # New grain is new all over.
            return self.change(
                new, WATCHED, part_where(scan.changed, size_of(new.mask)) if local else None
            )

    def take_photo(self, number: int, scan: Scan) -> None:
        """Take all of a sheet afresh."""
        with self.held():
            new = with_paper_paint(self.keyframes[number], scan.painting, scan.mask, scan.grain)
            self.replace(new, scan.clarity)

    def take_view(self, scan: Scan) -> None:
        """Add what one view of a whole sheet shows. If it is a worse one, only its new paint."""
        with self.held():
            if scan.code not in self.sheets or not scan.mask.any():
                return
            old = self.keyframes[number := self.sheets[scan.code][0]]
            clarity = self._folders[number].clarity()
            if found := merged(*sheets_own(old), clarity, scan):
                self.replace(with_paper_paint(old, *found, None), max(clarity, scan.clarity))

    def keep_loop(self, number: int, write: Callable[[Path], None]) -> None:
        with self._writing:
            if folder := self._folders.get(number):
                write(folder.loop_file)

    def change(self, new: Keyframe, gesture: object = None, part: Part | None = None) -> Keyframe:
        """A small step, which the history may not keep. Those of one `gesture` undo as one."""
        with self._changing:
            old, sparse = self.keyframes[new.number], np.s_[::8, ::8]
            lost = strongest_channel(cv2.absdiff(old.painting[sparse], new.painting[sparse])) > 24
            large = (lost & (old.mask[sparse] > 0)).mean() > LARGE_LOSS
            # What a gesture covers of its own work is no loss, once its start has been kept.
            again = gesture not in (None, WATCHED) and id(gesture) == self._covering
            if large and not again and old not in self._overpainted:
                self._overpainted.append(old)
            self._covering = id(gesture) if large or again else 0
            self.on_change(old, new := self._put(new, part), gesture)
            return new

    def revise(
        self, number: int, how: Callable[[Keyframe], tuple[Keyframe, Part | None]], gesture: object
    ) -> Keyframe:
        """The same, with no other change in between. It never waits for the disk."""
        with self._changing:
            new, part = how(self.keyframes[number])
            return self.change(new, gesture, part)

    def paint(self, number: int, painting: np.ndarray, mask: np.ndarray) -> Keyframe:
        """A small step that was seen in another program's window."""
        return self.revise(
            number,
            lambda old: (old.repainted(Keyframe(number, old.frame, painting, mask)), None),
            WATCHED,
        )

    def set_region(self, number: int, region: np.ndarray | None) -> None:
        with self.held():
            self._folders[number].save_region(region)
            self.change(replace(self.keyframes[number], region=region))

    def replace(self, new: Keyframe, clarity: float = 0.0, part: Part | None = None) -> None:
        """Both the old painting and the new one go into the history."""
        with self.held():
            # Memory comes first, so that on a full disk both states wait there to be saved.
            if (old := self.keyframes[new.number]).painted and old not in self._overpainted:
                self._overpainted.append(old)
            self.change(new, part=part)
            self.save()
            self._folders[new.number].archive()
            self._folders[new.number].note_clarity(clarity)

    def replace_painting(
        self,
        number: int,
        painting: np.ndarray,
        mask: np.ndarray,
        clarity: float = 0.0,
        grain: np.ndarray | None = None,
    ) -> None:
        frame = self.keyframes[number].frame
        self.take_file(Keyframe(number, frame, painting, mask, grain=grain), clarity)

    def take_file(self, read: Keyframe, clarity: float = 0.0) -> None:
        """It is the whole painting. Pinned layers that it has no name for stay."""
        with self.held():
            self.replace(self.keyframes[read.number].repainted(read), clarity)

    def history(self, number: int) -> list[Path]:
        """Every kept state of a painting, up to and including the present one."""
        with self._writing:
            self.save()
            self._folders[number].archive()
            return self._folders[number].history()

    def save(self) -> None:
        """Write whatever changed. What cannot be written stays in memory for the next call."""
        with self._writing:
            while self._overpainted:
                old = self._overpainted[0]
                if folder := self._folders.get(old.number):
                    folder.save(old)
                    folder.archive()
                    self._saved[old.number] = old
                self._overpainted.popleft()
            for number, keyframe in self.keyframes.items():
                if self._saved[number] is not keyframe:
                    self._folders[number].save(keyframe)
                    self._saved[number] = keyframe
                self._folders[number].archive(only_if_due=True)
            if (
                (weights := self.weights) is not self._saved_weights
                and weights
                and self.focus is None
            ):
                write_atomically(self._weights_file, weights)
                self._saved_weights = weights

    def close(self) -> None:
        try:
            with self._writing:
                self.save()
                for folder in self._folders.values():
                    folder.archive()
        finally:
            self._owner.release()
