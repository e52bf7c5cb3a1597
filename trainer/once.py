"""Learning a style once, for a file and not for a live picture."""

from collections.abc import Callable, Mapping
from pathlib import Path

from ..media.paintings.keyframes import Keyframe
from ..stylizers.engines import make_engine
from ..stylizers.runners.trained import Trained
from ..stylizers.style import Controls
from ..stylizers.unet.devices import choose_device
from ..stylizers.unet.presets import agree, best_for, preset_name
from .learner import Learner

PIXELS_A_STEP, FILM_STEPS = 200, (40, 1500)
"""A film's network has a step for so many of its keyframes' pixels, within these bounds."""


def train_once(
    engine: tuple[str, bool, bool], keys: Mapping[int, Keyframe], controls: Controls,
    seconds: float, steps: int | None, preset: str = "auto", device: str = "auto",
    vgg: Path | None = None, tell: Callable[[float], None] | None = None,
) -> tuple[Trained, int]:  # fmt: skip
    """The style, and the number of steps that it took."""
    where, needs = choose_device(device), make_engine(*engine).needs
    chosen = agree(preset_name(preset), where.type, best_for(where.type).name)
    learner = Learner(chosen.for_live() if needs.live else chosen, where, vgg=vgg)
    learner.use_layers(needs.layers)
    keyframes = {key.number: key for key in keys.values()}
    for keyframe in keyframes.values():
        learner.put(keyframe)
    learner.train(seconds, steps, tell)
    return Trained(engine, keyframes, learner.weights(), controls, device), learner.steps


def weights_for_film(
    keys: Mapping[int, Keyframe], steps: int | None = None, preset: str = "auto",
    device: str = "auto", tell: Callable[[float], None] | None = None,
) -> bytes:  # fmt: skip
    """It learns for a number of steps and not of seconds, so that a film repeats."""
    pixels = sum(key.mask.size for key in keys.values())
    steps = steps or min(max(pixels // PIXELS_A_STEP, FILM_STEPS[0]), FILM_STEPS[1])
    engine = "live", True, True
    return train_once(engine, keys, Controls(), 0, steps, preset, device, tell=tell)[0].weights
