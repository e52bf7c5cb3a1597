"""Comparing and steadying the pictures that guide fresh paint. They are (H, W) RGBA words."""

from typing import Any

import numpy as np

from ..jit import inline, kernel

_int = np.int32
Word = Any
"""One uint32."""


@inline
def _level(word: np.uint32, channel: int) -> np.int32:
    return _int((word >> 8 * channel) & 255)


@inline
def _between(a: Word, b: Word, share: Word) -> np.uint32:
    """Two words mixed, two channels at a time. `share` is that of `b`, over 256."""
    rest, low = np.uint32(256 - share), np.uint32(0x00FF00FF)
    even = np.uint32((a & low) * rest + (b & low) * share + 0x00800080)
    odd = np.uint32(((a >> 8) & low) * rest + ((b >> 8) & low) * share + 0x00800080)
    return np.uint32((even >> 8) & low | odd & ~low)


@kernel
def cell_gaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """float32 at half the size: the mean, over each 2x2 pixels, of the widest gap in colour."""
    gaps, row = np.zeros((len(a) // 2, a.shape[1] // 2), np.float32), np.empty(a.shape[1], np.int32)
    for y in range(2 * len(gaps)):
        ours, theirs, out = a[y], b[y], gaps[y // 2]
        for x in range(len(row)):
            worst = _int(0)
            for c in range(3):
                worst = max(worst, _int(abs(_int(_level(ours[x], c) - _level(theirs[x], c)))))
            row[x] = worst
        for x in range(len(out)):
            out[x] += np.float32(row[2 * x] + row[2 * x + 1]) * np.float32(0.25)
    return gaps


@kernel
def steady(draft: np.ndarray, past: np.ndarray, memory: int, levels: int) -> None:
    """Mix up to `memory` 256ths of the aligned `past` into the draft, as far as they agree."""
    words, before = draft.reshape(-1), past.reshape(-1)
    most, slope = _int(memory), _int(memory // levels)
    for n in range(len(words)):
        ours, theirs, gap = words[n], before[n], _int(0)
        for c in range(4):
            one, other = _level(ours, c), _level(theirs, c)
            gap = max(gap, _int(one - other), _int(other - one))
        words[n] = _between(ours, theirs, np.uint32(max(_int(most - _int(gap * slope)), _int(0))))
