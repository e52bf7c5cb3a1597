"""Merging two stylizations of one frame without ghosts (Jamriška et al., 2019)."""

import cv2
import numpy as np
from scipy import fft, special

SCREENING = 0.1


def _gaussianized(channel: np.ndarray) -> np.ndarray:
    counts = np.bincount(channel.reshape(-1), minlength=256)
    ranks = (np.cumsum(counts) - counts / 2) / channel.size
    return special.ndtri(ranks.clip(1e-6, 1 - 1e-6)).astype(np.float32)[channel]


def blend_keeping_contrast(
    a: np.ndarray, b: np.ndarray, share: np.ndarray, like: np.ndarray
) -> np.ndarray:
    """(H, W, n) uint8 blended by b's (H, W) share, with `like`'s histogram (Heitz and Neyret)."""
    result, norm = np.empty_like(a), np.hypot(share, 1 - share)
    for c in range(a.shape[2]):
        mixed = ((1 - share) * _gaussianized(a[..., c]) + share * _gaussianized(b[..., c])) / norm
        bins = ((mixed + 7) * 256).astype(np.int32)
        counts = np.bincount(bins.reshape(-1))
        wanted = np.cumsum(np.bincount(like[..., c].reshape(-1), minlength=256))
        levels = np.searchsorted(wanted, np.cumsum(counts) - counts / 2)
        result[..., c] = levels.clip(0, 255).astype(np.uint8)[bins]
    return result


def screened_poisson(
    base: np.ndarray, across: np.ndarray, down: np.ndarray, screening: float = SCREENING
) -> np.ndarray:
    """The (H, W, n) float picture that stays near `base` and has these forward differences."""
    known = screening * base.astype(np.float32)
    known[:, 1:] += across
    known[:, :-1] -= across
    known[1:] += down
    known[:-1] -= down
    rows, columns = (2 - 2 * np.cos(np.pi * np.arange(n) / n) for n in base.shape[:2])
    spectrum = np.asarray(fft.dctn(known, axes=(0, 1)))
    spectrum /= (screening + rows[:, None] + columns).astype(np.float32)[..., None]
    return np.asarray(fft.idctn(spectrum, axes=(0, 1)))


def fuse(a: np.ndarray, b: np.ndarray, from_b: np.ndarray, share: np.ndarray) -> np.ndarray:
    """The detail of whichever (H, W, 3) picture `from_b` chooses, on the colours of both."""
    one, two = (cv2.cvtColor(image, cv2.COLOR_RGB2YCrCb) for image in (a, b))
    choice, base = from_b[..., None], cv2.blendLinear(one, two, 1 - share, share)
    # Only the luma keeps its contrast. Matching the chroma's histograms would make new hues.
    lumas = one[..., :1], two[..., :1]
    base[..., :1] = blend_keeping_contrast(*lumas, share, np.where(choice, lumas[1], lumas[0]))
    first, second = a.astype(np.float32), b.astype(np.float32)
    across = np.where(choice[:, :-1], np.diff(second, axis=1), np.diff(first, axis=1))
    down = np.where(choice[:-1], np.diff(second, axis=0), np.diff(first, axis=0))
    result = screened_poisson(cv2.cvtColor(base, cv2.COLOR_YCrCb2RGB), across, down)
    return (result + 0.5).clip(0, 255).astype(np.uint8)
