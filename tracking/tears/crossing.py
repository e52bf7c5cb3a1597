"""Where a person's paint tears.

Pins hold it on them however they look. It tears only for what passes in front of them.
"""

import functools

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import square
from ...synthesis.motion.fields import length
from ..people_layers import PeopleLayers
from ..scene import Scene
from .regions import OPEN


def _foreign(scene: Scene, expected: np.ndarray) -> np.ndarray:
    """Levels from any colour that is expected nearby. A collar may be far out of place."""
    seen, around = cv2.cvtColor(scene.coarse, cv2.COLOR_RGB2RGBA), scene.options.tears.loose_cells
    expected = cv2.resize(expected, scene.grid)
    above = cv2.subtract(seen, cv2.dilate(expected, square(around)))
    below = cv2.subtract(cv2.erode(expected, square(around)), seen)
    return functools.reduce(cv2.max, cv2.split(cv2.max(above, below))[:3])


def hidden_people(
    scene: Scene, people: PeopleLayers, expected: np.ndarray, gaps: np.ndarray, torn: np.ndarray,
    crossed: bool,
) -> tuple[np.ndarray, bool]:  # fmt: skip
    """The misfit of what is before the painted sitters, and `crossed` for the next frame."""
    options, misfit, watched = scene.options.tears, np.zeros_like(gaps), False
    inner, face = cv2.erode(people.owned, square(5)), cv2.erode(people.known, square(3))
    foreign = None
    for figure, owned in people.owners:
        clear = owned * (1 - torn)
        alike = ((gaps < options.same_levels) * clear).sum() > options.same_share * clear.sum()
        # What has begun to cross someone makes them unlike themselves, and goes on crossing.
        crossing = crossed and (torn * owned).sum() > options.crossed_share * owned.sum()
        if not (alike or crossing or figure.person is None):
            continue
        if foreign is None:
            foreign = face * gaps + (1 - face) * _foreign(scene, expected)
        arriving = np.maximum(1 - scene.followed, ramp(torn, *OPEN)) if figure.person else 1
        apart = (
            length(cv2.transform(scene.flow, np.column_stack([np.eye(2), figure.step / 2])))
            - figure.unrest
        )
        passing = ramp(apart, *options.crossing) * face * gaps
        staying = ramp(box(torn, 11), *options.beside_tear) * np.maximum(face, ramp(apart, 0, 1))
        moving = np.maximum(passing, staying * box(gaps, 7)) / options.same_levels
        misfit += owned * inner * np.maximum(arriving * foreign / options.occluder_levels, moving)
        watched = True
    return misfit, watched


def spared(people: PeopleLayers, misfit: np.ndarray) -> np.ndarray:
    """From 0 to 1: faces and hands that are whole again, or that a tear only borders on."""
    amiss = cv2.morphologyEx(misfit, cv2.MORPH_CLOSE, square(9))
    return box(people.known, 3) * ramp(amiss, 1, 0.5)
