"""Telling two sets of pixels apart by their colours."""

import numpy as np

LEVELS = 12
"""Of each channel, in a histogram."""
RARE = 0.002
"""The density that an unseen colour is given."""
_BLUR = (0.12 ** np.square(np.subtract.outer(*[np.arange(LEVELS)] * 2))).astype(np.float32)


def colour_bins(picture: np.ndarray) -> np.ndarray:
    """In an RGBA picture, all that is transparent has one bin of its own."""
    bins = (picture[..., :3].astype(np.intp) * LEVELS >> 8) @ (LEVELS**2, LEVELS, 1)
    return bins if picture.shape[2] == 3 else np.where(picture[..., 3] > 127, bins, LEVELS**3)


def _density(samples: np.ndarray) -> np.ndarray:
    counts = np.bincount(samples, minlength=LEVELS**3 + 1).astype(np.float32)
    cube = counts[:-1]
    for _ in range(3):
        cube = (_BLUR @ cube.reshape(LEVELS, -1)).T
    return np.append(cube.ravel(), counts[-1]) / max(1, len(samples)) + np.float32(RARE)


def log_odds(bins: np.ndarray, ours: np.ndarray, theirs: np.ndarray) -> np.ndarray:
    """For each pixel, from -2 to 2: how much commoner its colour is in the first mask."""
    return np.log(_density(bins[ours]) / _density(bins[theirs])).clip(-2, 2)[bins]
