"""A person's outline, and which of it is hair, skin and clothes."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...pretrained.mediapipe import PERSON_SIZE, person_mask
from ...synthesis.levels import box, ramp
from ...synthesis.motion.flow import grey, pixel_grid
from ..people.crops import well_lit
from ..people.landmarks import centre_of, tilt_of, width_of
from . import regions
from .cover import FOREHEAD

HAIR, SKIN, CLOTHES = range(3)
NECK_BENDS = 50
"""Degrees. The body leans by half of a head's tilt up to this, and by all beyond."""
LEAST_HAIR = 0.12
"""In square face widths. A smaller sample is mostly the forehead."""
BALD = 1.25, 3.0
"""A crown has no hair if a quarter of it, and a half, fits the cheeks' colour so well."""
VOTES = 20
"""The most by which one answer can lead."""


def outline_in(small: np.ndarray, tilt: float = 0) -> np.ndarray:
    """From 0 to 1, with the network's soft edge drawn on to the picture's own.

    The network knows only people who are upright, so it is given the `tilt` of their head.
    """
    quarters = round(tilt / 90) if abs(tilt) > NECK_BENDS else 0
    upright = np.ascontiguousarray(np.rot90(small, quarters))
    mask = np.rot90(person_mask(well_lit(shrink(upright, PERSON_SIZE))), -quarters)
    mask = cv2.resize(np.ascontiguousarray(mask), size_of(small))
    count, labels, stats, _ = cv2.connectedComponentsWithStats((mask > 0.3).view(np.uint8))
    if count > 2:  # Scraps are the network's mistakes.
        areas = stats[:, cv2.CC_STAT_AREA]
        mask *= (areas > 0.1 * areas[1:].max())[np.asarray(labels, np.int32)]
    tones = grey(small) / np.float32(255)
    mean, share = box(tones, 5), box(mask, 5)
    slope = (box(tones * mask, 5) - mean * share) / (box(tones * tones, 5) - mean * mean + 2e-3)
    return (box(slope, 5) * tones + box(share - slope * mean, 5)).clip(0, 1)


def _misfit(colours: np.ndarray, among: np.ndarray, least: tuple[float, ...]) -> np.ndarray:
    """Minus the log likelihood of each pixel's colour, by those of some, up to a limit."""
    if len(samples := colours[among][::3]) < 4:
        return np.full(among.shape, 4, np.float32)
    middle = np.median(samples, axis=0)
    spread = np.maximum(1.3 * np.median(np.abs(samples - middle), axis=0), least)
    scaled = cv2.transform(colours, np.column_stack([np.diag(1 / spread), -middle / spread]))
    return 2.5 * np.log1p(cv2.transform(scaled * scaled, np.ones((1, 3))) / 4)


class Baldness:
    """Each look votes, since a scalp in deep shade is taken for hair."""

    def __init__(self) -> None:
        self._votes = 0

    def after(self, seems_bald: bool) -> bool:
        self._votes = int(np.clip(self._votes + (1 if seems_bald else -1), -VOTES, VOTES))
        return self._votes > 0


def materials(
    small: np.ndarray, person: np.ndarray, points: np.ndarray, baldness: Baldness | None = None
) -> np.ndarray:
    """(h, w, 3) shares of hair, skin and clothes, by where they lie and by this person's
    colours.
    """
    width, tilt = width_of(points), tilt_of(points)
    turn = np.radians(tilt - np.clip(tilt, -NECK_BENDS, NECK_BENDS) / 2)
    axes = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]) / width
    around = np.column_stack([axes, -axes @ centre_of(points)])
    x, y = cv2.split(cv2.transform(pixel_grid(*person.shape), around))
    chin, x, inside = float((around @ [*points[8], 1])[1]), np.abs(x), person > 0.8
    face, cheeks = (
        regions.fill(np.zeros(person.shape, np.uint8), polygon, 255) > 127
        for polygon in (regions.outline(points, FOREHEAD), points[[1, 28, 15, 14, 30, 2]])
    )
    colours = np.log(cv2.blur(small, (3, 3)) + np.float32(16))
    colours = cv2.transform(colours, np.array([[0.3, 0.6, 0.1], [1, -1, 0], [0, -1, 1]]))
    unlike_skin = _misfit(colours, cheeks, (0.3, 0.06, 0.06))
    crown = inside & ~face & (y < -0.2) & (x < 0.8)
    if crown.sum() < LEAST_HAIR * width**2:  # It is under a hat, or out of the picture.
        crown |= inside & ~face & (y < chin - 0.2) & (x < 0.9)
    unlike_hair = _misfit(colours, crown, (0.55, 0.06, 0.05))
    bald = bool(crown.any() and (np.percentile(unlike_skin[crown], (25, 50)) < BALD).all())
    if (baldness or Baldness()).after(bald):
        unlike_hair = np.maximum(unlike_hair, unlike_skin + 3)  # Or shade would be taken for hair.
    body = inside & (y > chin + 0.3)
    other = body & (unlike_hair > 1.5) & (unlike_skin > 1.5)  # Long hair lies over the clothes.
    unlike_clothes = _misfit(
        colours, other if other.sum() > 0.15 * body.sum() else body, (0.4, 0.05, 0.05)
    )
    neck = ramp(x, 0.45, 0.25) * ramp(y, chin + 0.6, chin + 0.1) * (y > 0)
    on_head = ramp(y, chin + 0.15, chin - 0.25) * ramp(x, 1.3, 0.9)
    far = ramp(np.maximum(x - 0.8, y / 2 - 0.9), 0, 0.6)
    on_chin = (x < 0.15) & (np.abs(y - chin + 0.05) < 0.06)
    bearded = on_chin.any() and np.median((unlike_skin - unlike_hair)[on_chin]) > 0
    beard = bearded * ramp(x, 0.5, 0.35) * ramp(np.abs(y - chin), 0.3, 0.15)
    odds = [
        2 * on_head - 0.5 - 3 * far - 2 * neck + 4 * beard - unlike_hair,
        2.2 * np.maximum(neck, face) - 0.8 - unlike_skin,
        -3 * on_head - np.minimum(unlike_clothes, 2.5),
    ]
    odds = np.exp(2.5 * box(cv2.merge([each.astype(np.float32) for each in odds]), 3))
    return odds / cv2.merge([cv2.transform(odds, np.ones((1, 3)))] * 3)
