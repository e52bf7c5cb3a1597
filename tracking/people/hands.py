"""Following one person's two hands."""

import math

import cv2
import numpy as np

from .crops import Region, region_around, tilt_towards
from .models import BodyModels
from .motion import Motion
from .options import PeopleOptions
from .person import ELBOWS, INDEX_KNUCKLES, LITTLE_KNUCKLES, WRISTS, Body, Face

WRIST, MIDDLE_KNUCKLE, PALM = 0, 9, [0, 5, 9, 13, 17]
HAND_ROOM, LEAST_SIDE, FURTHEST = 1.8, 1.6, 5.5
"""The model's square over the hand's own box. Then, in face widths, the least side of that square,
and how far from the face a hand of the same person can be."""
CLOSE_UP = 4.5
"""In face widths: the least side of a search. A hand that fills one is not found."""
STIRRING = 0.3
"""The share of its points that must move by themselves, for a search to believe in a hand."""
PLAUSIBLE_PALM = 0.36, 3.0
"""The size of a palm, in face widths. A smaller one is that of someone further off."""


def palm_length(hand: np.ndarray) -> float:
    """From the wrist to the knuckles, or as its breadth says if the hand points at the camera."""
    return max(math.dist(hand[WRIST], hand[MIDDLE_KNUCKLE]), 1.4 * math.dist(hand[5], hand[17]))


def _same_place(a: np.ndarray, b: np.ndarray) -> bool:
    return math.dist(a[PALM].mean(axis=0), b[PALM].mean(axis=0)) < np.ptp(a, axis=0).max() / 4


class HandTracks:
    def __init__(self, models: BodyModels, options: PeopleOptions) -> None:
        self._models, self._options = models, options
        self.hands: list[np.ndarray | None] = [None, None]
        self._misses = [0, 0]
        self.suspected = False
        """Whether one may have come before the face since the last search."""

    def _fit(self, frame: np.ndarray, region: Region, face: Face) -> np.ndarray | None:
        points, chance = self._models.hand(frame, region)
        span = palm_length(points) / face.width
        sound = (
            chance > self._options.least_hand_chance
            and PLAUSIBLE_PALM[0] < span < PLAUSIBLE_PALM[1]
        )
        return points if sound else None

    def _around(self, hand: np.ndarray, face: Face) -> Region:
        region = region_around(hand, tilt_towards(hand[WRIST], hand[MIDDLE_KNUCKLE]), HAND_ROOM)
        return region._replace(side=max(region.side, LEAST_SIDE * face.width))

    def _at_wrist(self, side: int, body: Body | None, face: Face) -> Region | None:
        if body is None or body.visibility[WRISTS[side]] < self._options.least_visibility:
            return None
        wrist, elbow = body.joints[[WRISTS[side], ELBOWS[side]], :2]
        knuckles = body.joints[[INDEX_KNUCKLES[side], LITTLE_KNUCKLES[side]], :2].mean(axis=0)
        tilt = tilt_towards(wrist, knuckles + (wrist - elbow) / 8)
        return Region(knuckles, self._options.hand_span * face.width, tilt)

    def _follow(
        self,
        side: int,
        frame: np.ndarray,
        motion: Motion,
        face: Face,
        body: Body | None,
        seek: bool,
    ) -> None:
        last, found = self.hands[side], None
        if last is not None:
            shifts = motion.shifts_of(last)
            cells = motion.to_cells(last).round().astype(int).clip(0, np.subtract(motion.size, 1))
            if (
                not (shifts.any() or self._misses[side])
                and motion.followed[*cells.T[::-1]].min() > 0.5
            ):
                return
            last = last + np.median(shifts, axis=0)
            found = self._fit(frame, self._around(last, face), face)
        if (
            found is None
            and (seek or last is not None)
            and (region := self._at_wrist(side, body, face))
        ):
            found = self._fit(frame, region, face)
        if found is not None and last is not None:
            swollen = palm_length(found) > self._options.hand_growth * palm_length(last)
            found = None if swollen and not self._misses[side] else found
        if found is None:
            self._misses[side] += 1
            self.hands[side] = last if self._misses[side] <= self._options.hand_patience else None
            return
        if last is not None:
            surprise = np.linalg.norm(found - last, axis=1, keepdims=True) / face.width
            found = last + (found - last) * (0.3 + surprise / self._options.hand_jitter).clip(0, 1)
        self.hands[side], self._misses[side] = found, 0

    def _stirs(self, hand: np.ndarray, motion: Motion, face: Face) -> bool:
        """A search is for what moves. Fairy lights look like a hand too, but go with the room."""
        room = np.median(motion.flow[::8, ::8].reshape(-1, 2), axis=0) * motion.cell
        speeds = np.linalg.norm(motion.shifts_of(hand) + room, axis=1) / face.width
        cells = motion.to_cells(hand).round().astype(int).clip(0, np.subtract(motion.size, 1))
        own = (speeds > self._options.crossing_speed) | (motion.followed[*cells.T[::-1]] < 0.5)
        return bool(own.mean() > STIRRING)

    def search(self, frame: np.ndarray, motion: Motion, face: Face, body: Body | None) -> bool:
        """Whether that has found a new hand."""
        lacking, self.suspected = sum(hand is None for hand in self.hands), False
        side = min(2 * FURTHEST * face.width, max(*frame.shape, CLOSE_UP * face.width))
        middle = (face.centre + np.array([0, face.width])).clip(
            np.minimum(side, frame.shape[1::-1]) / 2,
            frame.shape[1::-1] - np.minimum(side, frame.shape[1::-1]) / 2,
        )
        for region in self._models.palms(frame, Region(middle, side, 0))[:2]:
            if (found := self._fit(frame, region, face)) is None:
                continue
            if not self._stirs(found, motion, face):
                continue
            if any(hand is not None and _same_place(hand, found) for hand in self.hands):
                continue
            # Someone who faces the camera has their left hand on the picture's right.
            wrists = (
                face.centre + np.outer([1, -1], [face.width, 0])
                if body is None
                else body.joints[WRISTS, :2]
            )
            for which in np.argsort(np.linalg.norm(wrists - found[WRIST], axis=1))[:1]:
                if self.hands[which] is None:
                    self.hands[which], self._misses[which] = found, 0
        return sum(hand is None for hand in self.hands) < lacking

    def in_range(self, frame: np.ndarray, face: Face) -> bool:
        return face.width >= self._options.fingers_from * min(frame.shape[:2])

    def follow(
        self, frame: np.ndarray, motion: Motion, face: Face, body: Body | None, seek: bool
    ) -> None:
        """If it is to `seek`, an unknown hand is looked for at its wrist."""
        if not self.in_range(frame, face):
            self.hands = [None, None]
            return
        for side in (0, 1):
            self._follow(side, frame, motion, face, body, seek)
        left, right = self.hands
        if left is not None and right is not None and _same_place(left, right):
            gaps = (
                [0, 1]
                if body is None
                else np.linalg.norm(body.joints[WRISTS, :2] - left[WRIST], axis=1)
            )
            self.hands[int(np.argmax(gaps))] = None

    def cover(self, face: Face) -> bool:
        known = (hand for hand in self.hands if hand is not None)
        return any(
            np.linalg.norm(hand - face.centre, axis=1).min() < face.width / 2 for hand in known
        )

    def watch_face(self, motion: Motion, face: Face, head_shift: np.ndarray) -> None:
        """Anything that crosses a face may be a hand, which so near the camera shows no arm."""
        on_face, options = np.zeros(motion.followed.shape, np.uint8), self._options
        motion.capsule(on_face, face.centre, face.points[8], face.width / 2, 1)
        apart = cv2.transform(motion.flow, np.column_stack([np.eye(2), head_shift / motion.cell]))
        own = cv2.magnitude(*cv2.split(apart)) > options.crossing_speed * face.width / motion.cell
        crossed = cv2.mean((own | (motion.followed < 0.5)).view(np.uint8), on_face)[0]
        self.suspected |= bool(crossed > options.crossed_face or face.missed)
        self.suspected &= not self.cover(face)

    def miss_one(
        self, frame: np.ndarray, motion: Motion, face: Face, stirring: np.ndarray | None
    ) -> bool:
        """Whether more is `stirring`, as `BodyTrack` has it, than the known hands explain."""
        known = [hand for hand in self.hands if hand is not None]
        if stirring is None or len(known) == 2 or not self.in_range(frame, face):
            return False
        unexplained = stirring.copy()
        for hand in known:
            elbow = hand[WRIST] + np.array([0, 2 * face.width])
            motion.capsule(unexplained, hand[MIDDLE_KNUCKLE], elbow, 1.2 * face.width, 0)
        area = np.count_nonzero(unexplained) * (motion.cell / face.width) ** 2
        return bool(area > self._options.restless_area / 2)
