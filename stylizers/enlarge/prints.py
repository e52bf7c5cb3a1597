"""A print of any size: matches are found at a working size, and voted at full size in strips."""

import math
from collections.abc import Callable, Iterator

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of, within
from ...synthesis.patch_search.coarse_to_fine import Effort, synthesize
from ...synthesis.patch_search.exemplar import Exemplar
from ...synthesis.patch_search.upscaling import shifts_of, vote_upscaled

WORKING_PIXELS, PHOTO_PIXELS = 4_200_000, 2_000_000
SOURCE_PIXELS = 12_000_000
MOST_SPREAD = 5
"""A painting that had to fill a print more than this many times as wide would repeat visibly."""
STRIP = 256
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


class Print:
    def __init__(
        self, painting: np.ndarray, picture: np.ndarray, width: int, is_photo: bool = False,
        mask: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """`picture` is a small stylized draft, or a plain photo. `mask` says what is painted."""
        self.size = print_size(size_of(picture), width)
        most = PHOTO_PIXELS if is_photo else WORKING_PIXELS
        ratios = math.prod(self.size) / most, math.prod(size_of(painting)) / SOURCE_PIXELS
        self.scale = max(1, math.ceil(math.sqrt(max(ratios))))
        spread = math.sqrt(math.prod(self.size) / math.prod(size_of(painting)))
        self.zoom = max(1.0, spread / MOST_SPREAD)
        """How much the painting had to be enlarged. At 1, its pixels are copied as they are."""
        if self.zoom > 1:
            painting = cv2.resize(painting, None, None, self.zoom, self.zoom, cv2.INTER_CUBIC)
        self._painting, self._picture = np.ascontiguousarray(painting), picture
        self._is_photo, self._mask = is_photo, None if mask is None or mask.min() > 127 else mask

    def strips(self, tell: Callable[[float], None]) -> Iterator[np.ndarray]:
        """The print from the top down."""
        scale, (width, height) = self.scale, self.size
        across, down = (max(1, side // scale) for side in size_of(self._painting))
        source = resize(self._painting[: down * scale, : across * scale], (across, down))
        mask = None if self._mask is None else resize(self._mask, (across, down))
        working = -(-width // scale), -(-height // scale)
        picture = resize(self._picture, within(size_of(self._picture), math.prod(working)))
        make = _photo_guides if self._is_photo else _draft_guides
        theirs, ours, weights = make(source, picture, working)
        exemplar = Exemplar(source, theirs, [1, *weights], mask)
        made = synthesize(exemplar, ours, EFFORT, tell=lambda done: tell(0.7 * done))
        shifts, image = shifts_of(made.field), made.image
        del exemplar, theirs, ours, made
        for top in range(0, height, STRIP):
            rows = range(top, min(top + STRIP, height))
            if scale == 1:
                yield image[top : rows.stop]
            else:
                yield vote_upscaled(shifts, self._painting, scale, width, rows)
            tell(0.7 + 0.3 * rows.stop / height)


def print_size(shape: Size, width: int) -> Size:
    return width, max(1, round(width * shape[1] / shape[0]))
