"""What shows where the paper is bare: the paper, or the video."""

from dataclasses import replace

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import shrink, size_of
from .alpha import faded
from .keyframes import Keyframe

BARE = {"auto": "Paper around a drawing", "paper": "Paper everywhere", "video": "Video"}
"""Each choice's title in the window."""
SIDE = 320
"""The drawing's extent is found at this size. The lengths below are in its pixels."""
THIN, GAP, RIM = 3, 26, 7
PAPER_WHITE, FADED, PALE = 222, 208, 185
SURELY_DRAWING, ON_A_PLAIN_PHOTO, SMALLEST_DRAWING = 0.3, 0.12, 0.03
"""Shares of the picture that lines span. In between, a drawing is what traces the photo."""
WHOLE_DRAWING = 0.2
OPEN_PAPER = 0.25
"""A drawing that spans the first share of its sheet, and leaves the second of that white, gets all
of the sheet."""
TRACED, FEWEST_EDGES = 0.7, 0.02
"""That is the share of its edges with a line close by, if so much of it is edges."""


def check_bare(name: str) -> str:
    if not isinstance(name, str) or name not in BARE:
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


def _is_doodle(paper: np.ndarray, drawn: np.ndarray, photo: np.ndarray | None) -> bool:
    """Whether the lines add something to the photo, and are not meant to stand for it."""
    share = float(paper.mean())
    if photo is not None and SMALLEST_DRAWING < share < SURELY_DRAWING:
        soft = cv2.GaussianBlur(shrink(photo, size_of(paper)), (0, 0), 1)
        edges = (cv2.Canny(soft, 40, 80) > 0) & paper
        if edges.sum() > FEWEST_EDGES * paper.sum():
            return bool(_within(drawn, 2)[edges].mean() < TRACED)
    return share < ON_A_PLAIN_PHOTO


def drawing_extent(painting: np.ndarray, marks: np.ndarray, photo: np.ndarray | None) -> np.ndarray:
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
    paper &= not _is_doodle(paper, drawn, photo)
    pale = _within(shore & (tone > PALE), 4) & drawn
    paper = paper | _enclosed(paper | drawn, paper | pale)
    if not paper.any():
        return marks
    soft = cv2.GaussianBlur((paper | drawn & _within(paper, 6)) * np.uint8(255), (0, 0), 3)
    return cv2.max(cv2.addWeighted(cv2.resize(soft, size), 2.5, marks, 0, -170), marks)


def on_paper(
    painting: np.ndarray, marks: np.ndarray, bare: str, photo: np.ndarray | None = None
) -> tuple[np.ndarray, np.ndarray]:
    """The painting with white paper where the choice says so, and its mask."""
    if bare == "video" or marks.all() or (bare == "auto" and not marks.any()):
        return painting, marks
    mask = np.full_like(marks, 255) if bare == "paper" else drawing_extent(painting, marks, photo)
    if mask is marks:
        return painting, marks
    return cv2.copyTo(painting, marks, np.full_like(painting, 255)), mask


def sheets_own(keyframe: Keyframe) -> tuple[np.ndarray, np.ndarray]:
    """The painting and the mask that its sheet alone has given it."""
    if keyframe.beneath is None:
        return keyframe.painting, keyframe.mask
    beneath = keyframe.beneath.read()
    screened, red = (cv2.extractChannel(beneath, channel) for channel in (3, 0))
    mask = cv2.copyTo(cv2.compare(red, np.array(255), cv2.CMP_LT), screened, keyframe.mask.copy())
    if not cv2.hasNonZero(mask):
        return keyframe.painting, mask
    colours = cv2.cvtColor(beneath, cv2.COLOR_RGBA2RGB)
    return cv2.copyTo(colours, screened, keyframe.painting.copy()), mask


def _on_white(key: Keyframe) -> np.ndarray:
    painting = cv2.copyTo(key.painting, key.mask, np.full_like(key.painting, 255))
    return painting if key.opacity is None else cv2.add(painting, faded(~key.frame, ~key.opacity))


def _is_whole(painting: np.ndarray, marks: np.ndarray, extent: np.ndarray) -> bool:
    """Whether a drawing is a picture by itself. A rim of paper would make a sticker of it."""
    within = extent[::4, ::4] > 127
    white = (marks[::4, ::4] == 0) | (painting[::4, ::4].min(axis=2) > PAPER_WHITE)
    return bool(within.mean() > WHOLE_DRAWING and white[within].mean() > OPEN_PAPER)


def paper_of(key: Keyframe, bare: str) -> np.ndarray | None:
    """A soft mask of where white paper shows, or None if nowhere.

    Paint on a screen brings no paper with it, unless that is chosen for everywhere. A keyframe with
    no paint gets none, so that it does not blank the picture.
    """
    covered = key.opaque and (bare == "auto" or key.opacity is None)
    if bare == "video" or not key.painted or covered:
        return None
    if bare == "paper":
        return np.full_like(key.mask, 255)
    painting, marks = sheets_own(key)
    paper = drawing_extent(painting, marks, key.frame) if cv2.hasNonZero(marks) else marks
    if paper is marks:
        return None
    return np.full_like(paper, 255) if _is_whole(painting, marks, paper) else paper


def with_paper(key: Keyframe, bare: str) -> Keyframe:
    return on_its_paper(key, paper_of(key, bare))


def on_its_paper(key: Keyframe, paper: np.ndarray | None) -> Keyframe:
    if paper is None:
        return key
    painting, mask = (
        cv2.copyTo(_on_white(key), cv2.max(paper, ~key.mask), key.painting.copy()),
        cv2.max(paper, key.mask),
    )
    opacity = None if key.opacity is None else cv2.copyTo(~(0 * mask), paper, key.opacity.copy())
    return replace(key, painting=painting, mask=mask, opacity=opacity, paper=paper)
