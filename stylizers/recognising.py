"""Handing tracking its pretrained models, on this machine's best device."""

import functools
import logging
import threading
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..media.errors import WetpaintError
from ..pretrained.catalogue import DINOV2, find
from ..tracking.models import Model, TrackingModels
from ..tracking.people.models import models_at_hand

if TYPE_CHECKING:
    from ..pretrained.dinov2 import Tokens

log = logging.getLogger(__name__)
_loading = threading.Lock()


@functools.lru_cache(1)
def _load(path: Path) -> Model | None:
    try:
        from ..pretrained.dinov2 import Dinov2
        from .unet.devices import alone_on, choose_device, fastest_dtype, use_half_the_cores

        with alone_on(device := choose_device()):
            model = Dinov2(path, device, fastest_dtype(device))

        def look(image: np.ndarray) -> "Tokens":
            use_half_the_cores(opencv=False)
            with alone_on(device):
                return model(image)

        return look
    except (ImportError, WetpaintError) as error:
        log.warning("Tracking goes on without recognition: %s", error)
        return None


def load_dinov2() -> Model | None:
    """It is looked for each time, since it may just have been fetched."""
    with _loading:
        return _load(path) if (path := find(DINOV2)) else None


def load_early() -> None:
    """Have the model ready by the first look."""
    with suppress(ImportError):
        from .unet.devices import keep_own_threads

        keep_own_threads()
        threading.Thread(target=load_dinov2, name="loading DINOv2").start()


MODELS = TrackingModels(models_at_hand, load_dinov2)
