"""How the painter renders skin, cloth and edges: what a part that was never painted is made of."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import disc, grown, shrunk, where
from ...synthesis.motion.flow import grey, pixel_grid
from ...synthesis.strokes.extending import extended
from ...tracking.people.crops import Region
from ...tracking.people.landmarks import moved
from ...tracking.rig.anatomy import to_head
from ...tracking.rig.cast import PaintedPerson, face_mask
from ...tracking.rig.topology import EYES, OUTER_LIPS
from .canvas import Canvas

SWATCH, SWATCH_PIECE = 1.5, 0.16
"""In face widths: a swatch's side, and that of the pieces that it is quilted from."""
IN_SHADE = 35
"""This percentage of a material is taken to be its shadows and its lines."""
SAME_PAINT = 45
"""Levels within which paint counts as the same colour."""
PLAIN_LINE, BOLD_LINE = 25, 70
"""Levels by which the usual line on an edge is darker than both its sides, in a painter who draws
no outlines, and in one who does."""
LEAST_RELIEF, MOST_RELIEF = 0.15, 0.35
"""Below the first, skin is flat colour with some grain. Above the second, it has lines on it."""
LAID_REACH = 0.6
"""In a box's diagonals: how far it usually reaches from the middle of its axis."""
LUMA = np.array([0.299, 0.587, 0.114])


@dataclass(frozen=True, eq=False)
class Materials:
    skin: np.ndarray
    cloth: np.ndarray
    """RGBA swatches, at the painting's scale."""
    dark: np.ndarray
    lips: np.ndarray
    light: np.ndarray
    ink: np.ndarray
    """RGB colours. The last is that of outlines, or else of skin in shade."""
    line: float
    """An outline's width, in the painting's pixels."""
    relief: float
    """How much the painter models skin: the usual share by which its tone strays from the mean."""


def _commonest(colours: np.ndarray) -> np.ndarray:
    some = colours[:: 1 + len(colours) // 200].astype(np.int16)
    kin = np.abs(some[:, None] - some).max(axis=2) < SAME_PAINT / 2
    return some[kin[kin.sum(axis=1).argmax()]].mean(axis=0)


def _swatch(canvas: Canvas, where_: np.ndarray, width: float) -> np.ndarray:
    """The commonest paint within a small mask, quilted out to a square."""
    colours = canvas.small[where_ > 0]
    tones = colours[:, :3] @ LUMA
    colour = _commonest(colours[tones >= np.percentile(tones, IN_SHADE)])
    alike = where(np.abs(canvas.small - colour).max(axis=2) < SAME_PAINT) & where_
    alike = shrunk(alike, 1) if shrunk(alike, 1).any() else alike
    depth = cv2.blur(alike, (int(width) | 1,) * 2) * (alike > 0)
    middle = np.array(cv2.minMaxLoc(depth)[3])
    side = max(16, round(SWATCH * width * canvas.zoom[0]))
    paint = cv2.getRectSubPix(
        np.ascontiguousarray(canvas.paint[..., :3]),
        (side, side),
        ((middle + 0.5) * canvas.zoom).round().tolist(),
    )
    onto = Region(middle, side / canvas.zoom[0], 0).matrix(side)
    region = cv2.warpAffine(alike, onto, (side, side))
    quilt = extended(paint, region, SWATCH_PIECE * width * canvas.zoom[0], keep=False)
    return np.dstack([quilt, np.full((side, side), 255 * (colour[3] > 127), np.uint8)])


def _outline(canvas: Canvas, edges: np.ndarray, width: float) -> tuple[float, np.ndarray, float]:
    """From 0 to 1, how far these small edges are outlined; and the line's colour and its width."""
    size, zoom = size_of(canvas.paint), canvas.zoom[0]
    left, top, across, down = cv2.boundingRect(
        edges := cv2.resize(edges, size, interpolation=cv2.INTER_NEAREST)
    )
    paint, edges = (each[top : top + down, left : left + across] for each in (canvas.paint, edges))
    reach = max(3, round(0.05 * width * zoom))
    square = np.ones((2 * reach + 1,) * 2, np.uint8)
    lines = cv2.morphologyEx(grey(paint), cv2.MORPH_BLACKHAT, square)
    usual = float(np.median(cv2.dilate(lines, square)[edges > 0]))
    inked = cv2.bitwise_and(where(lines > 0.6 * usual), cv2.dilate(edges, square))
    depth = cv2.distanceTransform(inked, cv2.DIST_L2, 3)
    ridge = (depth > 0) & (depth >= cv2.dilate(depth, disc(1)))
    if not ridge.any():
        return 0.0, np.zeros(3), 0.0
    boldness = np.clip((usual - PLAIN_LINE) / (BOLD_LINE - PLAIN_LINE), 0, 1)
    return (
        float(boldness),
        np.median(paint[ridge][:, :3], axis=0),
        2 * float(np.percentile(depth[ridge], 75)),
    )


def materials_of(canvas: Canvas, painted: PaintedPerson, own: np.ndarray) -> Materials:
    face, width = face_mask(painted.face, own.shape), painted.face.width
    x, y = np.moveaxis(moved(pixel_grid(*own.shape), to_head(painted.face)), -1, 0)
    features, lips = np.zeros_like(own), np.zeros_like(own)
    for mask, outline in ((features, EYES[0]), (features, EYES[1]), (lips, OUTER_LIPS)):
        cv2.fillPoly(mask, [painted.face.mesh[outline, :2].round().astype(np.int32)], (255,))
    cheeks = shrunk(face, 0.04 * width) & ~grown(features | lips, 0.06 * width) & where(y > -0.8)
    clothes = shrunk(own, 0.1 * width) & where((y > 0.5) & (y < 2.5) & (np.abs(x) > 0.35))
    cheeks, lips = (
        mask if mask.any() else face if face.any() else ~face for mask in (cheeks, lips)
    )
    skin = _swatch(canvas, cheeks, width)
    tones = canvas.small[(face | cheeks) > 0][:, :3]
    tones = tones[np.argsort(tones @ LUMA)]
    dark, shade, light = (
        tones[int(a * len(tones)) : round(b * len(tones)) + 1].mean(axis=0)
        for a, b in ((0, 0.03), (0.05, 0.2), (0.97, 1))
    )
    rim = (own & ~shrunk(own, 1) | face & ~shrunk(face, 1)) | cheeks * (not own.any())
    boldness, ink, line = _outline(canvas, rim, width) if rim.any() else (0.0, shade, 0.0)
    low, middle, high = np.percentile(canvas.small[cheeks > 0][:, :3] @ LUMA, [25, 50, 90])
    relief = min(MOST_RELIEF, float((high - low) / (middle + 20)))
    relief *= relief > LEAST_RELIEF
    thin = max(1.5, 0.02 * width * canvas.zoom[0])
    return Materials(
        skin, _swatch(canvas, clothes, width) if clothes.any() else skin,
        dark, np.median(canvas.small[lips > 0][:, :3], axis=0), light,
        shade + boldness * (ink - shade), thin + boldness * (max(line, thin) - thin), relief,
    )  # fmt: skip


def laid(swatch: np.ndarray, axis: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """The swatch, with its middle at the axis's start, and turned as that is."""
    x, y = (axis[1] - axis[0]) / (np.linalg.norm(axis[1] - axis[0]) + 1e-6)
    turn = np.array([[-y, x], [-x, -y]])
    back = np.column_stack([turn, np.array(size_of(swatch)) / 2 - turn @ axis.mean(axis=0)])
    # OpenCV takes three times as long to mirror it on the way.
    rim = max(0, round(LAID_REACH * math.hypot(*size) - min(swatch.shape[:2]) / 2))
    mirrored = cv2.copyMakeBorder(swatch, rim, rim, rim, rim, cv2.BORDER_REFLECT)
    back[:, 2] += rim
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    return cv2.warpAffine(mirrored, back, size, None, flags, cv2.BORDER_REFLECT)


def tinted(marks: np.ndarray, colours: np.ndarray) -> np.ndarray:
    """A swatch's marks, on RGB colours: one, or a picture of them."""
    plain = np.array([*cv2.mean(marks)[:3], 0])
    if colours.ndim == 1:
        return cv2.transform(marks, np.column_stack([np.eye(4), np.append(colours, 0) - plain]))
    return cv2.add(
        marks, np.dstack([colours, 0 * colours[..., 0]]) - plain.astype(np.float32), dtype=cv2.CV_8U
    )
