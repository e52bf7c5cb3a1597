"""Choosing an engine."""

from collections.abc import Callable

import numpy as np

from ..media.errors import WetpaintError, need_torch
from ..media.memory import keep_freed_memory
from ..media.paintings.keyframes import Keyframe
from ..scheduling.scheduler import WAITING, Scheduler
from .style import Engine


def _live(scheduler: Scheduler, auxiliary: bool, **_: bool) -> Engine:
    from .live.engine import LiveEngine

    return LiveEngine(scheduler, gaussians=auxiliary)


def _network(scheduler: Scheduler, auxiliary: bool, denoise: bool) -> Engine:
    need_torch("The network engine", "choose another engine")
    from .network.engine import NetworkEngine

    return NetworkEngine(auxiliary, denoise, scheduler)


def _face(scheduler: Scheduler, **_: bool) -> Engine:
    from .face.engine import FaceEngine

    return FaceEngine(scheduler)


ENGINES: dict[str, tuple[str, Callable[..., Engine]]] = {
    "live": ("Brushwork", _live),
    "network": ("Soft and blended", _network),
    "face": ("Portrait", _face),
}
"""Each one's title in the window, and what makes it. Its libraries load only when it is made."""


def make_engine(
    name: str, auxiliary: bool = True, denoise: bool = True, scheduler: Scheduler = WAITING
) -> Engine:
    """The first switch is for the auxiliary layers. The second is the network engine's alone."""
    if name not in ENGINES:
        raise WetpaintError(f'There is no engine "{name}": choose {", ".join(ENGINES)}.')
    keep_freed_memory()
    return ENGINES[name][1](scheduler, auxiliary=auxiliary, denoise=denoise)


def check_file_engine(name: str) -> None:
    if name == "face":
        raise WetpaintError("The face engine paints from a portrait: run `wetpaint face`.")
    if name not in ("live", "network", "patch"):
        raise WetpaintError(f'There is no engine "{name}": choose live, network or patch.')


def compile_kernels(name: str) -> None:
    """Run an engine once on a scrap, so that no real frame waits for Numba."""
    frame = np.random.default_rng(0).integers(256, size=(96, 128, 3), dtype=np.uint8)
    make_engine(name).compile(Keyframe(0, frame, frame, np.full(frame.shape[:2], 255, np.uint8)))


def share_cores(engine: Engine) -> None:
    """An engine that recognises does so beside its own work, so each should get half the cores."""
    if engine.needs.recognition:
        from ..unet.devices import use_half_the_cores

        use_half_the_cores()


def forget_people() -> None:
    """The people tracker's models keep the last face that they saw, so its process is replaced."""
    from ..tracking.crowd import HELPER
    from ..tracking.people.service import load_models

    HELPER.retire()
    HELPER.submit(load_models)
