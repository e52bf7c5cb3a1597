"""A print of any size: matches are found at a working size, and voted at full size in strips."""

import math
from collections.abc import Callable, Iterator

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of, within
from ...media.pictures.rects import Rect, extent_of, rect_at
from ...synthesis.patch_search.coarse_to_fine import Effort, synthesize
from ...synthesis.patch_search.exemplar import Exemplar
from ...synthesis.patch_search.upscaling import shifts_of, vote_upscaled

WORKING_PIXELS, PHOTO_PIXELS = 4_200_000, 2_000_000
SOURCE_PIXELS = 12_000_000
MOST_SPREAD = 5
"""A painting that had to fill a print more than this many times as wide would repeat visibly."""
STRIP = 256
GRAIN = 0.5
"""In the draft's pixels: the blur that parts what it shows from what the painting adds."""
SHARP_ENOUGH = 1.25
"""A draft that is enlarged no more than so many times needs nothing added."""
DRAFT_WEIGHT, FEATURE_WEIGHT, TONE_WEIGHT = 5.0, 6.0, 2.0
EFFORT = Effort(uniformity=600, rounds=5, sweeps=3)

Guides = tuple[list[np.ndarray], list[np.ndarray], list[float]]
"""The source's, the target's, and their weights."""


def _draft_guides(source: np.ndarray, draft: np.ndarray, size: Size) -> Guides:
    """Both are reduced alike and enlarged again, so that they are blurred alike."""
    cell = max(2.0, size[0] / draft.shape[1])

    def blurred(image: np.ndarray, to: Size) -> np.ndarray:
        return resize(resize(image, (max(1, round(to[0] / cell)), max(1, round(to[1] / cell)))), to)

    return [blurred(source, size_of(source))], [blurred(draft, size)], [DRAFT_WEIGHT]


def _photo_guides(source: np.ndarray, photo: np.ndarray, size: Size) -> Guides:
    from skimage.exposure import match_histograms

    from ...unet.features import feature_guides

    pairs = feature_guides(source, photo)
    # Features say what a thing is, but hardly how dark, and a likeness needs that too.
    tones = [cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) for image in (source, resize(photo, size))]
    tones[0] = cv2.GaussianBlur(tones[0], (0, 0), 1)
    pairs.append((tones[0], np.asarray(match_histograms(tones[1], tones[0]), np.uint8)))
    weights = [FEATURE_WEIGHT / (len(pairs) - 1)] * (len(pairs) - 1) + [TONE_WEIGHT]
    return (
        [resize(theirs, size_of(source)) for theirs, _ in pairs],
        [resize(ours, size) for _, ours in pairs],
        weights,
    )


def _zoomed(picture: np.ndarray, size: Size, rect: Rect) -> np.ndarray:
    """That part of it at another size."""
    across, down = np.divide(size_of(picture), size)
    left = (rect[1].start + 0.5) * across - 0.5
    top = (rect[0].start + 0.5) * down - 0.5
    matrix = np.array([[across, 0, left], [0, down, top]])
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_CUBIC
    return cv2.warpAffine(picture, matrix, extent_of(rect), None, flags, cv2.BORDER_REPLICATE)


class Print:
    def __init__(
        self, painting: np.ndarray, picture: np.ndarray, size: Size, is_photo: bool = False,
        mask: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """`picture` is a small stylized draft, or a plain photo. `mask` says what is painted.

        A draft keeps its own colours and shapes. The painting gives only what is finer than those.
        """
        self.size = size
        most = PHOTO_PIXELS if is_photo else WORKING_PIXELS
        ratios = math.prod(size) / most, math.prod(size_of(painting)) / SOURCE_PIXELS
        self.scale = max(1, math.ceil(math.sqrt(max(ratios))))
        spread = math.sqrt(math.prod(size) / math.prod(size_of(painting)))
        self.zoom = max(1.0, spread / MOST_SPREAD)
        """How much the painting had to be enlarged. At 1, its pixels are copied as they are."""
        if self.zoom > 1:
            painting = cv2.resize(painting, None, None, self.zoom, self.zoom, cv2.INTER_CUBIC)
        self._painting = np.ascontiguousarray(painting)
        self._picture = picture if is_photo else resize(picture, min(size, size_of(picture)))
        self._is_photo = is_photo
        self._mask = None if mask is None or mask.min() > 127 else mask
        self._cell = size[0] / self._picture.shape[1]
        """Pixels of the print for each of the picture's."""

    def _matched(self, rect: Rect, tell: Callable[[float], None]) -> np.ndarray:
        """The shifts for a part of it."""
        scale = self.scale
        across, down = (max(1, side // scale) for side in size_of(self._painting))
        source = resize(self._painting[: down * scale, : across * scale], (across, down))
        mask = None if self._mask is None else resize(self._mask, (across, down))
        width, height = extent_of(rect)
        working = -(-width // scale), -(-height // scale)
        picture = self._picture[rect_at(rect, self.size, size_of(self._picture))]
        picture = resize(picture, within(size_of(picture), math.prod(working)))
        make = _photo_guides if self._is_photo else _draft_guides
        theirs, ours, weights = make(source, picture, working)
        exemplar = Exemplar(source, theirs, [1, *weights], mask)
        return shifts_of(synthesize(exemplar, ours, EFFORT, tell=tell).field)

    def strips(
        self, tell: Callable[[float], None], rect: Rect | None = None
    ) -> Iterator[np.ndarray]:
        """The print from the top down, or a part of it."""
        rows, columns = rect = rect or np.s_[0 : self.size[1], 0 : self.size[0]]
        width, height = extent_of(rect)
        copies = self._is_photo or self._cell > SHARP_ENOUGH
        shifts = self._matched(rect, lambda done: tell(0.7 * done)) if copies else None
        blur = GRAIN * self._cell
        rim = 0 if self._is_photo else math.ceil(3 * blur)
        for top in range(0, height, STRIP):
            end = min(top + STRIP, height)
            there = slice(rows.start + top, rows.start + end), columns
            if shifts is None:
                yield _zoomed(self._picture, self.size, there)
            else:
                wider = range(max(0, top - rim), min(end + rim, height))
                voted = vote_upscaled(shifts, self._painting, self.scale, width, wider)
                if not self._is_photo:
                    own = slice(top - wider.start, end - wider.start)
                    broad = cv2.GaussianBlur(voted, (0, 0), blur)[own]
                    grain = cv2.subtract(voted[own], broad, dtype=cv2.CV_16S)
                    voted = cv2.add(
                        _zoomed(self._picture, self.size, there), grain, dtype=cv2.CV_8U
                    )
                yield voted
            tell(0.7 + 0.3 * end / height)


def print_size(shape: Size, width: int) -> Size:
    return width, max(1, round(width * shape[1] / shape[0]))
