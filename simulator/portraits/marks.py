"""Where the hand goes: touches of a loaded brush, and hatching. Paths are in the study's pixels."""

from collections.abc import Iterator

import cv2
import numpy as np

from .study import ROOM, SKIN, Study

SLANT = -1.0
"""Radians. A right hand's strokes rise to the right."""
TURNS = 0.55
"""Radians, by which a plane's strokes may differ from that."""
REACH = 3
"""Steps each way from a stroke's middle."""


def scattered(where: np.ndarray, spacing: float, rng: np.random.Generator) -> np.ndarray:
    """(N, 2) places within a mask, in no order."""
    height, width = where.shape
    grid = np.dstack(np.meshgrid(np.arange(0, width, spacing), np.arange(0, height, spacing)))
    places = (grid + rng.uniform(0, spacing, grid.shape)).reshape(-1, 2)
    places = places.clip(0, (width - 1, height - 1))
    return rng.permutation(places[values_at(where, places) > 0])


def values_at(picture: np.ndarray, places: np.ndarray) -> np.ndarray:
    x = places[..., 0].astype(int).clip(0, picture.shape[1] - 1)
    y = places[..., 1].astype(int).clip(0, len(picture) - 1)
    return picture[y, x]


def _plane_angles(study: Study) -> np.ndarray:
    """Each plane is brushed one way, so that no stroke goes round a mouth or an eye."""
    return (SLANT + np.random.default_rng(1).uniform(-TURNS, TURNS, 256))[study.labels]


def paths(
    study: Study, starts: np.ndarray, step: float, holds: np.ndarray, within: float,
    rng: np.random.Generator, angle: float | None = None, sway: float = 0.13,
) -> Iterator[np.ndarray]:  # fmt: skip
    """One through each start, for as long as the picture `holds` to `within` its value there.

    They follow hair and folds. On skin and on a plain wall they are straight, as at an `angle`.
    """
    if not len(starts):
        return
    usual = values_at(_plane_angles(study), starts) if angle is None else angle
    angles = rng.normal(0, sway, len(starts)) + usual
    own = np.column_stack([np.cos(angles), np.sin(angles)])
    parts = values_at(study.parts, starts)
    follows = np.where(parts == SKIN, 0, np.where(parts == ROOM, 0.6, 2.5))[:, None]
    first = values_at(holds, starts).reshape(len(starts), -1)
    points = np.repeat(starts[:, None], 2 * REACH + 1, axis=1)
    counts = {}
    for sign in 1, -1:
        place, heading = starts, sign * own
        going = np.ones(len(starts), bool)
        counts[sign] = np.zeros(len(starts), int)
        for count in range(1, REACH + 1):
            along = values_at(study.along, place)
            along = (
                along
                * np.where((along * (heading if count > 1 else own * sign)).sum(1) < 0, -1, 1)[
                    :, None
                ]
            )
            heading = heading + follows * along
            heading /= np.linalg.norm(heading, axis=1, keepdims=True) + 1e-6
            points[:, REACH + sign * count] = place = place + step * heading
            gaps = np.abs(values_at(holds, place).reshape(len(starts), -1) - first).max(axis=1)
            going &= (gaps < within) & (values_at(study.parts, place) == parts)
            counts[sign][going] = count
    for path, back, forth in zip(points, counts[-1], counts[1], strict=True):
        yield path[REACH - back : REACH + forth + 1]


def tapered(path: np.ndarray, pressure: float = 1.0) -> np.ndarray:
    """(N, 3), with a pressure that is lightest at its ends."""
    path = cv2.resize(path.astype(np.float32), (2, max(len(path), 5)))
    return np.column_stack([path, pressure * np.sin(np.linspace(0.45, np.pi - 0.25, len(path)))])
