"""Laying a run of RGBA pixels from one of the pieces that meet between four nodes."""

from collections.abc import Callable
from typing import Any, cast

from numba.core import cgutils, types
from numba.extending import intrinsic

from ..runs import FLOATS, LONG, RUN, SHORTS, WORDS, Colours, Run, each
from ..simd import splat

OUT, PAINT, PLANES = 0, 4, 5
"""The positions of the arrays among `piece_run`'s arguments."""
U, V, RED, GREEN, BLUE, WEIGHT, OPACITY = range(7)
"""A piece's planes: its place in the paint in 256ths of a pixel, its tint, and its weight against
the other pieces. The last is that of them all, and is the first piece's alone."""
MOST_PIECES = 4


def _tinted(run: Run, colours: Colours, red: Any, green: Any, blue: Any) -> Colours:
    make = run.make
    red, green, blue = (make.and_(run.rounded(c), each(WORDS, 0xFFFF)) for c in (red, green, blue))
    tints = run.paired(red, blue), make.bitcast(green, SHORTS)
    return Colours(*(run.within(make.add(*pair), 255) for pair in zip(colours, tints, strict=True)))


@intrinsic
def _piece_run(
    _typing: Any, out: Any, at: Any, first: Any, stop: Any, paint: Any, planes: Any, count: Any,
    start: Any, step: Any, down: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run = Run(context, make, signature, values)
        _, at, first, stop, _, _, count, start, step, down = values
        lanes = each(WORDS, *range(RUN))
        across = run.along(start, step)

        def plane(piece: Any, number: int) -> Any:
            base = make.add(make.mul(piece, LONG(4 * (OPACITY + 1))), LONG(4 * number))
            a, b, c, d = (
                run.load(PLANES, make.add(base, LONG(k)), FLOATS.element) for k in range(4)
            )
            left, slope = (make.fadd(p, make.fmul(down, q)) for p, q in ((a, c), (b, d)))
            return make.fadd(
                splat(make, left, FLOATS), make.fmul(splat(make, slope, FLOATS), across)
            )

        def painted(piece: Any) -> Colours:
            colours = run.sampled(PAINT, plane(piece, U), plane(piece, V))
            return _tinted(run, colours, *(plane(piece, n) for n in (RED, GREEN, BLUE)))

        def weight(piece: Any) -> Any:
            """Its square, which keeps a seam narrow."""
            plain = plane(piece, WEIGHT)
            return make.fadd(make.fmul(plain, plain), each(FLOATS, 1e-9))

        def in_256ths(share: Any) -> Any:
            return run.within(run.rounded(make.fmul(share, each(FLOATS, 256))), 256)

        mix = cgutils.alloca_once_value(make, run.joined(painted(LONG(0))))
        total = cgutils.alloca_once_value(make, weight(LONG(0)))
        with cgutils.for_range(make, count, LONG(1)) as loop:
            own = weight(loop.index)
            make.store(make.fadd(make.load(total), own), total)
            share = in_256ths(make.fdiv(own, make.load(total)))
            make.store(
                run.joined(run.mixed(run.parted(make.load(mix)), painted(loop.index), share)), mix
            )
        inside = make.and_(
            make.icmp_signed(">=", lanes, run.words(first)),
            make.icmp_signed("<", lanes, run.words(stop)),
        )
        opacity = make.select(inside, in_256ths(plane(LONG(0), OPACITY)), each(WORDS, 0))
        alpha = make.and_(run.load(OUT, at, WORDS), each(WORDS, -(1 << 24)))
        pixels = make.or_(make.and_(make.load(mix), each(WORDS, 0xFFFFFF)), alpha)
        run.lay(OUT, at, run.parted(pixels), opacity)
        return context.get_dummy_value()

    index, real = types.intp, types.float32
    return types.void(out, index, index, index, paint, planes, index, real, real, real), emit


piece_run = cast(Callable[..., None], _piece_run)
"""(out, at, first, stop, paint, planes, count, start, step, down): lay some of RUN pixels.

`out` has RUN words from `at` on, of which those from `first` to before `stop` are laid. Their alpha
stays. `planes` is (pieces, 7, 4) float32, and `count` of those are used. Each plane is bilinear
between the nodes: at the first, across, down, and both. The run's first word lies `start` of the
way across and each next one `step` more, and all lie `down` of the way down.
"""
