"""Sampling and blending a run of RGBA pixels at once, as vector operations for any processor."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

from ..simd import address_of, call, splat

RUN = 16
BYTE, SHORT, WORD, LONG = (ir.IntType(bits) for bits in (8, 16, 32, 64))
FLOATS, WORDS = ir.VectorType(ir.FloatType(), RUN), ir.VectorType(WORD, RUN)
BYTES, CHANNELS = ir.VectorType(BYTE, 4 * RUN), ir.VectorType(SHORT, 4 * RUN)


def _all(kind: Any, *values: float) -> Any:
    return ir.Constant(kind, list(values) * (kind.count // len(values)))


class _Run:
    """Writes the instructions. Colours are worked on as 16-bit numbers."""

    def __init__(self, builder: Any) -> None:
        self.make = builder

    def least(self, a: Any, b: Any) -> Any:
        return self.make.select(self.make.icmp_signed("<", a, b), a, b)

    def within(self, value: Any, top: int) -> Any:
        zero = _all(WORDS, 0)
        above = self.make.select(self.make.icmp_signed(">", value, zero), value, zero)
        return self.least(above, _all(WORDS, top))

    def every(self, truths: Any) -> Any:
        return self.make.icmp_unsigned("==", self.make.bitcast(truths, SHORT), SHORT(-1))

    def pick(self, vector: Any, lanes: list[int]) -> Any:
        return self.make.shuffle_vector(
            vector, vector, _all(ir.VectorType(WORD, len(lanes)), *lanes)
        )

    def widened(self, pixels: Any) -> Any:
        return self.make.zext(self.make.bitcast(pixels, BYTES), CHANNELS)

    def spread(self, words: Any) -> Any:
        """Each pixel's number, for all four of its channels."""
        halves = self.make.bitcast(words, ir.VectorType(SHORT, 2 * RUN))
        return self.pick(halves, [channel // 4 * 2 for channel in range(4 * RUN)])

    def mixed(self, a: Any, b: Any, share: Any) -> Any:
        """`share` of `b`, over 256. The sum may wrap around on the way, and comes out right."""
        make, eight = self.make, _all(CHANNELS, 8)
        total = make.add(make.shl(a, eight), make.mul(make.sub(b, a), share))
        return make.lshr(make.add(total, _all(CHANNELS, 128)), eight)

    def split(self, place: Any, side: Any, snap: Any) -> tuple[Any, Any]:
        """From 256ths of a pixel: a whole pixel, mirrored at the edges, and the next one's
        share.
        """
        make, eight = self.make, _all(WORDS, 8)
        last = make.shl(make.sub(splat(make, make.trunc(side, WORD), WORDS), _all(WORDS, 1)), eight)
        place = call(make, f"llvm.abs.v{RUN}i32", WORDS, place, ir.IntType(1)(0))
        place = self.within(self.least(place, make.sub(make.add(last, last), place)), 2**30)
        whole = make.lshr(self.least(place, make.sub(last, _all(WORDS, 1))), eight)
        off = make.sub(make.sub(place, make.shl(whole, eight)), _all(WORDS, 128))
        return whole, self.within(make.add(make.shl(off, snap), _all(WORDS, 128)), 256)

    def neighbours(self, load: Callable[[Any, Any], Any], places: Any, stride: Any) -> list[Any]:
        """Upper left and right, and lower left and right.

        Most runs lie side by side in the source.
        """
        make, found = self.make, [cgutils.alloca_once(self.make, WORDS) for _ in range(4)]
        first = make.extract_element(places, WORD(0))
        abreast = make.add(splat(make, first, WORDS), _all(WORDS, *range(RUN)))
        with make.if_else(self.every(make.icmp_signed("==", places, abreast))) as (plainly, apart):
            with plainly:
                for slot, offset in zip(
                    found, (LONG(0), LONG(1), stride, make.add(stride, LONG(1))), strict=True
                ):
                    make.store(load(make.add(make.zext(first, LONG), offset), WORDS), slot)
            with apart:
                lanes = [make.zext(make.extract_element(places, WORD(n)), LONG) for n in range(RUN)]
                for slots, offset in ((found[:2], LONG(0)), (found[2:], stride)):
                    pairs = ir.Constant(ir.VectorType(LONG, RUN), None)
                    for n, place in enumerate(lanes):
                        pairs = make.insert_element(
                            pairs, load(make.add(place, offset), LONG), WORD(n)
                        )
                    both = make.bitcast(pairs, ir.VectorType(WORD, 2 * RUN))
                    for side, slot in enumerate(slots):
                        make.store(self.pick(both, [*range(side, 2 * RUN, 2)]), slot)
        return [self.widened(make.load(slot)) for slot in found]

    def lit(self, colours: Any, gain: Any) -> Any:
        make = self.make
        gain = make.and_(self.spread(gain), _all(CHANNELS, 255, 255, 255, 0))
        total = make.mul(colours, make.or_(gain, _all(CHANNELS, 0, 0, 0, 128)))
        total = make.lshr(make.add(total, _all(CHANNELS, 64)), _all(CHANNELS, 7))
        return self.least(total, _all(CHANNELS, 255))


@intrinsic
def _blend_run(
    _typing: Any, out: Any, at: Any, source: Any, planes: Any, upper: Any, lower: Any, t: Any,
    x: Any, y: Any, snap: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, share = _Run(make), splat(make, values[6], FLOATS)

        def address(index: int, start: Any, kind: Any) -> Any:
            return address_of(context, make, signature.args[index], values[index], start, kind)

        def shape(index: int) -> list[Any]:
            array = context.make_array(signature.args[index])(context, make, values[index])
            return cgutils.unpack_tuple(make, array.shape)

        def plane(number: int, scale: int, offset: Any = None) -> Any:
            """Its values between the two rows, times `scale`, as whole numbers."""
            _, rows, width = shape(3)
            starts = (
                make.mul(make.add(make.mul(rows, LONG(number)), j), width) for j in values[4:6]
            )
            a, b = (make.load(address(3, make.add(s, values[7]), FLOATS), align=4) for s in starts)
            value = make.fmul(make.fadd(a, make.fmul(share, make.fsub(b, a))), _all(FLOATS, scale))
            for sign, limit in ((">", -(2.0**29)), ("<", 2.0**29)):  # This also ends any NaN.
                edge = _all(FLOATS, limit)
                value = make.select(make.fcmp_ordered(sign, value, edge), value, edge)
            whole = make.fptosi(call(make, f"llvm.rint.v{RUN}f32", FLOATS, value), WORDS)
            return whole if offset is None else make.add(whole, make.shl(offset, _all(WORDS, 8)))

        opacity = run.within(plane(2, 256), 256)
        with make.if_then(make.not_(run.every(make.icmp_signed("==", opacity, _all(WORDS, 0))))):
            columns, rows, snaps = (splat(make, make.trunc(v, WORD), WORDS) for v in values[7:10])
            height, width = shape(2)
            column, across = run.split(
                plane(0, 256, make.add(columns, _all(WORDS, *range(RUN)))), width, snaps
            )
            row, down = run.split(plane(1, 256, rows), height, snaps)
            places = make.add(make.mul(row, splat(make, make.trunc(width, WORD), WORDS)), column)
            near = run.neighbours(
                lambda i, kind: make.load(address(2, i, kind), align=4), places, width
            )
            across, target = run.spread(across), address(0, values[1], BYTES)
            colours = run.mixed(
                run.mixed(near[0], near[1], across),
                run.mixed(near[2], near[3], across),
                run.spread(down),
            )
            colours = run.lit(colours, run.within(plane(3, 128), 255))
            result = run.mixed(
                run.widened(make.load(target, align=4)), colours, run.spread(opacity)
            )
            make.store(make.trunc(result, BYTES), target, align=4)
        return context.get_dummy_value()

    index = types.intp
    return types.void(
        out, index, source, planes, index, index, types.float32, index, index, index
    ), emit


blend_run = cast(Callable[..., None], _blend_run)
"""(out, at, source, planes, upper, lower, t, x, y, snap): lay RUN pixels over `out` from `at` on.

`out` is a row of uint32 and `source` (H, W) of them. The (4, h, w) float32 `planes` hold x and y
shifts, opacity and gain, and are read from column `x`, a share `t` from row `upper` to `lower`.
"""
