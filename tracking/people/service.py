"""What the people tracker's own process is asked, and what it answers. It needs no Numba."""

import functools
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import size_of, within
from ...media.pictures.rects import Rect
from ...pretrained.catalogue import PEOPLE_MODELS
from ...pretrained.tflite import can_run, network
from ...synthesis.motion.fields import similarity
from ...synthesis.motion.flow import warp
from .blinks import opening_of
from .landmarks import EYES, moved
from .models import Models
from .motion import Motion
from .options import Wanted
from .person import Person, scaled
from .tracker import PeopleTracker

MASK_PIXELS = 256 * 192


class Crowd(NamedTuple):
    people: list[Person]
    """In the small picture's pixels."""
    mask: np.ndarray
    """From 0 to 1 for each cell: anyone at all."""

    def carried(self, flow: np.ndarray) -> "Crowd":
        """In a later frame, whose `flow` leads back to theirs."""
        motion, people = Motion(flow, self.mask, 2), []

        def along(points: np.ndarray, by: np.ndarray) -> np.ndarray:
            pose = similarity(by, by + motion.shifts_of(by), np.ones(len(by)))
            return np.column_stack([moved(points[:, :2], pose), points[:, 2:]])

        for person in self.people:
            face, body, features = person.face, person.body, person.face.points[17:]
            face = replace(
                face, mesh=along(face.mesh, features), points=along(face.points, features)
            )
            if body:
                shifts = motion.shifts_of(body.joints[:, :2]) @ np.eye(2, 3)
                body = replace(body, joints=body.joints + shifts)
            hands = tuple(None if hand is None else along(hand, hand) for hand in person.hands)
            people.append(replace(person, face=face, body=body, hands=hands))
        return Crowd(people, warp(self.mask, flow))


def see(
    tracker: PeopleTracker, frame: np.ndarray, motion: Motion, cut: bool, wanted: Wanted
) -> Crowd:
    tracker.wanted = wanted
    people, small = tracker.see(frame, motion, cut), (2 * motion.size[0], 2 * motion.size[1])
    masks = [p.mask for p in people if p.mask is not None and size_of(p.mask) == motion.size]
    anyone = 0 * motion.followed if tracker.mask is None else tracker.mask
    return Crowd(
        [replace(scaled(person, size_of(frame), small), mask=None) for person in people],
        functools.reduce(np.maximum, masks, anyone),
    )


def people_in(frame: np.ndarray, models: Models) -> tuple[list[Person], np.ndarray]:
    """Everyone in a still picture, and a mask of them all."""
    size, tracker = within(size_of(frame), MASK_PIXELS), PeopleTracker(models)
    still = Motion(
        np.zeros((*size[::-1], 2), np.float32),
        np.ones(size[::-1], np.float32),
        frame.shape[1] / size[0],
    )
    people = tracker.see(frame, still)
    assert tracker.mask is not None
    return people, tracker.mask


def load_models() -> None:
    """So that no frame waits for them."""
    for model in filter(can_run, PEOPLE_MODELS):
        with suppress(WetpaintError):  # A damaged one is reported when it is needed.
            network(model)


def openness_in(frames: list[np.ndarray], models: Models) -> list[tuple[float, Rect]]:
    """For frames that follow each other: from 0 to 1 how open all eyes are, and the first face."""
    tracker, found = PeopleTracker(models), list[tuple[float, Rect]]()
    tracker.wanted = Wanted.FACES | Wanted.EYES
    for frame in frames:
        faces = [person.face for person in tracker.see(frame) if not person.face.missed]
        if not faces:
            found.append((0.0, np.s_[:, :]))
            continue
        gaps = [
            (1 - max(f.shut)) * np.mean([opening_of(f.points[eye]) for eye in EYES]) for f in faces
        ]
        left, top, width, height = cv2.boundingRect(faces[0].points.clip(0).astype(np.int32))
        found.append((float(np.mean(gaps)), np.s_[top : top + height, left : left + width]))
    widest = max(opening for opening, _ in found) + 1e-6
    return [(opening / widest, part) for opening, part in found]
