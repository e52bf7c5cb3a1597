"""Laying a draft's colours and the chunks' brush marks over a carried painting.

With w for the share of fresh paint, a pixel becomes

    (1 - w) * (carried + correction) + w * (draft + remainder + marks)

All that is smooth in this is mixed first, at a small size, into an RGBA "wash": the colour
(1 - w) * (correction + 128) + w * (draft + remainder), and w. Pictures are (H, W) RGBA words.
"""

from typing import Any

import numpy as np

from ..jit import Records, inline, kernel, nearest
from ..runs import RUN
from .mark_runs import fetch_run, lay_run, stretch_run

_int = np.int32
Word = Any
"""One uint32."""


@inline
def _level(word: np.uint32, channel: int) -> np.int32:
    return _int((word >> 8 * channel) & 255)


@inline
def _mixed(a: np.int32, b: np.int32, share: np.int32) -> np.int32:
    """`share` of `b`, over 256."""
    return _int(a + (_int(_int(b - a) * share + 128) >> 8))


@inline
def _share(word: np.uint32) -> np.int32:
    return _int(_level(word, 3) + (word >> 31))


@inline
def _byte(level: np.int32) -> np.int32:
    return min(max(_int(level), _int(0)), _int(255))


@kernel
def cell_gaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """float32 at half the size: the mean, over each 2x2 pixels, of the widest gap in colour."""
    gaps, row = np.zeros((len(a) // 2, a.shape[1] // 2), np.float32), np.empty(a.shape[1], np.int32)
    for y in range(2 * len(gaps)):
        ours, theirs, out = a[y], b[y], gaps[y // 2]
        for x in range(len(row)):
            worst = _int(0)
            for c in range(3):
                worst = max(worst, _int(abs(_int(_level(ours[x], c) - _level(theirs[x], c)))))
            row[x] = worst
        for x in range(len(out)):
            out[x] += np.float32(row[2 * x] + row[2 * x + 1]) * np.float32(0.25)
    return gaps


@kernel
def correction(
    draft: np.ndarray, explained: np.ndarray, remainder: np.ndarray, shares: np.ndarray
) -> np.ndarray:
    """Words of 128, plus `draft` less `explained`, plus the `remainder` from 128 by its alpha.

    The first of (H, W, 2) uint8 `shares` is the say of that difference. The second is w.
    """
    out, rest = np.empty_like(draft), remainder.reshape(-1)
    words, ours, theirs = out.reshape(-1), draft.reshape(-1), explained.reshape(-1)
    pairs = shares.reshape(-1).view(np.uint16)
    for n in range(len(words)):
        say, word = _int(pairs[n] & 255), _int(_int(pairs[n] >> 8) << 24)
        for c in range(3):
            gap = _int(_level(ours[n], c) - _level(theirs[n], c))
            total = _int(gap * say + _int(_level(rest[n], c) - 128) * _level(rest[n], 3))
            word |= _int(_byte(_int(128 + (_int(total + 128) >> 8))) << 8 * c)
        words[n] = word
    return out


@inline
def _between(a: Word, b: Word, share: Word) -> np.uint32:
    """Two words mixed, two channels at a time. `share` is that of `b`, over 256."""
    rest, low = np.uint32(256 - share), np.uint32(0x00FF00FF)
    even = np.uint32((a & low) * rest + (b & low) * share + 0x00800080)
    odd = np.uint32(((a >> 8) & low) * rest + ((b >> 8) & low) * share + 0x00800080)
    return np.uint32((even >> 8) & low | odd & ~low)


@kernel
def _taps(count: int, length: int, start: int, stop: int) -> np.ndarray:
    """(3, stop - start + RUN): the two of `count` that each pixel lies between, and a share."""
    taps = np.empty((3, stop - start + RUN), np.uint32)
    for n in range(taps.shape[1]):
        at = min(max((start + n + 0.5) * count / length - 0.5, 0.0), count - 1)
        taps[0, n], taps[1, n] = int(at), min(int(at) + 1, count - 1)
        taps[2, n] = int(256 * (at - int(at)) + 0.5)
    return taps


@inline
def _stretch_rows(
    rows: np.ndarray, held: np.ndarray, picture: np.ndarray, across: np.ndarray, down: np.ndarray,
    y: int,
) -> None:  # fmt: skip
    """The two that row `y` of the enlarged picture lies between, into `rows` by their parity.

    The third of those is scratch, and all have RUN words to spare.
    """
    lefts, shares, line = across[0], across[2], rows[2]
    for k in range(2):
        j = down[k, y]
        if held[j & 1] != j:
            source, row, held[j & 1] = picture[j], rows[j & 1], j
            for x in range(len(source)):
                line[x] = source[x]
            for x in range(0, len(lefts) - RUN, RUN):
                stretch_run(row, x, line, lefts, shares)


@kernel
def wash_of(corrections: np.ndarray, draft: np.ndarray) -> np.ndarray:
    """At the draft's size, from the result of `correction`, which must be no wider."""
    wash, (height, width) = np.empty_like(draft), draft.shape
    across = _taps(corrections.shape[1], width, 0, width)
    down = _taps(len(corrections), height, 0, height)
    rows, held = np.zeros((3, max(width, corrections.shape[1]) + RUN), np.uint32), np.full(2, -1)
    for y in range(height):
        words, colours, part = wash[y], draft[y], down[2, y]
        _stretch_rows(rows, held, corrections, across, down, y)
        upper, lower = rows[down[0, y] & 1], rows[down[1, y] & 1]
        for x in range(width):
            words[x] = _between(upper[x], lower[x], part)
        for x in range(width):
            share, word = _share(words[x]), _int(words[x] & 0xFF000000)
            for c in range(3):
                level = _mixed(_int(128), _level(colours[x], c), share) + _level(words[x], c)
                word |= _int(_byte(_int(level - 128)) << 8 * c)
            words[x] = word
    return wash


@inline
def _start_in(marks: np.ndarray, x: int, y: int, length: int) -> int:
    """Of a run of marks. One that would pass the painting's edge slides back inside."""
    height, width = marks.shape
    row = max(min(abs(y), 2 * height - 2 - abs(y)), 0)
    return row * width + max(min(x, width - length), 0)


@inline
def _list_runs(
    runs: np.ndarray, cells: np.ndarray, chunks: Records, across: float, down: float, left: int,
    right: int,
) -> int:  # fmt: skip
    """For a row of owners. A run is its start, stop and fade, and twice an x and a shift in y."""
    count, start = 0, left
    for i in range(min(int(left / across), len(cells) - 1), len(cells)):
        stop = right
        if i + 1 < len(cells):
            stop = min(int((i + 1) * across), right)
        if stop > start and (stop == right or cells[i + 1] != cells[i]):
            chunk = chunks[cells[i]]
            runs[count, 0], runs[count, 1], runs[count, 2] = start, stop, int(256 * chunk.fade)
            runs[count, 3] = start + nearest((chunk.u - chunk.x) * across)
            runs[count, 4] = nearest((chunk.v - chunk.y) * down)
            runs[count, 5] = start + nearest((chunk.old_u - chunk.x) * across)
            runs[count, 6] = nearest((chunk.old_v - chunk.y) * down)
            start, count = stop, count + 1
    return count


@kernel
def lay(
    out: np.ndarray, wash: np.ndarray, box: tuple[int, int, int, int], marks: np.ndarray,
    chunks: Records, owners: np.ndarray,
) -> None:  # fmt: skip
    """Over `out`, within a left, top, right and bottom. Its alpha stays.

    `marks` is as large as `out`, around level 128. The wash must be no wider.
    """
    (left, top, right, bottom), width = box, out.shape[1]
    columns = _taps(wash.shape[1], width, left, right)
    lines, held = _taps(len(wash), len(out), 0, len(out)), np.full(2, -1)
    stretched = np.zeros((3, max(width, wash.shape[1]) + RUN), np.uint32)
    row = np.zeros(width + RUN, np.uint32)
    across, down = width / owners.shape[1], len(out) / len(owners)
    runs, count, listed = np.empty((owners.shape[1], 7), np.int64), 0, -1
    tail, whole, last = np.zeros(RUN, np.uint32), (right - left) // RUN * RUN, marks.size - RUN
    flat = marks.reshape(-1)
    for y in range(top, bottom):
        cell_row = min(int(y / down), len(owners) - 1)
        if cell_row != listed:
            count = _list_runs(runs, owners[cell_row], chunks, across, down, left, right)
            listed = cell_row
        for k in range(count):
            start, length, fade = runs[k, 0] - left, runs[k, 1] - runs[k, 0], runs[k, 2]
            new = _start_in(marks, runs[k, 3], y + runs[k, 4], length)
            old = _start_in(marks, runs[k, 5], y + runs[k, 6], length) if fade else new
            if max(new, old) + length > last:  # A whole run would be read from past the end.
                for n in range(length):
                    row[start + n] = _between(flat[new + n], flat[old + n], np.uint32(fade))
                continue
            for n in range(0, length, RUN):  # The next chunk writes over what runs past this one.
                fetch_run(row, start + n, marks, new + n, old + n, fade)
        _stretch_rows(stretched, held, wash, columns, lines, y)
        upper, lower = stretched[lines[0, y] & 1], stretched[lines[1, y] & 1]
        for x in range(0, whole, RUN):
            lay_run(out, y * width + left + x, row, upper, lower, x, lines[2, y])
        for x in range(left + whole, right):
            tail[x - left - whole] = out[y, x]
        lay_run(tail, 0, row, upper, lower, whole, lines[2, y])
        for x in range(left + whole, right):
            out[y, x] = tail[x - left - whole]


@kernel
def steady(draft: np.ndarray, past: np.ndarray, memory: int, levels: int) -> None:
    """Mix up to `memory` 256ths of the aligned `past` into the draft, as far as they agree."""
    words, before = draft.reshape(-1), past.reshape(-1)
    most, slope = _int(memory), _int(memory // levels)
    for n in range(len(words)):
        ours, theirs, gap = words[n], before[n], _int(0)
        for c in range(4):
            one, other = _level(ours, c), _level(theirs, c)
            gap = max(gap, _int(one - other), _int(other - one))
        words[n] = _between(ours, theirs, np.uint32(max(_int(most - _int(gap * slope)), _int(0))))
