"""Whether what is new is painted at all, while the sheet is only partly so."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ...synthesis.motion.parts import enlarged_part, part_where
from ...synthesis.strokes.blending import over
from ...tracking.poses import Tracked
from .drafting import Draft

PAINTED_SHARE = 0.4
"""A subject counts as painted once this much of it is."""


def _coverage(
    guessed: np.ndarray, under: np.ndarray, torn: np.ndarray, tracked: Tracked
) -> np.ndarray:
    """A mask of the cells, from the network's guess and the opacity of the paint that is torn.

    The guess may only add paint to a painted subject, as an arm is added, or to something about
    as large. It may only take paint from the background, as a bare visitor does.
    """
    guess, under = where(cv2.medianBlur(guessed, 5) > 127), where(under > 127)
    if not tracked.lead.familiar:
        return cv2.blur(grown(shrunk(guess, 2), 2), (3, 3))
    occupied = [pose.occupied for pose in tracked.poses if pose.occupied is not None]
    subject = where(sum(occupied) > np.array(0.5)) if occupied else under
    painted, added = under & subject, np.zeros_like(under)
    if np.count_nonzero(painted) > PAINTED_SHARE * cv2.countNonZero(subject):
        added = closed(grown(shrunk(guess & where(torn), 1), 1), 2)
        large = regions_touching(added, added, np.count_nonzero(painted) / 3)
        added = regions_touching(added, grown(painted, 2)) | large
    taken = grown(shrunk(~guess & where(torn), 2), 2) & ~painted
    return cv2.blur(under & ~taken | added, (3, 3))


def cover_fresh_paint(paint: np.ndarray, draft: Draft, tracked: Tracked) -> None:
    """Set the alpha of RGBA `paint` where it is torn."""
    torn, size, grid = tracked.torn, size_of(paint), size_of(tracked.torn)
    if part := part_where(torn > 0.02, size):
        guessed, under = (
            cv2.extractChannel(shrink(each, grid), 3) for each in (draft.guide, paint)
        )
        smalls = (
            _coverage(guessed, under, where(torn > 0.02), tracked),
            cv2.convertScaleAbs(torn, alpha=255),
        )
        coverage, opacity = (enlarged_part(each, size, part) for each in smalls)
        alpha = np.ascontiguousarray(paint[part][..., 3:])
        over(alpha, np.ascontiguousarray(coverage)[..., None], opacity)
        paint[part][..., 3:] = alpha


def on_the_video(
    paint: np.ndarray, frame: np.ndarray | None, torn: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """RGB from RGBA paint, and a mask of the cells that no painting covers."""
    picture, size = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), size_of(paint)
    if frame is None:
        return picture, where(torn > 0.5)
    opacity = cv2.extractChannel(paint, 3)
    video = shrink(frame, size) if size[0] < frame.shape[1] else cv2.resize(frame, size)
    over(picture, video, cv2.bitwise_not(opacity))
    return picture, where((torn > 0.5) | (cv2.resize(opacity, size_of(torn)) < 128))
