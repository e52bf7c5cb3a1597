"""How well a turned piece of the painting fits a place in the picture, by their two guides."""

from typing import NamedTuple

import numpy as np

from ..jit import inline, kernel
from .lattice import cos_sin, wrapped

REACH = 6.6
"""Pixels. A place is sampled far enough out to tell a line's direction, and no further."""
_ROWS, _COLUMNS = np.mgrid[-3:4, -3:4].reshape(2, -1) * (REACH / 3)
_KEPT = np.hypot(_ROWS, _COLUMNS) < 1.1 * REACH
PROBE_X = _COLUMNS[_KEPT].round().astype(np.float32)
PROBE_Y = _ROWS[_KEPT].round().astype(np.float32)
_WEIGHTS = np.exp(-(PROBE_X**2 + PROBE_Y**2) / REACH**2)
WEIGHTS = (_WEIGHTS / _WEIGHTS.sum()).astype(np.float32)
PROBES = len(WEIGHTS)
MARGIN = 20
"""Both guides' light is padded by so much, which holds every probe of every node."""
FINER = 2
"""The painting's is enlarged so many times, and then read without interpolation."""
OUTSIDE = 1e9
SLIGHT_TURN = 0.3
"""Radians. An indexed piece that would be turned less is tried upright."""

RED, BLUE, ALONG_X, ALONG_Y, SLACK, COST = range(6)
"""The traits of a place: its red and its blue less its light; its strokes' direction, as a doubled
angle and a strength; the levels by which its paint may be tinted; and the cost of using it."""
LUMA = 0.299, 0.587, 0.114
TINTED = 0.25
"""The weight of an error that a tint puts right, against one that shows."""


class Exemplar(NamedTuple):
    """The painting, as a search sees it."""

    light: np.ndarray
    """uint8: its guide's, padded and enlarged."""
    traits: np.ndarray
    """(H, W, 6) float32."""
    pieces: np.ndarray
    """(N, 3): x, y and the direction of the strokes, for places all over it."""
    basis: np.ndarray
    """(D, PROBES): the few patterns by which probes differ most."""
    catalogue: np.ndarray
    """(D + 5, N): each piece in those patterns, its red, blue and cost, and its direction."""
    hatching: np.ndarray
    """For each of 256 tones: the contrast that its marks usually have, in levels."""
    turning: float
    """The cost of any turn at all, since that dulls the paint."""
    uprightness: float
    """The cost of a quarter turn, for a painter whose strokes keep one direction."""


@inline
def probe(
    light: np.ndarray, x: float, y: float, angle: float, zoom: int, out: np.ndarray
) -> tuple[np.float32, np.float32]:
    """Sample a padded guide that was enlarged by `zoom`. Returns the angle's cosine and sine."""
    turn = cos_sin(angle)
    cos = np.float32(zoom) * turn[0]
    sin = np.float32(zoom) * turn[1]
    left = np.float32(zoom * (x + MARGIN + 0.5))
    top = np.float32(zoom * (y + MARGIN + 0.5))
    for k in range(PROBES):
        column = np.uint32(np.int32(left + cos * PROBE_X[k] - sin * PROBE_Y[k]))
        row = np.uint32(np.int32(top + sin * PROBE_X[k] + cos * PROBE_Y[k]))
        out[k] = light[row, column]
    return turn


@kernel
def probed(light: np.ndarray, pieces: np.ndarray) -> np.ndarray:
    """(N, PROBES) of an exemplar's."""
    out = np.empty((len(pieces), PROBES), np.float32)
    for n in range(len(pieces)):
        probe(light, pieces[n, 0], pieces[n, 1], pieces[n, 2], FINER, out[n])
    return out


@inline
def _off(gap: float, slack: float) -> float:
    return TINTED * gap * gap + (1 - TINTED) * max(abs(gap) - slack, 0.0) ** 2


@inline
def misfit(
    exemplar: Exemplar, wanted: np.ndarray, traits: np.ndarray, u: float, v: float, angle: float,
    scratch: np.ndarray,
) -> tuple[float, float]:  # fmt: skip
    """In squared levels, for a place's probes and traits. Also the light that the piece lacks."""
    height, width = exemplar.traits.shape[:2]
    if not (-0.5 < u < width - 0.5 and -0.5 < v < height - 0.5):
        return OUTSIDE, 0.0
    cos, sin = probe(exemplar.light, u, v, angle, FINER, scratch)
    mean = np.float32(0)
    squares = np.float32(0)
    for k in range(PROBES):
        gap = wanted[k] - scratch[k]
        mean += WEIGHTS[k] * gap
        squares += WEIGHTS[k] * gap * gap
    own = exemplar.traits[int(v + 0.5), int(u + 0.5)]
    error = squares - mean * mean + _off(float(mean), own[SLACK]) + own[COST]
    error += _off(traits[RED] - own[RED], own[SLACK]) + _off(traits[BLUE] - own[BLUE], own[SLACK])
    cos, sin = cos * cos - sin * sin, 2 * cos * sin
    x = cos * traits[ALONG_X] - sin * traits[ALONG_Y]
    y = sin * traits[ALONG_X] + cos * traits[ALONG_Y]
    strength = np.sqrt(own[ALONG_X] ** 2 + own[ALONG_Y] ** 2)
    error += strength * np.sqrt(x * x + y * y) - own[ALONG_X] * x - own[ALONG_Y] * y
    error += exemplar.turning * (angle != 0)
    return error + exemplar.uprightness * strength * (1 - cos), float(mean)


@inline
def looked_up(
    exemplar: Exemplar,
    probes: np.ndarray,
    traits: np.ndarray,
    across: float,
    distances: np.ndarray,
) -> int:
    """The indexed piece that is most like probes which were taken along their strokes."""
    index = exemplar.catalogue
    patterns = len(exemplar.basis)
    cos, sin = np.float32(np.cos(across)), np.float32(np.sin(across))
    turning, aligned = np.float32(exemplar.turning), np.float32(np.cos(SLIGHT_TURN))
    for n in range(len(distances)):
        turned = index[patterns + 3, n] * cos + index[patterns + 4, n] * sin < aligned
        red = index[patterns, n] - traits[RED]
        blue = index[patterns + 1, n] - traits[BLUE]
        distances[n] = (
            red * red + blue * blue + index[patterns + 2, n] + turning * np.float32(turned)
        )
    for d in range(patterns):
        amount = np.float32(0)
        for k in range(PROBES):
            amount += exemplar.basis[d, k] * probes[k]
        for n in range(len(distances)):
            distances[n] += (index[d, n] - amount) ** 2
    # The order of positive floats is that of their bits, and whole numbers compare in vectors.
    bits = distances.view(np.int32)
    least = bits[0]
    for n in range(len(bits)):
        least = min(least, bits[n])
    best = 0
    while bits[best] != least:
        best += 1
    return best


@inline
def placed(exemplar: Exemplar, number: int, across: float) -> tuple[float, float, float]:
    """An indexed piece, turned to lie along a form."""
    x, y, angle = exemplar.pieces[number]
    turn = wrapped(angle - across)
    return np.float64(x), np.float64(y), turn if abs(turn) > SLIGHT_TURN else 0.0


@kernel
def slopes_squared(across: np.ndarray, down: np.ndarray) -> np.ndarray:
    """(h, w, 2) at half the size of two Sobel slopes. Doubling the angle lets opposites add."""
    height, width = max(1, across.shape[0] // 2), max(1, across.shape[1] // 2)
    out = np.zeros((height, width, 2), np.float32)
    for y in range(across.shape[0] // 2 * 2):
        row = out[y // 2]
        for x in range(across.shape[1] // 2):
            a, b = np.float32(across[y, 2 * x]), np.float32(down[y, 2 * x])
            c, d = np.float32(across[y, 2 * x + 1]), np.float32(down[y, 2 * x + 1])
            row[x, 0] += (a * a - b * b + c * c - d * d) * np.float32(1 / 256)
            row[x, 1] += (a * b + c * d) * np.float32(2 / 256)
    return out
