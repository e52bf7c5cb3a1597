"""Learning a style once, for a file and not for a live picture."""

from collections.abc import Callable, Mapping
from pathlib import Path

from ..analysis.analyst import paintings_of
from ..media.errors import WetpaintError
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of
from ..runners.trained import Trained
from ..stylizers.engines import make_engine
from ..stylizers.live.engine import LiveEngine
from ..stylizers.live.projecting import projected
from ..stylizers.style import Controls
from ..tracking.scene import grid_for
from ..unet.devices import choose_device
from ..unet.presets import agree, best_for, preset_name
from .learner import Learner


def train_once(
    engine: tuple[str, bool, bool], keys: Mapping[int, Keyframe], controls: Controls,
    seconds: float, steps: int | None, preset: str = "auto", device: str = "auto",
    vgg: Path | None = None, tell: Callable[[float], None] | None = None,
) -> tuple[Trained, int]:  # fmt: skip
    """The style, and the number of steps that it took."""
    where, made = choose_device(device), make_engine(*engine)
    needs = made.needs
    chosen = agree(preset_name(preset), where.type, best_for(where.type).name)
    learner = Learner(chosen.for_live() if needs.live else chosen, where, vgg=vgg)
    learner.use_layers(needs.layers)
    keyframes = {key.number: key for key in keys.values()}
    lessons = {number: key for number, key in keyframes.items() if key.painted}
    if isinstance(made, LiveEngine):  # A doodle has no style to teach.
        grid = grid_for(size_of(next(iter(keys.values())).frame))
        lessons = paintings_of(made.analyst.split(projected(keyframes), grid))
    elif not lessons:
        raise WetpaintError("All the paint is pinned, so there is no style: use the live engine.")
    for keyframe in lessons.values():
        learner.put(keyframe)
    if lessons:
        learner.train(seconds, steps, tell)
    return Trained(engine, keyframes, learner.weights(), controls, device), learner.steps
