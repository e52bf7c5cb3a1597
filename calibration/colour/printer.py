"""How this printer and camera render the sheet's greys: their weight, their tint and their bands.

A density is minus the log of a level's share of the paper's, so layers of colour add up.
"""

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of
from ...synthesis.levels import box
from ..geometry.canvas import Canvas
from ..sheet.underprint import DARKEST_GREY
from .wedge import Patches

DENSITY = -np.log(np.maximum(np.arange(256, dtype=np.float32), 8) / 255)
WORKING_PER_MM = 1.5
LEAST_NEUTRAL = 0.55
"""A printer that is low on one ink still absorbs each colour at least this much as the others."""
CLIPPED, LOST_GREY = 251, 0.35
"""The paper's level in a whitened photo, and the palest patch's weight against the darkest's."""
BLEACHED = 244, 0.03
"""Paint over the first level on the second's share of the picture is print that has gone."""
Curve = np.ndarray
"""(2, 3): each channel's density is these times the intended density and its square."""


def density(image: np.ndarray) -> np.ndarray:
    return cv2.LUT(image, DENSITY)


def detail(values: np.ndarray, fine: float, broad: float) -> np.ndarray:
    return cv2.GaussianBlur(values, (0, 0), fine) - cv2.GaussianBlur(values, (0, 0), broad)


def _fitted(terms: np.ndarray, seen: np.ndarray, start: Curve, doubt: float) -> Curve:
    """Least squares from (N, 2) terms to (N, 3) densities, held loosely to `start`."""
    pull = np.diag([1, 0.03]) * doubt * float(np.square(terms[:, 0]).sum()) + 1e-9 * np.eye(2)
    return np.linalg.solve(terms.T @ terms + pull, terms.T @ seen + pull @ start)


def _densities(patches: Patches) -> tuple[np.ndarray, np.ndarray]:
    """(N, 3) and as intended, for those that are as light as a picture is ever printed."""
    light = patches.meant >= DARKEST_GREY
    found = np.log((patches.paper + 1) / (patches.seen + 1))
    return found[light], DENSITY[patches.meant[light]]


def is_whitened(patches: Patches) -> bool:
    """Whether the paper is at full white, and has taken the palest greys with it."""
    found, meant = _densities(patches)
    if len(set(meant)) < 3 or np.median(patches.paper.max(axis=1)) < CLIPPED:
        return False
    ratio = found.mean(axis=1) / meant
    return bool(ratio[meant == meant.min()].max() < LOST_GREY * max(ratio[meant.argmax()], 0.5))


def is_bleached(painting: np.ndarray, mask: np.ndarray) -> bool:
    """An app that evens out the paper takes broad greys for paper too, and spares the patches."""
    white = (painting[::2, ::2].min(axis=2) > BLEACHED[0]) & (mask[::2, ::2] > 0)
    return bool(white.mean() > BLEACHED[1])


def curve_of_wedge(patches: Patches) -> Curve | None:
    """From the grey patches in the margin, unless the sheet has none or they are hidden."""
    found, meant = _densities(patches)
    ratio = found.mean(axis=1) / meant
    good = (ratio > 0.2) & (ratio < 4.5)
    if len(set(meant[good])) < 4:
        return None
    terms = np.column_stack([meant, meant**2])
    curve = np.outer([np.median(ratio[good]), 0], np.ones(3))
    for limit in (0.15, 0.04):
        close = good & (np.abs(terms @ curve - found).max(axis=1) < limit + 0.1 * meant)
        curve = _fitted(terms[close], found[close], curve, 0.002) if close.sum() > 3 else curve
    return curve


def _by_edges(seen: np.ndarray, meant: np.ndarray) -> Curve | None:
    """From places where the print's own detail shows, bare or through a wash."""
    terms = np.dstack([detail(meant**power, 1.0, 3.5) for power in (1, 2)])
    ours, theirs = detail(seen, 1.0, 3.5), terms[..., 0]
    mean = ours.mean(axis=2)
    shared, power = box(mean * theirs, 11), box(theirs * theirs, 11)
    good = (shared > 0.92 * np.sqrt((power * box(mean * mean, 11)).clip(0))) & (power > 2e-5)
    slope = shared / (power + 1e-9)
    # Opaque paint may follow the print's edges too, but it changes its hue across them.
    slopes = np.array([box(channel * theirs, 11) for channel in cv2.split(ours)])
    good &= slopes.min(axis=0) > LEAST_NEUTRAL * slopes.max(axis=0)
    if good.sum() < 0.004 * good.size:
        return None
    usual = float(np.median(slope[good]))
    good &= np.abs(slope / usual - 1) < 0.35
    if not (0.4 < usual < 3.2 and good.any()):
        return None
    return _fitted(terms[good], ours[good], np.outer([usual, 0], np.ones(3)), 0.02)


def _by_levels(seen: np.ndarray, meant: np.ndarray, start: Curve | None) -> Curve:
    """From the places that look bare. The weight that explains the most of them wins."""
    seen, meant = seen[::3, ::3].reshape(-1, 3), meant[::3, ::3].ravel()
    terms = np.column_stack([meant, meant**2])
    even = np.outer([1, 0], np.ones(3))
    gains, lean = (
        (np.geomspace(0.45, 2.6, 36), 0.25) if start is None else (np.linspace(0.8, 1.2, 9), 0.1)
    )
    start = even if start is None else start
    expected = terms @ start
    plain = np.ptp(seen - expected, axis=1) < 0.05 + lean * seen.mean(axis=1)
    gaps = np.abs(seen.mean(axis=1) - gains[:, None] * expected.mean(axis=1))
    near = (gaps < 0.015 + 0.05 * gains[:, None] * meant) & plain
    best = (near @ meant * (1 - 0.35 * np.abs(np.log(gains)))).argmax()
    if near[best].sum() < 0.06 * len(seen) + 5:
        return start
    curve = gains[best] * start
    for limit in (0.25, 0.15, 0.12):
        bare = plain & (
            np.abs(seen - terms @ curve).max(axis=1) < 0.02 + limit * (terms @ curve).mean(axis=1)
        )
        curve = _fitted(terms[bare], seen[bare], curve, 0.01) if bare.sum() > 20 else curve
    return curve


def _bands(seen: np.ndarray, expected: np.ndarray) -> np.ndarray:
    """(H, W): by how much each row and each column of the print is heavier than the rest.

    A band runs right across the sheet, and a drawn line seldom does.
    """
    seen, expected = seen.mean(axis=2), expected.mean(axis=2)
    gains = np.ones_like(seen)
    for axis in (0, 1):
        left = seen - expected * gains
        left -= cv2.blur(left, (41, 1) if axis == 0 else (1, 41))
        profile = np.zeros_like(left.sum(axis, keepdims=True))
        for cut in (0.08, 0.04, 0.025):
            weight = expected / (1 + ((left - profile * expected) / cut) ** 2) ** 2
            power = (weight * expected).sum(axis, keepdims=True)
            profile = (weight * left).sum(axis, keepdims=True) / (power + 0.01)
        # Where much is painted, the profile is the painting's and not the printer's.
        agreed = (np.abs(left - profile * expected) < 0.025).mean(axis, keepdims=True)
        gains += profile.clip(-0.3, 0.3) * ((agreed - 0.25) / 0.15).clip(0, 1)
    return gains


def printed(meant: np.ndarray, curve: Curve) -> np.ndarray:
    """(..., 3) densities for intended ones."""
    terms = np.stack([meant, meant**2], axis=-1)
    return np.maximum(terms @ curve, 0).astype(np.float32)


def levels(densities: np.ndarray) -> np.ndarray:
    return cv2.convertScaleAbs(cv2.exp(-densities), alpha=255)


def as_printed(canvas: Canvas, view: np.ndarray, curve: Curve | None, trusted: bool) -> np.ndarray:
    """(H, W, 3): the bare canvas as it looks in this light-corrected view.

    A `trusted` curve comes from the wedge, and is only trimmed.
    """
    picture, zoom = canvas.print[canvas.picture], min(1.0, WORKING_PER_MM / canvas.per_mm)
    size = max(8, round(zoom * picture.shape[1])), max(8, round(zoom * picture.shape[0]))
    seen, meant = density(resize(view[canvas.picture], size)), density(resize(picture, size))
    curve = _by_levels(seen, meant, curve if trusted else _by_edges(seen, meant))
    bands = cv2.resize(_bands(seen, printed(meant, curve)), size_of(picture))
    sheet = cv2.cvtColor(canvas.print, cv2.COLOR_GRAY2RGB)
    sheet[canvas.picture] = levels(printed(density(picture), curve) * bands[..., None])
    return sheet
