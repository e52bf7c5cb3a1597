"""Motion between two frames. A flow is (h, w, 2) float32: where each pixel lies in the other."""

import functools

import cv2
import numpy as np

SMALLEST_SIDE = 32
"""OpenCV's DIS crashes on images much smaller than its patches."""


def grey(image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(image, cv2.COLOR_RGB2GRAY)


@functools.lru_cache(8)
def pixel_grid(height: int, width: int) -> np.ndarray:
    across, down = (np.arange(side, dtype=np.float32) for side in (width, height))
    return cv2.merge(np.meshgrid(across, down))


def remap(image: np.ndarray, positions: np.ndarray, method: int = cv2.INTER_LINEAR) -> np.ndarray:
    # The second map must be None, whatever the stubs say: an empty array gives garbage.
    return cv2.remap(image, positions, None, method, None, cv2.BORDER_REPLICATE)  # pyright: ignore


def warp(image: np.ndarray, flow: np.ndarray) -> np.ndarray:
    return remap(image, flow + pixel_grid(*flow.shape[:2]))


class Flow:
    """Dense inverse search (Kroeger et al., 2016) between grey images."""

    def __init__(
        self, stride: int = 6, halvings: int = 1, steps: int = 12, same_light: bool = False
    ) -> None:
        """Between images that are known to have the `same_light`, it is a third quicker."""
        self._halvings = halvings
        self._search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_ULTRAFAST)
        self._search.setPatchStride(stride)
        self._search.setGradientDescentIterations(steps)
        self._search.setUseMeanNormalization(not same_light)

    def __call__(self, here: np.ndarray, there: np.ndarray) -> np.ndarray:
        if min(here.shape) < SMALLEST_SIDE * max(1, self._halvings) or np.array_equal(here, there):
            return np.zeros((*here.shape, 2), np.float32)
        self._search.setFinestScale(self._halvings)
        return self._search.calc(here, there, None)  # pyright: ignore[reportCallIssue, reportArgumentType]


def fine_flow(here: np.ndarray, there: np.ndarray) -> np.ndarray:
    """Between RGB images, for finished work: many times slower than `Flow`."""
    here, there = grey(here), grey(there)
    if min(here.shape) < SMALLEST_SIDE or np.array_equal(here, there):
        return np.zeros((*here.shape, 2), np.float32)
    search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    search.setFinestScale(0 if here.size < 1_000_000 else 1)
    return search.calc(here, there, None)  # pyright: ignore[reportCallIssue, reportArgumentType]


def medium_flow(here: np.ndarray, there: np.ndarray) -> np.ndarray:
    """The same at half their size, for a field that is to be smooth."""
    if min(here.shape[:2]) < 2 * SMALLEST_SIDE:
        return np.zeros((*here.shape[:2], 2), np.float32)
    search = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    return search.calc(grey(here), grey(there), None)  # pyright: ignore[reportCallIssue, reportArgumentType]


def without_noise(flow: np.ndarray, here: np.ndarray, there: np.ndarray) -> np.ndarray:
    """The flow, set to zero wherever standing still explains the two grey images as well."""
    still, moved = (
        cv2.boxFilter(cv2.absdiff(here, other), cv2.CV_32F, (9, 9))
        for other in (there, warp(there, flow))
    )
    evident = cv2.compare(cv2.addWeighted(still, 0.72, moved, -1, 0), np.array(0.12), cv2.CMP_GT)
    return cv2.copyTo(flow, evident, np.zeros_like(flow))


def at_points(values: np.ndarray, points: np.ndarray) -> np.ndarray:
    """As `remap`, for (N, M, 2) points of any type."""
    return remap(values, points.astype(np.float32))
