"""Photoshop's files, through psd-tools."""

import warnings
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, cast

import numpy as np
from PIL import Image

from ..errors import WetpaintError
from .colour import srgb_converter
from .deep import from_deep
from .openraster import Parted
from .profiles import Profile, read_profile

if TYPE_CHECKING:
    from psd_tools.api.layers import Layer
    from psd_tools.psd import PSD


def _off_white(image: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    """The flattened copy is stored mixed with white."""
    share = np.maximum(alpha, 1)[..., None] / np.float32(255)
    return (255 - (255 - image) / share).clip(0, 255).round().astype(np.uint8)


def _is_whole(record: "PSD") -> bool:
    """psd-tools fills what is missing with black, and a file may be read as it is being saved."""
    file = record.header
    stored = record.image_data
    rows = file.channels * file.height
    if stored.compression == 0:
        return len(stored.data) >= rows * ((file.width * file.depth + 7) // 8)
    if stored.compression == 1:
        lengths = np.frombuffer(stored.data, ">u2" if file.version == 1 else ">u4", rows)
        return len(stored.data) >= lengths.nbytes + int(lengths.sum())
    return True


def open_photoshop(path: Path) -> Image.Image:
    from psd_tools import PSDImage
    from psd_tools.api.utils import get_transparency_index, has_transparency
    from psd_tools.compression import PSDDecompressionWarning
    from psd_tools.constants import ColorMode, Resource
    from psd_tools.psd import PSD

    with path.open("rb") as stream:
        if not _is_whole(record := PSD.read(stream)):
            raise ValueError(path)
    with warnings.catch_warnings(action="error", category=PSDDecompressionWarning):
        file = PSDImage(record)
        data, flattened = file.image_resources.get_data(Resource.ICC_PROFILE), file.has_preview()
        if file.depth > 8 and file.color_mode in (ColorMode.RGB, ColorMode.GRAYSCALE):
            profile = read_profile(data) if data else None
            if file.depth == 32:  # Its light is linear, whatever curve its profile has.
                profile = Profile(
                    Profile.of_gamma(1).curves, profile.matrix if profile else np.eye(3)
                )
            if flattened and profile:
                colours = np.asarray(file.numpy("color"))[
                    ..., : 3 if file.color_mode == ColorMode.RGB else 1
                ]
                return from_deep(np.dstack([colours, np.asarray(file.numpy("shape"))]), profile)
        picture = file.topil(apply_icc=False) if flattened else None
    if not flattened:
        try:
            picture = file.composite(ignore_preview=True, apply_icc=False)
        except ImportError:
            raise WetpaintError(
                f"{path} has shapes and no flattened copy: save it with Maximize compatibility."
            ) from None
    if picture is None:
        raise ValueError(path)
    picture.info["icc_profile"] = data
    if picture.mode in ("RGBA", "LA"):
        return picture
    # Pillow has no alpha for CMYK or Lab, so psd-tools leaves both that and the white to us.
    if not flattened:
        from psd_tools.composite import composite

        alpha = (composite(file, force=True)[2][..., 0] * 255).round().astype(np.uint8)
        return Image.fromarray(np.dstack([srgb_converter(picture)(picture), alpha]))
    if has_transparency(file) and (
        mask := file.topil(get_transparency_index(file) % file.channels)
    ):
        image, alpha = srgb_converter(picture)(picture), np.asarray(mask.convert("L"))
        return Image.fromarray(np.dstack([_off_white(image, alpha), alpha]))
    return picture


def photoshop_layers(path: Path, wanted: Callable[[str], bool]) -> Parted | None:
    from psd_tools import PSDImage
    from psd_tools.constants import Resource

    file = PSDImage.open(path)
    named = [layer for layer in file.descendants() if wanted(layer.name)]
    taken = [layer for layer in named if not any(layer.parent is other for other in named)]

    def rgba(picture: Image.Image | None) -> np.ndarray:
        picture = picture or Image.new("RGBA", file.size)
        picture.info["icc_profile"] = file.image_resources.get_data(Resource.ICC_PROFILE)
        alpha = np.asarray(picture.convert("RGBA"))[..., 3]
        return np.dstack([srgb_converter(picture)(picture), alpha])

    def alone(layer: "Layer") -> np.ndarray:
        """As it would be if it were shown."""
        hidden = []
        each = layer
        while each is not file:
            hidden += [each] * (not each.visible)
            each = cast("Layer", each.parent)
        for each in hidden:
            each.visible = True
        pixels = rgba(layer.composite(file.viewbox, apply_icc=False))
        for each in hidden:
            each.visible = False
        return pixels

    if not taken:
        return None
    layers = [(each.name, alone(each), each.is_visible()) for each in taken]
    rest = file.composite(
        ignore_preview=True, force=True, apply_icc=False,
        layer_filter=lambda layer: layer.is_visible() and not any(layer is t for t in taken),
    )  # fmt: skip
    return layers, rgba(rest)
