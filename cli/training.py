"""Learning a style for a file command."""

from collections.abc import Mapping
from pathlib import Path

from ..media.keyframes import Keyframe
from ..stylizers.engines import make_engine
from ..stylizers.network.devices import choose_device
from ..stylizers.network.presets import agree, best_for, preset_name
from ..stylizers.style import Controls
from ..stylizers.trained import Trained
from ..trainer.learner import Learner
from .reporting import compile_with_message, progress_bar


def train(
    engine: tuple[str, bool, bool], keys: Mapping[int, Keyframe], controls: Controls,
    seconds: float, steps: int | None, preset: str, device: str, vgg: Path | None,
) -> tuple[Trained, int]:  # fmt: skip
    """The style, and the number of steps that it took."""
    where = choose_device(device)
    chosen = agree(preset_name(preset), where.type, best_for(where.type).name)
    learner = Learner(chosen, where, vgg=vgg)
    compile_with_message(engine[0])
    learner.use_gaussians(make_engine(*engine).wants_gaussians)
    for keyframe in keys.values():
        learner.put(keyframe)
    with progress_bar("Learning the style") as tell:
        learner.train(seconds, steps, tell)
    keyframes = {key.number: key for key in keys.values()}
    return Trained(engine, keyframes, learner.weights(), controls, device), learner.steps
