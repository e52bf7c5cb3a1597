"""Following one body. Flow carries its joints, and the pose model runs only when limbs move."""

import math

import cv2
import numpy as np

from ...synthesis.motion.flow import warp
from .crops import Region, tilt_towards
from .landmarks import tilt_of
from .models import BodyModels
from .motion import Motion
from .options import PeopleOptions
from .person import ELBOWS, HIPS, INDEX_KNUCKLES, NOSE, SHOULDERS, WRISTS, Body, Face

JOINTS, POSE_ROOM = 33, 2.5
"""The model's square is this many radii of the circle that it gave last time."""
HEAD_RADIUS, REACH = 0.95, 4.5
"""In face widths: a head with its hair, and how far from the chest a hand can be."""


class BodyTrack:
    def __init__(self, models: BodyModels, options: PeopleOptions) -> None:
        self._models, self._options = models, options
        self._joints: np.ndarray | None = None
        """(35, 3), as `Skeleton` has them."""
        self._visibility, self._owed = np.zeros(JOINTS), np.zeros((JOINTS + 2, 3))
        """`_owed` is the part of the last correction that is still to be made."""
        self._vouched, self._unvouched_for = (True, True), np.full(2, math.inf)
        self._misses, self._believed = 0, np.ones(JOINTS)
        self.mask: np.ndarray | None = None
        self.urgency = math.inf
        """From 1 upwards, the pose model is due."""
        self.stirring: np.ndarray | None = None
        """1 on the cells near this body that move otherwise than its head."""

    @property
    def body(self) -> Body | None:
        return (
            None
            if self._joints is None
            else Body(self._joints[:JOINTS], self._visibility * self._believed, self._vouched)
        )

    def check_arms(self, hands: list[bool], motion: Motion, alone: bool) -> None:
        """By which `hands` are seen. One that moves too fast for that shows in the flow.

        In a group, the pose model gives one person's arms to another, so only hands count.
        """
        seen = np.array(hands)
        if alone and self._joints is not None and self.stirring is not None:
            cells = (
                motion.to_cells(self._joints[WRISTS, :2])
                .round()
                .clip(0, np.subtract(motion.size, 1))
            )
            # A hand that is seen stirs much else, and so cannot call up the other arm.
            believable = np.array(self._vouched) | (not any(hands))
            seen |= believable & (self.stirring[*cells.astype(int).T[::-1]] > 0)
        self._unvouched_for = np.where(seen, 0, self._unvouched_for + 1)
        self._vouched = tuple((self._unvouched_for <= self._options.hand_patience).tolist())
        for joints in () if alone else (ELBOWS, WRISTS, INDEX_KNUCKLES):
            self._believed[joints] = seen

    @property
    def followed(self) -> bool:
        return self._joints is not None and not self._misses

    def carry(self, motion: Motion, face: Face, head_shift: np.ndarray) -> None:
        options, moving = self._options, bool(motion.flow.any() or motion.followed.min() < 0.5)
        self.stirring, self._believed = None, np.ones(JOINTS)
        if self.mask is not None and self.mask.shape != motion.followed.shape:
            self.mask, self.urgency = None, math.inf
        if not moving:
            return
        if self._joints is not None:
            shifts = motion.shifts_of(self._joints[:, :2])
            cells = motion.to_cells(self._joints[:, :2])
            seen = np.asarray(((cells >= 0) & (cells < motion.size)).all(axis=1))
            seen[:JOINTS] &= self._visibility > options.least_visibility
            seen[JOINTS:] = False
            # A hand that passes before a shoulder must not take it along.
            most = options.shoulder_speed * face.width
            low, high = np.minimum(head_shift, 0) - most, np.maximum(head_shift, 0) + most
            shifts[SHOULDERS] = shifts[SHOULDERS].clip(low, high)
            shifts[~seen] = shifts[SHOULDERS].mean(axis=0) if seen[SHOULDERS].all() else head_shift
            self._joints = self._joints + shifts @ np.eye(2, 3)
        self.mask = None if self.mask is None else warp(self.mask, motion.flow)
        near = np.zeros(motion.followed.shape, np.uint8)
        chest = face.centre + np.array([0, 1.5 * face.width])
        motion.capsule(near, chest, chest, REACH * face.width, 1)
        motion.capsule(near, face.centre, face.centre, HEAD_RADIUS * face.width, 0)
        least = options.limb_speed * face.width / motion.cell
        apart = cv2.transform(motion.flow, np.column_stack([np.eye(2), head_shift / motion.cell]))
        own = (
            np.minimum(*(cv2.magnitude(*cv2.split(each)) for each in (apart, motion.flow))) > least
        )
        self.stirring = (own | (motion.followed < 0.5)) * near
        area = np.count_nonzero(self.stirring) * (motion.cell / face.width) ** 2
        most = (
            2.0
            if self._visibility[WRISTS].max() > options.least_visibility
            else 1.01 / options.armless_pause
        )
        self.urgency += min(area / options.restless_area + 1 / options.pose_every, most) / (
            1 + self._misses
        )

    def _framed(self, face: Face) -> bool:
        assert self._joints is not None
        return (
            math.dist(self._joints[NOSE, :2], face.points[30])
            < self._options.pose_on_face * face.width
        )

    def _region(self, face: Face) -> Region:
        if self._joints is not None and not self._misses and self._framed(face):
            middle, rim = self._joints[JOINTS:, :2]
            return Region(
                middle,
                POSE_ROOM * max(math.dist(middle, rim), face.width),
                tilt_towards(middle, rim),
            )
        tilt = tilt_of(face.points) / 3  # A body leans less than its head.
        down = np.array([-math.sin(math.radians(tilt)), math.cos(math.radians(tilt))])
        return Region(
            face.centre + self._options.hips_below * face.width * down,
            self._options.body_span * face.width,
            tilt,
        )

    def measure(self, frame: np.ndarray, motion: Motion, face: Face, at_once: bool = False) -> None:
        options, self.urgency = self._options, 0.0
        if len(frame) - face.points[8, 1] < options.close_up * face.width:
            self._joints = self.mask = None
            return
        found = self._models.pose(frame, self._region(face), motion.size)
        astray = math.dist(found.joints[NOSE, :2], face.points[30]) / face.width
        if found.chance < options.least_pose_chance or astray > options.pose_on_face * (
            3 if face.missed else 1
        ):
            self._misses = min(self._misses + 1, 3)
            if self._misses > 1:
                self._visibility, self.mask = self._visibility / 2, None
            return
        self._misses, self.mask = 0, found.mask
        if self._joints is None or at_once:
            self._joints = found.joints
            self._visibility = found.visibility[:JOINTS]
            self._owed = 0 * self._owed
            return
        surprise = found.joints - self._joints
        plain = np.square(
            np.linalg.norm(surprise[:, :2], axis=1, keepdims=True)
            / face.width
            / options.joint_jitter
        )
        plain[[*SHOULDERS, *HIPS]] /= 2  # A torso has no quick moves of its own.
        plain[JOINTS:] = 1
        self._joints = joints = self._joints + surprise * (plain - 1).clip(0, 1)
        joints[:, 2], joints[JOINTS:] = found.joints[:, 2], found.joints[JOINTS:]
        self._owed = (found.joints - self._joints) * (options.joint_pull + plain).clip(0, 1)
        self._visibility = self._visibility + (found.visibility[:JOINTS] - self._visibility) * 0.7

    def ease(self) -> None:
        if self._joints is not None and np.abs(self._owed).max() > 0.1:
            step = self._options.joint_easing * self._owed
            self._joints, self._owed = self._joints + step, self._owed - step
