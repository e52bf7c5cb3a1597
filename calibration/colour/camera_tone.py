"""Taking back the contrast and the saturation that a camera adds to please.

The grey patches show the printer's curve and then the camera's. A printer's dots spread, which
bulges the middle tones one way. A camera bends light and dark tones opposite ways, and rolls off
its highlights. Many likely cameras are weighed by how well each, with some likely printer, explains
the patches, and their mean is undone. A mere gamma looks just like dots that spread, and stays.
"""

import functools
from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.motion.flow import grey, remap
from ..geometry.registration import Registration
from ..sheet.layout import Layout
from .wedge import Patches, patches_in

HALO = 0.004, 0.018
"""The share by which the paper beside a marker outshines that further off: with JPEG's ringing
alone, and in a camera that plainly sharpens."""
CAMERAS = 6000
CONTRAST = 0.22, 0.22
PIVOT = 0.1
GAMMA = 0.03
SHOULDER = 0.1
BLACK = 0.02
"""How cameras differ: the share of a full S and its spread, and the spreads of the S's middle, of
the log of their gamma, of their highlights' roll-off, and of the level at which black ends."""
PLAIN = 0.6, 0.25
"""The chance that one has no curve at all, as a scanner has not: if it does not sharpen, and if it
does."""
DOT_GAIN = 0.11, 0.07
SKEW = 0.013
"""The extra ink that printers give a middle grey, its spread, and that of its lean to one end."""
PATCH_ERROR = 0.007
"""As a share of the paper's level."""
SATURATION = 0.5, 0.14
"""A sheet has no colours. A camera is taken to add the first times its S, up to the second."""
SLIGHT = 1.5
"""Levels. A curve that strays by less is none."""
LEVELS = np.arange(256.0)
LUMA = np.tile([0.299, 0.587, 0.114], (3, 1))


class Tone(NamedTuple):
    table: np.ndarray | None = None
    """For each of the camera's levels, the one that it was given."""
    saturation: float = 1.0

    def undone(self, photo: np.ndarray) -> np.ndarray:
        if self.table is None:
            return photo
        flat = cv2.LUT(photo, self.table)
        return cv2.transform(flat, LUMA + (np.eye(3) - LUMA) / self.saturation)


def _corners(layout: Layout, registration: Registration) -> np.ndarray:
    return registration.project(np.array([layout.corners(each) for each in layout.markers]))


def _sharpens(photo: np.ndarray, corners: np.ndarray) -> float:
    """From 0 to 1, for the (N, 4, 2) corners of markers."""
    along = np.linspace(0.25, 0.75, 9)[:, None, None, None]
    edges = corners + along * (np.roll(corners, 1, axis=1) - corners)
    outwards = (corners + np.roll(corners, 1, axis=1)) / 2 - corners.mean(axis=1, keepdims=True)
    steps = np.linspace(0, 0.36, 25)[:, None, None, None, None]
    places = (edges + steps * outwards).reshape(len(steps), -1, 2).astype(np.float32)
    levels = grey(remap(photo, places)).reshape(len(steps), len(along), -1).mean(axis=1)
    profile = np.median(levels / (levels[-1] + 1e-3), axis=1)
    return float(np.interp(profile.max() - 1, HALO, (0, 1)))


def _black(photo: np.ndarray, corners: np.ndarray) -> float:
    """The level in the markers' borders."""
    inside = corners + (corners.mean(axis=1, keepdims=True) - corners) / 7
    return float(np.percentile(grey(remap(photo, inside.astype(np.float32))), 35))


class _Cameras(NamedTuple):
    """The first is plain."""

    given: np.ndarray
    """(CAMERAS, 256): what each was given, for each level of its picture."""
    contrast: np.ndarray


@functools.cache
def _cameras() -> _Cameras:
    draws = np.random.default_rng(0).standard_normal((5, CAMERAS, 1))
    contrast, pivot, gamma, shoulder, black = draws * np.reshape(
        [CONTRAST[1], PIVOT, GAMMA, SHOULDER, BLACK], (5, 1, 1)
    )
    contrast = np.abs(CONTRAST[0] + contrast)
    tones = np.linspace(0, 1, 64)
    bent = ((tones - black) / (1 - black)).clip(0) ** np.exp(gamma)
    bent += 2 * contrast * bent * (1 - bent) * (bent - 0.5 - pivot)
    bent += np.abs(shoulder) * bent**4 * (1 - bent)
    bent = np.maximum.accumulate(np.minimum(bent, 1), axis=1)
    bent[0], contrast[0] = tones, 0
    given = [np.interp(LEVELS / 255, each, 255 * tones) for each in bent]
    return _Cameras(np.array(given, np.float32), contrast.ravel())


def _log_likelihoods(patches: Patches, black: float) -> np.ndarray:
    """For each camera, over all printers."""
    given = _cameras().given

    def at(levels: np.ndarray) -> np.ndarray:
        below = levels.astype(int).clip(0, 254)
        return given[:, below] + (levels - below) * (given[:, below + 1] - given[:, below])

    seen, paper = (at(each).mean(axis=2) for each in (patches.seen, patches.paper))
    dark = at(np.array([black]))
    ink = 1 - patches.meant / 255
    bulge = 4 * ink * (1 - ink)
    extra = 1 - (seen - dark) / (paper - dark + 1e-3) - ink
    printers = np.column_stack([DOT_GAIN[1] * bulge, SKEW * bulge * (1 - 2 * ink)])
    spread = printers @ printers.T + PATCH_ERROR**2 * np.eye(len(ink))
    strays = extra - DOT_GAIN[0] * bulge
    distances = ((strays @ np.linalg.inv(spread)) * strays).sum(axis=1)
    return -len(ink) * np.log1p(distances / len(ink))  # Long tails, since paint may hit a patch.


def tone_of(photo: np.ndarray, layout: Layout, registration: Registration) -> Tone:
    corners = _corners(layout, registration)
    patches = patches_in(photo, layout, registration)
    sharpens = _sharpens(photo, corners)
    # With no patches, as on the first stencils, sharpening is the only sign of a curve.
    plain = np.interp(sharpens, (0, 1), PLAIN if len(patches.meant) else (1, PLAIN[1]))
    weights = np.append(plain, np.full(CAMERAS - 1, (1 - plain) / CAMERAS))
    if len(patches.meant):
        logs = _log_likelihoods(patches, _black(photo, corners))
        weights *= np.exp(logs - logs.max())
    weights /= weights.sum()
    table = weights @ _cameras().given
    if np.abs(table - LEVELS).max() < SLIGHT:
        return Tone()
    saturation = min(SATURATION[0] * float(weights @ _cameras().contrast), SATURATION[1])
    return Tone(table.round().astype(np.uint8), 1 + saturation)
