"""Screen and paper paint on one keyframe. The newer lies on top, and neither wipes the other."""

from dataclasses import replace

import cv2
import numpy as np

from ...calibration.colour.paint import strongest_channel
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer
from ...media.pictures.images import size_of
from ...synthesis.masks import grown, shrunk, where
from ...synthesis.motion.parts import Part, part_where

WHITE = 255
REPAINTED = 40
"""Levels. Two readings of the same paint, by different cameras, differ by less."""


def _without_grain(grain: np.ndarray | None, changed: np.ndarray) -> np.ndarray | None:
    if grain is None:
        return None
    return cv2.copyTo(np.full_like(grain, 128), cv2.resize(changed, size_of(grain)), grain.copy())


def _on_white(painting: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """Paint is never quite as white as bare paper."""
    return cv2.copyTo(np.minimum(painting, WHITE - 1), mask, np.full_like(painting, WHITE))


def with_screen_paint(old: Keyframe, before: Layer, after: Layer, part: Part) -> Keyframe:
    """The keyframe once a brush has been over a part of it. `before` is its paint as a layer."""
    one, other = (layer.read(part).view(np.int32)[..., 0] for layer in (before, after))
    differs = where(one != other)
    if not cv2.hasNonZero(differs):
        return old
    changed = where(cv2.resize(differs, size_of(old.mask[part]), interpolation=cv2.INTER_AREA))
    beneath = (
        np.zeros((*old.mask.shape, 4), np.uint8) if old.beneath is None else old.beneath.copy()
    )
    first = cv2.subtract(changed, beneath[part][..., 3])
    sheet = cv2.cvtColor(_on_white(old.painting[part], old.mask[part]), cv2.COLOR_RGB2RGBA)
    beneath[part] = cv2.copyTo(sheet, first, beneath[part].copy())
    return replace(old.with_fine_paint(after, part, changed), beneath=beneath)


def _with_fine(new: Keyframe, read: Keyframe, taken: np.ndarray) -> Keyframe:
    """With what was `taken` from a reading in its fine paint too."""
    assert new.fine and new.opacity is not None
    fine = new.fine
    if part := part_where(taken, size_of(taken), 0):
        pixels = fine.read(part)
        wanted = cv2.resize(taken[part], size_of(pixels), interpolation=cv2.INTER_NEAREST)
        fine = fine.written(part, cv2.copyTo(read.paint_in(part, fine.size)[0], wanted, pixels))
    return replace(new, fine=fine, grain=None, opacity=cv2.max(new.opacity, taken))


def with_paper_paint(
    old: Keyframe, painting: np.ndarray, mask: np.ndarray, grain: np.ndarray | None,
    changed: np.ndarray | None = None,
) -> Keyframe:  # fmt: skip
    """The keyframe with a reading of its sheet, or just the `changed` part of one."""
    taken, beneath = np.full_like(mask, 255) if changed is None else changed, old.beneath
    if beneath is not None:
        screened, before = (
            where(cv2.extractChannel(beneath, 3)),
            cv2.cvtColor(beneath, cv2.COLOR_RGBA2RGB),
        )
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
    new = replace(
        old, painting=cv2.copyTo(painting, taken, old.painting.copy()),
        mask=cv2.copyTo(mask, taken, old.mask.copy()), grain=grain, beneath=beneath,
    )  # fmt: skip
    if not old.fine:
        return new
    return _with_fine(new, Keyframe(old.number, old.frame, painting, mask, grain=grain), taken)
