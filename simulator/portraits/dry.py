"""Pencil and crayon: tone is rubbed in and hatched, and the lines are pressed hard."""

from collections.abc import Iterator

import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.masks import shrunk, where
from ...synthesis.motion.fields import weighted
from . import accents
from .hand import Hand, Step
from .marks import SLANT, paths, scattered, tapered, values_at
from .opaque import darks, finishing
from .study import CLOTHES, HAIR, ROOM, SKIN, Study, blur, to_rgb

PAPER = np.array([250, 248, 242], np.float32)
GRAPHITE = 44, 44, 50
RUBBED = {ROOM: 0.0, HAIR: 0.62, SKIN: 0.5, CLOTHES: 0.45}
"""The share of each part's darkness that a pencil lays as an even tone."""
PAPER_SKIN = 80
"""In L*. Lighter skin is left as paper."""
LAYERS = (0.18, SLANT), (0.45, SLANT + 0.35), (0.7, SLANT - 0.9)
"""Each layer of hatching: the darkness from which it is laid, and its angle."""
APART = {ROOM: 5.5, HAIR: 2.3, SKIN: 2.6, CLOTHES: 4.6}
"""In marks, between its strokes."""
CRAYON_DENSITY = {ROOM: 0.5, HAIR: 0.85, SKIN: 1.0, CLOTHES: 0.75}


def _by_part(study: Study, values: dict[int, float]) -> np.ndarray:
    return blur(np.array([values[part] for part in range(4)], np.float32)[study.parts], 0.7)


def _darkness(study: Study) -> np.ndarray:
    """From 0 to 1. In the room and on skin, only what is darker than the rest is hatched."""
    tones = study.planes[..., 0]
    dark = 1 - tones / 85
    for part, rank, span in (ROOM, 0.5, 110), (SKIN, 0.35, 50):
        if (inside := study.parts == part).any():
            dark[inside] = (np.quantile(tones[inside][::5], rank) - tones[inside]) / span
    return dark.clip(0, 1)


def pencil(hand: Hand) -> Iterator[Step]:
    study = hand.study
    lead = np.array(GRAPHITE, np.float32)
    if study.palette != "natural":  # A coloured pencil, in the palette's own dark.
        lab = study.colours[study.colours[..., 0] <= np.quantile(study.colours[::4, ::4, 0], 0.3)]
        lead = to_rgb(np.array([[[24, *(1.6 * lab[:, 1:].mean(axis=0))]]], np.float32))[
            0, 0
        ].astype("f4")
    tones = blur(study.close[..., 0], 0.35 * study.unit)
    lightest = np.where(study.parts == SKIN, PAPER_SKIN, 85)
    rubbed = (1 - tones / lightest).clip(0) * (_by_part(study, RUBBED) + 0.55 * study.features)
    rubbed = rubbed * (1 + 0.22 * hand.noise(1.4) + 0.08 * hand.noise(5 * study.unit))
    paper = PAPER + 0.8 * hand.noise(1.3)[..., None]
    yield hand.lay(paper + weighted(lead - paper, rubbed.clip(0, 1).astype(np.float32)))
    dark = _darkness(study)
    inner = shrunk(where(study.parts == SKIN), study.unit) > 0
    for least, angle in LAYERS:
        for part, apart in APART.items():
            inside = (study.parts == part) & (inner | (part != SKIN))
            wanted = inside & (dark > least) & (study.features < 0.3)
            starts = scattered(wanted, apart * study.mark, hand.rng)
            step = (1.6 if part == SKIN else 2.8) * study.mark
            for path in paths(study, starts, step, dark, 0.22, hand.rng, angle, 0.06):
                pressure = hand.rng.uniform(0.55, 0.95) * (0.5 if part in (SKIN, ROOM) else 1)
                if len(path) > 2:
                    yield hand.stroke("pencil", lead, 0.7 * study.unit, tapered(path, pressure))
    grain = (0.85 + 0.15 * hand.noise(1.3)).clip(0, 1)
    yield hand.touch(lead, accents.lines(study, 0.45) * grain)
    for path in accents.outlines(study):
        yield hand.stroke("pencil", lead, 1.2 * study.unit, path)
        yield hand.stroke(
            "pencil",
            lead,
            0.6 * study.unit,
            path * (1, 1, 0.6) + (*hand.rng.normal(0, 0.6 * study.unit, 2), 0),
        )
    yield from finishing(hand, (30, 30, 36))


def crayon(hand: Hand) -> Iterator[Step]:
    study = hand.study
    planes = study.planes
    tooth = 1 + 0.16 * hand.noise(1.5)
    cover = (_by_part(study, CRAYON_DENSITY) * 0.85 * tooth).clip(0, 1)
    yield hand.lay(PAPER + weighted(to_rgb(blur(planes, 0.4 * study.unit)) - PAPER, cover))
    for angle in SLANT, SLANT + 0.5:
        for part, apart in APART.items():
            starts = scattered(
                (study.parts == part) & (study.eyes < 0.3), 1.5 * apart * study.mark, hand.rng
            )
            if not len(starts):
                continue
            mixed = values_at(planes, starts) + hand.rng.normal(0, (2.5, 2.5, 3), (len(starts), 3))
            mixed *= (1, 1.2, 1.2)
            mixed[:, 0] += (part == ROOM) * 0.3 * (95 - mixed[:, 0])
            colours = to_rgb(mixed[None].astype(np.float32))[0]
            found = paths(study, starts, apart * study.mark, planes, 9, hand.rng, angle, 0.08)
            for path, colour in zip(found, colours, strict=True):
                if len(path) > 1:
                    yield hand.stroke("crayon", colour, 0.8 * apart * study.mark, tapered(path))
    yield hand.lay(to_rgb(study.close), study.features * ramp(tooth, 0.5, 0.9))
    lines = darks(hand)
    yield hand.lay(lines, accents.lines(study) * ramp(tooth, 0.55, 1.0))
    for path in accents.outlines(study):
        yield hand.stroke("crayon", values_at(lines, path).mean(axis=0), 2.0 * study.unit, path)
    yield from finishing(hand)
