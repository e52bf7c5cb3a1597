"""Brush strokes that drag the colour under them. Pictures are (H, W) RGBA words."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from ..jit import Records, clamp, inline, kernel, nearest, signed, unsigned
from ..runs import BYTE, FLOATS, RUN, WORDS, Run, each
from ..simd import splat

NO_DRAG = 0x88


@intrinsic
def _drag_run(_typing: Any, line: Any, draft: Any, drags: Any, x: Any, y: Any, step: Any) -> Any:
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, (x, y, step) = Run(context, make, signature, values), values[3:]
        both = make.zext(run.load(2, x, ir.VectorType(BYTE, RUN)), WORDS)
        with make.if_then(make.not_(run.all_equal(both, each(WORDS, NO_DRAG)))):
            nibbles = make.and_(both, each(WORDS, 15)), make.lshr(both, each(WORDS, 4))
            pixels, places = (make.add(run.words(x), each(WORDS, *range(RUN))), run.words(y)), []
            for nibble, pixel in zip(nibbles, pixels, strict=True):
                steps = make.sitofp(make.sub(nibble, each(WORDS, 8)), FLOATS)
                start = make.sitofp(make.shl(pixel, each(WORDS, 8)), FLOATS)
                places.append(make.fadd(start, make.fmul(steps, splat(make, step, FLOATS))))
            run.lay(0, x, run.sampled(1, *places), each(WORDS, 256))
        return context.get_dummy_value()

    return types.void(line, draft, drags, types.intp, types.intp, types.float32), emit


drag_run = cast(Callable[..., None], _drag_run)
"""(line, draft, drags, x, y, step): RUN pixels of the draft's row `y`. `step` is in 256ths."""


@inline
def _list_fresh_runs(
    runs: np.ndarray, owners: np.ndarray, fresh: np.ndarray, starts: np.ndarray
) -> int:
    """For a row of owners. A run is its start, its stop and its chunk."""
    total = 0
    for i in range(len(owners)):
        if fresh[i // 2]:
            if i == 0 or not fresh[(i - 1) // 2] or owners[i] != owners[i - 1]:
                runs[total, 0], runs[total, 2] = starts[i], owners[i]
                total += 1
            runs[total - 1, 1] = starts[i + 1]
    return total


@kernel
def dragged(
    draft: np.ndarray, fresh: np.ndarray, marks: np.ndarray, chunks: Records, owners: np.ndarray,
    step: float,
) -> np.ndarray:  # fmt: skip
    """The draft, with each pixel's colour fetched from where its brush stroke began.

    The halves of the marks' alpha say how far across and down that is, in `step`s from 8. Cells
    that are not `fresh` stay as they are.
    """
    out, (height, width), count = draft.copy(), draft.shape, owners.shape[1]
    shifts = np.empty((len(chunks), 2), np.int64)
    for n in range(len(chunks)):
        shifts[n, 0] = nearest((chunks[n].u - chunks[n].x) * marks.shape[1] / count)
        shifts[n, 1] = nearest((chunks[n].v - chunks[n].y) * len(marks) / len(owners))
    columns = np.arange(width) * marks.shape[1] // width
    starts = (np.arange(count + 1) * width + count - 1) // count
    line, drags = np.empty(width + RUN, np.uint32), np.empty(width + RUN, np.uint8)
    runs, listed, total = np.empty((count, 3), np.int64), -1, 0
    for y in range(height if min(height, width) > 1 else 0):
        cell_row = y * len(owners) // height
        if cell_row != listed:
            total = _list_fresh_runs(runs, owners[cell_row], fresh[cell_row // 2], starts)
            listed = cell_row
        if not total:
            continue
        drags[:], row, mark_row = NO_DRAG, out[y], y * len(marks) // height
        for k in range(total):
            across, down = shifts[runs[k, 2], 0], shifts[runs[k, 2], 1]
            source = marks[clamp(mark_row + down, len(marks))]
            for x in range(unsigned(runs[k, 0]), unsigned(runs[k, 1])):
                drags[x] = source[unsigned(clamp(columns[x] + across, len(source)))] >> 24
        for x in range(unsigned(width)):
            line[x] = row[x]
        for x in range(0, width, RUN):
            drag_run(line, draft, drags, signed(x), y, np.float32(256 * step))
        for x in range(unsigned(width)):
            row[x] = line[x]
    return out
