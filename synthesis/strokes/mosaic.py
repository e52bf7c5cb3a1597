"""Drawing chunks: a painting's own marks, on the colours of a guide."""

import numpy as np

from ..jit import Records, clamp, inline, kernel, signed, unsigned
from .search import Sources
from .territory import INDEX_BITS, INDEX_MASK, NO_CLAIM

EVEN, HALF = 0x00FF00FF, 0x00800080


@inline
def _mix(a: int, b: int, share: int) -> int:
    """Two pixels as 32-bit words, with `share` 256ths of the second."""
    even = (a & EVEN) * (256 - share) + (b & EVEN) * share + HALF
    odd = (a >> 8 & EVEN) * (256 - share) + (b >> 8 & EVEN) * share + HALF
    return even >> 8 & EVEN | odd & EVEN << 8


@inline
def _mirror(value: int, length: int) -> int:
    """Reflecting at the painting's edge keeps its texture, where clamping would smear it."""
    return clamp(min(abs(value), 2 * length - 2 - abs(value)), length)


@inline
def _marks(
    sources: Sources, guide: np.ndarray, x: int, y: int, slot: int, dx: int, dy: int, freedom: int
) -> int:
    """A pixel of paint, plus the guide's gap from the blurred painting beyond `freedom`."""
    row, column = unsigned(y), unsigned(x)
    u, v = unsigned(_mirror(x + dx, guide.shape[1])), unsigned(_mirror(y + dy, guide.shape[0]))
    word = signed(0)
    for c in range(3):
        level = signed(guide[row, column, c])
        if slot >= 0:
            gap = level - signed(sources.base[unsigned(slot), v, u, c])
            level = signed(sources.paint[unsigned(slot), v, u, c])
            level += gap - min(max(gap, -freedom), freedom)
        word |= clamp(level, 256) << 8 * c
    return word


@inline
def _colour(
    chunks: Records, n: int, x: int, y: int, sources: Sources, guide: np.ndarray, freedom: int
) -> int:
    chunk = chunks[n]
    word = _marks(sources, guide, x, y, chunk.slot, chunk.dx, chunk.dy, freedom)
    if chunk.fade > 0:
        old = _marks(sources, guide, x, y, chunk.old_slot, chunk.old_dx, chunk.old_dy, freedom)
        word = _mix(word, old, int(256 * chunk.fade))
    return word


@kernel
def draw(
    chunks: Records, claims: np.ndarray, top: int, sources: Sources, guide: np.ndarray,
    coverage: np.ndarray, opacity: np.ndarray, left: int, right: int, freedom: int, seam: int,
    out: np.ndarray,
) -> None:  # fmt: skip
    """Paint some columns of the band whose claims are given over `out`, which is (H, W) RGBA words.

    The two nearest chunks vote where their claims are within `seam` of each other.
    """
    width = out.shape[1]
    pad = (claims.shape[2] - width) // 2
    for row in range(claims.shape[1]):
        y = top + row
        for x in range(left, right):
            share = signed(opacity[y, x])
            if not share:
                continue
            first, second = claims[0, row, x + pad], claims[1, row, x + pad]
            if first == NO_CLAIM:
                word = _marks(sources, guide, x, y, signed(-1), x, y, freedom)
            else:
                word = _colour(chunks, signed(first & INDEX_MASK), x, y, sources, guide, freedom)
                lead = (second >> INDEX_BITS) - (first >> INDEX_BITS)
                if second != NO_CLAIM and lead < seam:
                    other = _colour(
                        chunks, signed(second & INDEX_MASK), x, y, sources, guide, freedom
                    )
                    word = _mix(word, other, 128 - 128 * lead // seam)
            word |= signed(coverage[y, x]) << 24
            out[y, x] = _mix(signed(out[y, x]), word, share + (share >> 7))
