"""Seeing a blink. The mesh hardly narrows a shut eye, but the iris model does, and it pales."""

from typing import Any

import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.motion.flow import remap
from .landmarks import EYES
from .options import PeopleOptions

USUAL_OPENING, TELLING_DARKNESS = 0.22, 0.2
"""Until more is known, an eye's height over its width. Then how much darker than its cheek an iris
must usually be, to tell anything."""
FORGETTING, LEARNING = 0.997, 0.1
"""What is left each frame of the most that an eye has shown, and how fast more is believed."""
GLARE = 1.15
"""Times the cheek's tone. A lid is no lighter, so it is glare on glasses that hides the iris."""
ALONG = np.linspace(-0.6, 1.6, 13)[:, None]
"""Where an eye is sampled, across its middle third. An iris may look aside."""


def opening_of(eye: np.ndarray) -> float:
    """Its height over its width."""
    left, upper_left, upper_right, right, lower_right, lower_left = (
        complex(*point) for point in eye.tolist()
    )
    gap = (upper_left + upper_right - lower_left - lower_right) / 2
    return abs(gap) / (abs(right - left) + 1e-3)


def _measures(tones: np.ndarray, eye: np.ndarray) -> tuple[float, float, float]:
    """Its opening, the darkness of its iris, and its lightest tone over its cheek's."""
    across = eye[3] - eye[0]
    left, right = 0.6 * eye[1:3] + 0.4 * eye[[5, 4]]
    line = left + ALONG * (right - left)
    iris, cheek = remap(
        tones, np.array([line, line + np.array([-across[1], across[0]])], np.float32)
    )
    shares = np.sort(iris) / (np.median(cheek) + 1.0)
    return opening_of(eye), 1 - float(shares[:4].mean()), float(shares[-1])


def _learnt(usual: Any, now: Any) -> Any:
    return np.maximum(FORGETTING * usual, usual + LEARNING * (now - usual))


class Blinks:
    def __init__(self, options: PeopleOptions) -> None:
        self._options = options
        self._usual: np.ndarray | None = None
        self._usual_lids, self._shut, self._by_lids = np.zeros(2), np.zeros(2), np.zeros(2)
        self.narrowed = False
        """Whether the eyes are worth a close look."""

    @property
    def shut(self) -> tuple[float, ...]:
        """From 0 to 1 for each eye, against what is usual for this person."""
        return tuple(np.maximum(self._shut, self._by_lids).tolist())

    def watch(self, tones: np.ndarray, points: np.ndarray) -> None:
        measures = np.array([_measures(tones, points[eye]) for eye in EYES])
        now = measures[:, :2]
        usual = np.maximum(now, (USUAL_OPENING, 0)) if self._usual is None else self._usual
        self._usual = usual = _learnt(usual, now)
        opening, darkness = (now / np.maximum(usual, 1e-3)).T
        telling = (usual[:, 1] > TELLING_DARKNESS) & (measures[:, 2] < GLARE)
        self._shut = ramp(darkness, *self._options.shut_darkness) * telling
        self._shut = np.maximum(self._shut, ramp(opening, *self._options.shut_mesh))
        self.narrowed = bool(opening.mean() < self._options.narrowed or any(self.shut))

    def take_lids(self, eye: int, opening: float | None) -> None:
        """From a close look, which does see lids meet. None if the eye is too small for one."""
        if opening is None:
            self._by_lids[eye] = 0
            return
        self._usual_lids[eye] = usual = _learnt(
            self._usual_lids[eye] or max(opening, USUAL_OPENING), opening
        )
        self._by_lids[eye] = ramp(np.array([opening / usual]), *self._options.shut_lids)[0]
