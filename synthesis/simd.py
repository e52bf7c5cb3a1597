"""Vector operations for rows too short for LLVM to vectorise unaided. They run on any processor.

Positions count elements from the start of a contiguous array, and are not checked.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic

ROW_BYTES, LANES = 32, 8


def _address(context: Any, builder: Any, kind: Any, array: Any, at: Any, vector: Any) -> Any:
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [at]), vector.as_pointer())


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@intrinsic
def _row_difference(_typing: Any, a: Any, at_a: Any, b: Any, at_b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        narrow, wide = (ir.VectorType(ir.IntType(bits), ROW_BYTES) for bits in (8, 32))
        rows = []
        for i in (0, 2):
            address = _address(
                context, builder, signature.args[i], values[i], values[i + 1], narrow
            )
            rows.append(builder.zext(builder.load(address, align=1), wide))
        false = ir.Constant(ir.IntType(1), 0)
        gaps = _call(builder, "llvm.abs.v32i32", wide, builder.sub(*rows), false)
        return _call(builder, "llvm.vector.reduce.add.v32i32", ir.IntType(32), gaps)

    return types.int32(a, types.intp, b, types.intp), emit


@intrinsic
def _keep_two_least(
    _typing: Any, new: Any, at_new: Any, tag: Any, one: Any, two: Any, at: Any
) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), LANES)
        source, first, second = (
            _address(context, builder, signature.args[i], values[i], values[j], vector)
            for i, j in [(0, 1), (3, 5), (4, 5)]
        )
        tags = ir.Constant(vector, None)
        for lane in range(LANES):
            tags = builder.insert_element(tags, values[2], ir.Constant(ir.IntType(32), lane))
        offer = builder.or_(builder.load(source, align=4), tags)
        best, runner_up = builder.load(first, align=4), builder.load(second, align=4)
        loser = _call(builder, "llvm.smax.v8i32", vector, best, offer)
        builder.store(_call(builder, "llvm.smin.v8i32", vector, best, offer), first, align=4)
        builder.store(_call(builder, "llvm.smin.v8i32", vector, runner_up, loser), second, align=4)
        return context.get_dummy_value()

    return types.void(new, types.intp, types.int32, one, two, types.intp), emit


row_difference = cast(Callable[..., int], _row_difference)
"""(a, at_a, b, at_b): the sum of absolute differences of ROW_BYTES bytes."""
keep_two_least = cast(Callable[..., None], _keep_two_least)
"""(new, at_new, tag, first, second, at): offer LANES int32 values, each or-ed with `tag`."""
