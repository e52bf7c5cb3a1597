"""Drawing chunks: a painting's own marks, on the colours of a guide."""

import numpy as np

from ..jit import Records, kernel
from ..runs import RUN
from .mosaic_runs import PIECE, mend_run
from .search import Sources
from .territory import claim

BAND = 32
"""Rows whose claims are found at a time, so that those stay in the processor's cache."""


@kernel
def draw(
    out: np.ndarray, chunks: Records, cones: np.ndarray, sources: Sources, guide: np.ndarray,
    coverage: np.ndarray, opacity: np.ndarray, box: tuple[int, int, int, int], freedom: int,
    seam: int,
) -> None:  # fmt: skip
    """Paint over `out`, which is (H, W) RGBA words, within a left, top, right and bottom.

    The two nearest chunks vote where their claims are within `seam` of each other.
    """
    (left, top, right, bottom), width, pad = box, out.shape[1], cones.shape[1] // 2
    pieces, paint, base = np.zeros((len(chunks) + 1, PIECE), np.int64), sources.paint, sources.base
    pieces[-1, 0] = -1
    for n in range(len(chunks)):
        chunk, piece = chunks[n], pieces[n]
        piece[0], piece[1], piece[2], piece[6] = chunk.slot, chunk.dx, chunk.dy, 256 * chunk.fade
        piece[3], piece[4], piece[5] = chunk.old_slot, chunk.old_dx, chunk.old_dy
    start = min(left, max(right - RUN, 0))
    span = max(right - start, RUN)
    claims = np.empty((2, BAND, span + 4 * pad), np.int32)
    for band in range(top, bottom if width >= RUN else top, BAND):
        claim(claims, chunks, cones, start - 2 * pad, band)
        for y in range(band, min(band + BAND, bottom)):
            for wanted in range(left, right, RUN):
                x = min(wanted, start + span - RUN)  # The last run steps back, to stay inside.
                at = (y - band) * claims.shape[2] + x - start + 2 * pad
                mend_run(
                    out, claims, pieces, paint, base, guide, coverage, opacity,
                    at, x, y, wanted - x, freedom, seam,
                )  # fmt: skip
