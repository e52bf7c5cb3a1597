"""Laying a draft's colours and the chunks' brush marks over a carried painting.

With w for the share of fresh paint, a pixel becomes

    (1 - w) * (carried + correction) + w * (draft + remainder + marks)

All that is smooth in this is mixed first, at a small size, into an RGBA "wash": the colour
(1 - w) * (correction + 128) + w * (draft + remainder), and w. Pictures are (H, W) RGBA words.
"""

from typing import Any

import numpy as np

from ..jit import Records, clamp, inline, kernel, nearest, signed, unsigned

_int = np.int32
DARKEST_MARK = 4
"""A mark darkens by at most so many times what its colour lacks of white."""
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
def _taps(count: int, length: int) -> np.ndarray:
    """(3, length): for each pixel, the two of `count` that it lies between, and a share."""
    taps = np.empty((3, length), np.uint32)
    for n in range(length):
        at = min(max((n + 0.5) * count / length - 0.5, 0.0), count - 1)
        taps[0, n], taps[1, n] = int(at), min(int(at) + 1, count - 1)
        taps[2, n] = int(256 * (at - int(at)) + 0.5)
    return taps


@inline
def _enlarge_row(
    out: np.ndarray, picture: np.ndarray, across: np.ndarray, down: np.ndarray, y: int,
    rows: np.ndarray, held: np.ndarray,
) -> None:  # fmt: skip
    """Row `y` of the enlarged picture. `rows` keeps the two that are `held`, stretched."""
    lefts, rights, shares = across[0], across[1], across[2]
    for k in range(2):
        j = down[k, y]
        if held[j & 1] != j:
            line, row, held[j & 1] = picture[j], rows[j & 1], j
            for x in range(len(row)):
                row[x] = _between(line[lefts[x]], line[rights[x]], shares[x])
    upper, lower, share = rows[down[0, y] & 1], rows[down[1, y] & 1], down[2, y]
    for x in range(len(out)):
        out[x] = _between(upper[x], lower[x], share)


@kernel
def wash_of(corrections: np.ndarray, draft: np.ndarray) -> np.ndarray:
    """At the draft's size, from the result of `correction`."""
    wash, (height, width) = np.empty_like(draft), draft.shape
    across, down = _taps(corrections.shape[1], width), _taps(len(corrections), height)
    rows, held = np.empty((2, width), np.uint32), np.full(2, -1)
    for y in range(height):
        words, colours = wash[y], draft[y]
        _enlarge_row(words, corrections, across, down, y, rows, held)
        for x in range(width):
            share, word = _share(words[x]), _int(words[x] & 0xFF000000)
            for c in range(3):
                level = _mixed(_int(128), _level(colours[x], c), share) + _level(words[x], c)
                word |= _int(_byte(_int(level - 128)) << 8 * c)
            words[x] = word
    return wash


@inline
def _fetch(row: np.ndarray, marks: np.ndarray, x: int, y: int) -> None:
    """A run of marks. One that would pass the painting's edge slides back inside."""
    height, width = marks.shape
    line = marks[max(min(abs(y), 2 * height - 2 - abs(y)), 0)]
    start = max(min(x, width - len(row)), 0)
    for n in range(unsigned(len(row))):
        row[n] = line[unsigned(start) + n]


@inline
def _combine(out: np.ndarray, wash: np.ndarray, marks: np.ndarray) -> None:
    for x in range(len(out)):
        share, word = _share(wash[x]), _int(out[x] & 0xFF000000)
        for c in range(3):
            # White paper has no marks, and pale paint only faint ones.
            darkest = _int(128 - DARKEST_MARK * _int(259 - _level(wash[x], c)))
            fine = _mixed(_level(out[x], c), max(_level(marks[x], c), darkest), share)
            word |= _int(_byte(_int(fine + _level(wash[x], c) - 128)) << 8 * c)
        out[x] = word


@inline
def _fade_in(row: np.ndarray, old: np.ndarray, share: np.uint32) -> None:
    for x in range(len(row)):
        row[x] = _between(row[x], old[x], share)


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

    `marks` is as large as `out`, around level 128. The wash and the chunks' `owners` are smaller.
    """
    (left, top, right, bottom), width = box, out.shape[1]
    columns = _taps(wash.shape[1], width)[:, left:right].copy()
    lines, held = _taps(len(wash), len(out)), np.full(2, -1)
    stretched, enlarged = np.empty((2, right - left), np.uint32), np.empty(right - left, np.uint32)
    across, down = width / owners.shape[1], len(out) / len(owners)
    row, old = np.empty(width, np.uint32), np.empty(width, np.uint32)
    runs, count, listed = np.empty((owners.shape[1], 7), np.int64), 0, -1
    for y in range(top, bottom):
        cell_row = min(int(y / down), len(owners) - 1)
        if cell_row != listed:
            count = _list_runs(runs, owners[cell_row], chunks, across, down, left, right)
            listed = cell_row
        for k in range(count):
            start, stop = runs[k, 0], runs[k, 1]
            _fetch(row[start:stop], marks, runs[k, 3], y + runs[k, 4])
            if runs[k, 2]:
                _fetch(old[start:stop], marks, runs[k, 5], y + runs[k, 6])
                _fade_in(row[start:stop], old[start:stop], np.uint32(runs[k, 2]))
        _enlarge_row(enlarged, wash, columns, lines, y, stretched, held)
        _combine(out[y][left:right], enlarged, row[left:right])


@kernel
def dragged(
    draft: np.ndarray, fresh: np.ndarray, marks: np.ndarray, chunks: Records, owners: np.ndarray,
    step: float,
) -> np.ndarray:  # fmt: skip
    """The draft, with each pixel's colour fetched from where its brush stroke began.

    The halves of the marks' alpha say how far across and down that is, in `step`s from 8. Cells
    that are not `fresh` stay as they are.
    """
    out, (height, width), fine = draft.copy(), draft.shape, int(256 * step)
    across, down = owners.shape[1] / width, len(owners) / height
    zoom_x, zoom_y = marks.shape[1] / width, len(marks) / height
    shifts = np.empty((len(chunks), 2), np.int64)
    for n in range(len(chunks)):
        shifts[n, 0] = nearest((chunks[n].u - chunks[n].x) * marks.shape[1] / owners.shape[1])
        shifts[n, 1] = nearest((chunks[n].v - chunks[n].y) * len(marks) / len(owners))
    cells = (np.arange(width) * across).astype(np.uint64)
    columns = (np.arange(width) * zoom_x).astype(np.int64)
    right, bottom = 256 * (width - 1) - 1, 256 * (height - 1) - 1
    for y in range(height if min(right, bottom) > 0 else 0):
        owner, wanted, row = owners[int(y * down)], fresh[int(y * down) // 2], int(y * zoom_y)
        for x in range(unsigned(width)):
            if wanted[cells[x] >> unsigned(1)]:
                n = owner[cells[x]]
                u, v = clamp(columns[x] + shifts[n, 0], marks.shape[1]), row + shifts[n, 1]
                drag = signed(marks[unsigned(clamp(v, len(marks))), unsigned(u)] >> 24)
                u = min(max(256 * signed(x) + ((drag & 15) - 8) * fine, 0), right)
                v = min(max(256 * y + ((drag >> 4) - 8) * fine, 0), bottom)
                i, j, one = unsigned(u >> 8), unsigned(v >> 8), unsigned(1)
                upper = _between(draft[j, i], draft[j, i + one], np.uint32(u & 255))
                lower = _between(draft[j + one, i], draft[j + one, i + one], np.uint32(u & 255))
                out[y, x] = _between(upper, lower, np.uint32(v & 255))
    return out


@kernel
def steady(draft: np.ndarray, past: np.ndarray, memory: int, levels: int) -> None:
    """Mix up to `memory` 256ths of the aligned `past` into the draft, as far as they agree."""
    words, before = draft.reshape(-1), past.reshape(-1)
    for n in range(len(words)):
        gap = _int(0)
        for c in range(4):
            gap = max(gap, _int(abs(_int(_level(words[n], c) - _level(before[n], c)))))
        share = max(_int(_int(memory) - gap * _int(memory // levels)), _int(0))
        words[n] = _between(words[n], before[n], np.uint32(share))
