"""Watercolour, and pen and wash: a few clear glazes on white paper, which shows in the lights."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.masks import shrunk, where
from ...synthesis.motion.fields import weighted
from ...synthesis.motion.flow import pixel_grid, remap
from . import accents
from .hand import Hand, Step
from .marks import paths, scattered, tapered
from .opaque import darks, finishing
from .study import CLOTHES, HAIR, ROOM, SKIN, Study, blur, to_lab, to_rgb

PAPER = np.array([252, 250, 245], np.float32)
ROOM_DENSITY = 0.42
"""The room is washed in so much more thinly than it looks."""
LEFT_WHITE = {ROOM: 0.4, SKIN: 0.02, CLOTHES: 0.06, HAIR: 0.0}
"""The lightest share of each part, which gets no paint."""
PALE = {ROOM: 45, SKIN: 76, CLOTHES: 62, HAIR: 100}
"""In L*. Nothing darker is left white."""
WET_INTO_WET = 0.085
"""The share of their density by which warm and cool pigments run into each other."""
DEEPEST = 0.1
"""Dense washes are thinned by this, so that even the darkest is seen to be clear."""
POOLING = 0.16
GRANULATION = 0.045
RIM = 0.9
"""What pigment adds at a glaze's drying edge, for each step in density there."""
INK = 22, 20, 28
SOLID_BLACK = 17
"""In L*. A pen fills in what is darker, but for skin."""


def _reserved(hand: Hand) -> np.ndarray:
    """From 0 to 1: the paper that is left white."""
    study = hand.study
    tones = blur(study.colours[..., 0], 1.3 * study.mark) + 0.25 * hand.noise(3 * study.unit)
    white = np.zeros(study.shape, bool)
    # A plain wall's own unevenness is no design. Its wash is kept near the sitter.
    near = blur(study.person / np.float32(255), 30 * study.unit)
    vignette = 4 * hand.noise(25 * study.unit) - 60 * np.minimum(near, 0.3)
    tones = np.where(study.parts == ROOM, blur(tones, 2 * study.unit) + vignette, tones)
    shown = (study.features < 0.3) & ((study.parts != SKIN) | (study.face > 0))
    for part, share in LEFT_WHITE.items():
        if share and (inside := (study.parts == part) & shown).any():
            white |= inside & (tones > max(np.quantile(tones[inside][::7], 1 - share), PALE[part]))
    white = cv2.medianBlur(where(white), 2 * round(0.8 * study.mark) + 1)
    return blur(white / np.float32(255), 0.6)


def glazes(hand: Hand, strength: float = 1.0) -> np.ndarray:
    """Float RGB. With less `strength`, all but skin is thinner."""
    study, unit = hand.study, hand.study.unit
    lab = study.close.copy()
    lab[..., 1:] *= 1.2
    density = -np.log((to_rgb(lab) + np.float32(6)) / (PAPER + 6)).clip(None, 0)
    density = density / (1 + DEEPEST * density)
    thinning = np.array([ROOM_DENSITY * strength, 1, 1, strength], np.float32)[study.parts]
    density = weighted(density, blur(thinning, 0.6) * (1 - _reserved(hand)))
    wander = cv2.merge([hand.noise(2.5 * unit) + 1.5 * hand.noise(9 * unit) for _ in "xy"])
    loose = (1 - study.features) * np.float32(0.3 * study.mark)
    density = remap(density, pixel_grid(*study.shape) + weighted(wander, loose))
    rims = (density - blur(density, 0.7 * unit)).clip(0)
    wet = np.where(study.parts == SKIN, np.float32(0.45), np.float32(1))
    pools = 1 + wet * POOLING * hand.noise(16 * unit) + GRANULATION * hand.noise(1.6)
    warmth = WET_INTO_WET * wet**2 * hand.noise(24 * unit)
    pigments = cv2.merge([-warmth, 0.15 * warmth, warmth])
    density = weighted(density + pigments * np.tanh(density), pools) + RIM * rims
    washed = (PAPER + 6) * np.exp(-density) - 6 + 0.9 * hand.noise(1.3)[..., None]
    return to_rgb(study.with_own_skin(to_lab(washed.clip(0, 255)))).astype(np.float32)


def watercolour(hand: Hand) -> Iterator[Step]:
    study = hand.study
    yield hand.lay(glazes(hand))
    lines = darks(hand, 0.5)
    on_people = np.where(study.parts == ROOM, np.float32(0.3), np.float32(0.75))
    yield hand.lay(lines, on_people * accents.lines(study))
    for path in accents.outlines(study):
        x, y = path[len(path) // 2, :2].astype(int)
        yield hand.stroke("ink", lines[y, x], 1.1 * study.unit, path, 0.65)
    yield from finishing(hand)


def _hatching(hand: Hand, study: Study) -> Iterator[Step]:
    """Along hair and folds. On a face it would be taken for stubble."""
    tones = study.planes[..., 0]
    for part, apart in (HAIR, 2.6), (CLOTHES, 4.2):
        if (inside := shrunk(where(study.parts == part), study.unit) > 0).any():
            dark = inside & (tones < np.quantile(tones[inside], 0.75 if part == HAIR else 0.25))
            starts = scattered(dark, apart * study.mark, hand.rng)
            for path in paths(study, starts, 2.6 * study.mark, tones, 18, hand.rng, -1.0, 0.05):
                if len(path) > 2:
                    yield hand.stroke("ink", np.array(INK), 0.6 * study.unit, tapered(path), 0.8)


def ink(hand: Hand) -> Iterator[Step]:
    study = hand.study
    yield hand.lay(glazes(hand, 0.7))
    tones = blur(study.close[..., 0], 0.6 * study.unit)
    may_fill = blur(np.isin(study.parts, (HAIR, CLOTHES)).astype(np.float32), 0.7)
    yield hand.touch(INK, may_fill * ramp(tones, SOLID_BLACK + 0.6, SOLID_BLACK - 0.6))
    yield from _hatching(hand, study)
    yield hand.touch(INK, ramp(accents.lines(study, 0.5), 0.3, 0.7))
    for path in accents.outlines(study):
        yield hand.stroke("ink", np.array(INK), 1.9 * study.unit, path)
    yield from finishing(hand, INK)
