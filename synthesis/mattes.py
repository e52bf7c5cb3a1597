"""Laying a picture behind whoever a matte holds."""

import numpy as np

from .jit import exact_kernel, inline, unsigned

EDGE_GAIN = 2
"""A matte is enlarged from a small one, and its edge made so many times as steep."""


@inline
def _scaled(word: np.uint32, share: np.uint32) -> np.uint32:
    """All four channels, by 256ths."""
    even = np.uint32(0x00FF00FF)
    eight = np.uint32(8)
    low = np.uint32(np.uint32(word & even) * share) >> eight
    high = np.uint32(np.uint32((word >> eight) & even) * share)
    return np.uint32((low & even) | (high & ~even))


@exact_kernel
def lay_behind(
    out: np.ndarray, pixels: np.ndarray, left: int, top: int, matte: np.ndarray, erases: bool
) -> None:
    """Premultiplied RGBA words over `out`, as far as the uint8 `matte` of its size lets them.

    If it `erases`, they take the place of what was there, even where they are clear.
    """
    solid = np.uint32(0xFF000000 if erases else 0)
    start = max(left, 0)
    stop = min(left + pixels.shape[1], out.shape[1], matte.shape[1])
    for y in range(max(top, 0), min(top + len(pixels), len(out), len(matte))):
        row = out[y, start:stop]
        own = pixels[y - top, start - left :]
        held = matte[y, start:stop]
        for x in range(unsigned(max(stop - start, 0))):
            steep = np.int32(128 + EDGE_GAIN * (128 - np.int32(held[x])))
            share = np.uint32(min(max(steep, np.int32(0)), np.int32(256)))
            cover = np.uint32(np.uint32((own[x] | solid) >> np.uint32(24)) * share) >> np.uint32(8)
            kept = np.uint32(256 - cover - (cover >> np.uint32(7)))
            row[x] = _scaled(own[x], share) + _scaled(row[x] | solid, kept)
