"""Bringing pictures and video from their own colour spaces into sRGB."""

import functools
import io
from collections.abc import Callable
from contextlib import suppress

import cv2
import numpy as np
from PIL import Image, ImageCms

PQ, HLG, SRGB = 16, 18, 13
"""Transfer curves and primaries go by their numbers in ITU-T H.273."""
BT2020 = 9
TO_BT709 = {
    BT2020: [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]],
    12: [[1.2249, -0.2249, 0.0], [-0.0421, 1.0421, 0.0], [-0.0196, -0.0786, 1.0983]],
}
WHITE_NITS, KNEE = 203, 0.85
"""HDR's reference white (BT.2408), and the share of it above which highlights are compressed."""


@functools.cache
def _to_light(curve: int) -> np.ndarray:
    """For each 16-bit level: its light, with white at 1. For HLG, the light in the scene."""
    level = np.linspace(0, 1, 65536)
    if curve == PQ:
        root = level ** (1 / 78.84375)
        share = ((root - 0.8359375).clip(0) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578)
        light = share * 10_000 / WHITE_NITS
    elif curve == HLG:
        upper = (np.exp((level - 0.55991073) / 0.17883277) + 0.28466892) / 12
        light = np.where(level <= 0.5, level**2 / 3, upper)
    elif curve == SRGB:
        light = np.where(level <= 0.04045, level / 12.92, ((level + 0.055) / 1.055) ** 2.4)
    else:
        light = level**2.4
    return light.astype(np.float32)


@functools.cache
def _to_levels(curve: int) -> np.ndarray:
    """For 65536 steps of the square root of light: its 8-bit level."""
    light = (np.linspace(0, 1, 65536)) ** 2
    ordinary = _to_light(SRGB if curve == SRGB else 1)
    return np.rint(np.interp(light, ordinary, np.linspace(0, 255, 65536))).astype(np.uint8)


def in_srgb(light: np.ndarray, curve: int = SRGB) -> np.ndarray:
    """An image from linear light. Video keeps its own `curve`, as it does in a player."""
    return _to_levels(curve).take((np.sqrt(light.clip(0, 1)) * 65535).astype(np.uint16))


def needs_converting(primaries: int, curve: int) -> bool:
    return primaries in TO_BT709 or curve in (PQ, HLG)


def converted(deep: np.ndarray, primaries: int, curve: int) -> np.ndarray:
    """An image from (H, W, 3) uint16 in a wide or HDR colour space."""
    light = _to_light(curve).take(deep)
    if curve == HLG:
        luminance = cv2.transform(light, np.array([[0.2627, 0.678, 0.0593]]))
        light *= (luminance**0.2 * (1000 / WHITE_NITS))[..., None]
    if primaries in TO_BT709:
        light = cv2.transform(light, np.array(TO_BT709[primaries]))
    if curve in (PQ, HLG):
        # All three channels are lowered alike, which keeps the hue.
        peak = np.maximum(functools.reduce(np.maximum, cv2.split(light)), np.float32(KNEE))
        over = (peak - KNEE) / (1 - KNEE)
        light *= cv2.merge([(KNEE + (1 - KNEE) * over / (1 + over)) / peak] * 3)
    return in_srgb(light, curve)


def srgb_converter(picture: Image.Image) -> Callable[[Image.Image], np.ndarray]:
    """A function that makes an image of any strip of this picture."""
    mode = "RGB" if picture.mode in ("RGB", "RGBA", "P", "PA") else picture.mode
    mode = "L" if mode in ("1", "LA", "F") or mode.startswith("I") else mode
    transform, tags = None, picture.info.get("nclx_profile") or {}
    space = tags.get("color_primaries", 1), tags.get("transfer_characteristics", SRGB)
    if (profile := picture.info.get("icc_profile")) and mode != "LAB":
        # A profile that does not fit its pixels says nothing about them.
        with suppress(ImageCms.PyCMSError, OSError):
            srgb = ImageCms.createProfile("sRGB")
            transform = ImageCms.buildTransform(io.BytesIO(profile), srgb, mode, "RGB")

    def convert(strip: Image.Image) -> np.ndarray:
        if strip.mode == "F" or strip.mode.startswith("I"):
            levels = np.asarray(strip) * (255 if strip.mode == "F" else 1 / 257)
            strip = Image.fromarray(np.rint(levels).clip(0, 255).astype(np.uint8))
        strip = strip.convert("RGBA") if strip.mode in ("P", "PA") else strip
        if transform:
            return np.asarray(transform.apply(strip.convert(mode)))
        image = np.asarray(strip.convert("RGB"))
        return converted(image * np.uint16(257), *space) if needs_converting(*space) else image

    return convert
