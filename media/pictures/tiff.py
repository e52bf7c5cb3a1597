"""TIFF, in any depth, sample format and layout."""

import logging
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from PIL import Image

from ..errors import WetpaintError
from .colour import srgb_converter
from .deep import STRIP_ROWS, from_deep
from .profiles import read_profile
from .unread import RAW

WHITE_IS_ZERO, GREY, RGB, PALETTE, CMYK, YCBCR, LAB, ICC_LAB = 0, 1, 2, 3, 5, 6, 8, 9
CHANNELS = {WHITE_IS_ZERO: 1, GREY: 1, RGB: 3, PALETTE: 1, CMYK: 4, LAB: 3, ICC_LAB: 3}
SENSOR_DATA, DNG_VERSION = (32803, 34892), 50706
ORIENTATION, EXTRA_SAMPLES, PROFILE = 274, 338, 34675
PREMULTIPLIED, STRAIGHT = 1, 2
"""Of extra channels. Any other is a saved selection or a spot colour."""
JPEG = (6, 7)

logging.getLogger("tifffile").setLevel(logging.CRITICAL)


def _main_page(path: Path, file: tifffile.TiffFile) -> Any:
    """Some scanners write a thumbnail first, and a raw photo begins with its preview."""
    pages: list[Any] = [page.aspage() for page in file.pages[:4]]
    pages += [inner.aspage() for inner in pages[0].pages or ()]
    if DNG_VERSION in pages[0].tags or any(page.photometric in SENSOR_DATA for page in pages):
        raise WetpaintError(f"{path} is {RAW}.")
    return next((page for page in pages if not page.is_reduced), pages[0])


def _samples(path: Path, page: Any) -> np.ndarray:
    """(H, W, n), whether the file keeps each channel apart or not."""
    if (
        page.dtype is None
        or page.dtype.kind == "c"
        or page.compression not in tifffile.TIFF.DECOMPRESSORS
    ):
        raise WetpaintError(
            f"{path} is a kind of TIFF that is not read: save it with LZW, or as PNG."
        )
    if max(np.add(page.dataoffsets, page.databytecounts)) > path.stat().st_size:
        raise EOFError
    planes = page.asarray(squeeze=False)[:, 0]
    return planes[0] if len(planes) == 1 else np.moveaxis(planes[..., 0], 0, -1)


def _alpha_of(page: Any, colours: int, count: int) -> tuple[int | None, bool]:
    """Its channel, and whether the colours are multiplied by it."""
    kinds = (
        list(page.extrasamples) if EXTRA_SAMPLES in page.tags else [STRAIGHT] * (count > colours)
    )
    index = next((n for n, kind in enumerate(kinds) if kind in (PREMULTIPLIED, STRAIGHT)), None)
    return (None, False) if index is None else (colours + index, kinds[index] == PREMULTIPLIED)


def _as_deep(page: Any, kind: int, strip: np.ndarray) -> np.ndarray:
    """uint16: the colours, and then any alpha."""
    count = CHANNELS[kind]
    (alpha, multiplied), signed = _alpha_of(page, count, strip.shape[2]), strip.dtype.kind == "i"
    top = 1 if strip.dtype.kind == "f" else 2 ** (int(np.max(page.bitspersample)) - signed) - 1
    shares = np.nan_to_num(strip.astype(np.float32)) / top
    colours = shares[..., :count]
    if kind == PALETTE:
        table = page.colormap.T / np.float32(65535 if page.colormap.max() > 255 else 255)
        colours = table[strip[..., 0].astype(np.intp)]
    elif kind == WHITE_IS_ZERO:
        colours = 1 - colours
    elif kind == LAB:  # Its a and b have signs.
        colours[..., 1:] = (colours[..., 1:] + 0.5) % 1
    if alpha is not None:
        opacity = shares[..., alpha : alpha + 1]
        colours = np.dstack(
            [colours / np.maximum(opacity, 1e-6) if multiplied else colours, opacity]
        )
    return (colours.clip(0, 1) * 65535 + 0.5).astype(np.uint16)


def _picture(deep: np.ndarray, kind: int, profile: bytes | None) -> Image.Image:
    """In sRGB, with any alpha."""
    count = 3 if kind == PALETTE else CHANNELS[kind]
    if kind not in (CMYK, LAB, ICC_LAB) and profile and (curves := read_profile(profile)):
        return from_deep(deep, curves)
    levels = ((deep.astype(np.uint32) + 128) // 257).astype(np.uint8)
    mode = {CMYK: "CMYK", LAB: "LAB", ICC_LAB: "LAB"}.get(kind, "RGB" if count == 3 else "L")
    colours = Image.merge(mode, [Image.fromarray(levels[..., c].copy()) for c in range(count)])
    colours.info["icc_profile"] = profile
    return Image.fromarray(np.dstack([srgb_converter(colours)(colours), levels[..., count:]]))


def open_tiff(path: Path, max_pixels: int) -> Image.Image:
    with tifffile.TiffFile(path) as file:
        page = _main_page(path, file)
        if page.imagewidth * page.imagelength > max_pixels:
            raise Image.DecompressionBombError
        kind = RGB if page.photometric == YCBCR and page.compression in JPEG else page.photometric
        if kind == YCBCR:
            return Image.open(path)
        if kind not in CHANNELS:
            raise WetpaintError(f"{path} is a TIFF whose colours are not read: save it as RGB.")
        samples, profile = _samples(path, page), page.tags.valueof(PROFILE)
        size, picture = (page.imagewidth, page.imagelength), None
        for top in range(0, size[1], STRIP_ROWS):
            strip = _picture(_as_deep(page, kind, samples[top : top + STRIP_ROWS]), kind, profile)
            picture = picture or Image.new(strip.mode, size)
            picture.paste(strip, (0, top))
        assert picture
        picture.getexif()[ORIENTATION] = int(page.tags.valueof(ORIENTATION, 1))
        if samples.shape[2] == 1 and samples.dtype.kind != "f":
            picture.info["samples"] = samples[..., 0], kind == PALETTE
        return picture
