"""Pictures of over 8 bits, brought into sRGB before they are cut to 8."""

from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from .colour import SRGB, converted, in_srgb, needs_converting
from .profiles import Profile, read_profile

STRIP_ROWS = 512


def from_deep(
    pixels: np.ndarray, profile: Profile | None, space: tuple[int, int] = (1, SRGB)
) -> Image.Image:
    """From grey, RGB or either with alpha, in uint16 or in floats up to 1."""
    pixels = pixels.reshape(*pixels.shape[:2], -1)
    count = pixels.shape[2]
    out = np.empty((*pixels.shape[:2], 3 + (count in (2, 4))), np.uint8)
    for top in range(0, len(pixels), STRIP_ROWS):
        strip, rows = pixels[top : top + STRIP_ROWS], out[top : top + STRIP_ROWS]
        if strip.dtype != np.uint16:
            strip = (np.nan_to_num(strip).clip(0, 1) * 65535 + 0.5).astype(np.uint16)
        colours = np.ascontiguousarray(strip[..., [0, 1, 2] if count > 2 else [0, 0, 0]])
        rows[..., :3] = in_srgb(profile.light(colours)) if profile else converted(colours, *space)
        if count in (2, 4):
            rows[..., 3] = strip[..., -1] >> 8
    return Image.fromarray(out)


def open_dpx(path: Path, max_pixels: int) -> Image.Image:
    """It is taken as it stands."""
    import av

    with (
        path.open("rb") as file,
        av.open(file, "r", "dpx_pipe", {"max_pixels": str(2 * max_pixels)}) as container,
    ):
        frame = next(container.decode(video=0))
    has_alpha = any(part.is_alpha for part in frame.format.components)
    pixels = frame.to_ndarray(format="rgba64le" if has_alpha else "rgb48le")
    return from_deep(pixels, None)


def _decoded(path: Path) -> np.ndarray | None:
    """With the channels in Pillow's order, and not turned."""
    pixels = cv2.imdecode(np.fromfile(path, np.uint8), cv2.IMREAD_UNCHANGED)
    if pixels is None or pixels.dtype != np.uint16:
        return None
    return (
        pixels[..., [2, 1, 0, 3][: pixels.shape[2]]]
        if pixels.ndim == 3 and pixels.shape[2] > 2
        else pixels
    )


def with_all_its_depth(path: Path, file: Image.Image) -> Image.Image:
    """The file itself, unless cutting it to 8 bits first would show as bands."""
    info, tags = file.info, file.info.get("nclx_profile") or {}
    profile = read_profile(info["icc_profile"]) if info.get("icc_profile") else None
    if not info.keys() & {"icc_profile", "srgb"} and info.get("gamma", 0) > 0.6:
        profile = Profile.of_gamma(1 / info["gamma"])
    space = tags.get("color_primaries", 1), tags.get("transfer_characteristics", SRGB)
    if (
        file.format == "HEIF"
        and info.get("bit_depth", 8) > 8
        and (profile or needs_converting(*space))
    ):
        import pillow_heif

        pixels = np.asarray(pillow_heif.open_heif(path, convert_hdr_to_8bit=False))
        return from_deep(pixels, profile, space)
    if not profile or file.format != "PNG":
        return file
    with path.open("rb") as raw:
        depth = raw.read(25)[24]
    if depth <= 8 or (pixels := _decoded(path)) is None:
        return file
    picture = from_deep(pixels, profile)
    picture.getexif()[0x0112] = file.getexif().get(0x0112, 1)
    return picture
