"""What shows where the paper is bare: the paper, or the video."""

from dataclasses import replace

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import shrink, size_of
from .keyframes import Keyframe

BARE = {"auto": "Paper around a drawing", "paper": "Paper everywhere", "video": "Video"}
"""Each choice's title in the window."""
SIDE = 320
"""The drawing's extent is found at this size. The lengths below are in its pixels."""
THIN, GAP, RIM = 3, 26, 7
PAPER_WHITE, FADED, PALE = 222, 208, 185


def check_bare(name: str) -> str:
    if name not in BARE:
        raise WetpaintError(f'Bare paper cannot show "{name}": choose {", ".join(BARE)}.')
    return name


def _within(mask: np.ndarray, radius: float) -> np.ndarray:
    return cv2.distanceTransform((~mask).view(np.uint8), cv2.DIST_L2, 5) <= radius


def _closed(mask: np.ndarray, radius: int) -> np.ndarray:
    wide = _within(np.pad(mask, radius + 1), radius)
    return ~_within(~wide, radius)[radius + 1 : -radius - 1, radius + 1 : -radius - 1]


def _parts(mask: np.ndarray, connectivity: int = 8) -> tuple[np.ndarray, np.ndarray]:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(
        mask.view(np.uint8), None, None, None, connectivity
    )
    return np.asarray(labels, np.int32), stats


def _lines(painting: np.ndarray, drawn: np.ndarray) -> np.ndarray:
    """Strokes that stand alone, and dark ones on a ground as white as paper."""
    solid = _within(~_within(~drawn, THIN), THIN + 2) & drawn
    labels, stats = _parts(drawn & ~solid)
    # The ragged edge of a patch of paint is thin too, but never reaches far from it.
    reaching = np.bincount(labels[~_within(solid, THIN + 1)], minlength=len(stats))
    tone = np.min(cv2.split(painting), axis=0)
    ground = cv2.morphologyEx(tone, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    hatched = (ground > PAPER_WHITE) & (ground - tone > 14) & drawn
    hatched &= cv2.blur(hatched * np.float32(1), (13, 13)) > 0.18
    return (reaching >= 12)[labels] & (labels > 0) | hatched


def _enclosed(filled: np.ndarray, pale: np.ndarray) -> np.ndarray:
    """The holes in a mask that are ringed mostly by `pale` things. The bottom edge closes one."""
    labels, stats = _parts(~np.pad(filled, [(1, 0), (1, 1)]), 4)
    labels, outside = labels[1:, 1:-1], labels[0, 0]
    by_pale, by_any = (
        np.bincount(labels[_within(ring, 1.5)], minlength=len(stats)) for ring in (pale, filled)
    )
    wanted = by_pale > 0.3 * by_any
    wanted[[0, outside]] = False
    return wanted[labels]


def drawing_extent(painting: np.ndarray, marks: np.ndarray) -> np.ndarray:
    """A soft mask of the paper within and close around a drawing. Solid paint gets no rim."""
    size, zoom = size_of(marks), SIDE / max(marks.shape)
    small = max(1, round(zoom * size[0])), max(1, round(zoom * size[1]))
    drawn = shrink(marks, small) > 25
    painting = shrink(cv2.copyTo(painting, marks, np.full_like(painting, 255)), small)
    lines, tone = _lines(painting, drawn), np.min(cv2.split(painting), axis=0)
    # A wash fades into the paper, where opaque paint ends in full colour.
    shore = ~_within(~drawn, 2) & _within(~drawn, 3.5)
    if (fading := shore & (tone > FADED) & (tone < 252)).sum() > 0.3 * shore.sum():
        lines |= fading
    if lines.sum() > 0.015 * drawn.sum() or fading.sum() > 0.3 * shore.sum() + 20:
        near = _within(lines, 2 * GAP)
        paper = _within(_closed(lines | drawn & near, GAP), RIM) & near | _closed(lines, GAP)
    else:
        paper = np.zeros_like(drawn)
    pale = _within(shore & (tone > PALE), 4) & drawn
    paper = paper | _enclosed(paper | drawn, paper | pale)
    if not paper.any():
        return marks
    soft = cv2.GaussianBlur((paper | drawn & _within(paper, 6)) * np.uint8(255), (0, 0), 3)
    return cv2.max(cv2.addWeighted(cv2.resize(soft, size), 2.5, marks, 0, -170), marks)


def on_paper(painting: np.ndarray, marks: np.ndarray, bare: str) -> tuple[np.ndarray, np.ndarray]:
    """The painting with white paper where the choice says so, and its mask."""
    if bare == "video" or marks.all() or (bare == "auto" and not marks.any()):
        return painting, marks
    mask = np.full_like(marks, 255) if bare == "paper" else drawing_extent(painting, marks)
    if mask is marks:
        return painting, marks
    return cv2.copyTo(painting, marks, np.full_like(painting, 255)), mask


def with_paper(keyframe: Keyframe, bare: str) -> Keyframe:
    """A keyframe with no paint stays as it is, so that it does not blank the picture."""
    if not keyframe.painted:
        return keyframe
    painting, mask = on_paper(keyframe.painting, keyframe.mask, bare)
    return keyframe if mask is keyframe.mask else replace(keyframe, painting=painting, mask=mask)
