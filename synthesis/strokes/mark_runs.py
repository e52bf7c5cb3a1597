"""Fetching a run of brush marks, and laying it with its wash. `laying` has the sum."""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

from ..runs import LONG, RUN, SHORTS, WORD, WORDS, Colours, Run, each
from ..simd import splat

DARKEST_MARK = 4
"""A mark darkens by at most so many times what its colour lacks of white."""
CLEAR = 0x00808080
"""A wash that changes nothing."""
HALF = ir.VectorType(WORD, RUN // 2)


def _permuted(make: Any, words: Any, lanes: Any) -> Any:
    """LLVM makes one instruction of this, which is several times as quick as gathering."""
    result = ir.Constant(HALF, None)
    for n in map(WORD, range(HALF.count)):
        word = make.extract_element(words, make.extract_element(lanes, n))
        result = make.insert_element(result, word, n)
    return result


@intrinsic
def _stretch_run(_typing: Any, row: Any, x: Any, line: Any, lefts: Any, shares: Any) -> Any:
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, x, sides = Run(context, make, signature, values), values[1], ([], [])
        for start in x, make.add(x, LONG(HALF.count)):
            first = run.load(3, start, WORD)
            lanes = make.sub(run.load(3, start, HALF), splat(make, first, HALF))
            lanes = make.and_(lanes, each(HALF, HALF.count - 1))
            for n, halves in enumerate(sides):
                words = run.load(2, make.add(make.zext(first, LONG), LONG(n)), HALF)
                halves.append(_permuted(make, words, lanes))
        both = (run.parted(make.shuffle_vector(*h, each(WORDS, *range(RUN)))) for h in sides)
        run.lay(0, x, run.mixed(next(both), next(both), run.load(4, x, WORDS)), each(WORDS, 256))
        return context.get_dummy_value()

    return types.void(row, types.intp, line, lefts, shares), emit


@intrinsic
def _fetch_run(_typing: Any, row: Any, at: Any, marks: Any, new: Any, old: Any, fade: Any) -> Any:
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, (_, at, _, new, old, fade) = Run(context, make, signature, values), values
        ours, theirs = (run.parted(run.load(2, start, WORDS)) for start in (new, old))
        run.lay(0, at, run.mixed(ours, theirs, run.words(fade)), each(WORDS, 256))
        return context.get_dummy_value()

    index = types.intp
    return types.void(row, index, marks, index, index, index), emit


@intrinsic
def _lay_run(
    _typing: Any, out: Any, at: Any, marks: Any, upper: Any, lower: Any, x: Any, share: Any
) -> Any:
    def emit(context: Any, make: Any, signature: Any, values: Any) -> Any:
        run, (_, at, _, _, _, x, share) = Run(context, make, signature, values), values
        above, below = (run.parted(run.load(n, x, WORDS)) for n in (3, 4))
        wash = run.mixed(above, below, run.words(share))
        words = run.joined(wash)
        with make.if_then(make.not_(run.all_equal(words, each(WORDS, CLEAR)))):
            fresh = make.add(*(make.lshr(words, each(WORDS, bits)) for bits in (24, 31)))
            carried, bounded = run.load(0, at, WORDS), []
            # White paper has no marks, and pale paint only faint ones.
            for mark, level in zip(run.parted(run.load(2, x, WORDS)), wash, strict=True):
                lack = make.mul(make.sub(each(SHORTS, 259), level), each(SHORTS, DARKEST_MARK))
                bounded.append(run.most(mark, make.sub(each(SHORTS, 128), lack)))
            fine = run.mixed(run.parted(carried), Colours(*bounded), fresh)
            sums = (
                run.within(make.sub(make.add(*pair), each(SHORTS, 128)), 255)
                for pair in zip(fine, wash, strict=True)
            )
            colours = make.and_(run.joined(Colours(*sums)), each(WORDS, 0xFFFFFF))
            alpha = make.and_(carried, each(WORDS, 0xFF000000))
            make.store(make.or_(colours, alpha), run.address(0, at, WORDS), align=4)
        return context.get_dummy_value()

    index = types.intp
    return types.void(out, index, marks, upper, lower, index, index), emit


stretch_run = cast(Callable[..., None], _stretch_run)
"""(row, x, line, lefts, shares): RUN pixels of a line that is enlarged, and has RUN to spare."""
fetch_run = cast(Callable[..., None], _fetch_run)
"""(row, at, marks, new, old, fade): RUN words from `new` on, with 256ths of those from `old` on."""
lay_run = cast(Callable[..., None], _lay_run)
"""(out, at, marks, upper, lower, x, share): over RUN words of `out`, whose alpha stays. The rest
are rows, read from `x` on. The wash has a `share` of `lower`, in 256ths."""
