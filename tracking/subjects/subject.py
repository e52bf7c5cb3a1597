"""Telling a picture's subject from its background."""

import cv2
import numpy as np
import scipy  # Its parts load when they are first used.

from ...media.pictures.images import resize, size_of, within
from ...synthesis.masks import where, without_holes

KINSHIP = 0.2
"""Tokens less alike than this have nothing to do with each other."""
LEAST_SHARE, MOST_SHARE = 0.02, 0.88
GRABCUT_PIXELS = 8_000


def salience(features: np.ndarray, attention: np.ndarray) -> np.ndarray:
    """(rows, columns): 0 on the background and 1 at the heart of the subject.

    It is the normalised cut of the tokens' likeness (Shi and Malik, 2000; Wang et al., 2022).
    """
    rows = features.reshape(attention.size, -1)
    ties = np.maximum(rows @ rows.T - KINSHIP, 1e-4)
    root = np.sqrt(ties.sum(axis=1))
    _, vectors = scipy.sparse.linalg.eigsh(
        ties / root / root[:, None], 2, v0=np.linspace(1, 2, len(root))
    )
    cut = (vectors[:, 0] / root).reshape(attention.shape).astype(np.float32)
    # The subject is the side that draws the attention, and keeps off the top and the sides.
    inner = np.pad(np.ones(np.subtract(cut.shape, (1, 2))), [(1, 0), (1, 1)])
    signs = np.log(cv2.medianBlur(attention, 3)), inner
    cut *= np.sign(sum(np.corrcoef(cut.ravel(), sign.ravel())[0, 1] for sign in signs))
    upper = cut[: 2 * len(cut) // 3]
    low = np.percentile(np.concatenate([upper[0], upper[:, 0], upper[:, -1]]), 35)
    high = np.percentile(cut, 98)
    return cv2.medianBlur(((cut - low) / (high - low + 1e-9)).astype(np.float32), 3)


def snapped(image: np.ndarray, rough: np.ndarray) -> np.ndarray:
    """A mask of the tokens, moved on to the image's edges by GrabCut."""
    size = size_of(image)
    image = resize(image, within(size, GRABCUT_PIXELS))
    soft = cv2.resize(cv2.GaussianBlur(rough.astype(np.float32), (0, 0), 0.7), size_of(image))
    kinds = np.array([cv2.GC_BGD, cv2.GC_PR_BGD, cv2.GC_PR_FGD, cv2.GC_FGD], np.uint8)
    labels = kinds[np.digitize(soft, [0.08, 0.5, 0.93])]
    if 0.01 < (soft > 0.5).mean() < 0.99:
        cv2.setRNGSeed(0)
        models = np.zeros((1, 65)), np.zeros((1, 65))
        cv2.grabCut(image, labels, (0, 0, 0, 0), *models, 2, cv2.GC_INIT_WITH_MASK)
    found = cv2.medianBlur(cv2.resize((labels & 1) * np.uint8(255), size), 5)
    return without_holes(where(found > 127))


def find_subject(
    image: np.ndarray, features: np.ndarray, attention: np.ndarray
) -> np.ndarray | None:
    """Its mask, or None if the picture has no background or nothing before it."""
    salient = salience(features, attention)
    _, parts = cv2.connectedComponents((salient > 0.25).view(np.uint8), connectivity=4)
    worth = np.bincount(parts.ravel(), (salient * (parts > 0)).ravel())
    rough = (worth > 0.3 * worth.max())[parts]
    return snapped(image, rough) if LEAST_SHARE < rough.mean() < MOST_SHARE else None
