"""Oil and gouache: the room broadly, the sitter in planes, and then the accents."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...synthesis.masks import where
from . import accents
from .hand import Hand, Step
from .marks import paths, scattered, values_at
from .study import CLOTHES, HAIR, ROOM, SKIN, blur, blur_within, to_rgb

BRUSHES = {ROOM: (17, 7), CLOTHES: (10, 4.5), HAIR: (6.5, 2.6), SKIN: (9.5, 4.5)}
"""In marks: each part's broad brush, and its small one."""
SAME_PLANE = 5.0
"""In CIELAB. A stroke ends where its plane's colour changes by more."""
BROKEN = {"oil": (1.5, 1.3, 1.6), "gouache": (0.7, 0.5, 0.6)}
"""In CIELAB: how much one brushful differs from the next."""
NEAR_BLACK = 26, 18, 22
CATCHLIGHT = 252, 250, 244


def _touches(hand: Hand, brush: str, part: int) -> Iterator[Step]:
    study, planes = hand.study, hand.study.planes
    inside = study.parts == part
    for pass_, width in enumerate(study.mark * np.array(BRUSHES[part])):
        rough = np.abs(planes - blur_within(planes, inside, 0.3 * width * (1 + pass_))).max(axis=2)
        wanted = rough > 0.5 * SAME_PLANE if pass_ else rough < 1.5 * SAME_PLANE
        starts = scattered(
            inside & wanted & (study.eyes < 0.5), (0.85 + 0.35 * pass_) * width, hand.rng
        )
        if not len(starts):
            continue
        mixed = values_at(planes, starts) + hand.rng.normal(0, BROKEN[brush], (len(starts), 3))
        colours = to_rgb(mixed[None].astype(np.float32))[0]
        step = (0.38 if part == SKIN else 0.6) * width * (1 + pass_)
        for path, colour in zip(
            paths(study, starts, step, planes, SAME_PLANE, hand.rng), colours, strict=True
        ):
            if len(path) > 1:
                yield hand.stroke(
                    brush,
                    colour,
                    width * hand.rng.uniform(0.7, 1.1),
                    path,
                    0.7 if part == SKIN else 1,
                )


def darks(hand: Hand, depth: float = 0.42) -> np.ndarray:
    """RGB: for lines, each place's darkest colour nearby, deepened and warmed."""
    study = hand.study
    lab = blur(study.close, 0.6 * study.unit)
    lab[..., 0] = depth * cv2.erode(lab[..., 0], np.ones((round(2 * study.unit) | 1,) * 2))
    lab[..., 1:] *= 0.85
    return to_rgb(lab)


def finishing(hand: Hand, dark: tuple[int, int, int] = NEAR_BLACK) -> Iterator[Step]:
    pupils, catchlights = accents.eyes(hand.study)
    yield hand.touch(dark, pupils)
    yield hand.touch(CATCHLIGHT, catchlights)


def opaque(hand: Hand, brush: str) -> Iterator[Step]:
    study = hand.study
    yield hand.lay(to_rgb(blur(study.planes, 0.6)))
    for part in ROOM, CLOTHES, SKIN, HAIR:
        # The room is cut in around the sitter, and nothing but hair goes over the face.
        spared = (
            study.person
            if part == ROOM
            else where(study.parts == SKIN)
            if part == CLOTHES
            else where(study.parts == ROOM)
        )
        mask, unmask = hand.keep(spared)
        yield from (mask, *_touches(hand, brush, part), unmask)
    yield hand.lay(to_rgb(study.close), study.features)
    lines = darks(hand)
    yield hand.lay(lines, 0.8 * accents.lines(study))
    for path in accents.outlines(study):
        colour = values_at(lines, path).mean(axis=0)
        yield hand.stroke("ink", colour, 1.3 * study.unit, path, 0.8)
    yield from finishing(hand)
