"""Drawing a run of pixels from the chunks that claim it."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from ..runs import BYTE, LONG, RUN, SHORT, SHORTS, WORD, WORDS, Colours, Run, each
from ..simd import call, splat
from .territory import INDEX_BITS, INDEX_MASK, NO_CLAIM

OUT, CLAIMS, PIECES, PAINT, BASE, GUIDE, COVERAGE, OPACITY = range(8)
"""The positions of the arrays among `mend_run`'s arguments."""
RGB, LEVELS = ir.VectorType(BYTE, 3 * RUN), ir.VectorType(BYTE, RUN)
PIECE = 7
"""The numbers that describe a chunk: slot, dx and dy, the same before its last move, and
its fade.
"""


def _from_rgb(run: Run, rgb: Any) -> Colours:
    """Alpha is left undefined."""
    return run.parted(run.pick(rgb, [3 * (n // 4) + n % 4 % 3 for n in range(4 * RUN)]))


def _mirrored(run: Run, value: Any, length: Any) -> Any:
    """Reflecting at the painting's edge keeps its texture, where clamping would smear it."""
    make = run.make
    value, last = run.most(value, make.neg(value)), make.sub(length, LONG(1))
    return run.most(run.least(value, make.sub(make.add(last, last), value)), LONG(0))


def _paint_and_base(run: Run, slot: Any, x: Any, y: Any) -> tuple[Colours, Colours]:
    make, (_, height, width, _) = run.make, run.shape(PAINT)
    row = make.mul(make.add(make.mul(slot, height), _mirrored(run, y, height)), width)
    paint, base = cgutils.alloca_once(make, WORDS), cgutils.alloca_once(make, RGB)
    inside = make.icmp_unsigned("<=", x, make.sub(width, LONG(RUN)))
    with make.if_else(inside, likely=True) as (at_once, one_by_one):
        with at_once:
            at = make.add(row, x)
            make.store(run.load(PAINT, make.mul(at, LONG(4)), WORDS), paint)
            make.store(run.load(BASE, make.mul(at, LONG(3)), RGB), base)
        with one_by_one, cgutils.for_range(make, LONG(RUN)) as lane:
            at = make.add(row, _mirrored(run, make.add(x, lane.index), width))
            for source, target, depth in ((PAINT, paint, 4), (BASE, base, 3)):
                pixel = ir.ArrayType(BYTE, depth)
                place = make.gep(make.bitcast(target, pixel.as_pointer()), [lane.index])
                make.store(run.load(source, make.mul(at, LONG(depth)), pixel), place)
    return run.parted(make.load(paint)), _from_rgb(run, make.load(base))


def _marks(run: Run, piece: list[Any], x: Any, y: Any, guide: Colours, freedom: Any) -> Colours:
    """Paint, plus the guide's gap from the blurred painting beyond `freedom`."""
    make, (slot, dx, dy), halves = run.make, piece, []
    paint, base = _paint_and_base(run, run.most(slot, LONG(0)), make.add(x, dx), make.add(y, dy))
    for wanted, marks, blurred in zip(guide, paint, base, strict=True):
        gap = make.sub(wanted, blurred)
        beyond = make.sub(gap, run.least(run.most(gap, make.neg(freedom)), freedom))
        level = run.within(make.add(marks, beyond), 255)
        halves.append(make.select(make.icmp_signed("<", slot, LONG(0)), wanted, level))
    return Colours(*halves)


def _chunk(run: Run, number: Any, x: Any, y: Any, guide: Colours, freedom: Any) -> Colours:
    make, start = run.make, run.make.mul(number, LONG(PIECE))
    piece = [run.load(PIECES, make.add(start, LONG(k)), LONG) for k in range(PIECE)]
    now = _marks(run, piece[:3], x, y, guide, freedom)
    kept = [cgutils.alloca_once_value(make, half) for half in now]
    with make.if_then(make.icmp_signed(">", piece[6], LONG(0))):
        faded = run.mixed(now, _marks(run, piece[3:6], x, y, guide, freedom), run.words(piece[6]))
        for half, place in zip(faded, kept, strict=True):
            make.store(half, place)
    return Colours(*map(make.load, kept))


def _votes(run: Run, at: Any, seam: Any, wanted: Any) -> tuple[list[Any], Any]:
    """Each pixel's two chunks, or -1 where one has no say, and the second one's share."""
    make, (_, rows, width), nobody = run.make, run.shape(CLAIMS), each(WORDS, -1)
    claims = [run.load(CLAIMS, place, WORDS) for place in (at, make.add(at, make.mul(rows, width)))]
    first, second = (make.lshr(claim, each(WORDS, INDEX_BITS)) for claim in claims)
    step = run.words(make.sdiv(LONG(128 << 10), run.most(seam, LONG(1))))
    lost = make.lshr(make.mul(make.sub(second, first), step), each(WORDS, 10))
    share = run.most(make.sub(each(WORDS, 128), lost), each(WORDS, 0))
    share = make.select(
        make.icmp_signed("==", claims[1], each(WORDS, NO_CLAIM)), each(WORDS, 0), share
    )
    last = run.words(make.sub(run.shape(PIECES)[0], LONG(1)))
    chunks = [run.least(make.and_(claim, each(WORDS, INDEX_MASK)), last) for claim in claims]
    voting = wanted, make.and_(wanted, make.icmp_signed(">", share, each(WORDS, 0)))
    return [make.select(*pair, nobody) for pair in zip(voting, chunks, strict=True)], share


def _voted(
    run: Run, chunks: list[Any], share: Any, colours_of: Callable[[Any], Colours]
) -> Colours:
    """Go through the few different chunks in the run, adding each one's part."""
    make, nobody, zero = run.make, each(WORDS, -1), each(WORDS, 0)
    left = [cgutils.alloca_once_value(make, chunk) for chunk in chunks]
    totals = [cgutils.alloca_once_value(make, each(SHORTS, 128)) for _ in range(2)]
    again, done = make.append_basic_block(), make.append_basic_block()
    make.branch(again)
    make.position_at_end(again)
    chunks = [make.load(place) for place in left]
    number = call(make, f"llvm.vector.reduce.smax.v{RUN}i32", WORD, run.most(*chunks))
    weight, shares = zero, (make.sub(each(WORDS, 256), share), share)
    for place, chunk, part in zip(left, chunks, shares, strict=True):
        own = make.icmp_signed("==", chunk, splat(make, number, WORDS))
        weight = make.add(weight, make.select(own, part, zero))
        make.store(make.select(own, nobody, chunk), place)
    for total, half in zip(totals, colours_of(make.sext(number, LONG)), strict=True):
        make.store(make.add(make.load(total), make.mul(half, run.paired(weight, weight))), total)
    make.cbranch(run.all_equal(run.most(*map(make.load, left)), nobody), done, again)
    make.position_at_end(done)
    return Colours(*(make.lshr(make.load(total), each(SHORTS, 8)) for total in totals))


@intrinsic
def _mend_run(
    _typing: Any, out: Any, claims: Any, pieces: Any, paint: Any, base: Any, guide: Any,
    coverage: Any, opacity: Any, claimed: Any, x: Any, y: Any, skip: Any, freedom: Any, seam: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, zero = Run(context, make, signature, values), each(WORDS, 0)
        claimed, x, y, skip, freedom, seam = values[OPACITY + 1 :]
        at = make.add(make.mul(y, run.shape(OUT)[1]), x)
        opacity = make.zext(run.load(OPACITY, at, LEVELS), WORDS)
        skipped = make.icmp_signed("<", each(WORDS, *range(RUN)), run.words(skip))
        opacity = make.select(skipped, zero, make.add(opacity, make.lshr(opacity, each(WORDS, 7))))
        with make.if_then(make.not_(run.all_equal(opacity, zero))):
            wanted = _from_rgb(run, run.load(GUIDE, make.mul(at, LONG(3)), RGB))
            slack = splat(make, make.trunc(freedom, SHORT), SHORTS)
            chunks, share = _votes(run, claimed, seam, make.icmp_signed(">", opacity, zero))
            colours = _voted(run, chunks, share, lambda n: _chunk(run, n, x, y, wanted, slack))
            green = make.and_(make.bitcast(colours.green_alpha, WORDS), each(WORDS, 255))
            alpha = make.zext(run.load(COVERAGE, at, LEVELS), WORDS)
            run.lay(OUT, at, Colours(colours.red_blue, run.paired(green, alpha)), opacity)
        return context.get_dummy_value()

    arrays = out, claims, pieces, paint, base, guide, coverage, opacity
    return types.void(*arrays, *[types.intp] * 6), emit


mend_run = cast(Callable[..., None], _mend_run)
"""(out, claims, pieces, paint, base, guide, coverage, opacity, claimed, x, y, skip, freedom,
seam): paint RUN pixels of `out` from (x, y) on, but for the first `skip`.

All arrays are contiguous. `claimed` is where the run starts in the strongest `claims`. `pieces`
is (N + 1, PIECE) int64, and its last row stands for no chunk.
"""
