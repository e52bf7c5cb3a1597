"""Sampling a run of RGBA pixels through a field, and laying it over a picture."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from ..runs import FLOATS, LONG, RUN, SHORTS, WORD, WORDS, Colours, Run, each
from ..simd import call, splat

OUT, SOURCE, PLANES, TINT = 0, 2, 3, 10
"""The positions of the arrays among `blend_run`'s arguments."""


def _split(run: Run, place: Any, side: Any, snap: Any) -> tuple[Any, Any]:
    """From 256ths of a pixel: a whole pixel, mirrored at the edges, and the next one's share."""
    make, eight, half = run.make, each(WORDS, 8), each(WORDS, 128)
    last = make.shl(make.sub(run.words(side), each(WORDS, 1)), eight)
    place = call(make, f"llvm.abs.v{RUN}i32", WORDS, place, ir.IntType(1)(0))
    place = run.most(run.least(place, make.sub(make.add(last, last), place)), each(WORDS, 0))
    whole = make.lshr(run.least(place, make.sub(last, each(WORDS, 1))), eight)
    off = make.sub(make.sub(place, make.shl(whole, eight)), half)
    return whole, run.within(make.add(make.shl(off, snap), half), 256)


def _lit(run: Run, colours: Colours, gain: Any) -> Colours:
    """`gain` is in 256ths."""
    make, wide = run.make, ir.VectorType(WORD, 2 * RUN)
    tints = (splat(make, run.load(TINT, LONG(c), ir.FloatType()), FLOATS) for c in range(3))
    red, green, blue = (run.within(run.rounded(make.fmul(gain, tint)), 32767) for tint in tints)
    factors, halves = (run.paired(red, blue), run.paired(green, each(WORDS, 256))), []
    for half, factor in zip(colours, factors, strict=True):
        fine = make.or_(make.shl(half, each(SHORTS, 8)), each(SHORTS, 128))
        product = make.lshr(
            make.mul(make.zext(fine, wide), make.zext(factor, wide)), each(wide, 16)
        )
        halves.append(run.least(make.trunc(product, SHORTS), each(SHORTS, 255)))
    return Colours(*halves)


@intrinsic
def _blend_run(
    _typing: Any, out: Any, at: Any, source: Any, planes: Any, upper: Any, lower: Any, t: Any,
    x: Any, y: Any, snap: Any, tint: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run = Run(context, make, signature, values)
        _, at, _, _, upper, lower, t, x, y, snap, _ = values

        def plane(number: int) -> Any:
            _, rows, width = run.shape(PLANES)
            lines = (make.add(make.mul(rows, LONG(number)), row) for row in (upper, lower))
            a, b = (run.load(PLANES, make.add(make.mul(n, width), x), FLOATS) for n in lines)
            return make.fadd(a, make.fmul(splat(make, t, FLOATS), make.fsub(b, a)))

        def place(number: int, pixels: Any, side: Any) -> tuple[Any, Any]:
            fine = make.add(run.rounded(plane(number)), make.shl(pixels, each(WORDS, 8)))
            return _split(run, fine, side, run.words(snap))

        opacity, (height, width) = run.within(run.rounded(plane(2)), 256), run.shape(SOURCE)
        with make.if_then(make.not_(run.all_equal(opacity, each(WORDS, 0)))):
            column, across = place(0, make.add(run.words(x), each(WORDS, *range(RUN))), width)
            row, down = place(1, run.words(y), height)
            a, b, c, d = run.neighbours(SOURCE, column, row)
            colours = run.mixed(run.mixed(a, b, across), run.mixed(c, d, across), down)
            with make.if_else(make.icmp_signed("==", run.shape(TINT)[0], LONG(0))) as (plain, lit):
                with plain:
                    run.lay(OUT, at, colours, opacity)
                with lit:
                    run.lay(OUT, at, _lit(run, colours, plane(3)), opacity)
        return context.get_dummy_value()

    index = types.intp
    arguments = out, index, source, planes, index, index, types.float32, index, index, index, tint
    return types.void(*arguments), emit


blend_run = cast(Callable[..., None], _blend_run)
"""(out, at, source, planes, upper, lower, t, x, y, snap, tint): lay RUN pixels from `at` on.

`out` and `source` are (H, W) uint32, and `at` counts from the start of `out`. The (4, h, w) float32
`planes` hold x and y shifts, opacity and gain, all in 256ths. They are read from column `x`, a
share `t` from row `upper` to `lower`. `tint` is three float32 for the gain, or none for no gain.
"""
