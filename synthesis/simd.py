"""Vector operations for rows too short for LLVM to vectorise unaided. They run on any processor.

Positions count elements from the start of a contiguous array, and are not checked.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

ROW_BYTES, WIDE_LANES = 32, 16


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
