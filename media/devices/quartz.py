"""What macOS must be asked before its screen can be read rightly."""

import ctypes
import functools
import io
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from PIL import Image, ImageCms

FRAMEWORKS = "/System/Library/Frameworks"
POINTER = ctypes.c_void_p


@functools.cache
def _function(name: str, result: Any, *arguments: Any) -> Callable[..., Any]:
    framework = "CoreGraphics" if name.startswith("CG") else "CoreFoundation"
    function = getattr(ctypes.CDLL(f"{FRAMEWORKS}/{framework}.framework/{framework}"), name)
    function.restype, function.argtypes = result, arguments
    return function


@functools.cache
def _ask_once() -> None:
    _function("CGRequestScreenCaptureAccess", ctypes.c_bool)()


def may_read_screen() -> bool:
    """Without permission, macOS gives a desktop with no windows on it, and no error."""
    if _function("CGPreflightScreenCaptureAccess", ctypes.c_bool)():
        return True
    _ask_once()
    return False


def display_profile() -> bytes:
    """The main display's, in whose colours a screenshot comes."""
    display = _function("CGMainDisplayID", ctypes.c_uint32)()
    space = _function("CGDisplayCopyColorSpace", POINTER, ctypes.c_uint32)(display)
    data, profile = space and _function("CGColorSpaceCopyICCData", POINTER, POINTER)(space), b""
    if data:
        length = _function("CFDataGetLength", ctypes.c_long, POINTER)(data)
        profile = ctypes.string_at(_function("CFDataGetBytePtr", POINTER, POINTER)(data), length)
    for held in filter(None, (data, space)):
        _function("CFRelease", None, POINTER)(held)
    return profile


@functools.lru_cache(2)
def _transform(profile: bytes) -> ImageCms.ImageCmsTransform | None:
    with suppress(ImageCms.PyCMSError, OSError):
        return ImageCms.buildTransform(
            io.BytesIO(profile), ImageCms.createProfile("sRGB"), "RGB", "RGB"
        )


def in_srgb(shot: np.ndarray) -> np.ndarray:
    transform = _transform(display_profile())
    return np.array(transform.apply(Image.fromarray(shot))) if transform else shot
