"""Posing a painted torso and its limbs. Poses are (2, 3), from the keyframe to the frame."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...synthesis.levels import ramp
from ...synthesis.motion.fields import beyond
from ..people.landmarks import moved
from ..people.person import ELBOWS, HIPS, SHOULDERS, WRISTS, Body
from .anatomy import BONES, joints_of
from .cast import PaintedPerson
from .options import RigOptions
from .skin import HeadPose
from .topology import EARS

NECK_BELOW, SHORTEST_BONE = 0.75, 0.4
"""The neck's root lies so many face widths below the ears. A bone that points at the camera keeps
this share of its length."""
LONGEST_BONE = 3.0
"""In face widths. A longer one is the model's mistake."""


def _across(vector: np.ndarray) -> np.ndarray:
    return np.array([-vector[1], vector[0]]) / (math.hypot(*vector) + 1e-6)


def in_view(body: Body, size: Size, options: RigOptions) -> np.ndarray:
    """(33,) from 0 to 1: how surely each joint is seen. Beyond the picture the model guesses."""
    outside = np.maximum(-body.joints[:, :2], body.joints[:, :2] - size).max(axis=1) / max(size)
    return ramp(body.visibility, *options.surely_visible) * ramp(outside, 0.1, 0.0)


def _by_shoulders(
    painted: np.ndarray, seen: np.ndarray, scale: float, hips: float, options: RigOptions
) -> np.ndarray:
    """The shoulders give one axis and the spine the other. `hips` says how well those are seen."""
    axes = []
    for joints, unit in ((painted, 1.0), (seen, scale)):
        left, right = joints[SHOULDERS, :2]
        spine = joints[HIPS, :2].mean(axis=0) - (left + right) / 2
        axes.append(((left + right) / 2, left - right, spine, unit))
    (origin, wide, long, _), (there, width, length, _) = axes
    if _across(wide) @ long * (_across(width) @ length) < 0:  # They have turned their back.
        width = -width
    square = _across(wide) * np.linalg.norm(long) * np.sign(_across(wide) @ long)
    turned = _across(width) * scale * (_across(wide) @ square)
    ours = np.column_stack([wide, square + hips * (long - square)])
    theirs = np.column_stack([width, turned + hips * (length - turned)])
    sizes, left, right = cv2.SVDecomp(theirs @ cv2.invert(ours, flags=cv2.DECOMP_SVD)[1])
    matrix = left @ (sizes.clip(*(scale * np.array(options.torso_squeeze))) * right)
    return np.column_stack([matrix, there - matrix @ origin])


def torso_pose(
    painted: PaintedPerson, body: Body | None, head: HeadPose, hold: np.ndarray, options: RigOptions
) -> np.ndarray:
    """`hold` says how far the shoulders and the hips are believed. Else it hangs from the head."""
    face, roll = painted.face, options.torso_roll * np.arctan2(head.flat[1, 0], head.flat[0, 0])
    skull, chin = face.mesh[EARS, :2].mean(axis=0), face.points[8]
    down = np.array([0, 1.0]) + (chin - skull) / (np.linalg.norm(chin - skull) + 1e-6)
    neck = skull + NECK_BELOW * face.width * down / np.linalg.norm(down)
    matrix = head.scale * np.array([[np.cos(roll), -np.sin(roll)], [np.sin(roll), np.cos(roll)]])
    root = moved(skull, head.flat) + (matrix + head.flat[:, :2]) / 2 @ (neck - skull)
    pose = np.column_stack([matrix, root - matrix @ neck])
    if hold[0] and body and painted.joints is not None:
        seen = _by_shoulders(painted.joints, body.joints, head.scale, hold[1], options)
        pose += hold[0] * (seen - pose) * (cv2.determinant(seen[:, :2]) > 0)
        pose[:, 2] += beyond(
            root - moved(neck, pose), options.neck_stretch * head.scale * face.width
        )
    return pose


class Limb(NamedTuple):
    bone: int
    ends: np.ndarray
    """(2, 2) in the frame."""
    pose: np.ndarray | None
    """None for one that was never painted."""
    freedom: float
    """From 0 to 1: how far it has left its place on the torso."""
    behind: bool


def _bone_pose(rest: np.ndarray, ends: np.ndarray, torso: np.ndarray) -> np.ndarray:
    """The torso's pose, and then what takes the bone from where that `rest`s it to its `ends`."""
    start, end, there, tip = (complex(*point) for point in (*rest.tolist(), *ends.tolist()))
    old, new = end - start, tip - there
    stretch = max(abs(new) / (abs(old) + 1e-6), SHORTEST_BONE)
    old, new = old / (abs(old) + 1e-6), new / (abs(new) + 1e-6)
    # A bone grows and shrinks along itself only.
    images = [
        new * (stretch * (p / old).real + 1j * (p / old).imag) if old else p for p in (1, 1j, start)
    ]
    columns = images[0], images[1], there - images[2]
    matrix = np.array([[each.real for each in columns], [each.imag for each in columns]])
    return matrix @ np.vstack([torso, [0, 0, 1]])


def limbs_of(
    painted: PaintedPerson,
    body: Body | None,
    sure: np.ndarray,
    torso: np.ndarray,
    width: float,
    options: RigOptions,
    hands: dict[int, np.ndarray],
) -> list[Limb]:
    """Every painted limb, and any other forearm that is in view.

    `sure` is from `in_view`. `hands` go by their bones, and know their wrists better than the body.
    """
    if body is None:
        return []
    seen, limbs = joints_of(body), []
    rest = seen[:, :2] if painted.joints is None else moved(painted.joints[:, :2], torso)
    joints, sure = rest.copy(), sure.copy()
    for number, bone in enumerate(BONES):
        if bone.name == "forearm" and number not in painted.bones and not body.vouched[bone.side]:
            sure[bone.end] = 0
    for number, hand in hands.items():
        seen[BONES[number].start, :2], sure[BONES[number].start] = hand[0], 1
    if (
        painted.body
    ):  # An elbow that the keyframe lacks was guessed, so only a raised hand moves it.
        guessed = painted.body.visibility[ELBOWS] < options.surely_visible[1]
        sure[ELBOWS] = np.where(guessed, np.maximum(sure[ELBOWS], 0.7) * sure[WRISTS], sure[ELBOWS])
    for number, bone in enumerate(BONES):
        ends, carried = [bone.start, bone.end], joints[bone.start] - rest[bone.start]
        behind = (
            bone.of_arm
            and seen[ends, 2].min() - seen[SHOULDERS[bone.side], 2] > options.behind * width
        )
        if number not in painted.bones:
            joints[bone.end] = seen[bone.end, :2]
            if (
                bone.of_arm
                and sure[WRISTS[bone.side]] > 0.5
                and np.linalg.norm(np.diff(seen[ends, :2], axis=0)) < LONGEST_BONE * width
            ):
                start = joints[bone.start] if bone.parent in painted.bones else seen[bone.start, :2]
                limbs.append(Limb(number, np.array([start, joints[bone.end]]), None, 1.0, behind))
            continue
        stray = seen[bone.end, :2] - rest[bone.end] - carried
        share = ramp(np.array([np.linalg.norm(stray) / width]), *options.limb_slack)[0]
        joints[bone.end] += carried + sure[bone.end] * share * stray
        freedom = min(1.0, float(np.abs(joints[ends] - rest[ends]).max()) / 3)
        limbs.append(
            Limb(number, joints[ends], _bone_pose(rest[ends], joints[ends], torso), freedom, behind)
        )
    return limbs
