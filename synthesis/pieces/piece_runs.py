"""Laying two short rows of RGBA pixels from the pieces that meet between four nodes."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from ..runs import FLOATS, LONG, RUN, SHORTS, WORD, WORDS, Colours, Run, each
from ..simd import splat

OUT, PAINT, PLANES = 0, 4, 5
"""The positions of the arrays among `piece_run`'s arguments."""
U, V, RED, GREEN, BLUE, WEIGHT, OPACITY = range(7)
"""A piece's planes: its place in the paint in 256ths of a pixel, its tint, and its weight against
the other pieces. The last is that of them all, and is the first piece's alone."""
MOST_PIECES = 4
ROW = RUN // 2
ROW_WORDS = ir.VectorType(WORD, ROW)
LOWER = [lane // ROW for lane in range(RUN)]


class _TwoRows(Run):
    """Nodes are closer than a run is long, so its second half lies under its first."""

    below: Any
    """From a pixel of `out` to the one under it."""

    def _stride(self, argument: int) -> Any:
        return self.below if argument == OUT else self.shape(argument)[1]

    def offsets(self, argument: int) -> Any:
        rows = self.make.mul(self.words(self._stride(argument)), each(WORDS, *LOWER))
        return self.make.add(rows, each(WORDS, *range(ROW)))

    def pixels(self, argument: int, at: Any) -> Any:
        starts = at, self.make.add(at, self._stride(argument))
        upper, lower = (self.load(argument, start, ROW_WORDS) for start in starts)
        return self.make.shuffle_vector(upper, lower, each(WORDS, *range(RUN)))

    def put(self, argument: int, at: Any, pixels: Any) -> None:
        """The upper row goes last, and so stays if the two are one."""
        for start, lane in (self.make.add(at, self._stride(argument)), ROW), (at, 0):
            row = self.pick(pixels, [*range(lane, lane + ROW)])
            self.make.store(row, self.address(argument, start, ROW_WORDS), align=4)


def _tinted(run: Run, colours: Colours, red: Any, green: Any, blue: Any) -> Colours:
    make = run.make
    red, green, blue = (make.and_(run.rounded(c), each(WORDS, 0xFFFF)) for c in (red, green, blue))
    tints = run.paired(red, blue), make.bitcast(green, SHORTS)
    return Colours(*(run.within(make.add(*pair), 255) for pair in zip(colours, tints, strict=True)))


@intrinsic
def _piece_run(
    _typing: Any, out: Any, at: Any, first: Any, stop: Any, paint: Any, planes: Any, count: Any,
    start: Any, step: Any, down: Any, below: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run = _TwoRows(context, make, signature, values)
        _, at, first, stop, _, _, count, start, step, down, run.below = values
        lanes = each(WORDS, *range(ROW))
        across = run.pick(run.along(start, step), 2 * [*range(ROW)])
        downs = run.pick(run.along(down, step), LOWER)

        def plane(piece: Any, number: int) -> Any:
            base = make.add(make.mul(piece, LONG(4 * (OPACITY + 1))), LONG(4 * number))
            terms = (run.load(PLANES, make.add(base, LONG(k)), FLOATS.element) for k in range(4))
            a, b, c, d = (splat(make, term, FLOATS) for term in terms)
            left, slope = (make.fadd(p, make.fmul(downs, q)) for p, q in ((a, c), (b, d)))
            return make.fadd(left, make.fmul(slope, across))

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
        alpha = make.and_(run.pixels(OUT, at), each(WORDS, -(1 << 24)))
        pixels = make.or_(make.and_(make.load(mix), each(WORDS, 0xFFFFFF)), alpha)
        run.lay(OUT, at, run.parted(pixels), opacity)
        return context.get_dummy_value()

    index, real = types.intp, types.float32
    return types.void(out, index, index, index, paint, planes, index, real, real, real, index), emit


piece_run = cast(Callable[..., None], _piece_run)
"""(out, at, first, stop, paint, planes, count, start, step, down, below): lay some of RUN pixels.

`out` has ROW words from `at` on, and as many `below` words later, which is 0 for a single row. Of
each row, those from `first` to before `stop` are laid. Their alpha stays.
`planes` is (pieces, 7, 4) float32, and `count` of those are used. Each plane is bilinear
between the nodes: at the first, across, down, and both. The run's first word lies `start` of the
way across and each next one `step` more, and the upper row lies `down` of the way down.
"""
