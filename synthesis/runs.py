"""Writing vector instructions, for any processor, that work on a run of RGBA pixels at once."""

from typing import Any, NamedTuple

from llvmlite import ir
from numba.core import cgutils

from .simd import address_of, call, splat

RUN = 16
AHEAD = (1, 24), (2, 24), (3, 0), (4, 0)
"""Rows and columns on from a run, whose pixels are fetched meanwhile. A picture is too large for
the nearer caches, and waiting for it took a third of the time."""
BYTE, SHORT, WORD, LONG = (ir.IntType(bits) for bits in (8, 16, 32, 64))
FLOATS, WORDS = ir.VectorType(ir.FloatType(), RUN), ir.VectorType(WORD, RUN)
SHORTS = ir.VectorType(SHORT, 2 * RUN)


class Colours(NamedTuple):
    """A run's channels as 16-bit numbers. Parting them so needs no shuffle."""

    red_blue: Any
    green_alpha: Any


def each(kind: Any, *values: float) -> Any:
    return ir.Constant(kind, list(values) * (kind.count // len(values)))


class Run:
    """Writes the body of one intrinsic. Its arguments go by their position."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.make, self._context, self._kinds, self._values = (
            builder,
            context,
            signature.args,
            values,
        )

    def address(self, argument: int, at: Any, kind: Any) -> Any:
        array = self._kinds[argument], self._values[argument]
        return address_of(self._context, self.make, *array, at, kind)

    def load(self, argument: int, at: Any, kind: Any) -> Any:
        return self.make.load(self.address(argument, at, kind), align=1)

    def prefetch(self, argument: int, at: Any) -> None:
        """What lies AHEAD of a place. This is only a hint, so it may lie outside the array."""
        for rows, columns in AHEAD:
            ahead = self.make.add(self.make.mul(self.shape(argument)[1], LONG(rows)), LONG(columns))
            address = self.address(argument, self.make.add(at, ahead), BYTE)
            call(self.make, "llvm.prefetch", ir.VoidType(), address, WORD(0), WORD(3), WORD(1))

    def offsets(self, argument: int) -> Any:
        """Where each lane's pixel lies in an array of words, from the first's."""
        return each(WORDS, *range(RUN))

    def pixels(self, argument: int, at: Any) -> Any:
        return self.load(argument, at, WORDS)

    def put(self, argument: int, at: Any, pixels: Any) -> None:
        self.make.store(pixels, self.address(argument, at, WORDS), align=4)

    def shape(self, argument: int) -> list[Any]:
        kind = self._context.make_array(self._kinds[argument])
        array = kind(self._context, self.make, self._values[argument])
        return cgutils.unpack_tuple(self.make, array.shape)

    def words(self, number: Any) -> Any:
        """One number in every lane."""
        return splat(self.make, self.make.trunc(number, WORD), WORDS)

    def along(self, start: Any, step: Any) -> Any:
        """Floats that rise by a step from lane to lane."""
        steps = self.make.fmul(splat(self.make, step, FLOATS), each(FLOATS, *range(RUN)))
        return self.make.fadd(splat(self.make, start, FLOATS), steps)

    def least(self, a: Any, b: Any) -> Any:
        return self.make.select(self.make.icmp_signed("<", a, b), a, b)

    def most(self, a: Any, b: Any) -> Any:
        return self.make.select(self.make.icmp_signed(">", a, b), a, b)

    def within(self, value: Any, top: int) -> Any:
        return self.least(self.most(value, each(value.type, 0)), each(value.type, top))

    def between(self, floats: Any, top: Any) -> Any:
        """From 0 to `top`. What is no number becomes 0."""
        for test, limit in ((">", each(FLOATS, 0)), ("<", top)):
            floats = self.make.select(self.make.fcmp_ordered(test, floats, limit), floats, limit)
        return floats

    def all_equal(self, a: Any, b: Any) -> Any:
        truths = self.make.bitcast(self.make.icmp_signed("==", a, b), SHORT)
        return self.make.icmp_unsigned("==", truths, SHORT(-1))

    def rounded(self, floats: Any) -> Any:
        return self.make.fptosi(call(self.make, f"llvm.rint.v{RUN}f32", FLOATS, floats), WORDS)

    def pick(self, vector: Any, lanes: list[int]) -> Any:
        order = each(ir.VectorType(WORD, len(lanes)), *lanes)
        return self.make.shuffle_vector(vector, vector, order)

    def parted(self, pixels: Any) -> Colours:
        halves = self.make.bitcast(pixels, SHORTS)
        return Colours(
            self.make.and_(halves, each(SHORTS, 255)), self.make.lshr(halves, each(SHORTS, 8))
        )

    def joined(self, colours: Colours) -> Any:
        high = self.make.shl(colours.green_alpha, each(SHORTS, 8))
        return self.make.bitcast(self.make.or_(colours.red_blue, high), WORDS)

    def paired(self, low: Any, high: Any) -> Any:
        """Two numbers for each pixel, laid out like either half of its colours."""
        return self.make.bitcast(self.make.or_(low, self.make.shl(high, each(WORDS, 16))), SHORTS)

    def mixed(self, a: Colours, b: Colours, share: Any) -> Colours:
        """`share` of `b`, over 256. The sum may wrap around on the way, and comes out right."""
        make, eight, share = self.make, each(SHORTS, 8), self.paired(share, share)
        totals = (
            make.add(make.shl(ours, eight), make.mul(make.sub(theirs, ours), share))
            for ours, theirs in zip(a, b, strict=True)
        )
        return Colours(*(make.lshr(make.add(total, each(SHORTS, 128)), eight) for total in totals))

    def neighbours(self, argument: int, column: Any, row: Any) -> list[Colours]:
        """Upper left and right, and lower left and right. Most runs lie side by side."""
        make, found = self.make, [cgutils.alloca_once(self.make, WORDS) for _ in range(4)]
        stride = self.shape(argument)[1]
        places = make.add(make.mul(row, self.words(stride)), column)
        first = make.extract_element(places, WORD(0))
        self.prefetch(argument, make.zext(first, LONG))
        abreast = make.add(splat(make, first, WORDS), self.offsets(argument))
        with make.if_else(self.all_equal(places, abreast)) as (plainly, apart):
            with plainly:
                offsets = LONG(0), LONG(1), stride, make.add(stride, LONG(1))
                for slot, offset in zip(found, offsets, strict=True):
                    at = make.add(make.zext(first, LONG), offset)
                    make.store(self.pixels(argument, at), slot)
            with apart:
                lanes = [make.zext(make.extract_element(places, WORD(n)), LONG) for n in range(RUN)]
                for slots, offset in ((found[:2], LONG(0)), (found[2:], stride)):
                    pairs = ir.Constant(ir.VectorType(LONG, RUN), None)
                    for n, place in enumerate(lanes):
                        pair = self.load(argument, make.add(place, offset), LONG)
                        pairs = make.insert_element(pairs, pair, WORD(n))
                    both = make.bitcast(pairs, ir.VectorType(WORD, 2 * RUN))
                    for side, slot in enumerate(slots):
                        make.store(self.pick(both, [*range(side, 2 * RUN, 2)]), slot)
        return [self.parted(make.load(slot)) for slot in found]

    def sampled(self, argument: int, xs: Any, ys: Any) -> Colours:
        """At places in 256ths of a pixel, as floats. The edge runs on."""
        make, wholes, shares, eight = self.make, [], [], each(WORDS, 8)
        for place, side in zip((xs, ys), reversed(self.shape(argument)), strict=True):
            last = make.shl(make.sub(self.words(side), each(WORDS, 1)), eight)
            place = self.rounded(self.between(place, make.sitofp(last, FLOATS)))
            wholes.append(make.lshr(self.least(place, make.sub(last, each(WORDS, 1))), eight))
            shares.append(make.sub(place, make.shl(wholes[-1], eight)))
        a, b, c, d = self.neighbours(argument, *wholes)
        return self.mixed(self.mixed(a, b, shares[0]), self.mixed(c, d, shares[0]), shares[1])

    def lay(self, argument: int, at: Any, colours: Colours, opacity: Any) -> None:
        """Over the pixels of an array of words. Opacity runs up to 256."""
        self.prefetch(argument, at)
        with self.make.if_else(self.all_equal(opacity, each(WORDS, 256))) as (opaque, sheer):
            with opaque:
                self.put(argument, at, self.joined(colours))
            with sheer:
                under = self.parted(self.pixels(argument, at))
                self.put(argument, at, self.joined(self.mixed(under, colours, opacity)))
