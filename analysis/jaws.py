"""The line of the jaw. Artists draw it even where the photo has no edge for the network to see."""

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..synthesis.motion.flow import at_points, grey
from ..tracking.features.tracker import Jaw
from ..tracking.people.person import Face
from ..tracking.rig.topology import JAW
from .pieces.guides import line_depths

BETWEEN = 4
"""Points for each of the mesh's, so that a gap in the line is found to a few pixels."""
REACH = 0.035
"""In face widths. A line so near to the mesh's jaw is the jaw."""
DRAWN_DEPTH = 30
"""Levels. A shallower line is only the edge of a brush mark."""
GUIDE_WIDTH = 3
"""Pixels: that of the lines that the network draws."""
SAME_SKIN = 40
"""Levels from the cheeks' tone in the guide. Beyond that lies hair, a beard or a collar."""
TURNED = 0.4
"""The sine of a turn that hides one side."""
CHEEKS = [50, 280, 205, 425]
SUBPIXELS = 4
"""Bits."""


def _along(face: Face) -> np.ndarray:
    """The far side of a turned jaw is left out, since the cheek's outline hides it."""
    steps = np.arange(BETWEEN * (len(JAW) - 1) + 1) / BETWEEN
    across = face.mesh[JAW[-1]] - face.mesh[JAW[0]]
    if abs(across[2]) > TURNED * np.linalg.norm(across):
        steps = steps[np.sign(across[2]) * (steps - len(JAW) // 2) < 1]
    return np.column_stack(
        [np.interp(steps, range(len(JAW)), each) for each in face.mesh[JAW, :2].T]
    )


def _deepest_near(tones: np.ndarray, points: np.ndarray, reach: float) -> np.ndarray:
    """For each point of a curve: the deepest line that lies across from it."""
    ahead = np.gradient(points, axis=0)
    across = ahead[:, ::-1] * (1, -1) / (np.linalg.norm(ahead, axis=1, keepdims=True) + 1e-6)
    offsets = np.arange(-round(reach), round(reach) + 1)[:, None, None]
    return at_points(line_depths(tones), points + offsets * across).max(axis=0)


def depth_of_jaw(face: Face, paint: np.ndarray) -> float:
    """In a small painting. It is 0 if the painter drew none, as in most oils."""
    depth = float(np.median(_deepest_near(grey(paint), _along(face), 2 * REACH * face.width)))
    return depth if depth > DRAWN_DEPTH else 0.0


def with_jaws(guide: np.ndarray, jaws: list[Jaw], small: Size) -> np.ndarray:
    """An RGBA guide, with the gaps in these lines closed."""
    zoom = np.divide(size_of(guide), small)
    tones = grey(guide)
    lines = np.zeros_like(tones)
    for face, depth in jaws:
        points = (_along(face) + 0.5) * zoom - 0.5
        cheek = np.median(at_points(tones, face.mesh[None, CHEEKS, :2] * zoom))
        on_skin = np.abs(at_points(tones, points[None])[0] - cheek) < SAME_SKIN
        lacking = on_skin * (depth - _deepest_near(tones, points, REACH * face.width * zoom[0]))
        ends = (points * 2**SUBPIXELS).round().astype(int).tolist()
        for start, end, levels in zip(ends, ends[1:], lacking.tolist(), strict=False):
            if levels > 0:
                cv2.line(lines, start, end, (levels,), GUIDE_WIDTH - 1, cv2.LINE_AA, SUBPIXELS)
    return cv2.subtract(guide, cv2.merge([lines, lines, lines, np.zeros_like(lines)]))
