"""Taking things off a finished painting that keeps to its photo, and mending what they covered."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...media.pictures.rects import Rect, enlarged_rect, overlap, rect_at, rect_where
from ...synthesis.masks import closed, disc, grown, regions_touching, shrunk, where, without_holes
from ...tracking.anchors.hooks import Hook
from ...tracking.options import DEFAULTS
from ...tracking.rig.building import has_invented_face
from ..repainting import small_paint
from ..trust.measuring import Trust, measure_trust
from ..trust.painter import Painter
from .sorting import JOINED, Sorter, pieces_of
from .thing import matte_of

STILL_ADDED = 0.3
"""A thing stays one for as long as it is so far invented, although the network half learns it."""
STRAYS = 24
"""Levels from the network's picture, at which a pixel near a thing belongs to it."""
FRINGE = 0.5
"""Small pixels around a thing that its paint has tinted. As many again fade out."""
SPILL, TINGE, SAME_HUE = 2.5, 0.2, 0.85
"""A ragged stroke runs so many small pixels past its thing, with this much of its colour, and
strays the same way within this cosine. Left behind, it would be a ring."""
MARKS, BOLDEST_MARK = 4, 14
"""The mend borrows what is finer than so many small pixels from nearby, up to so many levels."""
EDGE, TRACED = 14, 0.8
"""Levels that make an edge in the photo, and the share of a tracing that lies on one."""
SMALLEST = 6
"""Small pixels. Less is a stray dab."""


@dataclass(frozen=True, eq=False)
class Peel:
    hook: Hook
    piece: np.ndarray
    """Its small mask."""
    rect: Rect
    """Of the keyframe. The rest are for that part."""
    matte: np.ndarray
    hole: np.ndarray
    mend: np.ndarray
    """RGB for the hole, which the matte wholly covers."""


def _overpainted(key: Keyframe) -> np.ndarray | None:
    """A mask of the screen paint under which an earlier painting is known."""
    if key.beneath is None:
        return None
    return cv2.inRange(key.beneath.read(), (0, 0, 0, 255), (254, 255, 255, 255))


def _marks_near(key: Keyframe, rect: Rect, scale: float) -> np.ndarray:
    """int16: from the calmest place of the same size beside it."""
    (rows, columns), (width, height) = rect, size_of(key.frame)
    down, across, side = rows.stop - rows.start, columns.stop - columns.start, round(MARKS * scale)
    tops = np.clip(rows.start + down * np.array([0, 0, 1, -1]), 0, height - down)
    lefts = np.clip(columns.start + across * np.array([1, -1, 0, 0]), 0, width - across)
    places = (key.painting[y : y + down, x : x + across] for y, x in zip(tops, lefts, strict=True))
    marks = (cv2.subtract(p, cv2.blur(p, (side | 1,) * 2), dtype=cv2.CV_16S) for p in places)
    calmest = min(marks, key=cv2.norm)
    return calmest * (np.abs(calmest).max(axis=2, keepdims=True) <= BOLDEST_MARK)


def _stands_out(painting: np.ndarray, hole: np.ndarray, scale: float) -> bool:
    """Paint that only another keyframe disagrees with has no edge in its own."""
    steps = cv2.morphologyEx(painting, cv2.MORPH_GRADIENT, disc(1.5 * scale)).max(axis=2)
    return cv2.mean(steps, cv2.morphologyEx(hole, cv2.MORPH_GRADIENT, disc(1)))[0] > STRAYS


def _misplaced(painting: np.ndarray, plain: np.ndarray, scale: float) -> np.ndarray:
    """A mask of the paint whose colour belongs close by, such as a ragged shadow's."""
    least, most = (morph(plain, disc(SPILL * scale)) for morph in (cv2.erode, cv2.dilate))
    beyond = cv2.max(cv2.subtract(least, painting), cv2.subtract(painting, most))
    return where(beyond.max(axis=2) < STRAYS / 2)


def _spilt(painting: np.ndarray, plain: np.ndarray, own: np.ndarray) -> np.ndarray:
    """A mask of the paint that is tinged with the colour of a thing's rim."""
    strays = cv2.subtract(painting, plain, dtype=cv2.CV_32F)
    towards = np.array(cv2.mean(strays, own & ~shrunk(own, 3))[:3], np.float32)
    far, lengths = np.linalg.norm(towards), np.linalg.norm(strays, axis=2)
    return where(strays @ towards > far * np.maximum(TINGE * far, SAME_HUE * lengths))


def _traces(photo: np.ndarray, bold: np.ndarray, scale: float) -> bool:
    """A thin line along the photo's own edges, such as an eyelid, must change as those do."""
    edges = cv2.morphologyEx(photo, cv2.MORPH_GRADIENT, disc(1.5 * scale)).max(axis=2) > EDGE
    thin = np.count_nonzero(shrunk(bold, 1.5 * scale)) < (1 - TRACED) * np.count_nonzero(bold)
    return bool(thin and edges[bold > 0].mean() > TRACED)


def _is_first_coat(key: Keyframe, rect: Rect, near: np.ndarray) -> bool:
    """That adds nothing to the photo, however bold its accents are."""
    if key.coat is None:
        return False
    coat = cv2.cvtColor(key.coat.sampled(size_of(key.frame), rect), cv2.COLOR_RGBA2RGB)
    gaps = cv2.blur(cv2.absdiff(key.painting[rect], coat).max(axis=2), (3, 3))
    return cv2.countNonZero(where(gaps > STRAYS) & near) < SMALLEST


def _peel(
    key: Keyframe, hook: Hook, piece: np.ndarray, known: np.ndarray | None,
    explained: Callable[[], np.ndarray],
) -> Peel | None:  # fmt: skip
    size = size_of(key.frame)
    scale, rect = size[0] / piece.shape[1], rect_where(piece, size, 2)
    assert rect
    near = matte_of(piece, size, rect)
    if _is_first_coat(key, rect, near):
        return None
    if key.beneath is not None and known is not None and (known[rect] & near).any():
        beneath = key.beneath.read(rect)
        hole = cv2.bitwise_and(beneath[..., 3], near)
        if np.count_nonzero(hole & ~known[rect]) < cv2.countNonZero(hole) / 10:
            mend = cv2.cvtColor(beneath, cv2.COLOR_RGBA2RGB)
            return Peel(hook, piece, rect, hole, hole & known[rect], mend)
    plain = cv2.cvtColor(enlarged_rect(explained(), size, rect), cv2.COLOR_RGBA2RGB)
    gaps = cv2.blur(cv2.absdiff(key.painting[rect], plain).max(axis=2), (3, 3))
    core = matte_of(cv2.erode(piece, np.ones((2 * JOINED + 3,) * 2, np.uint8)), size, rect)
    bold = gaps > np.maximum(STRAYS, cv2.dilate(gaps, np.ones((round(5 * scale) | 1,) * 2)) // 2)
    own = where(bold) & near & ~_misplaced(key.painting[rect], plain, scale) | core
    own = closed(own | _spilt(key.painting[rect], plain, own) & grown(own, SPILL * scale), scale)
    hole = grown(own | without_holes(own) & near, FRINGE * scale)
    if not (hole.any() and _stands_out(key.painting[rect], hole, scale)):
        return None
    if _traces(key.frame[rect], where(gaps > STRAYS) & near, scale):
        return None
    matte = cv2.max(cv2.blur(grown(hole, 1), (3, 3)), hole)
    mend = cv2.add(plain, _marks_near(key, rect, scale), dtype=cv2.CV_8U)
    return Peel(hook, piece, rect, matte, hole, mend)


def _added(trust: Trust, known: np.ndarray | None) -> np.ndarray:
    """A stroke on the screen is a thing from end to end, if much of it is."""
    if known is None:
        return trust.added
    strokes = where(shrink(known, size_of(trust.added)))
    labels = np.asarray(cv2.connectedComponents(strokes)[1], np.intp)
    invented = np.bincount(labels.ravel(), (trust.added > 0).ravel()) / np.maximum(
        np.bincount(labels.ravel()), 1
    )
    return trust.added | strokes & where(invented > STILL_ADDED)[labels]


def peels_of(
    key: Keyframe, painter: Painter, sorter: Sorter, last: tuple[Peel, ...], changed: Rect | None
) -> tuple[Peel, ...]:
    """This is slow work. The `last` ones stay, but for where the painting has `changed` since."""
    trial, size = painter.trial(key), size_of(key.frame)
    trust = measure_trust(trial, small_paint(key, small := size_of(trial.explained)))
    if not trust.faithful or any(
        has_invented_face(painted, trust.held, DEFAULTS.rig) for painted in sorter.cast
    ):
        return ()
    invented, known = cv2.resize(trust.invented, small), _overpainted(key)
    added, peels = _added(trust, known), []
    for peel in last:
        untouched = not (changed and overlap(rect_at(changed, size, size, 1), peel.rect))
        if untouched and cv2.mean(invented, peel.piece)[0] > STILL_ADDED:
            peels.append(peel)
            added = added & ~regions_touching(added, peel.piece)
    explained = functools.cache(
        lambda: painter.paint(shrink(key.frame, painter.size_for(size)), trial.gaussians)
    )
    for piece in pieces_of(added):
        if np.count_nonzero(piece & added) >= SMALLEST and (hook := sorter.hook_for(piece)):
            peels += filter(None, [_peel(key, hook, piece, known, explained)])
    return tuple(peels)
