"""Making a film from a take: its frames are cut to shape, led into, looped and written."""

import itertools
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple, TypeVar

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.files import check_output
from ...media.paintings.alpha import laid_over, premultiplied, straight
from ...media.pictures.images import Size
from ...media.pictures.shapes import SIDE_BY_SIDE, Crop, side_by_side
from ...media.pictures.sizes import LARGEST, fitted
from ...media.video.deliveries import check_frames_folder, delivery
from ...media.video.sounds import RATE, Sound
from ...scheduling.relay import ahead
from ...synthesis.motion.morphing import morphed
from ..store.guarding import check_own_files
from .framing import Framing
from .making_of import MakingOf, lead_in
from .orders import FilmOrder, kind_of
from .takes import Take

T = TypeVar("T")
Tell = Callable[[float], None]
JOIN_S = 0.8
"""A loop's end becomes its beginning over so long, or over a quarter of a short one."""
LOOKING_SHARE = 0.25, 0.03
"""Of the time, to find the sitter: as recorded, and fine."""
FADE_S = 0.005
"""Sound that is cut off in the middle of a wave clicks."""


class Beat(NamedTuple):
    """One frame of the film."""

    picture: np.ndarray
    """RGB, or premultiplied RGBA."""
    sound: np.ndarray


def eased(share: float) -> float:
    return share * share * (3 - 2 * share)


def _at(indices: np.ndarray, items: Iterator[T]) -> Iterator[T]:
    """The `items` are those from the first index on. Some are repeated or passed over."""
    item = next(items)
    for step in np.diff(indices, prepend=indices[0]):
        for _ in range(step):
            item = next(items)
        yield item


def _joined(beats: Iterator[Beat], count: int, join: int) -> Iterator[Beat]:
    """The first frames are held back, and the last ones turn into them."""
    first = list(itertools.islice(beats, join))
    yield from itertools.islice(beats, count - 2 * join)
    for place, (late, early) in enumerate(zip(beats, first, strict=True)):
        length = late.sound.shape[1]
        turn = np.linspace(place, place + 1, length, dtype=np.float32) * np.pi / 2 / join
        coming = early.sound[:, np.arange(length).clip(max=early.sound.shape[1] - 1)]
        picture = morphed(late.picture, early.picture, eased((place + 1) / (join + 1)))
        yield Beat(picture, np.cos(turn) * late.sound + np.sin(turn) * coming)


def _join(framing: Framing) -> int:
    return framing.edit.loop * min(round(JOIN_S * framing.rate), len(framing.times()) // 4)


def _lead(framing: Framing) -> int:
    """A loop that has one ends on the bare photo, which is held for that."""
    return framing.edit.making_of * (sum(lead_in(framing.rate)) + _join(framing))


def length_of(framing: Framing) -> int:
    """In frames."""
    return len(framing.times()) + _lead(framing) - _join(framing)


class Film:
    """All that can be refused is refused as it is made."""

    def __init__(self, order: FilmOrder) -> None:
        self._take = take = Take(Path(order.take), Path(order.project) if order.project else None)
        self._edit = edit = order.edit
        self.kind = kind_of(order.output)
        self.path = Path(order.output)
        holds_alpha = self.kind in ("prores", "frames")
        if edit.transparent and not holds_alpha:
            raise WetpaintError(
                f"{order.output} cannot hold transparency: end it with .mov, or with / for frames."
            )
        self.framing = framing = Framing(take, edit, self.kind == "gif")
        self.rate = framing.rate
        self.size = framing.size
        self._times = framing.times()
        self._alpha = holds_alpha and (
            take.transparent if edit.transparent is None else edit.transparent
        )
        check_output(self.path, take.files, self.kind == "frames")
        if take.project:
            check_own_files(take.project, self.path)
        if self.kind == "frames":
            check_frames_folder(self.path)
        self._making_of = MakingOf(framing, self._times[0]) if edit.making_of else None
        self.frames = length_of(framing)

    def _repainted(self, span: range, crop: Crop) -> Generator[np.ndarray]:
        from .repainting import Repainter  # It is slow to load.

        paired = self.framing.layout == SIDE_BY_SIDE
        size: Size = (self.size[0] // 2, self.size[1]) if paired else crop.whole_size(self.size)
        largest = max(fitted(size, box) for box in (LARGEST, (LARGEST[1], LARGEST[0])))
        repainter = Repainter(self._take, bool(self._edit.transparent))
        with closing(repainter.shots(span, min(size, largest))) as shots:
            yield from (side_by_side(*shot) if paired else shot[1] for shot in shots)

    def _finished(self, picture: np.ndarray, crop: Crop) -> np.ndarray:
        """A style may have been switched to one that is transparent, or from one."""
        clear = picture.shape[2] == 4
        cut = crop.cut(premultiplied(picture) if clear else picture, self.size)
        if self._alpha:
            return cut if clear else cv2.cvtColor(cut, cv2.COLOR_RGB2RGBA)
        return laid_over(cut, np.full((*cut.shape[:2], 3), 255, np.uint8)) if clear else cut

    def _pictures(self, crops: list[Crop]) -> Generator[np.ndarray]:
        clip = self.framing.clip
        indices = clip.indices(self._times)
        span = range(indices[0], indices[-1] + 1)
        fine = self.framing.fine
        made = self._repainted(span, crops[0]) if fine else clip.footage.with_alpha(span.start)
        with closing(made):
            yield from map(self._finished, _at(indices, made), crops)

    def _samples(self, sound: Sound) -> Iterator[np.ndarray]:
        """For each frame of the take."""
        times = self._take.file.zero + np.append(self._times, self._times[-1] + 1 / self.rate)
        places = np.rint(times * RATE).astype(int).tolist()
        for start, end in itertools.pairwise(places):
            heard = np.arange(start, end)
            fade = np.minimum(heard - places[0], places[-1] - heard) / (FADE_S * RATE)
            yield sound.read(start, end - start) * fade.clip(0, 1).astype(np.float32)

    def _beats(self, pictures: Iterator[np.ndarray], crop: Crop, sound: Sound) -> Iterable[Beat]:
        join = _join(self.framing)
        beats = map(Beat, pictures, self._samples(sound))
        if self._making_of:
            first = next(beats)
            lead = self._making_of.pictures(first.picture, crop)
            lead = itertools.chain([next(lead)] * (1 + join), lead)
            places = np.rint(np.arange(_lead(self.framing) + 1) * RATE / self.rate).astype(int)
            silence = (np.zeros((2, count), np.float32) for count in np.diff(places))
            beats = itertools.chain(map(Beat, lead, silence), [first], beats)
        return _joined(beats, self.frames + join, join) if join else beats

    def write(self, tell: Tell) -> None:
        """If `tell` raises, nothing is left."""
        looking = LOOKING_SHARE[self.framing.fine] * self.framing.follows
        crops = self.framing.crops(self._times, lambda done: tell(looking * done))
        with ExitStack() as stack:
            sound = stack.enter_context(closing(Sound(self._take.path)))
            pictures = stack.enter_context(closing(ahead(self._pictures(crops))))
            write = stack.enter_context(
                delivery(
                    self.path, self.kind, self.size, self.rate, self._alpha, bool(sound.tracks)
                )
            )
            for count, (picture, samples) in enumerate(self._beats(pictures, crops[0], sound), 1):
                write(straight(picture) if self._alpha else picture, samples)
                tell(looking + (1 - looking) * count / self.frames)
