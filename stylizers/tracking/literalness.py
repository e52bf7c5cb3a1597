"""How far a painting's colours follow from its photo's.

Where they do, anything new can be painted well from its own colours. Where they do not, paint that
was made for a place is worth more, and new things take their colours from what is near.
"""

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink
from ...synthesis.motion.flow import fine_flow, grey, warp

LITERAL = 0.5
"""From here on, what is new is drafted from the frame alone."""
COLOUR_STEP, FEWEST_CELLS = 32, 20
PLAIN_VARIANCE = 25
"""A line drawing is nearly all white, so its error is small however little is explained."""
UNEXPLAINED, EXPLAINED = (44, 20), (0.35, 0.65)
"""From free to literal: the levels of paint that the photo leaves unexplained, and the share
of its variance that it explains."""
EXPLAINED_OF_PEOPLE = 0.42, 0.68
"""People are seldom painted just on their outlines, so only broad colours count for them."""
MODELLING, MODELLING_BLURS = (0.35, 0.6), (1, 4)
"""Their light and shade between these blurs must correlate too. A colouring has none."""


def _between(value: float, ends: tuple[float, float]) -> float:
    return float(np.clip((value - ends[0]) / (ends[1] - ends[0]), 0, 1))


def unexplained(photo: np.ndarray, paint: np.ndarray) -> float:
    """The variance of (N, 3) paint among places that have one colour in the photo."""
    bins = (photo // COLOUR_STEP).astype(np.intp) @ (256 // COLOUR_STEP) ** np.arange(3)
    counts = np.maximum(np.bincount(bins), 1)
    means = np.column_stack([np.bincount(bins, channel) / counts for channel in paint.T])
    return float(np.square(paint - means[bins]).mean())


def _modelling(pictures: list[np.ndarray], within: np.ndarray) -> float:
    """The photo is first moved on to the painting, broadly, since that may be displaced."""
    flow = cv2.GaussianBlur(fine_flow(pictures[1], pictures[0]), (0, 0), 2 * MODELLING_BLURS[1])
    pictures = [warp(pictures[0], flow), pictures[1]]
    tones = [grey(picture).astype(np.float32) for picture in pictures]
    blurred = [[cv2.GaussianBlur(t, (0, 0), s)[within] for s in MODELLING_BLURS] for t in tones]
    photo, paint = (fine - broad for fine, broad in blurred)
    return float(photo @ paint / (np.linalg.norm(photo) * np.linalg.norm(paint) + 1))


def literalness(key: Keyframe, grid: Size, people: np.ndarray | None = None) -> float:
    """From 0 to 1. If there is a mask of `people`, and they are painted, they alone count."""
    painted, pictures = (
        shrink(key.mask, grid) > 200,
        [shrink(each, grid) for each in (key.frame, key.painting)],
    )
    theirs = painted & (False if people is None else cv2.resize(people, grid) > 127)
    if of_people := theirs[::2, ::2].sum() >= FEWEST_CELLS:
        painted, pictures = theirs, [cv2.blur(picture, (3, 3)) for picture in pictures]
    photo, paint = (picture[::2, ::2][painted[::2, ::2]] for picture in pictures)
    if len(paint) < FEWEST_CELLS:
        return 0.0
    error = unexplained(photo, paint)
    explained = 1 - error / (paint.var(axis=0).mean() + PLAIN_VARIANCE)
    if of_people:
        by_colour = _between(explained, EXPLAINED_OF_PEOPLE)
        return by_colour and min(by_colour, _between(_modelling(pictures, painted), MODELLING))
    return min(_between(error**0.5, UNEXPLAINED), _between(explained, EXPLAINED))
