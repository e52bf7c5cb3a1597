"""A take, with all that was kept of it. An unpainted video is one that is still to be painted."""

import bisect
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.backdrops import TRANSPARENT
from ...media.pictures.images import Size, within
from ...media.pictures.shapes import PLAIN, Layout, layout_named
from ...media.video.cadence import steady_rate
from ...media.video.footage import open_footage
from ...media.video.frames import Footage
from ...tracking.framing import LOOKS_A_SECOND
from ..outputs.originals import is_painted_take, original_of, whole_of
from ..pipeline.feed import SCENE_PIXELS
from ..store.take_records import Cue, TakeRecord, present_record, read_record, record_folder


class Clip:
    """Footage by its time, which counts from its first frame."""

    def __init__(self, footage: Footage) -> None:
        self.footage = footage
        times = np.array([footage.time_of(index) for index in range(len(footage) + 1)])
        self.zero = float(times[0])
        """On the file's own clock."""
        self.times = times[:-1] - self.zero
        self.seconds = float(times[-1]) - self.zero
        self.rate = steady_rate(np.diff(times).tolist(), footage.rate)

    def indices(self, times: np.ndarray) -> np.ndarray:
        """Of the frames that show at these times."""
        return (np.searchsorted(self.times, times + 0.499 / self.rate, "right") - 1).clip(0)


class Take:
    def __init__(self, path: Path, project: Path | None = None) -> None:
        """Without a `project`, any video counts as painted."""
        self.file = Clip(open_footage(path))
        self.path = path
        home = path.absolute().parent.parent
        own = is_painted_take(path.absolute())
        self.painted = own or project is None
        self.project = project if not own else home if (home / "project.json").exists() else None
        self._record = read_record(record_folder(path)) if own else None
        self._heads: dict[int, list[list[float]]] = {}
        """Small arrays would lie between the decoder's freed frames, and stop their reuse."""

    @property
    def folder(self) -> Path | None:
        """That of its record."""
        return record_folder(self.path) if self._record else self.project

    @cached_property
    def record(self) -> TakeRecord | None:
        return self._record or (present_record(self.project) if self.project else None)

    @cached_property
    def whole(self) -> Clip:
        """The painted picture before it was cut to a shape, or else the file itself."""
        file = whole_of(self.path) if self.painted else None
        whole = file and Clip(open_footage(file))
        return whole if whole and self._lasts(whole) else self.file

    @cached_property
    def original(self) -> Clip | None:
        if not self.painted:
            return self.file
        file = original_of(self.path) if is_painted_take(self.path.absolute()) else None
        return file and Clip(open_footage(file))

    def _lasts(self, other: Clip) -> bool:
        """What is kept beside a take ends early if room runs out."""
        return other.seconds > self.file.seconds - 1

    @property
    def layout(self) -> Layout:
        if record := self._record if self.painted else self.record:
            return layout_named(record.layout)
        if not (original := self.original):
            return PLAIN
        ours, theirs = (np.divide(*each.footage.size) for each in (self.file, original))
        return "9:16" if ours < 0.9 * theirs else "side-by-side" if ours > 1.5 * theirs else PLAIN

    @property
    def place(self) -> float | None:
        record = self._record if self.painted else self.record
        return record and record.place

    def cue_at(self, seconds: float) -> Cue | None:
        cues = self.record.cues if self.record else [None]
        return cues[max(0, bisect.bisect(cues, seconds, key=lambda cue: cue.at if cue else 0) - 1)]

    @property
    def transparent(self) -> bool:
        cue = None if self.painted else self.cue_at(0)
        return cue.backdrop == TRANSPARENT if cue else self.file.footage.transparent

    @property
    def frame_size(self) -> Size:
        """At which the studio takes its original."""
        size = within((self.original or self.file).footage.size, SCENE_PIXELS)
        return (self._record and self._record.frame_size) or size

    def why_not_fine(self, until: float = 0.0) -> str:
        """Empty if it can be painted anew, up to that time."""
        name = self.path.name
        if not (self.project and self.record):
            return (
                f"{name} is not in a project's takes folder, where its paintings are: put it back."
            )
        if not self.original:
            return f"The camera's own picture of {name} was not kept: export it as recorded."
        if until > self.original.seconds and not self._lasts(self.original):
            return (
                f"Only {self.original.seconds:.1f} s of the camera's own picture of {name} were "
                "kept: trim it to that, or export it as recorded."
            )
        if any(cue.engine == "model" for cue in self.record.cues):
            return f"{name} is of a 3D model: export it as recorded."
        return ""

    def check_fine(self, until: float = 0.0) -> Clip:
        if reason := self.why_not_fine(until):
            raise WetpaintError(reason)
        assert self.original
        return self.original

    @property
    def files(self) -> list[Path]:
        """All that an export must not replace."""
        return [each.footage.path for each in (self.file, self.whole, self.original) if each]

    @property
    def uncut(self) -> bool:
        """Whether `whole` shows all that the camera did, and no more."""
        if not (original := self.original):
            return self.layout == PLAIN
        shapes = [np.divide(*each.footage.size) for each in (self.whole, original)]
        return bool(abs(shapes[0] / shapes[1] - 1) < 0.03)

    def _looked_at(self, fine: bool) -> Clip:
        """Faces are found best in the camera's own picture, if that shows the same."""
        usable = self.original and (fine or (self.uncut and self._lasts(self.original)))
        return self.original if self.original and usable else self.whole

    def _looks(self, start: float, end: float, fine: bool) -> Iterator[tuple[float, int]]:
        first = int(start * LOOKS_A_SECOND)
        times = np.arange(first, np.ceil(end * LOOKS_A_SECOND) + 1) / LOOKS_A_SECOND
        return zip(times.tolist(), self._looked_at(fine).indices(times).tolist(), strict=True)

    def heads(
        self, start: float, end: float, fine: bool, tell: Callable[[float], None]
    ) -> dict[float, np.ndarray]:
        """By their times."""
        from ...tracking.people.heads import HeadFinder  # It is slow to load.

        looks = dict(self._looks(start, end, fine))
        footage = self._looked_at(fine).footage
        known = self._heads if footage is self._looked_at(False).footage else {}
        wanted = sorted(set(looks.values()) - known.keys())
        finder = HeadFinder()
        for count, (index, frame) in enumerate(zip(wanted, footage.some(wanted), strict=True), 1):
            known[index] = finder(frame).tolist()
            tell(count / len(wanted))
        return {time: np.reshape(known[index], (-1, 4)) for time, index in looks.items()}
