"""The sitter and the room that a painting was made of, against which a guest is told."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import Size, shrink, size_of
from ..synthesis.masks import grown, shrunk, where
from ..synthesis.motion.flow import grey
from ..synthesis.strokes.inpainting import diffused
from ..tracking.rig.cast import Cast, face_mask, silhouette_of
from ..tracking.sitters.skin import colour_of, darks_of, wears_glasses

BARE_ROOM = 4.0
"""Levels by which paint varies on average, in a room that the artist left out."""
NEAR_TONES = 9
"""Levels. Paint within about so many of a tone has a say in its colour."""


class Palette(NamedTuple):
    """A part of a painting's."""

    colours: np.ndarray
    """(1, 256, 3): the painter's for each tone."""
    middle: float
    spread: float
    """Of the tones that they used."""


class Setting(NamedTuple):
    cast: Cast
    photo: np.ndarray
    room: np.ndarray
    """A mask. It and the photo have a pixel for each cell."""
    empty: np.ndarray
    """The same photo with nobody in it, and no detail."""
    bare: bool
    """Whether the artist left the room out."""
    skin: np.ndarray
    darks: np.ndarray
    glasses: bool
    """These three are the sitter's, in the photo."""
    painted_skin: np.ndarray
    face: Palette
    rest: Palette
    """That of their hair and clothes."""


def _palette(paint: np.ndarray, mask: np.ndarray) -> Palette:
    chosen = mask > 0 if mask.any() else np.ones(mask.shape, bool)
    tones = grey(paint)[chosen]
    hues = paint[chosen][:, :3] - tones[:, None].astype(float)
    near = 1 / (1 + (np.subtract.outer(*[np.arange(256)] * 2) / NEAR_TONES) ** 2) ** 3
    sums = np.column_stack([np.bincount(tones, each, 256) for each in (*hues.T, None)])
    sums = np.einsum("ab,bc->ac", near, sums)
    colours = np.arange(256)[:, None] + sums[:, :3] / sums[:, 3:]
    low, middle, high = np.percentile(tones, (16, 50, 84))
    return Palette(colours.clip(0, 255).astype(np.uint8)[None], middle, (high - low) / 2)


def setting_of(photo: np.ndarray, paint: np.ndarray, cast: Cast, grid: Size) -> Setting:
    """From small RGBA paint."""
    room = ~grown(cv2.resize(silhouette_of(cast), grid), 4) == 255
    photo = shrink(photo, grid)
    coarse = cv2.cvtColor(shrink(paint, grid), cv2.COLOR_RGBA2RGB)
    marks = cv2.absdiff(coarse, cv2.blur(coarse, (9, 9)))[room]
    bare = bool(len(marks) and marks.mean() < BARE_ROOM)
    empty = cv2.blur(diffused(photo, where(room), where(~room), 2), (15, 15))
    if bare:
        empty[:] = np.median(photo[room], axis=0)
    first, small = cast[0], size_of(paint)
    face = face_mask(first.face, paint.shape)
    rest = shrunk(first.silhouette, 3) & ~grown(face, 0.15 * first.face.width)
    return Setting(
        cast, photo, room, empty, bare, colour_of(first.face, first.photo, small),
        darks_of(first.photo, first.silhouette), wears_glasses(first.face, first.photo),
        colour_of(first.face, coarse, small), _palette(paint, shrunk(face, 2)),
        _palette(paint, rest),
    )  # fmt: skip
