"""What each medium does to the paper. The kernels share a file, which Numba's cache watches."""

import numpy as np

from ..synthesis.jit import exact_kernel, inline

OIL, WATERCOLOUR, CRAYON, INK, ERASER = range(5)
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

COVER, SHEER = 0.96, 0.42
"""Of crayon and ink: the most that they hide, and how far a light one mixes with others."""
OIL_EDGE = 1.7
"""Pixels over which oil thins out on other paint."""
RELIEF_RADIUS = 6.0
"""Pixels. A thinner stroke's grooves and lips are finer than a pixel, and average out."""
ROUGHEST = 1.25
"""In radii: how far an edge may wander."""

Colour = tuple[float, float, float]
Place = tuple[float, float, float, float]
"""A pixel in a stroke: across it, along it, beyond the piece being laid, and the radius there."""
Sheet = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]
"""RGBA paint, the same before the stroke that last touched each pixel, that stroke's number, how
deep within it the pixel lies, and how wet the oil there is."""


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
def _glazed(under: Colour, colour: Colour, density: float) -> Colour:
    wash = (
        _thinned(PAPER, colour[0], density),
        _thinned(PAPER, colour[1], density),
        _thinned(PAPER, colour[2], density),
    )
    green = 0.4 * _green_of(under, wash)
    return (
        under[0] * wash[0] / PAPER - green / 4,
        under[1] * wash[1] / PAPER + green,
        under[2] * wash[2] / PAPER,
    )


@inline
def _between(a: Colour, b: Colour, share: float) -> Colour:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1]), a[2] + share * (b[2] - a[2])


@inline
def _colour_at(paint: np.ndarray, x: int, y: int) -> Colour:
    if not paint[y, x, 3]:
        return PAPER, PAPER, PAPER
    return float(paint[y, x, 0]), float(paint[y, x, 1]), float(paint[y, x, 2])


@inline
def _put(paint: np.ndarray, x: int, y: int, colour: Colour) -> None:
    for c in range(3):
        paint[y, x, c] = int(min(max(colour[c] + 0.5, 0.0), 255.0))
    paint[y, x, 3] = 255


@inline
def _pick_up(
    sheet: Sheet, number: int, load: np.ndarray, colour: Colour, x: float, y: float, dx: float,
    dy: float, radius: float, length: float,
) -> None:  # fmt: skip
    """Each bristle's row of `load` is the paint that it has met, its share, and their mixture."""
    paint, before, strokes, _, wet = sheet
    for n in range(BRISTLES):
        side = radius * ((2 * n + 1) / BRISTLES - 1)
        column = min(max(int(x - dy * side), 0), paint.shape[1] - 1)
        row = min(max(int(y + dx * side), 0), len(paint) - 1)
        ground = before if strokes[row, column] == number else paint
        met, share = (load[n, 0], load[n, 1], load[n, 2]), load[n, 3]
        if ground[row, column, 3]:
            goal = DRY_PICKUP + (WET_PICKUP - DRY_PICKUP) * wet[row, column]
            rate = _unit(length / (0.5 * radius)) if goal > share else 0.0
            met = _between(met, _colour_at(ground, column, row), rate if share else 1.0)
            share += rate * (goal - share)
        else:
            goal = 0.0
        share += _unit(length / (DRAG * radius)) * min(0.0, goal - share)
        load[n, 0], load[n, 1], load[n, 2] = met
        load[n, 3] = share
        load[n, 4], load[n, 5], load[n, 6] = mixed(colour, met, share)


@inline
def _depth(
    medium: int, tile: np.ndarray, seed: float, x: int, y: int, at: Place, pressure: float
) -> float:
    """How far inside the mark a pixel is, once the medium has roughened its edge."""
    side, run, beyond, radius = at
    depth = radius - np.sqrt(side * side + beyond * beyond)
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
        tooth, streak = _noise(tile, x / 1.3, y / 1.3), _noise(tile, side / 1.7 + seed, run / 22)
        return min(2 * grip - 1.1 + 0.46 * tooth + 0.29 * streak, 6 * grip - 0.6)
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
def _density(tile: np.ndarray, seed: float, x: int, y: int, depth: float) -> float:
    """Of a wash, whose pigment pools, settles in the grain, and gathers at the edge."""
    pools = 0.2 * _noise(tile, x / 55 - seed, y / 55) + 0.07 * _noise(tile, x / 9, y / 9 + seed)
    density = WASH * max(1 + pools, 0.2) + RIM * np.exp(-max(depth, 0.0) / RIM_PIXELS)
    return density * (1 + 0.075 * _noise(tile, x / 1.5, y / 1.5))


@inline
def _touch(
    sheet: Sheet, tile: np.ndarray, medium: int, number: int, colour: Colour, load: np.ndarray,
    x: int, y: int, at: Place, pressure: float, facing: float,
) -> None:  # fmt: skip
    """One pixel. It is made from what lay there before the stroke, so nothing piles up."""
    (paint, before, strokes, depths, _), seed = sheet, float(number * 37 % 4096)
    depth, fresh = _depth(medium, tile, seed, x, y, at, pressure), strokes[y, x] != number
    if depth <= -0.5 or not (fresh or medium == OIL or depth > depths[y, x]):
        return
    for c in range(4 if fresh else 0):
        before[y, x, c] = paint[y, x, c]
    strokes[y, x], depths[y, x] = number, depth
    under, cover = _colour_at(before, x, y), _unit(depth + 0.5)
    if medium == OIL and (paint[y, x, 3] or cover > 0.5):  # A soft edge would be a white one.
        made = _oil(tile, load, seed, at, facing)
        _put(
            paint,
            x,
            y,
            _between(
                _colour_at(paint, x, y),
                made,
                _unit((depth + 0.5) / OIL_EDGE) if paint[y, x, 3] else 1.0,
            ),
        )
    elif medium == WATERCOLOUR:
        density = _density(tile, seed, x, y, depth) * cover * (0.45 + 0.55 * pressure)
        _put(paint, x, y, _glazed(under, colour, density))
    elif medium in (CRAYON, INK):  # They cover, but what is light lets a strong colour through.
        sheer = SHEER * _unit((max(under) - min(under)) / 80) * _unit(max(colour) / 160 - 0.4)
        _put(paint, x, y, _between(under, mixed(under, colour, 1 - sheer), COVER * cover))
    elif medium == ERASER and cover > 0.5:
        paint[y, x, 3] = 0


@exact_kernel
def lay(
    sheet: Sheet, tile: np.ndarray, medium: int, number: int, colour: Colour, load: np.ndarray,
    path: np.ndarray, run: float,
) -> float:  # fmt: skip
    """Paint along (N, 4) points: x, y, radius and pressure. Returns the stroke's length so far.

    `run` is its length before them, and `load` the (BRISTLES, 7) state of an oil brush.
    """
    height, width = sheet[0].shape[:2]
    for k in range(len(path) - 1):
        dx, dy = path[k + 1, 0] - path[k, 0], path[k + 1, 1] - path[k, 1]
        whole = np.hypot(dx, dy)
        if run and whole < 1e-6 and medium == OIL:
            continue
        dx, dy = (dx / whole, dy / whole) if whole > 1e-6 else (1.0, 0.0)
        count = int(whole / max(2.0, 0.6 * min(path[k, 2], path[k + 1, 2]))) + 1
        length, growth = whole / count + 1e-6, (path[k + 1, 2] - path[k, 2]) / count
        for step in range(count):
            x0, y0 = path[k, 0] + dx * length * step, path[k, 1] + dy * length * step
            first = path[k, 2] + growth * step
            pressure = path[k, 3] + (path[k + 1, 3] - path[k, 3]) * (step + 0.5) / count
            if medium == OIL:
                _pick_up(
                    sheet, number, load, colour, x0, y0, dx, dy, first, length if run else first
                )
            reach = ROUGHEST * (first + abs(growth)) + length / 2 + 3
            x1, y1 = x0 + dx * length / 2, y0 + dy * length / 2
            for y in range(max(0, int(y1 - reach)), min(height, int(y1 + reach) + 1)):
                for x in range(max(0, int(x1 - reach)), min(width, int(x1 + reach) + 1)):
                    along, side = (x - x0) * dx + (y - y0) * dy, (y - y0) * dx - (x - x0) * dy
                    on = min(max(along, 0.0), length)
                    radius = first + growth * on / length
                    near = side * side + (along - on) ** 2 < (ROUGHEST * radius + 2) ** 2
                    if near and not (medium == OIL and along < -0.7 and run):
                        at, facing = (side, run + along, along - on, radius), 0.7 * (dy - dx)
                        _touch(
                            sheet, tile, medium, number, colour, load, x, y, at, pressure, facing
                        )
            run += length
    return run
