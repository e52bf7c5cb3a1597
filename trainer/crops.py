"""Drawing training crops from the keyframes."""

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of, stacked, within
from ..synthesis.masks import where
from ..unet.auxiliary import NOTHING, Auxiliaries
from ..unet.presets import Preset
from .examples import BARE, LEARNT, PAINT, PHOTO, Example
from .variation import TRACKING_ERROR, a_little_off, another_light, another_view, other_tones

CELL = 8
FRESH_SHARE = 0.5
FRESH_DECAY = 0.985
"""What is left of a stroke's freshness after each batch."""
STALE = 0.05
BARE_SHARE = 0.25
COLOUR_BINS = 12
AUXILIARY_SHARE = 0.7, 0.5
"""Of the crops: for the network engine, and for the live one, which must be true without them."""
VARIED_SHARE = 0.6
"""Of a painting's crops. Of a line drawing's, all are varied."""
LIVE_CALM = 2
"""The live network gets so many times less blur and noise, or it would sharpen every edge."""


def _cells(image: np.ndarray) -> np.ndarray:
    size = -(-image.shape[1] // CELL), -(-image.shape[0] // CELL)
    return cv2.resize(image, size, interpolation=cv2.INTER_AREA)


class Sampler:
    def __init__(self, preset: Preset, seed: int = 0) -> None:
        self._preset, self._rng = preset, np.random.default_rng(seed)
        self.examples: dict[int, Example] = {}
        self._totals: dict[str, tuple[np.ndarray, list[np.ndarray]]] = {}
        self._freshness = 1.0
        self.layers: Auxiliaries = ()

    def put(self, keyframe: Keyframe) -> None:
        key = keyframe.resized(within(size_of(keyframe.frame), self._preset.max_pixels))
        pixels = stacked(key.frame, key.composite(), key.mask)
        short = [(0, max(0, self._preset.patch - side)) for side in pixels.shape[:2]]
        pixels = np.pad(pixels, [*short, (0, 0)], mode="edge")
        painted = _cells(pixels[..., 6]) / np.float32(255)
        for example in self.examples.values():
            example.fresh *= self._freshness
            example.fresh[example.fresh < STALE] = 0
        self._freshness, fresh, old = 1.0, painted.copy(), self.examples.pop(key.number, None)
        changed = 1.0
        if old and old.pixels.shape == pixels.shape:
            change = cv2.absdiff(pixels[..., 3:6], old.pixels[..., 3:6])
            repainted = _cells(change).max(axis=2) > 3
            fresh = np.maximum(old.fresh, repainted * painted)
            changed = (
                float(repainted.mean()) if np.array_equal(key.frame, old.keyframe.frame) else 1.0
            )
        if painted.any():
            bins = _cells(pixels[..., :3]).astype(int) * COLOUR_BINS // 256
            colour = bins @ COLOUR_BINS ** np.arange(3)
            working = self._preset.working_size(size_of(keyframe.frame))
            self.examples[key.number] = Example(
                key, pixels, working, painted, fresh, colour, painted == 0, self._preset.live
            )
            self.examples[key.number].match_photo(old, changed)
        self._totals = {}

    def remove(self, number: int) -> None:
        self.examples.pop(number, None)
        self._totals = {}

    def _weigh(self) -> None:
        """A bare cell says nothing if another keyframe paints that place, or mostly that colour."""
        examples, bins = list(self.examples.values()), COLOUR_BINS**3
        mostly = [
            np.bincount(e.colour.ravel(), e.painted.ravel() - 0.5, bins) > 0 for e in examples
        ]
        votes = np.sum(mostly, axis=0)
        anywhere: dict[tuple[int, ...], np.ndarray] = {}
        for e in examples:
            anywhere[e.painted.shape] = anywhere.get(e.painted.shape, 0) + e.painted
        for e, own in zip(examples, mostly, strict=True):
            elsewhere = (anywhere[e.painted.shape] - e.painted > 0.5) | (votes - own > 0)[e.colour]
            e.leave_bare((e.painted < 1) & ~elsewhere)
        for kind in ("painted", "fresh", "bare"):
            chances = [getattr(e, kind) * (1 if kind == "bare" else e.interest) for e in examples]
            within_key = [np.cumsum(each, dtype=np.float64) for each in chances]
            self._totals[kind] = np.cumsum([sums[-1] for sums in within_key]), within_key

    def _pick(self, sums: np.ndarray) -> int:
        return int(np.searchsorted(sums, (1 - self._rng.random()) * sums[-1]))

    def _view(self, kind: str) -> tuple[Example, np.ndarray, bool]:
        """An example, the (2, 3) map from a crop on to it, and whether that tilts and zooms."""
        across_keys, within_key = self._totals[kind]
        index, side = self._pick(across_keys), self._preset.patch
        example = list(self.examples.values())[index]
        cell = np.array(divmod(self._pick(within_key[index]), example.painted.shape[1]))
        corner = cell * CELL + self._rng.integers(-side // 4, side // 4 + CELL, 2) - side // 2
        top, left = corner.clip(0, np.subtract(example.pixels.shape[:2], side))
        varied = VARIED_SHARE + example.drawn * (1 - VARIED_SHARE)
        if self._preset.published or self._rng.random() > varied:
            return example, np.array([[1.0, 0, left], [0, 1, top]]), False
        centre = np.array([left, top]) + side / 2
        view = another_view(self._rng, centre, side, self._preset.live, example.drawn)
        return example, view, True

    def _cut(self, kind: str, shrink: int) -> np.ndarray:
        (example, view, varied), rng, plain = self._view(kind), self._rng, self._preset.published
        side = self._preset.patch // shrink
        view[:, 2] = view[:, 2] / shrink if varied else view[:, 2] // shrink

        def cut(name: str, view: np.ndarray) -> np.ndarray:
            flags, image = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR, example.layer(name, shrink)
            return cv2.warpAffine(image, view, (side, side), None, flags, cv2.BORDER_REFLECT)

        photo, paint = cut(PHOTO, view), cut(PAINT, view)
        if varied:
            photo = other_tones(rng, photo, example.drawn, example.age)
            calm = LIVE_CALM if self._preset.live else shrink
            photo = another_light(rng, photo, calm, example.drawn)
        counts = (
            paint[..., 3]
            if paint[..., 3].min() == 255
            else where(cut(BARE, view) > 127) | paint[..., 3]
        )
        nothing = np.full((side, side, 3), NOTHING, np.uint8)
        layers = dict.fromkeys(self.layers, nothing)
        # Some crops go without, as does any part of the scene that no keyframe shows.
        if plain or rng.random() < AUXILIARY_SHARE[self._preset.live]:
            tracked = view if plain else a_little_off(rng, view, TRACKING_ERROR / shrink)
            layers = {name: cut(name, tracked) for name in self.layers}
        masks = np.ascontiguousarray(counts), cut(LEARNT, view)
        return stacked(photo, paint, *masks, *(layers.values() or [nothing]))

    def batch(self, shrink: int = 1) -> np.ndarray:
        """(N, side, side, C) at one over `shrink` of the size.

        The channels are frame, painting, mask, 255 where the mask counts, 255 where the
        colours do, and auxiliaries.
        """
        if not self._totals:
            self._weigh()
        painted, fresh, bare = (self._totals[k][0][-1] for k in ("painted", "fresh", "bare"))
        # Even one small stroke gets a good share, and loses it as its freshness fades.
        fresh_share = FRESH_SHARE * self._freshness * min(1.0, fresh / 4)
        bare_share = BARE_SHARE * min(1.0, 4 * bare / (painted + bare))
        self._freshness *= FRESH_DECAY
        shares = [1 - fresh_share - bare_share, fresh_share, bare_share]
        kinds = self._rng.choice(["painted", "fresh", "bare"], self._preset.batch, p=shares)
        return np.stack([self._cut(kind, shrink) for kind in kinds])
