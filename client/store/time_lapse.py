"""Filming a painting's history."""

from pathlib import Path

import cv2
import numpy as np

from ...media.pictures.images import read_with_alpha, resize, size_of
from ...media.video.writers import Output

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
