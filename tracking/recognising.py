"""Handing tracking its pretrained models, on this machine's best device."""

import functools
import logging
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import cast

import numpy as np

from ..media.errors import WetpaintError, has_torch
from ..media.helpers import Helper
from ..pretrained.catalogue import DINOV2, find
from ..pretrained.tokens import Tokens
from .models import Model, TrackingModels
from .people.models import models_at_hand

HELPER = Helper("recogniser")
log = logging.getLogger(__name__)
_loading = threading.Lock()


@functools.lru_cache(1)
def _load(path: Path) -> Model | None:
    try:
        from ..pretrained.dinov2 import Dinov2
        from ..unet.devices import alone_on, choose_device, fastest_dtype, use_half_the_cores

        with alone_on(device := choose_device()):
            model = Dinov2(path, device, fastest_dtype(device))

        def look(image: np.ndarray) -> Tokens:
            use_half_the_cores(opencv=False)
            with alone_on(device):
                return model(image)

        return look
    except (ImportError, WetpaintError) as error:
        log.warning("Tracking goes on without recognition: %s", error)
        return None


def _look(path: Path, image: np.ndarray) -> Tokens | None:
    return model(image) if (model := _load(path)) else None


@functools.lru_cache(1)
def _in_helper(path: Path) -> Model | None:
    if HELPER.submit(_look, path, np.zeros((28, 28, 3), np.uint8)).result() is None:
        return None
    return lambda image: cast(Tokens, HELPER.submit(_look, path, image).result())


def load_dinov2() -> Model | None:
    """It is looked for each time, since it may just have been fetched.

    Loading PyTorch would hold a live picture up for seconds, so that is left to a helper.
    """
    with _loading:
        if not ((path := find(DINOV2)) and has_torch()):
            return None
        return _load(path) if "torch" in sys.modules else _in_helper(path)


def load_early() -> None:
    """Have the model ready by the first look."""
    with suppress(ImportError):
        from ..unet.devices import keep_own_threads

        keep_own_threads()
        threading.Thread(target=load_dinov2, name="loading DINOv2").start()


MODELS = TrackingModels(models_at_hand, load_dinov2)
