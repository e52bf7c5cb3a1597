"""The motion-compensated temporal bilateral filter (Bennett and McMillan, 2005)."""

import cv2
import numpy as np

from ..jit import kernel
from .flow import Flow, grey, warp, without_noise

RANGE = 6.0
"""Levels. Differences well above this are the scene changing, and are not averaged."""
MEMORY = 3.0
"""The causal filter's past counts as up to this many frames."""
SIMILARITY = np.exp(-0.5 * (np.arange(766) / 3 / RANGE) ** 2).astype(np.float32)


@kernel
def bilateral_mean(frame: np.ndarray, others: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """(H, W, 3) averaged with (N, H, W, 3) aligned frames, each by its weight and its likeness."""
    here, result = frame.reshape(-1, 3), np.empty_like(frame)
    there, out = others.reshape(len(others), len(here), 3), result.reshape(-1, 3)
    for i in range(len(here)):
        r, g, b = np.int32(here[i, 0]), np.int32(here[i, 1]), np.int32(here[i, 2])
        total, red, green, blue = np.float32(1), np.float32(0), np.float32(0), np.float32(0)
        for n in range(len(others)):
            dr, dg, db = there[n, i, 0] - r, there[n, i, 1] - g, there[n, i, 2] - b
            weight = weights[n] * SIMILARITY[abs(dr) + abs(dg) + abs(db)]
            total += weight
            red, green, blue = red + weight * dr, green + weight * dg, blue + weight * db
        share = 1 / total
        out[i, 0] = r + red * share + 0.5
        out[i, 1] = g + green * share + 0.5
        out[i, 2] = b + blue * share + 0.5
    return result


@kernel
def steadied(frame: np.ndarray, past: np.ndarray) -> np.ndarray:
    """`bilateral_mean` with one other frame that weighs MEMORY, written so that it vectorises."""
    result, one = np.empty_like(frame), np.float32(1)
    here, there, out = frame.reshape(-1), past.reshape(-1), result.reshape(-1)
    for i in range(len(here) // 3):
        r, g, b = np.float32(here[3 * i]), np.float32(here[3 * i + 1]), np.float32(here[3 * i + 2])
        dr, dg = np.float32(there[3 * i]) - r, np.float32(there[3 * i + 1]) - g
        db = np.float32(there[3 * i + 2]) - b
        gap = (abs(dr) + abs(dg) + abs(db)) * np.float32(1 / 3 / RANGE)
        bell = max(one - gap * gap * np.float32(1 / 16), np.float32(0))  # Its 8th power is Gauss's.
        bell = bell * bell * (bell * bell)
        weight = np.float32(MEMORY) * bell * bell
        share, half = weight / (one + weight), np.float32(0.5)
        out[3 * i] = np.int32(r + dr * share + half)
        out[3 * i + 1] = np.int32(g + dg * share + half)
        out[3 * i + 2] = np.int32(b + db * share + half)
    return result


def filter_between(frame: np.ndarray, neighbours: list[np.ndarray]) -> np.ndarray:
    """For files. The result depends on these frames alone, so any frame can be had at random."""
    if not neighbours:
        return frame
    flow, here, aligned = Flow(stride=4, halvings=2), grey(frame), []
    for other in neighbours:
        aligned.append(warp(other, flow(here, grey(other))))
    return bilateral_mean(frame, np.stack(aligned), np.ones(len(aligned), np.float32))


class CausalFilter:
    """For live video: it looks only back, so it adds no delay."""

    def __init__(self) -> None:
        self._flow = Flow()
        self._last: tuple[np.ndarray, np.ndarray] | None = None

    def __call__(self, frame: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The filtered frame, and the flow from it to the frame before."""
        here = cv2.blur(grey(frame), (3, 3))
        if self._last is None or self._last[1].shape != frame.shape:
            self._last = here, frame
        there, past = self._last
        flow = without_noise(self._flow(here, there), here, there)
        calm = steadied(frame, warp(past, flow))
        self._last = here, calm
        return calm, flow
