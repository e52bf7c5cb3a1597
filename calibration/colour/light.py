"""Taking the lamp and the camera's exposure out of a view, by the sheet's own white and black."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...media.pictures.rects import Rect
from ...synthesis.motion.flow import remap
from ..geometry.canvas import Canvas
from ..geometry.rectifying import Shot

SAMPLE_MM = 2.5
DEGREE = 6
POWERS = np.array([(i, j) for i in range(DEGREE + 1) for j in range(DEGREE + 1 - i)])
STIFFNESS = np.array([0, 0, 1e-3, 0.02, 0.02, 0.1, 0.1])[POWERS.sum(axis=1)]
FIELD_SIDE, PAPER_STEP = 48, 8
INK = 0.14
"""Black toner has about this share of the paper's level. Only the rest is flare."""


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


@dataclass(frozen=True, eq=False)
class Light:
    """How one view was lit and exposed."""

    field: np.ndarray
    """(FIELD_SIDE, FIELD_SIDE, 3) float32: the level of bare paper across the canvas."""
    black: np.ndarray
    """(3,): the flare that lies over everything, as a share of the paper's."""

    @property
    def paper_level(self) -> float:
        return float(self.field[..., 1].mean())

    def paper(self) -> np.ndarray:
        return cv2.convertScaleAbs(self.field)

    def on(self, rect: Rect, size: Size) -> np.ndarray:
        """Where a part of a canvas of this size lies in the field, at every few pixels."""
        axes = []
        for span, side in zip(rect[::-1], size, strict=True):
            length = span.stop - span.start
            count = length // PAPER_STEP + 2
            centres = span.start + (np.arange(count) + 0.5) * length / count
            axes.append(centres * FIELD_SIDE / side - 0.5)
        return np.dstack(np.meshgrid(*axes)).astype(np.float32)

    def correct(self, view: np.ndarray, positions: np.ndarray | None = None) -> np.ndarray:
        """Paper to 255, less flare. The view is the canvas, or spans `positions` in the field."""
        top = float(self.field.max())
        paper = self.field if positions is None else remap(self.field, positions)
        paper = cv2.resize(cv2.convertScaleAbs(paper, alpha=255 / top), size_of(view))
        levels = (np.arange(256)[:, None] - 255 * self.black) / (1 - self.black)
        table = levels.round().clip(0, 255).astype(np.uint8)
        return cv2.LUT(cv2.divide(view, paper, scale=255 * 255 / top), table[None])


class LightMeter:
    def __init__(self, canvas: Canvas) -> None:
        (width, height), step = canvas.size, max(1, round(SAMPLE_MM * canvas.per_mm))
        y, x = np.mgrid[step : height - step : step, step : width - step : step]
        inside = cv2.erode(canvas.inside, np.ones((5, 5), np.uint8))[y, x] > 0
        inside[::2], inside[:, ::2] = False, False
        white = canvas.white[y, x] > 0
        self._y, self._x, self._white = y[white | inside], x[white | inside], white[white | inside]
        self._basis = _basis(self._x / width, self._y / height)
        down, across = max(1, round(0.3 * canvas.per_mm)) * np.mgrid[-1:2, -1:2].reshape(2, -1, 1)
        self._around = (self._y + down).clip(0, height - 1), (self._x + across).clip(0, width - 1)
        """(9, N) rows and columns: the pixels whose mean is each sample."""
        self._printed = canvas.print[self._around].mean(axis=0)
        y, x = (axis[:: max(1, len(axis) // 600)] for axis in np.nonzero(canvas.black))
        self._black, self._black_basis = (y, x), _basis(x / width, y / height)
        centres = (np.arange(FIELD_SIDE) + 0.5) / FIELD_SIDE
        self._field_basis = _basis(*np.meshgrid(centres, centres))
        self._last: np.ndarray | None = None
        self._flare = np.zeros(3)

    def _exposed_anew(self, basis: np.ndarray, levels: np.ndarray) -> np.ndarray | None:
        """The last fit, made lighter or darker, if that explains most of these samples."""
        if self._last is None or not len(levels):
            return None
        start = self._last.copy()
        start[0] += np.median(levels - basis @ start, axis=0)
        return start if (np.abs(levels - basis @ start).max(axis=1) < 0.04).mean() > 0.55 else None

    def _light(self, fit: np.ndarray) -> Light:
        field = np.exp(self._field_basis @ fit).reshape(FIELD_SIDE, FIELD_SIDE, 3)
        return Light(field.astype(np.float32), self._flare)

    def as_before(self, shot: Shot) -> Light | None:
        """Far quicker than `measure`, for as long as only the exposure changes."""
        usable = np.flatnonzero(self._white & (shot.rectifier.visible[self._y, self._x] > 0))[::3]
        if not len(usable):
            return None
        seen = shot.at(*(axis[:, usable] for axis in self._around)).mean(axis=0).clip(1)
        fit = self._exposed_anew(self._basis[usable], np.log(seen))
        return None if fit is None else self._light(fit)

    def _ring(self, levels: np.ndarray, white: np.ndarray) -> np.ndarray:
        """The light on the margin. The last fit is tried first, so a shadow stays a shadow."""
        basis, levels = self._basis[white], levels[white]
        if (start := self._exposed_anew(basis, levels)) is not None:
            return start
        start = np.zeros((len(POWERS), 3))
        start[0] = np.percentile(levels, 70, axis=0)
        # A stiff surface cannot bend to an arm or its shadow.
        stiff = basis * (POWERS.sum(axis=1) <= 3)
        return _fit(stiff, levels, start, [0.8, 0.4, 0.2, 0.1, 0.06])

    def measure(self, shot: Shot, known: np.ndarray | None, first: bool = False) -> Light:
        """`known` is the canvas's last clean state, or at `first` sight its print.

        Without it, only the margin is measured.
        """
        visible, (y, x) = shot.rectifier.visible, self._black
        seen, usable = shot.at(*self._around).mean(axis=0).clip(1), visible[self._y, self._x] > 0
        light = self._ring(np.log(seen), self._white & usable)
        ink = (shot.at(y[None], x[None])[0] / np.exp(self._black_basis @ light))[visible[y, x] > 0]
        black = np.median(
            ink[ink.mean(axis=1) <= np.percentile(ink.mean(axis=1), 85)], axis=0
        ).clip(0, 0.6)
        self._flare = flare = ((black - INK) / (1 - INK)).clip(0)
        # The ring alone cannot tell how bright the middle is, but what is known of the picture can.
        usable &= self._white | (known is not None)
        tone = (self._printed[:, None] if known is None else known[self._around].mean(axis=0)) / 255
        usable &= tone.min(axis=1) > 0.2
        levels = np.log(seen[usable] / (flare + (1 - flare) * tone[usable]))
        basis = self._basis[usable]
        if known is None:
            self._last = None
        else:
            # A pale wash has a colour, and shade has none.
            plain = np.ptp(levels - basis @ light, axis=1) < (0.025 if first else 1)
            # At first sight the fit works inwards from the ring, a band at a time.
            cuts = [0.04] * 8 + [0.03] if first else [0.06, 0.04, 0.035]
            self._last = light = _fit(basis[plain], levels[plain], light, cuts)
        return self._light(light)
