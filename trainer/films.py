"""Learning a film's style. This file loads without PyTorch."""

import functools
from collections.abc import Mapping

from ..media.errors import has_torch
from ..media.paintings.keyframes import Keyframe
from ..stylizers.style import Controls
from ..stylizers.video.film import Learn

PIXELS_A_STEP, FILM_STEPS = 200, (40, 1500)
"""A film's network has a step for so many of its keyframes' pixels, within these bounds."""


def _weights(steps: int | None, preset: str, device: str, keys: Mapping[int, Keyframe]) -> bytes:
    from .once import train_once

    pixels = sum(key.mask.size for key in keys.values())
    steps = steps or min(max(pixels // PIXELS_A_STEP, FILM_STEPS[0]), FILM_STEPS[1])
    return train_once(("live", True, True), keys, Controls(), 0, steps, preset, device)[0].weights


def film_learning(steps: int | None, preset: str = "auto", device: str = "auto") -> Learn | None:
    """For a number of steps and not of seconds, so that a film repeats. None without PyTorch."""
    return functools.partial(_weights, steps, preset, device) if has_torch() else None
