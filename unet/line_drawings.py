"""Telling how far a keyframe is a line drawing, which keeps its photo's forms but not its tones."""

import numpy as np

from ..media.paintings.keyframes import Keyframe

PAPER_LEVELS = 14
PAPER_SHARE = 0.25, 0.5
"""Paint within so many levels of the median colour is the paper. Over these shares of that, a
painting turns into a line drawing."""
OTHER_PIGMENT_LEVELS = 55
COLOURED_SHARE = 0.06, 0.12
"""A drawing is of one pigment, with pale washes at the most. Paint that is so far from every tone
of that, over these shares of the sheet, makes it a painting on a plain ground."""
SAMPLES_ACROSS = 80


def drawn_share(key: Keyframe) -> float:
    """From 0 for a painting to 1 for a line drawing."""
    step = max(1, key.mask.shape[1] // SAMPLES_ACROSS)
    painted = key.mask[::step, ::step] > 127
    if not painted.any():
        return 0.0
    paint = key.painting[::step, ::step][painted]
    marks = paint - np.median(paint, axis=0)
    paper = np.abs(marks).max(axis=1) < PAPER_LEVELS
    pigment = np.linalg.eigh(marks.T @ marks).eigenvectors[:, -1]
    coloured = np.linalg.norm(np.cross(marks, pigment), axis=1) > OTHER_PIGMENT_LEVELS
    bare = np.interp(paper.sum() / painted.size, PAPER_SHARE, (0, 1))
    return float(bare * np.interp(coloured.mean(), COLOURED_SHARE, (1, 0)))
