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
