"""Telling which paint is a thing, and what it hangs on. Lengths are in widths of the face."""

import functools
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.pins import BODY, HANDS, HEAD, WALL
from ...synthesis.masks import grown
from ...synthesis.motion.flow import pixel_grid
from ...tracking.anchors.hooks import Hook
from ...tracking.people.landmarks import moved
from ...tracking.rig.anatomy import BONES, head_share, to_head
from ...tracking.rig.cast import Cast, PaintedPerson, face_mask

JOINED = 2
"""Small pixels. Strokes within twice this of each other are one thing."""
MOST_THINGS, LARGEST = 24, 0.15
"""In a keyframe, the largest first. More than this share of the picture is the painting."""
PAINTED_FACE, PAINTED_BODY = 0.5, 0.3
"""Paint that covers this much of a face or of a body is that person, and needs the rig."""
ON_FACE = 0.35
"""A thing with this share of its paint on the face bends with it."""
ABOVE_HEAD = 0.7, 2.3
"""A halo need not touch: it goes with the head within so far aside, and so far above the chin."""
NOWHERE, LIMB = "", "limb"
ZONES = NOWHERE, BODY, HEAD, *HANDS, LIMB


class Anatomy(NamedTuple):
    face: np.ndarray
    zones: np.ndarray
    """For each small pixel: its place in ZONES."""


def anatomy_of(painted: PaintedPerson) -> Anatomy:
    grid, reach = pixel_grid(*painted.silhouette.shape), painted.reach > 0
    zones = reach * np.uint8(ZONES.index(BODY))
    for number in painted.bones:
        if (bone := BONES[number]).name != "upper arm":
            zone = HANDS[bone.side] if bone.name == "hand" else LIMB
            zones[reach & (painted.labels == number)] = ZONES.index(zone)
    x, y = cv2.split(moved(grid, to_head(painted.face)))
    above = (np.abs(x) < ABOVE_HEAD[0]) & (y > -ABOVE_HEAD[1]) & (y < 0)
    zones[above | reach & (head_share(painted.face, grid, 0.5) > 0.5)] = ZONES.index(HEAD)
    for zone, fingers in zip(HANDS, painted.hands, strict=True):
        if fingers is not None:
            hand = cv2.fillConvexPoly(0 * zones, cv2.convexHull(fingers.astype(np.int32)), (255,))
            zones[grown(hand, 0.1 * painted.face.width) > 0] = ZONES.index(zone)
    return Anatomy(face_mask(painted.face, zones.shape) > 0, zones)


def pieces_of(mask: np.ndarray) -> Iterator[np.ndarray]:
    """A small mask for each group of strokes, a little wider than those, the largest first."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(grown(mask, JOINED))
    for label in 1 + np.argsort(-stats[1:, cv2.CC_STAT_AREA], kind="stable")[:MOST_THINGS]:
        yield cv2.compare(labels, np.array(float(label)), cv2.CMP_EQ)


def _points_of(mask: np.ndarray) -> np.ndarray:
    return cv2.findNonZero(mask).reshape(-1, 2)


class Sorter:
    def __init__(self, cast: Cast) -> None:
        self.cast, self._anatomy = cast, functools.cache(anatomy_of)

    def _hook(self, pin: str, owner: PaintedPerson, points: np.ndarray) -> Hook:
        anatomy, (x, y) = self._anatomy(owner), points.T
        touching = points[anatomy.zones[y, x] == ZONES.index(pin)]
        if not len(touching):  # It is held by its foot.
            touching = points[y >= np.percentile(y, 80)]
        on_face = pin == HEAD and bool(anatomy.face[y, x].mean() > ON_FACE)
        return Hook(pin, owner, tuple(touching.mean(axis=0).tolist()), on_face)

    def pinned_hook(self, pin: str, piece: np.ndarray) -> Hook:
        """On the nearest person."""
        points = _points_of(piece)
        if pin == WALL or not self.cast:
            return Hook(pin)
        middle = points.mean(axis=0)
        owner = min(self.cast, key=lambda p: float(np.linalg.norm(p.face.centre - middle)))
        return self._hook(pin, owner, points)

    def hook_for(self, piece: np.ndarray) -> Hook | None:
        """On whatever it touches most. None if it is a part of the painting, and no thing."""
        points = _points_of(piece)
        if len(points) > LARGEST * piece.size:
            return None
        (x, y), touches = points.T, []
        for painted in self.cast:
            face, zones = self._anatomy(painted)
            counts = np.bincount(zones[y, x], minlength=len(ZONES))
            if face[y, x].sum() > PAINTED_FACE * face.sum():
                return None
            if counts[ZONES.index(BODY)] > PAINTED_BODY * cv2.countNonZero(painted.silhouette):
                return None
            touches += [(n, zone, painted) for n, zone in zip(counts[1:], ZONES[1:], strict=True)]
        count, zone, owner = max(touches, key=lambda touch: touch[0], default=(0, WALL, None))
        if not (count and owner):
            return Hook(WALL)
        return None if zone == LIMB else self._hook(zone, owner, points)
