"""What a painting has behind its sitter: its room with nobody in it, and its bare paper."""

from collections.abc import Mapping
from functools import partial

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import Size, shrink, size_of, within
from ..rendering.textures import Texture, paint_and_mask
from ..scheduling.scheduler import Derived, Scheduler
from ..synthesis.masks import disc, grown, share_of, shrunk, where
from ..synthesis.motion.flow import grey
from ..synthesis.strokes.extending import extended
from ..tracking.rig.cast import Cast
from .cutouts.canvas import Canvas
from .cutouts.cutout import behind
from .cutouts.people import painted_silhouettes

JUDGED_PIXELS = 320 * 180
PAPER_LIGHT = 170
PAPER_TINT = 45
PAPER_RELIEF = 14
PAPER_SPREAD = 14
"""Levels. Bare paper is lighter than the first, and no more tinted, uneven, or darker than its
lightest than the others."""
LEAST_PAPER = 0.04
"""The share of a painting that must be bare, for its own paper to be used."""
PLAIN_PAPER = 248, 245, 238
TOOTH = 1.6
"""Levels of grain, on the paper of a painting that shows none."""
PIECE = 0.12
"""Of the picture's shorter side."""
STRIKING = 2.5
"""Times the usual distance of a room's tones from their median."""
CLEARANCE = 0.12
"""In face widths: how far around a painted sitter their room is painted anew."""


def _bare(key: Keyframe) -> np.ndarray:
    size = within(size_of(key.frame), JUDGED_PIXELS)
    paint = shrink(key.painting, size)
    tones = grey(paint)
    even = cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, disc(2)) < PAPER_RELIEF
    pale = (tones > PAPER_LIGHT) & (np.ptp(paint, axis=2) < PAPER_TINT)
    bare = even & pale & (shrink(key.mask, size) == 255)
    lightest = np.percentile(tones[bare], 75) if bare.any() else 0
    return shrunk(where(bare & (tones > lightest - PAPER_SPREAD)), 2)


def paper_of(key: Keyframe | None, size: Size) -> np.ndarray:
    """RGBA: a whole sheet of it."""
    if key and share_of(bare := _bare(key)) > LEAST_PAPER:
        sheet = key.resized(size).painting
        sheet = extended(sheet, cv2.resize(bare, size), PIECE * min(size), keep=False)
    else:
        tooth = np.random.default_rng(0).standard_normal(size[::-1], np.float32)
        tooth = cv2.GaussianBlur(tooth, (0, 0), 0.8)
        sheet = cv2.convertScaleAbs(np.add(TOOTH / tooth.std() * tooth[..., None], PLAIN_PAPER))
    return cv2.cvtColor(sheet, cv2.COLOR_RGB2RGBA)


def _striking(paint: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """A mask of what stands out from a room, such as a lamp. It must not be painted twice."""
    tones = cv2.medianBlur(grey(paint), 9).astype(np.int16)
    seen = tones[hidden == 0] if not hidden.all() else tones
    gaps = np.abs(tones - np.median(seen))
    usual = np.median(np.abs(seen - np.median(seen)))
    return grown(where(gaps > STRIKING * usual + PAPER_SPREAD), 2)


def room_of(key: Keyframe, cast: Cast, size: Size, small: Size) -> np.ndarray:
    """Premultiplied RGBA."""
    canvas = Canvas(paint_and_mask(key.resized(size), size[0] / small[0]), small)
    people = np.bitwise_or.reduce(list(painted_silhouettes(canvas.small, cast).values()))
    hidden = grown(people, CLEARANCE * cast[0].face.width)
    texture = Texture(behind(canvas, hidden, hidden | _striking(canvas.small, hidden)), crisp=False)
    texture.repaint(canvas.paint)
    left, top = texture.fill.corner
    paint = texture.paint[-top:, -left:][: size[1], : size[0]]
    return cv2.cvtColor(paint, cv2.COLOR_RGBA2mRGBA)


class Papers:
    def __init__(self, scheduler: Scheduler) -> None:
        self._paper = Derived[np.ndarray](scheduler)

    def paper(self, keyframes: Mapping[int, Keyframe], size: Size) -> np.ndarray | None:
        """That of the fullest painting. It may be of another size for a moment, or none yet."""
        key = max(keyframes.values(), key=lambda each: each.painted_share, default=None)
        last = self._paper.value
        resized = last is not None and size_of(last) != size
        return self._paper.update((key, size), partial(paper_of, key, size), urgent=resized)
