"""Simulated cameras and printers. Only the S has a curve of the kind that the reader fits."""

import numpy as np

from wetpaint.simulator.camera import WEBCAM
from wetpaint.simulator.printer import OFFICE, Printer

TONES = np.linspace(0, 1, 65)


def _curve(values: np.ndarray) -> tuple[float, ...]:
    return tuple(255 * (values - values[0]) / (values[-1] - values[0]))


def _filmic(light: np.ndarray) -> np.ndarray:
    return (light * (2.5 * light + 0.03) / (light * (2.4 * light + 0.6) + 0.14)) ** (1 / 2.2)


CAMERAS = {
    "plain": {},
    "only sharpens": {"sharpening": 0.6},
    "an S, colour and sharpening": WEBCAM,
    "an S and colour": {"contrast": 0.3, "saturation": 1.15},
    "a logistic curve": {"curve": _curve(np.tanh(2.3 * (TONES - 0.47))), "saturation": 1.1},
    "a filmic curve": {"curve": _curve(_filmic(0.6 * TONES**2.2)), "sharpening": 0.4},
    "a knee": {"curve": _curve(np.minimum(TONES, 0.35 + TONES / 2)), "saturation": 1.08},
    "crushed blacks": {"curve": _curve((TONES - 0.06).clip(0)), "sharpening": 0.8},
    "a gamma of 1.12": {"curve": _curve(TONES**1.12), "saturation": 1.1, "sharpening": 0.5},
    "a gamma of 0.88": {"curve": _curve(TONES**0.88), "sharpening": 0.5},
}
PRINTERS = {"office": OFFICE, "neat": Printer(0.04, dots_per_mm=4.2)}
