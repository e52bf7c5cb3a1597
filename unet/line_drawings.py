"""Telling how far a keyframe is a line drawing, which keeps its photo's forms but not its tones."""

import numpy as np

from ..media.paintings.keyframes import Keyframe

PAPER_LEVELS = 14
PAPER_SHARE = 0.25, 0.5
"""Paint within so many levels of the median colour is the paper. Over these shares of that, a
painting turns into a line drawing."""
SAMPLES_ACROSS = 80


def drawn_share(key: Keyframe) -> float:
    """From 0 for a painting to 1 for a line drawing."""
    step = max(1, key.mask.shape[1] // SAMPLES_ACROSS)
    painted = key.mask[::step, ::step] > 127
    if not painted.any():
        return 0.0
    paint = key.painting[::step, ::step][painted]
    paper = np.abs(paint - np.median(paint, axis=0)).max(axis=1) < PAPER_LEVELS
    return float(np.interp(paper.sum() / painted.size, PAPER_SHARE, (0, 1)))
