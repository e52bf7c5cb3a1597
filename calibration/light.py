"""Taking the lamp and the camera's exposure out of a view, by the sheet's own white and black."""

import cv2
import numpy as np

from .canvas import Canvas

SAMPLE_MM = 2.5
DEGREE = 4
POWERS = np.array([(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)])
STIFFNESS = np.array([0, 0, 1e-3, 0.05, 0.5])[POWERS.sum(axis=1)]
FIELD_SIDE = 48


def _basis(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Polynomial terms of positions that run from 0 to 1 across the canvas."""
    across, down = (np.vander(2 * t.ravel() - 1, DEGREE + 1, increasing=True) for t in (x, y))
    return across[:, POWERS[:, 0]] * down[:, POWERS[:, 1]]


def _fit(basis: np.ndarray, levels: np.ndarray, start: np.ndarray, cuts: list[float]) -> np.ndarray:
    """Least squares that ignores samples further from the surface than each cut in turn."""
    for cut in cuts:
        misfit = np.abs(levels - basis @ start).max(axis=1)
        weighted = basis.T * (1 - (misfit / cut) ** 2).clip(0) ** 2
        damping = 1e-3 * np.eye(len(POWERS))
        normal = weighted @ basis + np.diag(STIFFNESS) + damping
        start = np.linalg.solve(normal, weighted @ levels + damping @ start)
    return start


def printer_gain(seen: np.ndarray, printed: np.ndarray) -> np.ndarray:
    """(3,): how much darker than intended the print came out, from (N, 3) and (N,) samples.

    It is the gain that explains the most samples, so paint does not sway it.
    """
    darkness, intended = 255 - seen, 255 - printed
    neutral = np.ptp(seen, axis=1) < 14
    gains = np.linspace(0.5, 1.8, 27)
    near = np.abs(darkness.mean(axis=1) - gains[:, None] * intended) < 5
    votes = (near & neutral) @ intended * (1 - 0.3 * np.abs(gains - 1))
    bare = near[votes.argmax()] & neutral
    if bare.sum() < 0.06 * len(seen) + 5:
        return np.ones(3)
    return intended[bare] @ darkness[bare] / (intended[bare] @ intended[bare])


class LightMeter:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        step = max(1, round(SAMPLE_MM * canvas.per_mm))
        y, x = (
            axis.ravel() for axis in np.mgrid[1 : canvas.size[1] : step, 1 : canvas.size[0] : step]
        )
        self._blur = (2 * round(0.4 * canvas.per_mm) + 1,) * 2
        self._samples = y, x
        self._basis = _basis(x / canvas.size[0], y / canvas.size[1])
        self._white = canvas.white[y, x] > 0
        self._inside = cv2.erode(canvas.inside, np.ones((5, 5), np.uint8))[y, x] > 0
        self._printed = cv2.blur(canvas.print, self._blur)[y, x].astype(float)
        y, x = (axis[:: max(1, len(axis) // 600)] for axis in np.nonzero(canvas.black))
        self._black, self._black_basis = (y, x), _basis(x / canvas.size[0], y / canvas.size[1])
        centres = (np.arange(FIELD_SIDE) + 0.5) / FIELD_SIDE
        self._field_basis = _basis(*np.meshgrid(centres, centres))

    def correct(self, view: np.ndarray, visible: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The view with paper at 255 and ink at 0, and the printer's gain."""
        soft = cv2.blur(view, self._blur)
        seen, usable = soft[self._samples] + 0.5, visible[self._samples] > 0
        white, inside = self._white & usable, self._inside & usable
        start = np.zeros((len(POWERS), 3))
        start[0] = np.log(np.percentile(seen[white], 70, axis=0))
        light = _fit(self._basis[white], np.log(seen[white]), start, [0.8, 0.4, 0.2, 0.1, 0.06])
        ink = (view[self._black] / np.exp(self._black_basis @ light))[visible[self._black] > 0]
        darker = ink[ink.mean(axis=1) <= np.percentile(ink.mean(axis=1), 85)]
        black = np.median(darker, axis=0).clip(0, 0.6)
        # The ring alone cannot tell how bright the middle is, but bare parts of the print can.
        level = 255 * (seen / np.exp(self._basis @ light) - black) / (1 - black)
        gain = printer_gain(level[inside], self._printed[inside])
        tone = black + (1 - black) * (1 - gain * (1 - self._printed[:, None] / 255)).clip(0.1)
        known = white | inside
        light = _fit(self._basis[known], np.log(seen / tone)[known], light, [0.05, 0.04, 0.03])
        field = np.exp(-self._field_basis @ light) * 255 / (1 - black)
        field = field.reshape(FIELD_SIDE, FIELD_SIDE, 3).astype(np.float32)
        scaled = cv2.multiply(view, cv2.resize(field, self._canvas.size), dtype=cv2.CV_32F)
        floor = np.append(255 * black / (1 - black), 0)
        return cv2.subtract(scaled, floor, dtype=cv2.CV_8U), gain
