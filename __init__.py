"""Paint on paper and watch live video turn into your painting."""

import os
from importlib import import_module
from typing import Any

__version__ = "0.5.0"

# OpenMP's threads would spin for one that another program has put off its core.
os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")

# These load on first use, so that the command line starts quickly.
_HOMES = {
    "stylize": "api.functions",
    "stencil": "api.functions",
    "scan": "api.functions",
    "Studio": "client.studio",
    "read_image": "media.pictures.images",
    "write_image": "media.pictures.images",
    "WetpaintError": "media.errors",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'wetpaint' has no attribute '{name}'")
    return getattr(import_module(f"wetpaint.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(_HOMES)
