"""Laying a painting or a mask on its frame."""

import itertools
from pathlib import Path

import cv2
import numpy as np

from ..errors import WetpaintError
from ..pictures.images import Size, resize, size_of

SHAPE_TOLERANCE, FEW = 0.02, 8


def _nearly(size: Size, frame: Size) -> bool:
    return all(abs(a - b) <= min(FEW, 0.05 * b) for a, b in zip(size, frame, strict=True))


def check_shape(path: Path, size: Size, frame: Size) -> None:
    off = abs(size[0] * frame[1] / (size[1] * frame[0]) - 1)
    if off > SHAPE_TOLERANCE and not _nearly(size, frame):
        raise WetpaintError(
            f"{path} is {size[0]}x{size[1]} but its frame is {frame[0]}x{frame[1]}: "
            "crop it to the frame's shape."
        )


def _edges(image: np.ndarray) -> np.ndarray:
    smooth = cv2.GaussianBlur(image[..., :3].astype(np.float32), (0, 0), 1.5)
    slope = cv2.magnitude(*(cv2.Sobel(smooth, -1, dx, 1 - dx) for dx in (1, 0))).sum(axis=2)
    slope = slope - cv2.GaussianBlur(slope, (0, 0), 6)
    return slope / (np.linalg.norm(slope) + 1e-6)


def trimmed_to(painting: np.ndarray, frame: np.ndarray) -> np.ndarray:
    """A painting that is a few pixels off its frame's size, put right. Others stay as they are.

    It may have been cropped or padded on either side or both, or stretched. Its edges tell which.
    """
    size, wanted = size_of(painting), size_of(frame)
    if size == wanted or not _nearly(size, wanted):
        return painting
    padded, theirs = np.pad(painting, [(FEW, FEW), (FEW, FEW), (0, 0)], "edge"), _edges(frame)
    starts = [sorted({0, (a - b) // 2, a - b}) for a, b in zip(size, wanted, strict=True)]
    crops = (
        padded[FEW + y : FEW + y + wanted[1], FEW + x : FEW + x + wanted[0]]
        for x, y in itertools.product(*starts)
    )
    choices = [resize(painting, wanted), *crops]
    return np.ascontiguousarray(max(choices, key=lambda c: float((_edges(c) * theirs).sum())))
