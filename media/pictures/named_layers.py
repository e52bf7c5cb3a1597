"""Taking layers out of a PSD, Krita or OpenRaster file by their names."""

import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import WetpaintError, unreadable
from .images import MAX_PIXELS
from .krita import KritaArchive
from .openraster import Archive, Parted
from .photoshop import photoshop_layers


class NamedLayer(NamedTuple):
    title: str
    paint: np.ndarray
    """RGBA at the picture's size."""
    shown: bool


def _parted(path: Path, wanted: Callable[[str], bool]) -> Parted | None:
    with path.open("rb") as file:
        signature = file.read(4)
    if signature == b"8BPS":
        return photoshop_layers(path, wanted)
    if not signature.startswith(b"PK"):
        return None
    with zipfile.ZipFile(path) as file:
        for kind in Archive, KritaArchive:
            if kind.INDEX in file.namelist():
                return kind(path, file, MAX_PIXELS).parted(wanted)
    return None


def read_layers(
    path: Path, wanted: Callable[[str], bool], image: np.ndarray, alpha: np.ndarray
) -> list[NamedLayer]:
    """The layers or groups with `wanted` names, from back to front.

    They are taken out of the file's flattened `image` and `alpha`. Only what they covered is
    flattened again, so the program's own effects stay everywhere else.
    """
    try:
        if not (parted := _parted(path, wanted)):
            return []
    except (WetpaintError, MemoryError):
        raise
    except Exception as error:  # Each reader has its own types for a damaged layer.
        blame = f"Cannot read the layers of {path}: save it again, or as OpenRaster."
        raise unreadable(path, error, blame) from error
    layers, rest = [NamedLayer(*each) for each in parted[0]], parted[1]
    covered = np.any([layer.shown & (layer.paint[..., 3] > 0) for layer in layers], axis=0)
    image[covered], alpha[covered] = rest[covered, :3], rest[covered, 3]
    return layers
