"""Going back through a painting's history, and filming it."""

from pathlib import Path

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import read_with_alpha, resize, size_of
from ...media.video.writers import Output
from .project import Project

RATE, SECONDS, LAST_HOLD_S = 24, 8, 1


def write_time_lapse(frame: np.ndarray, states: list[Path], name: str) -> None:
    count = min(RATE * SECONDS, RATE // 2 * (len(states) + 1))
    order = np.linspace(-1, len(states), count, endpoint=False)
    order = [*np.floor(order).astype(int), *[len(states) - 1] * (RATE * LAST_HOLD_S)]
    width, height = (side + side % 2 for side in size_of(frame))
    with Output(name, len(order), states).open((width, height), RATE) as write:
        shown, picture = -1, frame
        for index in order:
            if index != shown:
                shown, picture = index, cv2.copyTo(*read_with_alpha(states[index]), frame.copy())
            write(resize(picture, (width, height)))


class History:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._walks: dict[int, tuple[list[Path], int, int]] = {}
        """By keyframe: the states being walked through, the one shown, and its revision."""

    def _step(self, number: int, by: int) -> None:
        project, keyframe = self._project, self._project.keyframes[number]
        states, index, revision = self._walks.get(number, ([], 0, -1))
        if revision != keyframe.revision:
            states = project.history(number)
            index = len(states) - 1
        if not -1 <= (index := index + by) < len(states):
            raise WetpaintError(f"Painting {number} has nothing to {'undo' if by < 0 else 'redo'}.")
        blank = keyframe.frame, np.zeros_like(keyframe.mask)
        project.replace_painting(number, *(read_with_alpha(states[index]) if index >= 0 else blank))
        self._walks[number] = states, index, project.keyframes[number].revision

    def undo(self, number: int) -> None:
        """Nothing is deleted: the earlier state becomes the newest."""
        self._step(number, -1)

    def redo(self, number: int) -> None:
        self._step(number, 1)

    def time_lapse(self, number: int, name: str) -> None:
        frame, states = self._project.keyframes[number].frame, self._project.history(number)
        if not states:
            raise WetpaintError(f"Keyframe {number} has no paint yet: paint on it first.")
        write_time_lapse(frame, states, name)
