"""Pixels on their way into and out of a network that folds each 2x2 of them into one."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from .jit import kernel
from .runs import BYTE, FLOATS, LONG, RUN, WORD, Run, each


@kernel
def centre(out: np.ndarray, image: np.ndarray, middle: float) -> None:
    """Fill float32 `out` with a uint8 picture of its shape, so that levels run from -1 to 1."""
    values, levels, scale = out.reshape(-1), image.reshape(-1), np.float32(1 / middle)
    for n in range(len(values)):
        values[n] = np.float32(levels[n]) * scale - np.float32(1)


@intrinsic
def _unfold(_typing: Any, out: Any, upper: Any, lower: Any, folds: Any, at: Any) -> Any:
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, at = Run(context, make, signature, values), values[4]
        stride, around = make.mul(run.shape(3)[1], LONG(RUN)), each(FLOATS, 0)
        for row in make.sub(at, stride), at, make.add(at, stride):
            left, middle, right = (
                run.load(3, make.add(row, LONG(n * RUN)), FLOATS) for n in (-1, 0, 1)
            )
            around = make.fadd(around, make.fadd(make.fadd(left, right), middle))
        total = around
        for apart in 4, 8:
            total = make.fadd(total, run.pick(total, [n ^ apart for n in range(RUN)]))
        grid = make.fsub(around, make.fmul(total, each(FLOATS, 1 / 4)))
        levels = make.fsub(run.load(3, at, FLOATS), make.fmul(grid, each(FLOATS, 1 / 9)))
        levels = run.rounded(run.between(levels, each(FLOATS, 255)))
        pairs = make.bitcast(make.trunc(levels, ir.VectorType(BYTE, RUN)), ir.VectorType(LONG, 2))
        for n in 0, 1:
            pair = make.extract_element(pairs, WORD(n))
            make.store(pair, run.address(0, values[1 + n], LONG), align=1)
        return context.get_dummy_value()

    return types.void(out, types.intp, types.intp, folds, types.intp), emit


unfold = cast(Callable[..., None], _unfold)
"""(out, upper, lower, folds, at): one fold's pixels, less the grid that its neighbours share."""


@kernel
def unfolded(folds: np.ndarray, rim: int, width: int, height: int) -> np.ndarray:
    """(height, width, 4) uint8 from (h, w, 16) float32 levels, less an even `rim` of 2 or more.

    A fold holds its upper two RGBA pixels, and then its lower two. What the four differ by in every
    fold around is taken out.
    """
    rows, columns = (height + 1) // 2, (width + 1) // 2
    out = np.empty((2 * rows, 2 * columns, 4), np.uint8)
    for y in range(rows):
        first = (y + rim // 2) * folds.shape[1] + rim // 2
        for x in range(columns):
            upper = 8 * (2 * y * columns + x)
            unfold(out, upper, upper + 8 * columns, folds, RUN * (first + x))
    return np.ascontiguousarray(out[:height, :width])
