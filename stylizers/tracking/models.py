"""The pretrained models that tracking is given."""

import functools
import logging
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ...media.errors import WetpaintError
from ...pretrained.catalogue import DINOV2, find
from ..people.models import Models, models_at_hand

if TYPE_CHECKING:
    from ...pretrained.dinov2 import Tokens

Model = Callable[[np.ndarray], "Tokens"]

log = logging.getLogger(__name__)


@functools.lru_cache(1)
def _load(path: Path) -> Model | None:
    try:
        from ...pretrained.dinov2 import Dinov2
        from ..unet.devices import alone_on, choose_device, fastest_dtype, use_half_the_cores

        use_half_the_cores(opencv=False)
        with alone_on(device := choose_device()):
            model = Dinov2(path, device, fastest_dtype(device))

        def look(image: np.ndarray) -> "Tokens":
            with alone_on(device):
                return model(image)

        return look
    except (ImportError, WetpaintError) as error:
        log.warning("Tracking goes on without recognition: %s", error)
        return None


def load_model() -> Model | None:
    """It is looked for each time, since it may just have been fetched."""
    return _load(path) if (path := find(DINOV2)) else None


@dataclass(frozen=True)
class TrackingModels:
    """Each gives None while its model is absent, and is asked again later."""

    people: Callable[[], Models | None] = models_at_hand
    dinov2: Callable[[], Model | None] = load_model
