"""Cutting a painting into its subject, with the paint that overshoots it, and what is behind."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...media.pictures.images import resize, shrink, size_of
from ...synthesis.masks import grown, regions_touching, shrunk, where
from ...synthesis.motion.fields import spread
from ..style import Controls
from ..tracking.subject import without_holes
from .mending import Mending
from .parameters import parameters_for
from .shelf import places_in, sources_of

OVERSHOOT = 0.3
"""How far outside its silhouette a subject's paint may lie, as a share of the subject's size."""
LEVELS = 12


@dataclass(frozen=True, eq=False)
class Cutout:
    matte: np.ndarray
    """At the grid's size: 255 on the subject's paint, falling off just outside it."""
    hidden: np.ndarray
    behind: np.ndarray
    """At the painting's size: a mask well inside the matte, and RGBA paint to fill it with."""


def _rarity(bins: np.ndarray, among: np.ndarray) -> np.ndarray:
    """For each pixel, the density of its colour among those of a mask."""
    counts = np.bincount(bins[among], minlength=2 * LEVELS**3).reshape(2, *(LEVELS,) * 3)
    blur = 0.12 ** np.square(np.subtract.outer(*[np.arange(LEVELS)] * 2))
    smooth = np.einsum("nabc,ia,jb,kc->nijk", counts, blur, blur, blur, optimize=True)
    return (smooth.ravel() / max(1, among.sum()))[bins].astype(np.float32)


def painted_subject(paint: np.ndarray, silhouette: np.ndarray) -> np.ndarray:
    """The mask of a silhouette and of the RGBA paint outside it that is unlike the background's."""
    bins = (paint[..., :3].astype(np.intp) * LEVELS >> 8) @ (LEVELS**2, LEVELS, 1)
    bins = np.where(paint[..., 3] > 127, bins, LEVELS**3)
    apart = cv2.distanceTransform(~silhouette, cv2.DIST_L2, 3)
    apart /= OVERSHOOT * np.sqrt(cv2.countNonZero(silhouette)) + 1
    subject = silhouette
    for _ in range(4):
        outside = (subject == 0) & (apart > min(0.3, 0.5 * apart.max()))
        odds = np.log((_rarity(bins, subject > 0) + 0.002) / (_rarity(bins, outside) + 0.002))
        # Far out, a colour must be plainly the subject's. Bare paper never travels.
        evidence = cv2.blur(odds.clip(-2, 2), (3, 3)) + 0.9 - 1.9 * apart
        likely = where((evidence > 0) & (paint[..., 3] > 127) & (apart < 1.3)) | silhouette
        subject = without_holes(regions_touching(likely, silhouette))
    return subject


def cut_out(paint: np.ndarray, silhouette: np.ndarray) -> Cutout:
    """`paint` is RGBA, and `silhouette` the photo's subject at the grid's size."""
    size, grid = size_of(paint), size_of(silhouette)
    coarse, scale = shrink(paint, grid), size[0] / grid[0] / 2
    subject = grown(painted_subject(coarse, silhouette), 1.5)
    matte = cv2.blur(grown(subject, 3), (3, 3))
    hidden = where(cv2.resize(shrunk(where(matte == 255), 2), size) > 127)
    seen = (grown(subject, 1) == 0).astype(np.float32)
    if not seen.any():
        return Cutout(matte, 0 * hidden, paint)
    painted = coarse[..., 3] / np.float32(255)
    colours = spread(
        coarse[..., :3].astype(np.float32), seen * (painted + np.float32(1e-4)) / 1.001
    )
    guide = resize(colours.round().astype(np.uint8), size)
    coverage = cv2.resize(where(spread(painted, seen) > 0.5), size)
    sources = sources_of(paint, where((hidden == 0) & (paint[..., 3] > 250)), scale)
    mending, behind, parameters = (
        Mending(),
        paint.copy(),
        replace(parameters_for(Controls(1), scale), freedom=0),
    )
    still = np.zeros((*silhouette.shape, 2), np.float32)
    mending.choose(still, matte, guide, sources, places_in(sources), parameters)
    mending.draw(
        behind, sources, guide, coverage, hidden, parameters, np.s_[0 : size[1], 0 : size[0]]
    )
    return Cutout(matte, hidden, behind)
