"""What makes a portrait look back: its darkest lines, its outline, and its eyes."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.masks import grown, regions_touching, shrunk, where
from ...synthesis.motion.fields import length
from ...synthesis.motion.flow import at_points, pixel_grid, remap
from ...tracking.people.person import Face
from ...tracking.rig.topology import EYE_CORNERS, EYES, JAW, UPPER_LIDS
from .study import CLOTHES, HAIR, ROOM, SKIN, Study, blur, flow_lines, polygon

FAINTEST = {ROOM: 0.1, HAIR: 0.075, SKIN: 0.055, CLOTHES: 0.06}
ON_A_FEATURE = 0.022
"""How much darker than its sides a line must be, in the log of its lightness. Wrinkles are less."""
SHORTEST = 5
"""Units."""
IRIS = 0.2
"""Its radius, in the eye's width."""
CATCHLIGHT = -0.33, -0.22
"""Its place, in those radii."""
LEAST_OPEN = 0.14
IRIS_CONTRAST = 6
"""In L*. With less between an iris and its white, the eye is shut or behind dark glasses."""
LIFT_EVERY = 25, 70
"""Units after which the hand lifts from an outline."""


def lines(study: Study, width: float = 0.55) -> np.ndarray:
    """From 0 to 1: the photo's dark lines of about so many units, smoothed along their length."""
    light = np.log(study.colours[..., 0] + 14)
    sigma = max(0.6, width * study.unit)
    depth = blur(light, 2 * sigma) - blur(light, sigma)
    step = flow_lines(blur(light, sigma), 2.5 * sigma)[0] * np.float32(1.3 * sigma)
    grid = pixel_grid(*study.shape)
    depth = sum((remap(depth, grid + n * step) for n in (-2, -1, 1, 2)), depth) / 5
    least = np.array([FAINTEST[part] for part in range(4)], np.float32)[study.parts]
    least = blur(least, study.unit) * np.float32(1.3 - 0.6 * study.detail)
    least += study.features * (ON_A_FEATURE - least)
    strength = depth / least
    found = regions_touching(
        where(strength > 0.55), where(strength > 1), SHORTEST * sigma * study.unit / 2
    )
    return ramp(strength, 0.45, 1.1) * blur(grown(found, 1) / np.float32(255), 0.6)


def _stretches(path: np.ndarray, kept: np.ndarray, unit: float) -> Iterator[np.ndarray]:
    """(N, 3) with pressure, from a path with a point for each pixel."""
    rng = np.random.default_rng(len(path))
    for start, stop in np.flatnonzero(np.diff(kept, prepend=False, append=False)).reshape(-1, 2):
        while stop - start > SHORTEST * unit:
            end = min(stop, start + round(unit * rng.uniform(*LIFT_EVERY)))
            points = path[start:end][:: max(1, round(2 * unit))]
            touch = np.sin(np.linspace(0.15, np.pi - 0.15, len(points))) ** 0.7
            yield np.column_stack([points, touch * rng.uniform(0.6, 1)])
            start = max(start + 1, end - round(3 * unit)) if end < stop else stop


def outlines(study: Study) -> Iterator[np.ndarray]:
    """Around the sitters and along their jaws, in strokes that swell and taper."""
    unit, corner = study.unit, np.subtract(study.size, 1)
    inside = where(blur(study.person, 0.8 * unit) > 140)
    for contour in cv2.findContours(inside, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        path = contour[:, 0].astype(np.float32)
        within = np.asarray(((path > 1) & (path < corner - 1)).all(axis=1))
        yield from _stretches(cv2.blur(path, (1, 2 * round(1.5 * unit) + 1)), within, unit)
    for face in study.faces:
        jaw = face.mesh[JAW, :2].astype(np.float32)
        path = np.asarray(cv2.resize(jaw, (2, max(2, round(cv2.arcLength(jaw, False))))))
        path = cv2.blur(path, (1, 2 * round(3 * unit) + 1), borderType=cv2.BORDER_REPLICATE)
        on_skin = at_points(shrunk(where(study.parts == SKIN), unit), path[None])[0] > 127
        yield from _stretches(path, on_skin, unit)


def _iris(study: Study, face: Face, eye: int) -> tuple[np.ndarray, float] | None:
    """Its middle and its radius. It is the darkest disc between the lids."""
    left, right = face.mesh[EYE_CORNERS[eye], :2]
    width = float(np.linalg.norm(right - left))
    outline = face.mesh[EYES[eye], :2].astype(np.float32)
    if width < 8 or cv2.contourArea(outline) < LEAST_OPEN * 0.65 * width**2:
        return None
    radius = IRIS * max(width, 0.19 * face.width)
    way = np.linspace(0.25, 0.75, 21)[:, None] * (right - left) + left
    way += outline.mean(axis=0) - (left + right) / 2 - (0, 0.1 * radius)
    tones = at_points(blur(study.colours[..., 0], 0.45 * radius), way[None])[0]
    return (way[tones.argmin()], radius) if np.ptp(tones) > IRIS_CONTRAST else None


def eyes(study: Study) -> tuple[np.ndarray, np.ndarray]:
    """From 0 to 1: the pupils, the rims of the irises and the upper lids; and the catchlights."""
    dark = np.zeros(study.shape, np.float32)
    light = np.zeros_like(dark)
    grid = pixel_grid(*study.shape)
    for face in study.faces:
        for eye in 0, 1:
            if not (found := _iris(study, face, eye)):
                continue
            middle, radius = found
            between = polygon(study.shape, face.mesh[EYES[eye]]) / np.float32(255)
            far = length(grid - middle.astype(np.float32)) / np.float32(radius)
            iris = np.maximum(ramp(far, 0.5, 0.38), 0.25 + 0.45 * ramp(far, 0.7, 0.95))
            dark = np.maximum(dark, between * iris * ramp(far, 1.08, 0.95))
            lid = face.mesh[[EYE_CORNERS[eye][0], *UPPER_LIDS[eye], EYE_CORNERS[eye][1]], :2]
            line = np.zeros(study.shape, np.uint8)
            fixed = [(16 * (lid - (0, 0.12 * radius))).round().astype(np.int32)]
            cv2.polylines(line, fixed, False, (255,), max(1, round(0.3 * radius)), cv2.LINE_AA, 4)
            dark = np.maximum(dark, line * np.float32(0.85 / 255))
            spark = length(grid - (middle + radius * np.array(CATCHLIGHT)).astype(np.float32))
            size = max(0.9, 0.22 * radius)
            light = np.maximum(light, ramp(spark, size + 0.6, size - 0.6))
    return dark, light
