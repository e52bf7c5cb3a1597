"""OpenEXR: linear light, multiplied by its alpha, in any number of layers and parts."""

from pathlib import Path
from typing import Any

import cv2
import numpy as np
import OpenEXR
from PIL import Image

from ..errors import WetpaintError
from .deep import from_deep
from .profiles import Profile

FINISHED = ("composite.combined", "", "combined", "rgba", "rgb", "beauty", "color", "image")
"""The names that programs give to the whole picture's layer, the surest first."""
LUMINANCE = np.array([0.2126, 0.7152, 0.0722], np.float32)
D50 = np.array([0.9642, 1, 0.8249])
FROM_XYZ = np.array(
    [[3.1339, -1.6169, -0.4906], [-0.9788, 1.9161, 0.0335], [0.0719, -0.2290, 1.4052]]
)
"""From D50 to linear sRGB."""
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)

Layer = tuple[dict[str, np.ndarray], dict[str, Any]]
"""Its channels by their last names, and its part's header."""


def _layers(file: Any) -> dict[str, Layer]:
    layers: dict[str, Layer] = {}
    for part in file.parts:
        for name, channel in part.channels.items():
            layer, _, last = name.rpartition(".")
            if channel.pixels.dtype != object:  # Deep data has a list for each pixel.
                layer = layer or (part.name() if len(file.parts) > 1 else "")
                layers.setdefault(layer, ({}, part.header))[0][last.upper()] = channel.pixels
    return layers


def _rank(name: str) -> int:
    names = name.lower(), name.lower().rpartition(".")[2]
    return next((n for n, known in enumerate(FINISHED) if known in names), len(FINISHED))


def _chosen(path: Path, layers: dict[str, Layer]) -> Layer:
    def pictures(*wanted: set[str]) -> list[str]:
        return [name for name, (planes, _) in layers.items() if set(planes) - {"A", "Z"} in wanted]

    found = [name for name, (planes, _) in layers.items() if {"R", "G", "B"} <= set(planes)]
    found = found or pictures({"Y"}, {"V"}, {"Y", "RY", "BY"})
    found = sorted(found or [name for name in pictures(set()) if "A" in layers[name][0]], key=_rank)
    if not found or (len(found) > 1 and _rank(found[0]) == len(FINISHED)):
        names = ", ".join(layer or "/".join(planes) for layer, (planes, _) in layers.items())
        raise WetpaintError(
            f"None of the layers of {path} is plainly its picture ({names or 'deep data'}): "
            "save the one that you mean as an EXR or a PNG of its own."
        )
    return layers[found[0]]


def _colours(planes: dict[str, np.ndarray]) -> np.ndarray:
    planes = {
        name: np.nan_to_num(plane.astype(np.float32), posinf=1) for name, plane in planes.items()
    }
    if "R" in planes:
        return cv2.merge([planes[name] for name in "RGB"])
    luminance = next(planes[name] for name in "YVA" if name in planes)
    if "RY" not in planes:
        return cv2.merge([luminance] * 3)
    red, blue = (
        (cv2.resize(planes[name], luminance.shape[::-1]) + 1) * luminance for name in ("RY", "BY")
    )
    return cv2.merge(
        [red, (luminance - LUMINANCE[0] * red - LUMINANCE[2] * blue) / LUMINANCE[1], blue]
    )


def _to_srgb(chromaticities: tuple[float, ...]) -> np.ndarray:
    """From the x and y of red, green, blue and white."""
    x, y = np.reshape(chromaticities, (4, 2)).T
    primaries, white = (
        np.array([x, y, 1 - x - y])[:, :3],
        np.array([x[3], y[3], 1 - x[3] - y[3]]) / y[3],
    )
    adapted = np.linalg.inv(BRADFORD) @ np.diag((BRADFORD @ D50) / (BRADFORD @ white)) @ BRADFORD
    return FROM_XYZ @ adapted @ (primaries * np.linalg.solve(primaries, white))


def open_exr(path: Path, max_pixels: int) -> Image.Image:
    exr: Any = OpenEXR
    for part in exr.File(str(path), header_only=True).parts:
        for low, high in (part.header["dataWindow"], part.header["displayWindow"]):
            if np.prod(np.subtract(high, low, dtype=float) + 1) > max_pixels:
                raise Image.DecompressionBombError
    if not (file := exr.File(str(path), separate_channels=True)).parts:
        raise EOFError
    planes, header = _chosen(path, _layers(file))
    light, alpha = _colours(planes), planes.get("A")
    if "chromaticities" in header:
        light = cv2.transform(light, _to_srgb(header["chromaticities"]))
    if alpha is not None:
        alpha = np.nan_to_num(alpha.astype(np.float32))[..., None]
        light = np.dstack([light / np.maximum(alpha, 1e-6), alpha])
    picture = from_deep(light, Profile.of_gamma(1))
    (corner, _), (low, high) = header["dataWindow"], header["displayWindow"]
    (left, top), (right, bottom) = (np.subtract(each, corner).tolist() for each in (low, high))
    if (left, top, right + 1, bottom + 1) == (0, 0, *picture.size):
        return picture
    return picture.convert("RGBA").crop((left, top, right + 1, bottom + 1))  # The rest is empty.
