"""Footage as the camera saw it, for an engine to paint: no fades, bars or captions."""

import itertools
from collections.abc import Generator, Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace

import cv2
import numpy as np

from ..media.paintings.alpha import blend
from ..media.paintings.keyframes import Keyframe
from ..media.paintings.layers import Layer
from ..media.pictures.images import Size, resize, size_of
from ..media.pictures.rects import Rect, whole_of
from ..media.video.frames import Footage, Stills
from ..synthesis.masks import grown, where
from .fades import UNSEEN, Fade, Fades
from .fixtures import SAME, captions_in, gaps, picture_within, sharp_edges

NEARBY, EVERY = 64, 8
"""What is fixed is sought in so many frames from the first keyframe, by one in so many."""
FEWEST = 5
"""Among fewer frames, edges may stay put by chance."""
ELSEWHERE = 5
"""Frames from all over the footage, which must have the same bars."""
STILL_THERE = 0.8
"""The share of the captions that a frame must show, and of the bars."""
FRINGE = 2
"""Pixels around a caption that it has tinted."""


def _at(rect: Rect, frame: Size, size: Size) -> Rect:
    rows, columns = (
        slice(round(span.start * new / old), round(span.stop * new / old))
        for span, old, new in zip(rect, frame[::-1], size[::-1], strict=True)
    )
    return rows, columns


def _nearby(footage: Footage, index: int) -> Iterator[np.ndarray]:
    first = max(0, min(index, len(footage) - NEARBY))
    span = range(first, min(len(footage), first + NEARBY))
    step = max(1, len(span) * EVERY // NEARBY)
    if isinstance(footage, Stills):
        return map(footage.frame, span[::step])
    return itertools.islice(footage.exactly(span), 0, None, step)


def all_over(footage: Footage) -> list[np.ndarray]:
    middles = (np.arange(ELSEWHERE) + 0.5) * len(footage) / ELSEWHERE
    return [footage.frame(index) for index in sorted(set(middles.astype(int).tolist()))]


class Plate(Footage):
    def __init__(self, footage: Footage, keys: Mapping[int, Keyframe], whole: bool = False) -> None:
        """`keys` go by their frames' indices. If it is to stay `whole`, only fades are undone."""
        self._footage, self._given = footage, keys
        self.path, self.numbers, self.rate = footage.path, footage.numbers, footage.rate
        self._rect: Rect = np.s_[0 : footage.size[1], 0 : footage.size[0]]
        self._captions: np.ndarray | None = None
        """A mask of the part."""
        if keys and not whole and all(size_of(key.frame) == footage.size for key in keys.values()):
            self._find_fixtures()
        self.size = self.size_in(footage.size)
        self._cleans = self.size != footage.size or self._captions is not None
        self.keys = {i: self._clean_key(key) for i, key in keys.items()} if self._cleans else keys
        photos = [key.frame for key in self.keys.values()]
        if not photos:
            photos = sorted(all_over(footage), key=lambda frame: frame.mean())
            photos = [photos[len(photos) // 2]]
        self._fades, self._faded = Fades(photos), dict[int, Fade]()
        self._fixed: tuple[int, Size, np.ndarray] | None = None

    def _find_fixtures(self) -> None:
        first, footage = min(self._given), self._footage
        photo, photos = self._given[first].frame, [key.frame for key in self._given.values()]
        fades, changed = Fades(photos), np.zeros(photo.shape[:2], bool)
        edges, count = np.zeros((2, *changed.shape), np.uint8), 0
        for frame in (each for each in _nearby(footage, first) if fades.of(each).left == 1):
            changed |= gaps(frame, photo) > SAME
            edges, count = edges + sharp_edges(frame), count + 1
        if (rect := picture_within(photo, changed)) != whole_of(changed):
            (bars := np.ones_like(changed))[rect] = False
            others = (each for each in all_over(footage) + photos if fades.of(each).left == 1)
            if all((gaps(each, photo)[bars] <= SAME).mean() > STILL_THERE for each in others):
                self._rect = rect
        if count >= FEWEST:
            captions = captions_in(edges[:, *self._rect] / np.float32(count), changed[self._rect])
            self._captions = captions if captions.any() else None

    def size_in(self, size: Size) -> Size:
        """Its own, in a finished picture of this size."""
        rows, columns = _at(self._rect, self._footage.size, size)
        return columns.stop - columns.start, rows.stop - rows.start

    def _captions_of(self, frame: np.ndarray) -> np.ndarray | None:
        """None unless this whole frame has them."""
        if self._captions is None:
            return None
        same = gaps(frame[self._rect], self._given[min(self._given)].frame[self._rect]) <= 2 * SAME
        return self._captions if same[self._captions > 0].mean() > STILL_THERE else None

    def _cleaned(self, image: np.ndarray, captions: np.ndarray | None) -> np.ndarray:
        image = np.ascontiguousarray(image[self._rect])
        if captions is None:
            return image
        return cv2.inpaint(image, grown(captions, FRINGE), 2, cv2.INPAINT_TELEA)

    def _clean_key(self, key: Keyframe) -> Keyframe:
        captions = self._captions_of(key.frame)

        def cropped(layer: Layer) -> Layer:
            return Layer.of(layer.read(_at(self._rect, size_of(key.frame), layer.size)))

        def flat(image: np.ndarray | None) -> np.ndarray | None:
            return None if image is None else self._cleaned(image, None)

        frame, painting, mask = (
            self._cleaned(each, captions) for each in (key.frame, key.painting, key.mask)
        )
        fine = key.fine and cropped(key.fine)
        if fine and captions is not None:
            hole = cv2.resize(grown(captions, FRINGE), fine.size)
            mend = cv2.cvtColor(resize(painting, fine.size), cv2.COLOR_RGB2RGBA)
            fine = Layer.of(cv2.copyTo(mend, hole, fine.read()))
        return Keyframe(
            key.number, frame, painting, where(mask > 127) if captions is not None else mask,
            key.revision, opacity=flat(key.opacity), paper=flat(key.paper), fine=fine,
            pins={name: replace(pin, paint=cropped(pin.paint)) for name, pin in key.pins.items()},
        )  # fmt: skip

    def _nearest(self, index: int) -> int:
        return min(self._given, key=lambda each: abs(each - index))

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        """Where nothing can be seen, the last frame stays, so that the paint does not jump."""
        last = self.keys[self._nearest(start)].frame if self.keys else None
        with closing(self._footage.frames(start)) as frames:
            for index, frame in enumerate(frames, start):
                frame = self._cleaned(frame, self._captions_of(frame)) if self._cleans else frame
                fade = self._faded[index] = self._fades.of(frame)
                if last is None or last.shape != frame.shape or fade.left > UNSEEN:
                    last = fade.undone(frame)
                yield last

    def _with_fixtures(
        self, index: int, frame: np.ndarray, picture: np.ndarray, size: Size
    ) -> np.ndarray:
        """They have their keyframe's paint. Whatever has come on to the bars since is video."""
        key = self._given[nearest := self._nearest(index)]
        if not self._fixed or self._fixed[:2] != (nearest, size):
            sized = key.resized(size)
            self._fixed = nearest, size, np.dstack([sized.composite(), sized.mask])
        fixed, video = self._fixed[2][..., : picture.shape[2]], resize(frame, size)
        out, rect = fixed.copy(), _at(self._rect, self._footage.size, size)
        new = cv2.resize(grown(where(gaps(frame, key.frame) > SAME), FRINGE), size) > 0
        out[new] = np.dstack([video, 0 * video[..., 0]])[new, : out.shape[2]]
        out[rect] = resize(picture, self.size_in(size))
        if (captions := self._captions_of(frame)) is not None:
            captions = grown(captions, FRINGE) if index == nearest else captions
            out[rect] = blend(fixed[rect], out[rect], cv2.resize(captions, self.size_in(size)))
        return out

    def restored(
        self, painted: Iterable[tuple[np.ndarray, np.ndarray]], span: range, size: Size
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Its frames with their RGB or RGBA pictures become the footage's, with those at `size`."""
        originals = self._footage.exactly(span) if self._cleans else None
        for index, (frame, picture) in enumerate(painted, span.start):
            if (fade := self._faded[index]).left < 1:
                colours = fade.applied(np.ascontiguousarray(picture[..., :3]))
                picture = np.dstack([colours, picture[..., 3:]])
                frame = fade.applied(frame)
            if originals:
                picture = self._with_fixtures(index, frame := next(originals), picture, size)
            yield frame, picture
