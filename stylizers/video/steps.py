"""Carrying a painting from one frame to the next. It needs no files, so any machine can do it."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.diffusion import diffuse
from ...synthesis.motion.flow import fine_flow, grey, pixel_grid, remap, warp
from ...synthesis.patch_search.coarse_to_fine import Effort, synthesize
from ...synthesis.patch_search.exemplar import Exemplar

EDGE_SIGMA = 6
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
    places: np.ndarray
    """(H, W, 2) float32: where each pixel lay in the keyframe, going by the flow."""


def at_keyframe(paint: np.ndarray) -> Carried:
    grid = pixel_grid(*paint.shape[:2])
    return Carried(paint, np.zeros(paint.shape[:2], np.float32), grid.astype(np.int16), grid)


def _guides(shot: Shot, places: np.ndarray, paint: np.ndarray) -> list[np.ndarray]:
    frame = shot.frame
    position = (places * (255 / np.array(frame.shape[1::-1], np.float32))).clip(0, 255)
    edges = cv2.addWeighted(frame, 1, cv2.GaussianBlur(frame, (0, 0), EDGE_SIGMA), -1, 128)
    guides = [frame, position.astype(np.uint8), edges, paint[..., :3]]
    return guides if shot.mask is None else [*guides, shot.mask]


def _unmoved(frame: np.ndarray, key: np.ndarray, moved: np.ndarray) -> np.ndarray:
    """Where the keyframe fits as it lies. There, the flow's noise must not add up to a drift."""
    resting, moving = (
        cv2.blur(grey(cv2.absdiff(frame, other)).astype(np.float32), (41, 41))
        for other in (key, warp(key, moved))
    )
    return (resting < 1.15 * moving + 0.1) & (resting < 6)


def advance(
    key: Shot, painting: np.ndarray, last: Shot, before: Carried, shot: Shot, weights: Weights
) -> Carried:
    """Paint `shot`, starting from how the `last` one was painted. `painting` is RGBA."""
    if np.array_equal(shot.frame, last.frame) and np.array_equal(
        np.asarray(shot.mask), np.asarray(last.mask)
    ):
        return before
    flow, grid = fine_flow(shot.frame, last.frame), pixel_grid(*painting.shape[:2])
    # What enters at the frame's edge has no past, and neither has what lies outside the layer.
    known = warp(np.pad(np.ones(np.subtract(grid.shape[:2], 2), np.uint8), 1), flow) > 0
    if shot.mask is not None and last.mask is not None:
        known &= (shot.mask > 127) & (warp(last.mask, flow) > 127)
    moved = diffuse(warp(before.places, flow) - grid, known)
    still = _unmoved(shot.frame, key.frame, moved)
    flow[still & (before.places == grid).all(axis=2)] = moved[still] = 0
    places = grid + moved
    # Carrying the matches themselves would round away any motion under half a pixel a frame.
    strayed = remap(before.field - np.rint(before.places), grid + flow, cv2.INTER_NEAREST)
    start = (np.rint(places) + strayed * ~still[..., None]).astype(np.int16)
    bare = painting[..., 3].min() < 255
    guides = _guides(shot, places, remap(before.paint, grid + flow, cv2.INTER_CUBIC))
    exemplar = Exemplar(
        painting if bare else painting[..., :3],
        _guides(key, grid, painting),
        [4 / 3 if bare else 1, *weights[: len(guides)]],
    )
    made = synthesize(exemplar, guides, EFFORT, shot.mask, start)
    paint = made.image if bare else cv2.cvtColor(made.image, cv2.COLOR_RGB2RGBA)
    return Carried(paint, made.error, made.field, places)
