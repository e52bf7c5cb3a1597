"""Filming how a painting came to be. What was undone is left out."""

import itertools
from collections.abc import Iterable
from contextlib import suppress

import cv2
import numpy as np

from ...media.paintings.document import PROXY, on_frame
from ...media.paintings.layers import Layer
from ...media.pictures.images import resize, size_of
from ...media.video.writers import Output
from .changes import Damaged
from .revisions import State

RATE, SECONDS, LAST_HOLD_S = 24, 8, 1
MOST_STATES = 48
"""They are all held in memory, and each fades into the next."""


def _leading_to_the_last(states: np.ndarray) -> np.ndarray:
    """From (N, H, W) pixels. Wherever one came back to an earlier value, it never left it."""
    for later in range(len(states) - 1, 1, -1):
        returned = np.zeros(states.shape[1:], bool)
        for earlier in range(later - 1):
            returned |= states[earlier] == states[later]
            np.copyto(states[earlier + 1], states[later], where=returned)
    changed = [True, *(not np.array_equal(a, b) for a, b in itertools.pairwise(states))]
    return states[changed]


def write_time_lapse(frame: np.ndarray, newest_first: Iterable[State], name: str) -> None:
    states: list[Layer] = []
    with suppress(Damaged):  # It begins as far back as it can.
        for document, _ in newest_first:
            if not (states and states[-1] is document.layer(PROXY)):
                states.append(document.layer(PROXY))
    if not states:
        raise Damaged
    states.reverse()
    chosen = np.linspace(len(states) - 1, 0, min(len(states), MOST_STATES)).round()[::-1]
    pictures = np.empty((len(chosen) + 1, *frame.shape[:2], 4), np.uint8)
    cv2.cvtColor(frame, cv2.COLOR_RGB2RGBA, pictures[0])
    for picture, index in zip(pictures[1:], chosen.astype(int), strict=True):
        painting, _ = on_frame(states[index].read(), frame)
        cv2.cvtColor(painting, cv2.COLOR_RGB2RGBA, picture)
    pictures = _leading_to_the_last(pictures.view(np.uint32)[..., 0])[..., None].view(np.uint8)
    last = len(pictures) - 1
    times = np.linspace(0, last, min(RATE * SECONDS, RATE // 2 * (len(states) + 1)))
    times, size = [*times, *[last] * (RATE * LAST_HOLD_S)], size_of(frame)
    width, height = (side + side % 2 for side in size)
    with Output(name, len(times)).open((width, height), RATE) as write:
        for time in times:
            before, after = pictures[int(time)], pictures[min(int(time) + 1, last)]
            mixed = cv2.addWeighted(before, 1 - time % 1, after, time % 1, 0)
            write(resize(cv2.cvtColor(mixed, cv2.COLOR_RGBA2RGB), (width, height)))
