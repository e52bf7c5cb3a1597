"""What each medium does to the paper. The kernels share a file, which Numba's cache watches.

Paint is premultiplied RGBA. Lengths are in the frame's pixels, however fine the paint is.
"""

import numpy as np

from ..synthesis.jit import exact_kernel, inline

MEDIA = (
    "oil", "gouache", "watercolour", "crayon", "ink", "pencil", "smudge", "eraser", "soft eraser",
)  # fmt: skip
OIL, GOUACHE, WATERCOLOUR, CRAYON, INK, PENCIL, SMUDGE, ERASER, SOFT_ERASER = range(len(MEDIA))
PAPER = 255.0
BLACKEST = 14.0
"""Levels that even black paint reflects, so that a trace of it does not blacken a mixture."""
GREENING = 0.95
"""Yellow and blue pigments both pass the band between them, which three channels cannot say."""
BRISTLES = 24
WET_PICKUP, DRY_PICKUP, DRAG = 0.52, 0.06, 2.5
"""How much of the paint under it an oil brush mixes in, and for how many radii it drags that on."""
WASH, RIM, RIM_PIXELS = 0.52, 0.42, 2.2
"""A wash's density, and what pigment adds to it as it gathers at the drying edge."""
BLEED, BLEED_RADII = 4.0, 0.7
"""A wash creeps into a wet one by so many pixels, and so many of its radii."""
SMEAR, SMEAR_RADII = 1.1, 0.9
"""How hard a finger rubs for each radius that it goes, and for how many it keeps what it met."""
COVER, SHEER = 0.96, 0.42
"""Of crayon and ink: the most that they hide, and how far a light one mixes with others."""
LEAD = 0.9
"""The most that a pencil hides. A light touch hides less, so strokes build up as they cross."""
OIL_EDGE = 1.7
"""Of the paint's own pixels: those over which oil thins out on other paint."""
REMEMBERED = ANY = 4096
"""Strokes whose wetness is known. The row after theirs is that of the wettest."""
SAMPLES = 12
"""Of the wet paint around, that a pixel of a wash mixes."""
RELIEF_RADIUS = 6.0
"""Pixels. A thinner stroke's grooves and lips are finer than a pixel, and average out."""
PIECE, ENDLESS = 0.25, 1e6
"""In radii: the length of the straight pieces that a stroke is laid in."""
ROUGHEST = 1.25
"""In radii: how far an edge may wander."""

Colour = tuple[float, float, float]
Pixel = tuple[float, float, float, float]
Brush = tuple[int, int, Colour, float, float]
"""Its medium, its stroke's number, its colour, its opacity, and the paint's zoom."""
Place = tuple[float, float, float, float]
"""A pixel in a stroke: across it, along it, beyond the piece being laid, and the radius there."""
Sheet = tuple[
    np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray, tuple[int, int]
]
"""The paint, and the same before the stroke that last touched each pixel. That stroke's number, the
number of the one under it, and how deep within it the pixel lies. By number: how wet strokes are
with oil and with water. Last, the corner of this window in the whole picture."""


@inline
def _noise(tile: np.ndarray, x: float, y: float) -> float:
    """Smooth, around 0, with a spread of 1 and bumps about one unit wide."""
    x, y, wrap = 2 * x + 65536, 2 * y + 65536, len(tile) - 1
    left, top = int(x), int(y)
    u, v, right, foot = x - left, y - top, (left + 1) & wrap, (top + 1) & wrap
    left, top = left & wrap, top & wrap
    upper = tile[top, left] + u * (tile[top, right] - tile[top, left])
    return upper + v * (tile[foot, left] + u * (tile[foot, right] - tile[foot, left]) - upper)


@inline
def _unit(value: float) -> float:
    return min(max(value, 0.0), 1.0)


@inline
def _green_of(a: Colour, b: Colour) -> float:
    """In levels: how far one is yellow and the other blue."""
    one = max(0.0, min(a[0], a[1]) - a[2]) * max(0.0, b[2] - b[0])
    other = max(0.0, min(b[0], b[1]) - b[2]) * max(0.0, a[2] - a[0])
    return GREENING * np.sqrt(one + other)


@inline
def _thinned(a: float, b: float, share: float) -> float:
    return (a + BLACKEST) * ((b + BLACKEST) / (a + BLACKEST)) ** share - BLACKEST


@inline
def mixed(a: Colour, b: Colour, share: float) -> Colour:
    """As pigments mix: each takes light away."""
    if share <= 0 or share >= 1:
        return a if share <= 0 else b
    green = share * (1 - share) * _green_of(a, b)
    return (
        max(0.0, _thinned(a[0], b[0], share) - green / 4),
        _thinned(a[1], b[1], share) + green,
        _thinned(a[2], b[2], share),
    )


@inline
def _glazed(under: Pixel, colour: Colour, density: float) -> Pixel:
    """On white it is a true filter. Whatever else lies behind the paint shows as far as all three
    of its colours pass."""
    wash = (
        _thinned(PAPER, colour[0], density) / PAPER,
        _thinned(PAPER, colour[1], density) / PAPER,
        _thinned(PAPER, colour[2], density) / PAPER,
    )
    seen, clear = _on_white(under), (PAPER - under[3]) * min(wash)
    green = 0.4 * _green_of(seen, (PAPER * wash[0], PAPER * wash[1], PAPER * wash[2]))
    return (
        seen[0] * wash[0] - green / 4 - clear,
        seen[1] * wash[1] + green - clear,
        seen[2] * wash[2] - clear,
        PAPER - clear,
    )


@inline
def _between(a: Colour, b: Colour, share: float) -> Colour:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


@inline
def _blend(a: Pixel, b: Pixel, share: float) -> Pixel:
    red, green, blue = _between((a[0], a[1], a[2]), (b[0], b[1], b[2]), share)
    return red, green, blue, a[3] + share * (b[3] - a[3])


@inline
def _solid(colour: Colour) -> Pixel:
    return colour[0], colour[1], colour[2], PAPER


@inline
def _on_white(pixel: Pixel) -> Colour:
    return pixel[0] + PAPER - pixel[3], pixel[1] + PAPER - pixel[3], pixel[2] + PAPER - pixel[3]


@inline
def _at(paint: np.ndarray, x: int, y: int) -> Pixel:
    return (
        float(paint[y, x, 0]),
        float(paint[y, x, 1]),
        float(paint[y, x, 2]),
        float(paint[y, x, 3]),
    )


@inline
def _put(paint: np.ndarray, x: int, y: int, pixel: Pixel) -> None:
    paint[y, x, 3] = alpha = int(min(max(pixel[3] + 0.5, 0.0), 255.0))
    for c in range(3):
        paint[y, x, c] = min(int(max(pixel[c] + 0.5, 0.0)), alpha)


@inline
def _nearest(sheet: Sheet, zoom: float, x: float, y: float) -> tuple[int, int]:
    height, width = sheet[0].shape[:2]
    column = int((x + 0.5) * zoom) - sheet[6][0]
    row = int((y + 0.5) * zoom) - sheet[6][1]
    return min(max(column, 0), width - 1), min(max(row, 0), height - 1)


@inline
def _centre(sheet: Sheet, zoom: float, column: int, row: int) -> tuple[float, float]:
    """Of one of the window's pixels, in the frame's."""
    return (column + sheet[6][0] + 0.5) / zoom - 0.5, (row + sheet[6][1] + 0.5) / zoom - 0.5


@inline
def _ground(sheet: Sheet, number: int, x: int, y: int) -> Pixel:
    """What lay there before this stroke."""
    return _at(sheet[1], x, y) if sheet[2][y, x] == number else _at(sheet[0], x, y)


@inline
def _wetness(sheet: Sheet, number: int, x: int, y: int, liquid: int) -> float:
    _, _, strokes, beneath, _, wet, _ = sheet
    under = beneath[y, x] if strokes[y, x] == number else strokes[y, x]
    return float(wet[under % REMEMBERED, liquid]) * (under > 0)


@inline
def _pick_up(
    sheet: Sheet, brush: Brush, load: np.ndarray, x: float, y: float, dx: float, dy: float,
    radius: float, length: float,
) -> None:  # fmt: skip
    """Each bristle's row of `load` is the paint that it has met, its share, and their mixture."""
    _, number, colour, _, zoom = brush
    for n in range(BRISTLES):
        side = radius * ((2 * n + 1) / BRISTLES - 1)
        column, row = _nearest(sheet, zoom, x - dy * side, y + dx * side)
        ground = _ground(sheet, number, column, row)
        met, share, goal = (load[n, 0], load[n, 1], load[n, 2]), load[n, 3], 0.0
        if ground[3] > PAPER / 2:
            goal = DRY_PICKUP + (WET_PICKUP - DRY_PICKUP) * _wetness(sheet, number, column, row, 0)
            rate = _unit(length / (0.5 * radius)) if goal > share else 0.0
            met = _between(met, _on_white(ground), rate if share else 1.0)
            share += rate * (goal - share)
        share += _unit(length / (DRAG * radius)) * min(0.0, goal - share)
        load[n, 0], load[n, 1], load[n, 2] = met
        load[n, 3] = share
        load[n, 4], load[n, 5], load[n, 6] = mixed(colour, met, share)


@inline
def _rub_up(
    sheet: Sheet, zoom: float, load: np.ndarray, x: float, y: float, dx: float, dy: float,
    radius: float, rate: float,
) -> None:  # fmt: skip
    """The first four of each row of `load` are the pixel that a finger carries there."""
    for n in range(BRISTLES):
        side = radius * ((2 * n + 1) / BRISTLES - 1)
        ahead = np.sqrt(radius * radius - side * side) / 2
        column, row = _nearest(sheet, zoom, x - dy * side + dx * ahead, y + dx * side + dy * ahead)
        for c in range(4):
            load[n, c] += rate * (sheet[0][row, column, c] - load[n, c])


@inline
def _depth(
    medium: int, tile: np.ndarray, seed: float, x: float, y: float, at: Place, pressure: float
) -> float:
    """How far inside the mark a pixel is, once the medium has roughened its edge."""
    side, run, beyond, radius = at
    depth = radius - np.sqrt(side * side + beyond * beyond)
    if medium == OIL and pressure > 0.9 and depth > 2 + 0.6 * radius:
        return depth
    if medium == GOUACHE:
        return depth + (0.2 + 0.02 * radius) * _noise(tile, side / 2.5 - seed, run / 14)
    if medium == OIL:  # Bristles end unevenly, and a light touch skips over the canvas's weave.
        hair = _noise(tile, side / (1.5 + radius / 14) - seed, run / 60)
        depth += min(abs(beyond), 0.2 * radius) * (hair - 0.6) + 0.035 * radius * hair
        touch = 0.75 * hair + 0.5 * _noise(tile, x / 1.6, y / 1.6) + 5.5 * pressure - 1.2
        return min(depth, 1.5 * touch + 0.5)
    if medium == WATERCOLOUR:  # Water wanders, and creeps along the fibres.
        wander = (0.3 + 0.05 * radius) * _noise(tile, x / 17 + seed, y / 17)
        return depth + wander + 0.4 * _noise(tile, x / 2.5, y / 2.5)
    if medium == CRAYON:  # Wax catches on the paper's tooth, and pressure gets it into the pits.
        grip = _unit((depth + 0.5) / (0.35 * radius + 0.5)) * (0.25 + 0.75 * pressure)
        tooth, streak = _noise(tile, x / 0.9, y / 0.9), _noise(tile, side / 1.4 + seed, run / 22)
        return min(1.8 * grip - 0.95 + 0.3 * tooth + 0.24 * streak, 6 * grip - 0.6)
    if medium == PENCIL:  # In place of a depth: its cover, less a half.
        tooth = 1 + (0.42 - 0.25 * pressure) * _noise(tile, x / 0.55, y / 0.55)
        return _unit((depth + 0.3) / (0.5 * radius + 0.3)) * (0.18 + 0.82 * pressure) * tooth - 0.5
    return depth + 0.16 * _noise(tile, x / 1.4, y / 1.4) if medium == INK else depth


@inline
def _oil(tile: np.ndarray, load: np.ndarray, seed: float, at: Place, facing: float) -> Colour:
    """The bristles' paint, with its grooves and its lips lit from the upper left."""
    radius, run = at[3], at[1]
    side = min(max(at[0], -radius), radius)
    place = 0.5 + side / (2 * radius) + 0.06 * _noise(tile, side / 2 + seed, run / 50)
    place = _unit(place) * (BRISTLES - 1)
    n = min(int(place), BRISTLES - 2)
    left, right = (
        (load[n, 4], load[n, 5], load[n, 6]),
        (load[n + 1, 4], load[n + 1, 5], load[n + 1, 6]),
    )
    red, green, blue = _between(left, right, place - n)
    fine, clump = 1.9 + radius / 50, 2 + radius / 4
    groove = _noise(tile, side / fine + seed, run / (25 * fine))
    ridge = _noise(tile, side / clump - seed, run / (9 * clump))
    slope = groove + 0.8 * ridge + 3.8 * facing * (side / radius) ** 5
    slope *= _unit(radius / RELIEF_RADIUS)
    light, gloss = 1 + 0.028 * slope, 2.5 * slope
    return red * light + gloss, green * light + gloss, blue * light + gloss


@inline
def _density(tile: np.ndarray, seed: float, x: float, y: float, depth: float, dry: float) -> float:
    """Of a wash, whose pigment pools, settles in the grain, and gathers at the edge."""
    pools = 0.2 * _noise(tile, x / 55 - seed, y / 55) + 0.07 * _noise(tile, x / 9, y / 9 + seed)
    density = WASH * max(1 + pools, 0.2) + dry * RIM * np.exp(-max(depth, 0.0) / RIM_PIXELS)
    return density * (1 + 0.075 * _noise(tile, x / 1.5, y / 1.5))


@inline
def _eased(value: float) -> float:
    return _unit(value) ** 2 * (3 - 2 * _unit(value))


@inline
def _washed(
    sheet: Sheet, tile: np.ndarray, brush: Brush, column: int, row: int, depth: float,
    radius: float, pressure: float,
) -> Pixel:  # fmt: skip
    """In a wet wash it has no edge. Each creeps into the other along the paper's fibres."""
    _, number, colour, opacity, zoom = brush
    x, y = _centre(sheet, zoom, column, row)
    seed = float(number * 37 % 4096)
    under, cover = _at(sheet[1], column, row), _unit(depth * zoom + 0.5)
    wet, reach = 0.0, BLEED + BLEED_RADII * radius
    if sheet[5][ANY, 1]:
        fibres = 0.05 * _noise(tile, x / 2 + seed, y / 2) + 0.13 * _noise(tile, x / 16, y / 16)
        around, own = under, _wetness(sheet, number, column, row, 1)
        for n in range(SAMPLES):
            angle, far = 2.4 * n + 25 * fibres, 0.8 * reach * (n + 0.5) / SAMPLES
            u, v = _nearest(sheet, zoom, x + far * np.cos(angle), y + far * np.sin(angle))
            wet += _wetness(sheet, number, u, v, 1) / SAMPLES
            around = _blend(around, _ground(sheet, number, u, v), 1 / (n + 1))
        inside = depth / (max(wet, own * (depth < 0)) * reach + 0.5 / zoom)
        cover = _eased(0.5 + 0.5 * inside + fibres * _eased(1 - abs(inside)))
        under = _blend(under, around, _unit(2 * cover) * _unit(4 * wet))
    density = _density(tile, seed, x, y, depth, 1 - _unit(2 * wet)) * (0.45 + 0.55 * pressure)
    return _glazed(under, colour, density * cover * opacity)


@inline
def _smudge(paint: np.ndarray, load: np.ndarray, x: int, y: int, at: Place, force: float) -> None:
    side, _, beyond, radius = at
    place = _unit(0.5 + side / (2 * radius)) * (BRISTLES - 1)
    n = min(int(place), BRISTLES - 2)
    left = load[n, 0], load[n, 1], load[n, 2], load[n, 3]
    right = load[n + 1, 0], load[n + 1, 1], load[n + 1, 2], load[n + 1, 3]
    share = force * _eased(1.6 - 1.6 * np.sqrt(side * side + beyond * beyond) / radius)
    _put(paint, x, y, _blend(_at(paint, x, y), _blend(left, right, place - n), _unit(share)))


@inline
def _touch(
    sheet: Sheet, tile: np.ndarray, brush: Brush, load: np.ndarray, column: int, row: int,
    at: Place, pressure: float, facing: float,
) -> None:  # fmt: skip
    """One pixel. It is made from what lay there before the stroke, so nothing piles up."""
    paint, before, strokes, beneath, depths, _, _ = sheet
    medium, number, colour, opacity, zoom = brush
    x, y = _centre(sheet, zoom, column, row)
    seed = float(number * 37 % 4096)
    depth, fresh = _depth(medium, tile, seed, x, y, at, pressure), strokes[row, column] != number
    sharpness, rim = 1.0 if medium in (CRAYON, PENCIL) else zoom, 0.0
    if medium == WATERCOLOUR:
        rim = _wetness(sheet, number, column, row, 1) * (BLEED + BLEED_RADII * at[3])
    elif medium == OIL and paint[row, column, 3]:
        sharpness = zoom / OIL_EDGE
    cover, had = (
        _unit(depth * sharpness + 0.5),
        0.0 if fresh else _unit(depths[row, column] * sharpness + 0.5),
    )
    if (depth + rim) * sharpness <= -0.5 or not (
        fresh or medium == OIL or depth > depths[row, column]
    ):
        return
    if fresh:
        for c in range(4):
            before[row, column, c] = paint[row, column, c]
        beneath[row, column], strokes[row, column] = strokes[row, column], number
    depths[row, column], under = (
        depth if fresh else max(depth, depths[row, column]),
        _at(before, column, row),
    )
    if medium == OIL:  # What comes later in a stroke lies on top.
        made = _blend(under, _solid(_oil(tile, load, seed, at, facing)), opacity)
        made = _blend(
            _at(paint, column, row), made, cover if had == 1 else _unit((cover - had) / (1 - had))
        )
    elif medium == GOUACHE:
        streak = (
            1
            + 0.012 * _noise(tile, at[0] / 3 + seed, at[1] / 70)
            + 0.006 * _noise(tile, x / 1.5, y / 1.5)
        )
        made = _blend(under, _solid(_between((0.0, 0.0, 0.0), colour, streak)), cover * opacity)
    elif medium == WATERCOLOUR:
        made = _washed(sheet, tile, brush, column, row, depth, at[3], pressure)
    elif medium in (CRAYON, INK, PENCIL):  # What is light lets a strong colour through.
        seen = _on_white(under)
        sheer = SHEER * _unit((max(seen) - min(seen)) / 80) * _unit(max(colour) / 160 - 0.4)
        hidden = COVER if medium == CRAYON else LEAD if medium == PENCIL else 1.0
        made = _blend(under, _solid(mixed(seen, colour, 1 - sheer)), hidden * cover * opacity)
    else:
        cover = _eased(depth / (0.85 * at[3])) if medium == SOFT_ERASER else cover
        made = _blend(under, (0.0, 0.0, 0.0, 0.0), cover * opacity)
    _put(paint, column, row, made)


@inline
def _span(low: float, high: float, start: float, slope: float) -> tuple[float, float]:
    """The x for which `start` + `slope` * x lies between the two."""
    if abs(slope) < 1e-6:
        return (-1e9, 1e9) if low <= start <= high else (1e9, -1e9)
    one, other = (low - start) / slope, (high - start) / slope
    return min(one, other), max(one, other)


@inline
def _dab(
    sheet: Sheet, tile: np.ndarray, brush: Brush, load: np.ndarray, start: tuple[float, float],
    way: tuple[float, float, float, float], radii: tuple[float, float], pressure: float, run: float,
) -> None:  # fmt: skip
    """One short, straight piece of a stroke.

    Its `way` is its direction, its length, and the tangent of the turn that follows. It leaves to
    the next piece all that this will cover.
    """
    (medium, _, _, opacity, zoom), (x0, y0), (dx, dy, length, turn) = brush, start, way
    widest = ROUGHEST * max(radii) + 1.5
    widest += BLEED + BLEED_RADII * max(radii) if medium == WATERCOLOUR else 0.0
    back = -0.7 if run and medium != SMUDGE else -widest
    front = length + (widest if medium == SMUDGE else min(widest, 0.7 + turn * widest))
    _, top = _nearest(sheet, zoom, x0, y0 - widest - length)
    _, bottom = _nearest(sheet, zoom, x0, y0 + widest + length)
    for row in range(top, bottom + 1):
        y = _centre(sheet, zoom, 0, row)[1] - y0
        first, last = _span(back, front, y * dy, dx)
        least, most = _span(-widest, widest, y * dx, -dy)
        left = max(0, int((x0 + max(first, least) + 0.5) * zoom) - sheet[6][0])
        right = min(sheet[0].shape[1], int((x0 + min(last, most) + 0.5) * zoom) + 1 - sheet[6][0])
        for column in range(left, right):
            x = _centre(sheet, zoom, column, row)[0] - x0
            along, side = x * dx + y * dy, y * dx - x * dy
            on = min(max(along, 0.0), length)
            if side * side + (along - on) ** 2 > widest**2 or along - on > 0.7 + turn * (
                abs(side) + 0.01
            ):
                continue
            radius = radii[0] + (radii[1] - radii[0]) * on / length
            at = side, run + along, along - on, radius
            if medium == SMUDGE:
                force = SMEAR * opacity * pressure * length / radius
                _smudge(sheet[0], load, column, row, at, force)
            else:
                _touch(sheet, tile, brush, load, column, row, at, pressure, 0.7 * (dy - dx))


@inline
def _turn_after(path: np.ndarray, k: int, dx: float, dy: float) -> float:
    """The tangent of the turn at a point. It is endless at the last, or where that is sharp."""
    if k + 1 >= len(path):
        return ENDLESS
    x, y = path[k + 1, 0] - path[k, 0], path[k + 1, 1] - path[k, 1]
    ahead, aside = x * dx + y * dy, abs(y * dx - x * dy)
    return aside / ahead if ahead > aside + 1e-6 else ENDLESS


@exact_kernel
def lay(
    sheet: Sheet, tile: np.ndarray, brush: Brush, load: np.ndarray, path: np.ndarray, run: float
) -> float:
    """Paint along (N, 4) points: x, y, radius and pressure. Returns the stroke's length so far.

    `run` is its length before them, and `load` the (BRISTLES, 7) state of a brush or a finger.
    """
    medium, zoom = brush[0], brush[4]
    for k in range(len(path) - 1):
        dx, dy = path[k + 1, 0] - path[k, 0], path[k + 1, 1] - path[k, 1]
        whole, thinnest = np.hypot(dx, dy), min(path[k, 2], path[k + 1, 2])
        if run and whole < 1e-6 and medium == OIL:
            continue
        dx, dy = (dx / whole, dy / whole) if whole > 1e-6 else (1.0, 0.0)
        count = int(whole / max(0.5 if medium == SMUDGE else 3.0, PIECE * thinnest)) + 1
        length, growth = whole / count + 1e-6, (path[k + 1, 2] - path[k, 2]) / count
        for step in range(count):
            x, y = path[k, 0] + dx * length * step, path[k, 1] + dy * length * step
            radius = path[k, 2] + growth * step
            pressure = path[k, 3] + (path[k + 1, 3] - path[k, 3]) * (step + 0.5) / count
            if medium == OIL:
                _pick_up(sheet, brush, load, x, y, dx, dy, radius, length if run else radius)
            elif medium == SMUDGE:
                rate = _unit(length / (SMEAR_RADII * radius)) if run else 1.0
                _rub_up(sheet, zoom, load, x, y, dx, dy, radius, rate)
            turn = 0.0 if step + 1 < count else _turn_after(path, k + 1, dx, dy)
            way = dx, dy, length, ENDLESS if medium == SMUDGE else turn
            _dab(sheet, tile, brush, load, (x, y), way, (radius, radius + growth), pressure, run)
            run += length
    return run
