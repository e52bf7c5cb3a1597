"""The lines of a drawing: outlines, and hatching. Each is (N, 4) points for a stroke."""

from collections.abc import Iterator

import cv2
import numpy as np

LINES_ACROSS = 107


def outlines(grey: np.ndarray, unit: float, shortest: float) -> Iterator[np.ndarray]:
    """Edges are judged against the tone around them, so that a dark face keeps its features."""
    tones = cv2.convertScaleAbs(np.sqrt(grey * np.float32(255)))
    soft = cv2.GaussianBlur(tones, (0, 0), 1.3 * unit)
    steep = cv2.magnitude(*(cv2.Sobel(soft, cv2.CV_32F, *way) for way in ((1, 0), (0, 1))))
    low, high = np.percentile(steep, [72, 87]) + 6 / unit
    edges, drawn = cv2.Canny(soft, low, high, L2gradient=True), np.zeros(grey.shape, bool)
    for contour in cv2.findContours(edges, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]:
        x, y = contour[:, 0].T
        first = np.zeros(len(x), bool)  # A contour runs out along a line, and back again.
        first[np.unique(y * grey.shape[1] + x, return_index=True)[1]] = True
        runs, drawn[y, x] = _runs(first & ~drawn[y, x]), True
        for start, stop in runs[np.diff(runs)[:, 0] > shortest * unit]:
            path = cv2.blur(contour[start:stop, 0].astype(np.float32), (1, 2 * round(2 * unit) + 1))
            touch = (steep[y[start:stop], x[start:stop]] / (2.5 * high)).clip(0.25, 1)
            touch = touch * np.sin(np.linspace(0.3, np.pi - 0.3, stop - start)) ** 0.5
            yield np.column_stack([path, touch, 0 * touch])[:: max(2, round(2 * unit))]


def _runs(flags: np.ndarray) -> np.ndarray:
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def hatching(
    picture: np.ndarray, where: np.ndarray, unit: float, slope: float, density: float = 1.0,
    alike: int = 255,
) -> Iterator[np.ndarray]:  # fmt: skip
    """Within a mask. A hand draws so far in one go, and lifts where the colour is not `alike`."""
    (height, width), rng = where.shape, np.random.default_rng(round(abs(100 * slope)))
    y, apart = np.arange(0, height, 2 * unit), max(width, height) / LINES_ACROSS / density
    for start in np.arange(-abs(slope) * height, width + abs(slope) * height, apart):
        x = start - slope * y
        rows, columns = y.astype(int), x.astype(int).clip(0, width - 1)
        colours = picture[rows, columns].astype(int)
        for first, stop in _runs((x >= 0) & (x < width) & where[rows, columns]):
            while stop - first > 1:
                last = min(stop, first + int(rng.integers(14, 40)))
                unlike = np.abs(colours[first:last] - colours[first]).max(axis=1) > alike
                last = first + max(2, int(unlike.argmax())) if unlike.any() else last
                along = np.linspace(-1, 1, last - first)
                lean, bow, aside = rng.normal(0, (0.13, 0.09, 0.6)) * unit
                sway = aside + (last - first) * (lean * along + bow * along**2)
                touch = 1 - 0.5 * along**2
                yield np.column_stack([x[first:last] + sway, y[first:last], touch, 0 * touch])
                first = max(first + 1, last - 1)
