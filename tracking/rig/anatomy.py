"""The parts of a body, and which pixels of a picture each one has. Lengths are in face widths."""

from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.colour_models import colour_bins, log_odds
from ...synthesis.levels import ramp
from ...synthesis.motion.flow import pixel_grid
from ..people.landmarks import moved, similarity, tilt_of
from ..people.person import (
    ANKLES,
    ELBOWS,
    HIPS,
    INDEX_KNUCKLES,
    KNEES,
    LITTLE_KNUCKLES,
    SHOULDERS,
    WRISTS,
    Body,
    Face,
)


class Bone(NamedTuple):
    name: str
    side: int
    start: int
    end: int
    """Joints."""
    radius: float
    parent: int | None
    """Its place in BONES."""

    @property
    def of_arm(self) -> bool:
        return self.name in ("upper arm", "forearm", "hand")


def _bones_of(side: int) -> list[Bone]:
    first = 5 * side
    return [
        Bone("upper arm", side, SHOULDERS[side], ELBOWS[side], 0.36, None),
        Bone("forearm", side, ELBOWS[side], WRISTS[side], 0.27, first),
        Bone("hand", side, WRISTS[side], INDEX_KNUCKLES[side], 0.3, first + 1),
        Bone("thigh", side, HIPS[side], KNEES[side], 0.6, None),
        Bone("shin", side, KNEES[side], ANKLES[side], 0.45, first + 3),
    ]


BONES = [*_bones_of(0), *_bones_of(1)]
TRUNK = len(BONES)
"""The label of the head and the torso, which are one sheet. A limb's label is its bone's number."""
FINGERS = 1.8
"""A hand's bone runs this many times as far as its knuckles."""
LIMB_REACH, LIMB_CORE, LIMB_RIM = 2.2, 0.6, 1.7
"""In radii: how far a sleeve may hang, and between which an arm's edge is sought on the trunk."""
RIM_ODDS = 2.2
"""What each radius beyond the first takes from the log odds of being the arm."""
FAR = 1e4


def joints_of(body: Body) -> np.ndarray:
    """(33, 3), with each index knuckle moved to where the hand's bone ends."""
    joints = body.joints.copy()
    knuckles = (joints[INDEX_KNUCKLES] + joints[LITTLE_KNUCKLES]) / 2
    joints[INDEX_KNUCKLES] = joints[WRISTS] + FINGERS * (knuckles - joints[WRISTS])
    return joints


def to_head(face: Face) -> np.ndarray:
    """(2, 3): from pixels to face widths right of and below the chin."""
    return similarity(face.points[8], -tilt_of(face.points), 1 / face.width, np.zeros(2))


def head_share(face: Face, points: np.ndarray, neck: float) -> np.ndarray:
    """From 0 to 1: how far each of (..., 2) points goes with the head, and not with the torso."""
    x, y = np.moveaxis(moved(points, to_head(face)).astype(np.float32), -1, 0)
    # Shoulders rise beside the jaw, and a hat's brim may be any width.
    beside = ramp(np.abs(x), 0.7, 1.5) * ramp(y, -0.9, -0.4)
    return ramp(y, neck * 0.55, -neck * 0.45) * (1 - beside)


def distance_to(start: np.ndarray, end: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """(h, w): pixels from a line between two points."""
    offsets = pixel_grid(*shape[:2]) - start.astype(np.float32)
    along = (end - start).astype(np.float32)
    x, y = cv2.split(offsets)
    share = ((x * along[0] + y * along[1]) / (along @ along + 1e-6)).clip(0, 1)
    return cv2.magnitude(x - share * along[0], y - share * along[1])


def torso_distance(joints: np.ndarray, face: Face, shape: tuple[int, ...]) -> np.ndarray:
    """(h, w): pixels from the head, the neck, or the quadrilateral of shoulders and hips."""
    outside, corners = np.full(shape[:2], 255, np.uint8), joints[[*SHOULDERS, *HIPS], :2]
    inwards = corners.mean(axis=0) - corners
    corners = corners + inwards * 0.25 * face.width / (
        np.linalg.norm(inwards, axis=1, keepdims=True) + 1e-6
    )
    for points in (corners, np.vstack([corners[:2], face.mesh[:, :2]])):
        cv2.fillConvexPoly(outside, cv2.convexHull(points.clip(-FAR, FAR).astype(np.int32)), (0,))
    return cv2.distanceTransform(outside, cv2.DIST_L2, 3)


def part_labels(
    picture: np.ndarray, silhouette: np.ndarray, face: Face, joints: np.ndarray, bones: list[int]
) -> np.ndarray:
    """(h, w) uint8: for every pixel, the one of these bones that would carry it, or TRUNK."""
    labels = np.full(picture.shape[:2], TRUNK, np.uint8)
    if not bones:
        return labels
    radii = np.array([BONES[n].radius * face.width for n in bones], np.float32)[:, None, None]
    gaps = np.array(
        [
            distance_to(joints[BONES[n].start, :2], joints[BONES[n].end, :2], labels.shape)
            for n in bones
        ]
    )
    torso = torso_distance(joints, face, labels.shape)
    arms = np.array([BONES[n].of_arm for n in bones])
    on_head = head_share(face, pixel_grid(*labels.shape), 0.5) > 0.5
    near = np.where(gaps < LIMB_REACH * radii, gaps - radii, FAR)
    nearest = np.array(bones)[near.argmin(axis=0)]
    limb = near.min(axis=0) < torso - 0.2 * face.width
    if (~arms).any():  # Legs lie under arms, and take all that hangs below the hips.
        legs = (gaps - radii)[~arms]
        below = (legs.min(axis=0) < torso - 0.5 * face.width) & ~on_head
        labels[below] = np.array(bones)[~arms][legs.argmin(axis=0)][below]
    if arms.any():
        reach = (gaps / radii)[arms]
        free = limb & np.isin(nearest, np.array(bones)[arms]) & ~on_head & (labels == TRUNK)
        bins, inside, arm = colour_bins(picture), silhouette > 0, free
        clear = inside & (reach.min(axis=0) > LIMB_RIM) & ~free
        for each in reach:
            odds = log_odds(bins, inside & (each < LIMB_CORE), clear & (each < 2 * LIMB_RIM))
            arm |= (cv2.blur(odds, (3, 3)) > RIM_ODDS * (each - 1)) & (each < LIMB_REACH) | (
                each < LIMB_CORE / 2
            )
        arm = cv2.medianBlur(arm.view(np.uint8), 3) > 0
        labels[arm] = np.array(bones)[arms][reach.argmin(axis=0)][arm]
    return labels
