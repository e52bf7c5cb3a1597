"""The project folder, which is the only lasting state. Any thread may use it."""

import itertools
import shutil
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import msgspec
import numpy as np

from ...calibration.sheet.layout import Sheet
from ...media.errors import WetpaintError
from ...media.files import cannot_write, unused_name
from ...media.paintings.bare import check_bare, with_paper
from ...media.paintings.document import PROXY, Document
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import read_image, size_of, write_image
from ...media.pictures.rects import Rect
from ...protocol.messages import MAX_KEYFRAMES
from .changes import Damaged
from .journal import Journal
from .keyframe_folder import KeyframeFolder
from .painting_file import PaintingFile
from .project_folder import ProjectFolder
from .revisions import Gesture, Kind, Revision
from .settings import Settings, open_settings, write_settings
from .snapshots import Keyframes, Snapshot
from .stencils import Stencils
from .styles import StoredStyle, StoredStyles
from .timeline import Timeline
from .visitors import send_home
from .weights import StoredWeights

SAVE_EVERY_S = 0.2
"""With the time that a save takes, the disk is then well within a second of the screen."""
COPY_AFTER_NS = 2 * 10**9
"""painting.png is written whole, so it waits until the painter has paused for this long."""


class Project:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.notices: deque[str] = deque(maxlen=20)
        """Things that the user should hear about once."""
        self.damage: dict[int, str] = {}
        """What was found wrong with each painting, until it is worked on again."""
        self.snapshots: dict[int, Snapshot] = {}
        """These two dicts are replaced and never changed, so readers need no lock."""
        self.journal = Journal()
        self.focus: int | None = None
        self.interrupted: Path | None = None
        """The visit that was under way when the project was last open."""
        self._folders: dict[int, KeyframeFolder] = {}
        self._style_of: dict[int, int] = {}
        """For each keyframe, with those that were removed."""
        self._passing = StoredWeights(None)
        """What is learnt from the keyframe in focus."""
        self._stale_copies: set[int] = set()
        self._revisions = itertools.count(1)
        self._changing = self.journal.lock
        self._writing = threading.RLock()
        self.stencils = Stencils(self._for_stencil, self._writing)
        self._home = ProjectFolder(path)
        try:
            self._home.claim()
            self.styles = StoredStyles(path, self.notices.append)
            self._load()
        except BaseException as error:
            self._home.release()
            if isinstance(error, OSError):
                raise cannot_write(path, error) from error
            raise

    def _load(self) -> None:
        self.settings = open_settings(self.path / "project.json", self.notices.append)
        for folder in self._home.numbered("keyframes"):
            if folder.visitor_file.exists():
                self.interrupted = send_home(folder, self.path / "visitors")
                continue
            try:
                self._take_in(folder)
            except WetpaintError as error:
                self._report(int(folder.path.name), str(error))
        for folder in self._home.numbered("removed"):
            if (number := int(folder.path.name)) not in self.snapshots:
                self._style_of[number] = folder.style
                with suppress(WetpaintError):  # It is looked at if it is ever put back by hand.
                    self.journal.take(number, Timeline.load(folder.painting_file, checked=False))
        with suppress(Damaged):
            self.journal.finish_the_last_step()
        for number, timeline in self.journal.timelines.items():
            self._note_its_place(number, timeline)
        self.style = self.styles.at(self.settings.style)
        """The one that paints."""

    def _note_its_place(self, number: int, timeline: Timeline) -> None:
        """A folder is moved before that is recorded, and a user may move it too."""
        present = number in self.snapshots
        if present and timeline.removed and (step := timeline.top or timeline.undone):
            self.journal.cross({number: step}, Gesture())
        elif not (present or timeline.removed):
            self.journal.add({number: timeline.document}, Gesture(), "remove")
        if present and timeline.document is not self.snapshots[number].document:
            self._publish(number)

    def _report(self, number: int, sentence: str) -> None:
        self.notices.append(sentence)
        self.damage = {number: sentence} | self.damage

    def _take_in(self, folder: KeyframeFolder, timeline: Timeline | None = None) -> int:
        number = int(folder.path.name)
        frame = read_image(folder.frame_file)
        timeline = timeline or folder.open(frame, lambda sentence: self._report(number, sentence))
        self.journal.take(number, timeline)
        self._folders[number] = folder
        visitor = folder.visitor_file.exists()
        self._style_of[number] = 0 if visitor else self.styles.at(folder.style).number
        self._stale_copies |= {number} if folder.copy_is_stale else set()
        layouts = folder.layouts(self.notices.append)
        self.stencils.take_in(number, [Sheet(each, frame) for each in layouts])
        self._show(Snapshot(number, frame, timeline.document, *self._fresh))
        return number

    @property
    def _fresh(self) -> tuple[int, str]:
        return next(self._revisions), self.settings.bare

    def _show(self, snapshot: Snapshot) -> None:
        self.snapshots = self.snapshots | {snapshot.number: snapshot}

    def _publish(self, number: int, rect: Rect | None = None, brushed: bool = False) -> None:
        document = self.journal.timelines[number].document
        new = self.snapshots[number].followed_by(document, next(self._revisions), rect, brushed)
        if not brushed:  # Finding its bare paper takes time, for which no frame should wait.
            new.flatten()
        self._stale_copies.add(number)
        self._show(new)

    @contextmanager
    def held(self) -> Generator[None]:
        """No other thread changes or saves anything meanwhile."""
        with self._writing, self._changing:
            yield

    def remember(self, **settings: Any) -> None:
        with self._writing:
            before = self.settings
            self.settings = msgspec.structs.replace(before, **settings)
            if before != self.settings:  # So a restart needs no free space.
                write_settings(self.path / "project.json", self.settings)

    def snapshot(self, number: int) -> Snapshot:
        known = isinstance(number, int | np.integer) and self.snapshots.get(int(number))
        if not known:
            others = ", ".join(map(str, self.snapshots))
            remedy = f"choose among {others}" if others else "freeze a frame first"
            raise WetpaintError(f"There is no keyframe {number!r}: {remedy}.")
        return known

    @property
    def keyframes(self) -> Mapping[int, Keyframe]:
        return Keyframes(self.snapshots)

    def is_at_hand(self, number: int, style: StoredStyle | None = None) -> bool:
        """Whether a keyframe is of this style. By default: of the present one, or in focus."""
        if style is None and (focus := self.focus) is not None:
            return number == focus
        return self._style_of.get(number) == (style or self.style).number

    def _at_hand(self, style: StoredStyle | None = None) -> dict[int, Snapshot]:
        return {n: each for n, each in self.snapshots.items() if self.is_at_hand(n, style)}

    def keyframes_of(self, style: StoredStyle | None = None) -> Mapping[int, Keyframe]:
        return Keyframes(self._at_hand(style))

    def painted_in(self, style: StoredStyle | None) -> dict[int, Keyframe]:
        """The keyframes that have paint within their masks, cut down to that."""
        snapshots = self._at_hand(style).values()
        keys = (each.in_use for each in snapshots if not each.document.layer(PROXY).empty)
        return {key.number: key for key in keys if key.painted}

    def pinned_in(self, style: StoredStyle | None) -> dict[int, Keyframe]:
        """The keyframes that have pinned paint to show."""
        keys = (each.in_use for each in self._at_hand(style).values() if each.document.pins)
        return {key.number: key for key in keys if key.pinned}

    @property
    def in_use(self) -> dict[int, Keyframe]:
        return self.painted_in(None)

    @property
    def pinned(self) -> dict[int, Keyframe]:
        return self.pinned_in(None)

    @property
    def weights(self) -> StoredWeights:
        return self.style.weights if self.focus is None else self._passing

    def last_changed(self, style: StoredStyle) -> int:
        """The stamp of the last step on any of its keyframes."""
        timelines = list(self.journal.timelines.items())
        return max((t.head.stamp for n, t in timelines if self.is_at_hand(n, style)), default=0)

    def stamps_in(self, style: StoredStyle) -> dict[int, int]:
        """For each of its keyframes, that of the revision which it is at."""
        with self._changing:
            tops = {number: self.journal.timelines[number].top for number in self._at_hand(style)}
        return {number: top.made for number, top in tops.items() if top}

    def is_as_it_came(self, style: StoredStyle) -> bool:
        return style.travelled and self.last_changed(style) <= style.record.came_at

    @property
    def to_learn(self) -> dict[int, Keyframe]:
        """A style that came with its weights needs no training, until it is painted on."""
        learnt = self.focus is None and self.weights.data and self.is_as_it_came(self.style)
        return {} if learnt else self.in_use

    def switch_to(self, style: StoredStyle) -> None:
        with self._writing:
            self.style = style
            self.remember(style=style.number)

    def move_to(self, number: int, style: StoredStyle) -> None:
        with self.held():
            self.folder_of(number).join(style.number)
            self._style_of[number] = style.number

    def show_bare(self, name: str) -> None:
        """Choose what bare paper shows. The paintings themselves stay as they are."""
        with self.held():
            if check_bare(name) != self.settings.bare:
                self.remember(bare=name)
                for old in list(self.snapshots.values()):  # A new revision tells the trainer.
                    self._show(Snapshot(old.number, old.frame, old.document, *self._fresh))

    def focus_on(self, number: int | None) -> None:
        """Use one keyframe alone. What is learnt from it meanwhile is never saved."""
        with self._writing:
            if number != self.focus:
                self._passing = StoredWeights(None)
            self.focus = number

    def folder_of(self, number: int) -> KeyframeFolder:
        return self._folders[self.snapshot(number).number]

    def _for_stencil(self, number: int) -> tuple[KeyframeFolder, np.ndarray, Settings]:
        return self.folder_of(number), self.snapshot(number).frame, self.settings

    def _next_number(self) -> int:
        if len(self.snapshots) >= MAX_KEYFRAMES:
            raise WetpaintError(f"A project holds {MAX_KEYFRAMES} keyframes: remove one first.")
        return self._home.next_number()

    def add_keyframe(self, frame: np.ndarray) -> int:
        with self.held():
            self._save_paintings()
            number = self._next_number()
            folder = KeyframeFolder(self._home.home_of(number))
            folder.join(self.style.number)
            write_image(folder.frame_file, frame)
            self._style_of[number] = self.style.number
            timeline = Timeline.blank(folder.painting_file, size_of(frame))
            self._folders[number] = folder
            self.journal.take(number, timeline)
            self.journal.add({number: timeline.document}, Gesture(), "freeze")
            self._show(Snapshot(number, frame, timeline.document, *self._fresh))
        return number

    def add_painting(self, frame: np.ndarray, document: Document, style: StoredStyle) -> None:
        """A keyframe that was painted elsewhere. Its photo is written last, which makes it one."""
        with self.held():
            folder = KeyframeFolder(self._home.home_of(self._next_number()))
            folder.join(style.number)
            PaintingFile.write(folder.painting_file, [(document, style.record.came_at)])
            write_image(folder.frame_file, frame)
            self._take_in(folder)

    def _move(self, timeline: Timeline, to: Path) -> KeyframeFolder:
        """Whatever was done before must be on the disk before this is."""
        self._save_paintings()
        return self._home.move(timeline, to)

    def _take_out(self, number: int, home: Path) -> None:
        self._save_paintings()
        with suppress(WetpaintError):  # The painting is whole without it.
            self._write_copy(number)
        to = unused_name(home / self.folder_of(number).path.name)
        self._move(self.journal.timelines[number], to)
        self._forget(number)

    def _forget(self, number: int) -> None:
        del self._folders[number]
        self._stale_copies.discard(number)
        self.damage = {n: text for n, text in self.damage.items() if n != number}
        self.snapshots = {n: each for n, each in self.snapshots.items() if n != number}
        self.stencils.forget(number)

    def remove_keyframe(self, number: int) -> None:
        """Into removed/, whole. It is a step to undo."""
        with self.held():
            self._take_out(number, self.path / "removed")
            self.journal.add({number: self.journal.timelines[number].document}, Gesture(), "remove")

    def adopt_keyframe(self, path: Path) -> int:
        """Move a visitor's keyframe in from their visit. It gets a new number, and the focus."""
        with self.held():
            folder = KeyframeFolder(path)
            timeline = folder.open(read_image(folder.frame_file), self.notices.append)
            # It may be deleted at any moment, while a last frame is still being drawn from it.
            timeline.file.keeps_pixels = True
            for layer in timeline.document.layers.values():
                layer.read()
            number = self._next_number()
            folder = self._move(timeline, self._home.home_of(number))
            self.focus_on(number)  # First, or the artist's network would learn from it.
            return self._take_in(folder, timeline)

    def hand_back(self, number: int, visit: Path | None) -> None:
        """Move it out again, or with no `visit` delete it. Nothing of it stays in the project."""
        with self.held():
            if visit:
                self._take_out(number, visit / "keyframes")
            else:
                shutil.rmtree(self.folder_of(number).path, ignore_errors=True)
                self._forget(number)
            self.journal.drop(number)

    def keep_loop(self, number: int, write: Callable[[Path], None]) -> None:
        with self._writing:
            if folder := self._folders.get(number):
                write(folder.loop_file)

    def revise(
        self,
        number: int,
        how: Callable[[Snapshot], tuple[Document, Rect | None]],
        gesture: Gesture | None = None,
        brushed: bool = False,
    ) -> Snapshot:
        """Change a painting, with no other change in between. It never waits for the disk.

        `how` may name the part of the frame outside which nothing changes.
        """
        with self._changing:
            document, rect = how(old := self.snapshot(number))
            if document is not old.document:
                self.journal.add({old.number: document}, gesture or Gesture(), "paint")
                self._publish(old.number, rect, brushed)
                if old.number in self.damage:
                    self.damage = {n: text for n, text in self.damage.items() if n != old.number}
            return self.snapshots[old.number]

    def record(
        self, documents: Mapping[int, Document], gesture: Gesture, kind: Kind = "paint"
    ) -> None:
        """Change several paintings in one step. Hold the project from when they are read."""
        with self.held():
            if documents:
                self.journal.add(documents, gesture, kind)
            for number in documents:
                self._publish(number)

    def take_file(self, number: int, read: Document) -> None:
        """It is the whole painting. Pinned layers that it has no name for stay."""
        from ...analysis.painted_room import room_layers  # It is slow to load.

        snapshot = self.snapshot(number)
        key = with_paper(Keyframe.of(number, snapshot.frame, read), self.settings.bare)
        read = read.with_layers(room_layers(key, lambda: snapshot.sitters.matte))
        self.revise(number, lambda old: (old.document.repainted(read), None))

    def set_region(self, number: int, region: np.ndarray | None) -> None:
        self.revise(number, lambda old: (old.document.with_region(region), None))

    def cross(self, revisions: Mapping[int, Revision], gesture: Gesture) -> None:
        """Undo or redo one step. If that fails, nothing has changed."""
        with self.held():
            for number, revision in revisions.items():
                if revision.kind in ("freeze", "remove"):
                    self._move_over(number, revision)
            for number, rect in self.journal.cross(revisions, gesture).items():
                if number in self.snapshots:
                    self._publish(number, rect)

    def _move_over(self, number: int, revision: Revision) -> None:
        timeline = self.journal.timelines[number]
        timeline.way_over(revision)
        if number in self.snapshots:
            self._take_out(number, self.path / "removed")
        elif timeline.file.path.exists():
            self._take_in(self._move(timeline, self._home.home_of(number)), timeline)

    def _save_paintings(self) -> None:
        try:
            self.journal.save()
        except Damaged:
            self._mend(self.journal.failing)
            self.journal.save()

    def _mend(self, timeline: Timeline) -> None:
        """Its file was damaged while the project was open."""
        with self.held():
            [number] = [n for n, each in self.journal.timelines.items() if each is timeline]
            if number not in self.snapshots:
                return self.journal.drop(number)
            folder = self._folders[number]
            if not folder.frame_file.exists():
                raise cannot_write(folder.path, OSError("it is gone"))
            frame = self.snapshots[number].frame
            mended = folder.mend(frame, timeline, lambda sentence: self._report(number, sentence))
            self.journal.drop(number)
            self.journal.take(number, mended)
            self._publish(number)

    def _write_copy(self, number: int) -> None:
        if number in self._stale_copies and (snapshot := self.snapshots.get(number)):
            self._folders[number].write_copy(snapshot.frame, snapshot.document)
            with self._changing:
                if self.snapshots[number] is snapshot:
                    self._stale_copies.discard(number)

    def save(self) -> None:
        """Write whatever changed. What cannot be written stays in memory for the next call."""
        with self._writing:
            self._save_paintings()
            for style in self.styles.by_number.values():
                style.weights.save()
            if abs(time.time_ns() - self.journal.clock) > COPY_AFTER_NS:
                for number in sorted(self._stale_copies.copy())[:1]:
                    self._write_copy(number)

    def close(self) -> None:
        try:
            with self._writing:
                self.save()
                with suppress(WetpaintError):  # The next opening writes them.
                    for number in list(self.snapshots):
                        self._write_copy(number)
        finally:
            self._home.release()
