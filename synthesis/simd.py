"""Vector operations for rows too short for LLVM to vectorise unaided. They run on any processor.

Positions count elements from the start of a contiguous array, and are not checked.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

ROW_BYTES, LANES, WIDE_LANES = 32, 8, 16


def address_of(context: Any, builder: Any, kind: Any, array: Any, at: Any, vector: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def splat(builder: Any, value: Any, vector: Any) -> Any:
    result = ir.Constant(vector, None)
    for lane in range(vector.count):
        result = builder.insert_element(result, value, ir.Constant(ir.IntType(32), lane))
    return result


@intrinsic
def _row_difference(_typing: Any, a: Any, at_a: Any, b: Any, at_b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        narrow, wide = (ir.VectorType(ir.IntType(bits), ROW_BYTES) for bits in (8, 32))
        rows = []
        for i in (0, 2):
            address = address_of(
                context, builder, signature.args[i], values[i], values[i + 1], narrow
            )
            rows.append(builder.zext(builder.load(address, align=1), wide))
        false = ir.Constant(ir.IntType(1), 0)
        gaps = call(builder, "llvm.abs.v32i32", wide, builder.sub(*rows), false)
        return call(builder, "llvm.vector.reduce.add.v32i32", ir.IntType(32), gaps)

    return types.int32(a, types.intp, b, types.intp), emit


@intrinsic
def _keep_two_least(
    _typing: Any, new: Any, at_new: Any, tag: Any, one: Any, two: Any, at: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), LANES)
        source, first, second = (
            address_of(context, builder, signature.args[i], values[i], values[j], vector)
            for i, j in [(0, 1), (3, 5), (4, 5)]
        )
        tags = splat(builder, values[2], vector)
        offer = builder.or_(builder.load(source, align=4), tags)
        best, runner_up = builder.load(first, align=4), builder.load(second, align=4)
        loser = call(builder, "llvm.smax.v8i32", vector, best, offer)
        builder.store(call(builder, "llvm.smin.v8i32", vector, best, offer), first, align=4)
        builder.store(call(builder, "llvm.smin.v8i32", vector, runner_up, loser), second, align=4)
        return context.get_dummy_value()

    return types.void(new, types.intp, types.int32, one, two, types.intp), emit


@intrinsic
def _weighted_squares(
    _typing: Any, a: Any, at_a: Any, stride_a: Any, b: Any, at_b: Any, stride_b: Any,
    weights: Any, length: Any, rows: Any,
) -> Any:  # fmt: skip
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        narrow, short, wide = (ir.VectorType(ir.IntType(bits), ROW_BYTES) for bits in (8, 16, 32))
        sums = ir.VectorType(ir.IntType(32), WIDE_LANES)
        total = cgutils.alloca_once_value(builder, ir.Constant(sums, None))
        zero, step = (context.get_constant(types.intp, n) for n in (0, ROW_BYTES))

        def load(index: int, at: Any, vector: Any) -> Any:
            kind = signature.args[index]
            return builder.load(
                address_of(context, builder, kind, values[index], at, vector), align=1
            )

        with cgutils.for_range_slice(builder, zero, values[7], step) as (column, _):
            weight = load(6, column, short)
            with cgutils.for_range(builder, values[8]) as loop:
                both = []
                for i in (0, 3):
                    row = builder.add(values[i + 1], builder.mul(loop.index, values[i + 2]))
                    both.append(builder.zext(load(i, builder.add(row, column), narrow), short))
                gap = builder.sub(*both)
                squares = builder.mul(
                    builder.sext(gap, wide), builder.sext(builder.mul(gap, weight), wide)
                )
                # Adding neighbours at once lets LLVM use a single multiply-and-add instruction.
                halves = [ir.Constant(sums, list(range(i, ROW_BYTES, 2))) for i in (0, 1)]
                pairs = builder.add(*(builder.shuffle_vector(squares, squares, h) for h in halves))
                builder.store(builder.add(builder.load(total), pairs), total)
        result = call(builder, "llvm.vector.reduce.add.v16i32", ir.IntType(32), builder.load(total))
        return builder.zext(result, ir.IntType(64))

    index = types.intp
    return types.int64(a, index, index, b, index, index, weights, index, index), emit


@intrinsic
def _add_scaled(_typing: Any, to: Any, at_to: Any, new: Any, at_new: Any, factor: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), WIDE_LANES)
        target, source = (
            address_of(context, builder, signature.args[i], values[i], values[i + 1], vector)
            for i in (0, 2)
        )
        scaled = builder.mul(builder.load(source, align=4), splat(builder, values[4], vector))
        builder.store(builder.add(builder.load(target, align=4), scaled), target, align=4)
        return context.get_dummy_value()

    return types.void(to, types.intp, new, types.intp, types.int32), emit


weighted_squares = cast(Callable[..., int], _weighted_squares)
"""(a, at_a, stride_a, b, at_b, stride_b, weights, length, rows): the weighted sum of squared
differences of `rows` rows of `length` bytes, a multiple of ROW_BYTES. Weights are up to 128."""
add_scaled = cast(Callable[..., None], _add_scaled)
"""(to, at_to, new, at_new, factor): add WIDE_LANES int32 values, each times `factor`."""
row_difference = cast(Callable[..., int], _row_difference)
"""(a, at_a, b, at_b): the sum of absolute differences of ROW_BYTES bytes."""
keep_two_least = cast(Callable[..., None], _keep_two_least)
"""(new, at_new, tag, first, second, at): offer LANES int32 values, each or-ed with `tag`."""
