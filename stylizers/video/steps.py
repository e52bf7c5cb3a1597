"""Mending a frame of a film by patch search. It needs no files, so any machine can do it."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import grown, where
from ...synthesis.motion.fields import box, ramp, resized
from ...synthesis.motion.flow import grey, pixel_grid, remap
from ...synthesis.patch_search.coarse_to_fine import Effort, synthesize
from ...synthesis.patch_search.exemplar import Exemplar
from ...synthesis.strokes.blending import over
from .guides import Bent

MISFIT = 50_000.0
"""The patch error that a misfit of 1 counts as."""
STEADYING = 0.6
"""The share of the last frame that a tear keeps, where the two hardly differ."""
DRAFT_WEIGHT, EDGE_SIGMA = 4.0, 6
EFFORT = Effort(levels=4, rounds=6, sweeps=3)


class Weights(NamedTuple):
    """The guides' weights, against the painting's 1. The defaults are the paper's."""

    colour: float = 6
    position: float = 2
    edge: float = 0.5
    temporal: float = 0.5
    mask: float = 1


@dataclass(frozen=True, eq=False)
class Shot:
    frame: np.ndarray
    mask: np.ndarray | None
    """The layer that is painted. None is the whole frame."""


@dataclass(frozen=True, eq=False)
class Carried:
    """A painting as it has arrived at one frame."""

    paint: np.ndarray
    """(H, W, 4). Alpha is low where the match is a part that the artist left bare."""
    error: np.ndarray
    field: np.ndarray
    """(H, W, 2) int16: the pixel of the painting that each one shows."""


def at_keyframe(paint: np.ndarray) -> Carried:
    grid = pixel_grid(*paint.shape[:2])
    return Carried(paint, np.zeros(paint.shape[:2], np.float32), grid.astype(np.int16))


def _guides(shot: Shot, places: np.ndarray, paint: np.ndarray) -> list[np.ndarray]:
    frame = shot.frame
    position = (places * (255 / np.array(frame.shape[1::-1], np.float32))).clip(0, 255)
    edges = cv2.addWeighted(frame, 1, cv2.GaussianBlur(frame, (0, 0), EDGE_SIGMA), -1, 128)
    guides = [frame, position.astype(np.uint8), edges, paint[..., :3]]
    return guides if shot.mask is None else [*guides, shot.mask]


def advance(
    key: Shot, painting: np.ndarray, before: Carried, shot: Shot, bent: Bent, weights: Weights
) -> Carried:
    """Mend the tears of a bent painting, starting from the frame `before`. `painting` is RGBA."""
    size, grid = size_of(painting), pixel_grid(*painting.shape[:2])
    places, error = grid + resized(bent.field, size), MISFIT * cv2.resize(bent.misfit, size) ** 2
    places = places.clip(0, np.subtract(size, 1)).astype(np.float32)
    opened = cv2.resize(bent.opened, size)
    if shot.mask is not None:
        opened = np.minimum(opened, where(shot.mask))
    if not opened.any():
        return Carried(bent.paint, error, np.rint(places).astype(np.int16))
    earlier, wanted = grid + resized(bent.flow, size), grown(where(opened), 3)
    shifts = remap(before.field - grid, earlier, cv2.INTER_NEAREST) + (earlier - grid)
    start = np.rint(np.where(wanted[..., None], grid + shifts, places)).astype(np.int16)
    # In a tear the tracker knows no place, so a patch is held near its neighbours' sources.
    places = np.where(wanted[..., None], box(start.astype(np.float32), 31), places)
    seen = Shot(cv2.transform(shot.frame, np.diag(bent.gain)), shot.mask)
    guides = _guides(seen, places, last := remap(before.paint, earlier, cv2.INTER_CUBIC))
    bare = painting[..., 3].min() < 255
    # The freer the painting, the less the photo's colours say about the paint that belongs there.
    draft, free = cv2.resize(bent.draft, size), max(0.15, 1 - 1.4 * bent.literal)
    blur = (0, 0), 0.9 * size[0] / bent.draft.shape[1]
    exemplar = Exemplar(
        painting if bare else painting[..., :3],
        [*_guides(key, grid, painting), cv2.GaussianBlur(painting[..., :3], *blur)],
        [4 / 3 if bare else 1, *weights[: len(guides)], DRAFT_WEIGHT * free],
    )
    made, paint = synthesize(exemplar, [*guides, draft], EFFORT, wanted, start), bent.paint.copy()
    mended = made.image if bare else cv2.cvtColor(made.image, cv2.COLOR_RGB2RGBA)
    gap = cv2.subtract(draft, cv2.GaussianBlur(mended[..., :3], *blur), dtype=cv2.CV_32F)
    mended[..., :3] = cv2.add(mended[..., :3], gap * np.float32(free), dtype=cv2.CV_8U)
    calm = STEADYING * ramp(box(grey(cv2.absdiff(mended, last)), 5), 14, 5)
    mended = cv2.blendLinear(mended, last, 1 - calm, calm)
    over(paint, mended, opened)
    return Carried(paint, error, np.where(wanted[..., None], made.field, start))
