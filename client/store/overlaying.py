"""Screen and paper paint on one keyframe. The newer lies on top, and neither wipes the other."""

from dataclasses import replace

import cv2
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...synthesis.masks import grown, shrunk, where

WHITE = 255
REPAINTED = 40
"""Levels. Two readings of the same paint, by different cameras, differ by less."""


def _without_grain(grain: np.ndarray | None, changed: np.ndarray) -> np.ndarray | None:
    if grain is None:
        return None
    return cv2.copyTo(np.full_like(grain, 128), cv2.resize(changed, size_of(grain)), grain.copy())


def _alpha(image: np.ndarray) -> np.ndarray:
    return cv2.extractChannel(image, 3)


def _on_white(painting: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """Paint is never quite as white as bare paper."""
    return cv2.copyTo(np.minimum(painting, WHITE - 1), mask, np.full_like(painting, WHITE))


def with_screen_paint(old: Keyframe, paint: np.ndarray, part: tuple[slice, slice]) -> Keyframe:
    """The keyframe with a part of the RGBA `paint` that a brush has been over."""
    painting, mask, changed = old.painting.copy(), old.mask.copy(), np.zeros_like(old.mask)
    mask[part] = _alpha(paint[part])
    colours = cv2.cvtColor(paint[part], cv2.COLOR_RGBA2RGB)
    painting[part] = cv2.copyTo(colours, mask[part], old.frame[part].copy())
    looks = [_on_white(p[part], m[part]) for p, m in ((old.painting, old.mask), (painting, mask))]
    changed[part] = where(strongest_channel(cv2.absdiff(*looks)) > 0)
    beneath = np.zeros_like(paint) if old.beneath is None else old.beneath.copy()
    first = cv2.subtract(changed[part], beneath[part][..., 3])
    beneath[part] = cv2.copyTo(
        cv2.cvtColor(looks[0], cv2.COLOR_RGB2RGBA), first, beneath[part].copy()
    )
    grain = _without_grain(old.grain, changed)
    return replace(old, painting=painting, mask=mask, grain=grain, beneath=beneath)


def with_paper_paint(
    old: Keyframe, painting: np.ndarray, mask: np.ndarray, grain: np.ndarray | None,
    changed: np.ndarray | None = None,
) -> Keyframe:  # fmt: skip
    """The keyframe with a reading of its sheet, or just the `changed` part of one."""
    taken, beneath = np.full_like(mask, 255) if changed is None else changed, old.beneath
    if beneath is not None:
        screened, before = _alpha(beneath), cv2.cvtColor(beneath, cv2.COLOR_RGBA2RGB)
        gaps = cv2.blur(strongest_channel(cv2.absdiff(before, _on_white(painting, mask))), (3, 3))
        fresh = mask & where((gaps > REPAINTED) | (before[..., 0] == WHITE))
        fresh = grown(shrunk(fresh & screened | ~screened, 1), 1) & fresh & taken
        taken, beneath = (
            taken & ~screened | fresh,
            cv2.insertChannel(screened & ~fresh, beneath.copy(), 3),
        )
        grain = _without_grain(grain, screened & ~fresh)
    if grain is None and changed is not None:
        grain = _without_grain(old.grain, taken)
    return replace(
        old, painting=cv2.copyTo(painting, taken, old.painting.copy()),
        mask=cv2.copyTo(mask, taken, old.mask.copy()), grain=grain, beneath=beneath,
    )  # fmt: skip


def as_on_paper(keyframe: Keyframe) -> tuple[np.ndarray, np.ndarray]:
    """The painting and the mask that its sheet alone has given it."""
    if (beneath := keyframe.beneath) is None:
        return keyframe.painting, keyframe.mask
    screened, colours = _alpha(beneath), cv2.cvtColor(beneath, cv2.COLOR_RGBA2RGB)
    mask = cv2.copyTo(where(colours[..., 0] < WHITE), screened, keyframe.mask.copy())
    return cv2.copyTo(colours, screened, keyframe.painting.copy()), mask
