"""Sampling a run of RGBA pixels along a straight line of a texture, through a matte."""

from collections.abc import Callable
from typing import Any, cast

from numba.core import cgutils, types
from numba.extending import intrinsic

from ..runs import FLOATS, RUN, WORDS, Colours, Run, each
from ..simd import splat

OUT, TEXTURE, MATTE = 0, 3, 4
"""The positions of the arrays among `texture_run`'s arguments."""
EDGE = 2.5
"""How many times sharper than its matte an edge is drawn."""


def _cover(run: Run, soft: Colours, inner: Any, outer: Any) -> Any:
    """In 256ths, from the matte's three channels and the shares of the last two."""
    make, pixels = run.make, run.joined(soft)
    own, on_body, in_room = (
        make.sitofp(make.and_(make.lshr(pixels, each(WORDS, 8 * c)), each(WORDS, 255)), FLOATS)
        for c in range(3)
    )
    level = own
    for other in (make.fmul(on_body, inner), make.fmul(in_room, outer)):
        level = make.select(make.fcmp_ordered(">", other, level), other, level)
    sharp = make.fmul(make.fsub(level, each(FLOATS, 127.5)), each(FLOATS, EDGE))
    return run.within(run.rounded(make.fadd(sharp, each(FLOATS, 128))), 256)


@intrinsic
def _texture_run(
    _typing: Any, out: Any, at: Any, count: Any, texture: Any, matte: Any, solid: Any, starts: Any,
    steps: Any, inner: Any, opacity: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run = Run(context, make, signature, values)
        _, at, count, _, _, solid, starts, steps, inner, opacity = values
        lines = zip(*(cgutils.unpack_tuple(make, each) for each in (starts, steps)), strict=True)
        u, v, s, t, outer = (run.along(*line) for line in lines)
        inside = make.icmp_signed("<", each(WORDS, *range(RUN)), run.words(count))
        share = cgutils.alloca_once(make, WORDS)
        make.store(make.select(inside, run.words(opacity), each(WORDS, 0)), share)
        with make.if_then(make.not_(solid)):
            cover = _cover(run, run.sampled(MATTE, s, t), splat(make, inner, FLOATS), outer)
            make.store(make.lshr(make.mul(make.load(share), cover), each(WORDS, 8)), share)
        with make.if_then(make.not_(run.all_equal(make.load(share), each(WORDS, 0)))):
            run.lay(OUT, at, run.sampled(TEXTURE, u, v), make.load(share))
        return context.get_dummy_value()

    index, line = types.intp, types.UniTuple(types.float32, 5)
    kinds = out, index, index, texture, matte, types.boolean, line, line, types.float32, index
    return types.void(*kinds), emit


texture_run = cast(Callable[..., None], _texture_run)
"""(out, at, count, texture, matte, solid, starts, steps, inner, opacity): lay up to RUN pixels.

`out` must have RUN words from `at` on. `starts` and `steps` give x and y in the texture and in the
matte, in 256ths of a pixel, and the share of the matte's third channel. `inner` is the share of its
second, and `opacity` runs up to 256. Where the run is `solid`, the matte is not read.
"""
