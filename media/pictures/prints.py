"""Writing a very large picture as PNG or TIFF, with its print resolution."""

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms

from ..errors import WetpaintError
from ..files import check_output, replacing
from .images import MAX_PIXELS, Size

OPTIONS: dict[str, dict[str, int]] = {".png": {"compress_level": 1}, ".tif": {}, ".tiff": {}}
MAX_SIDE = 65_000


def check_print(path: Path, size: Size, inputs: Iterable[Path] = ()) -> None:
    check_output(path, inputs)
    if path.suffix.lower() not in OPTIONS:
        raise WetpaintError(f"Cannot write a print named {path}: end its name with .png or .tif.")
    if math.prod(size) > MAX_PIXELS or max(size) > MAX_SIDE:
        raise WetpaintError(
            f"A print of {size[0]}x{size[1]} is past the limit of {MAX_PIXELS // 10**6} megapixels "
            f"and {MAX_SIDE} pixels a side: choose a smaller width."
        )


def write_print(path: Path, size: Size, strips: Iterable[np.ndarray], dpi: float) -> None:
    picture, top = None, 0
    for strip in strips:
        picture = picture or Image.new("RGB", size)
        picture.paste(Image.fromarray(strip), (0, top))
        top += len(strip)
    assert picture
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    with replacing(path) as scratch:
        picture.save(
            scratch, None, dpi=(dpi, dpi), icc_profile=profile, **OPTIONS[path.suffix.lower()]
        )
