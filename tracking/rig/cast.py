"""The people in a keyframe's photo. All here is in the pixels of its small picture."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...rendering.meshes import Matte
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ..people.person import SHOULDERS, Body, Face, Person, scaled
from .anatomy import BONES, distance_to, joints_of, part_labels, torso_distance
from .casting import appearance
from .mattes import part_masks
from .options import RigOptions

TOUCHING = 0.1
"""In face widths."""
SEAM = 10, 0.85
"""Between two tiles, the levels step by the first along the second's share of a row."""
LEAST_IN_VIEW = 0.35, 0.8
"""A bone was painted if this share of it is in the picture: one on the torso, and any other."""


def face_mask(face: Face, shape: tuple[int, ...]) -> np.ndarray:
    hull = cv2.convexHull(face.mesh[:, :2].round().astype(np.int32))
    return cv2.fillConvexPoly(np.zeros(shape[:2], np.uint8), hull, (255,))


@dataclass(frozen=True, eq=False)
class PaintedPerson:
    face: Face
    body: Body | None
    photo: np.ndarray
    silhouette: np.ndarray
    """255 where the photo shows them."""
    hidden: np.ndarray
    """255 where someone nearer hides their torso."""
    hands: tuple[np.ndarray | None, np.ndarray | None] = None, None

    @cached_property
    def face_cells(self) -> np.ndarray:
        return face_mask(self.face, self.silhouette.shape)[::2, ::2].copy()

    @cached_property
    def appearance(self) -> tuple[np.ndarray, np.ndarray]:
        return appearance(self.photo, self.face)

    @cached_property
    def joints(self) -> np.ndarray | None:
        """None without shoulders."""
        seen = self.body and self.body.visibility[SHOULDERS].min() > 0.5
        return joints_of(self.body) if self.body and seen else None

    @cached_property
    def bones(self) -> list[int]:
        """Those that the picture shows, and so were painted."""
        found: list[int] = []
        if self.joints is None or self.body is None:
            return found
        for number, bone in enumerate(BONES):
            along = (
                np.linspace(self.joints[bone.start, :2], self.joints[bone.end, :2], 12)
                .round()
                .astype(int)
            )
            along = along[((along >= 0) & (along < size_of(self.photo))).all(axis=1)]
            shown = np.count_nonzero(self.silhouette[*along.T[::-1]]) / 12
            sure = (
                bone.name == "upper arm"
                or self.body.visibility[[bone.start, bone.end]].mean() > 0.5
            )
            if (
                sure
                and shown > LEAST_IN_VIEW[bone.parent is not None]
                and bone.parent in (None, *found)
            ):
                found.append(number)
        return found

    @cached_property
    def reach(self) -> np.ndarray:
        """255 where a thing that is painted touches them."""
        return grown(self.silhouette, TOUCHING * self.face.width)

    @cached_property
    def labels(self) -> np.ndarray:
        return self.labels_in(self.photo, self.silhouette)

    @cached_property
    def mattes(self) -> dict[int | None, Matte]:
        """Of the photo. By label, and for None the whole person."""
        masks = {None: self.silhouette, **self.part_masks(self.labels, self.silhouette)[0]}
        return {label: Matte.of(mask) for label, mask in masks.items()}

    def part_masks(
        self, labels: np.ndarray, silhouette: np.ndarray
    ) -> tuple[dict[int, np.ndarray], np.ndarray]:
        return part_masks(self.face, self.joints, self.bones, labels, silhouette)

    def labels_in(self, picture: np.ndarray, silhouette: np.ndarray) -> np.ndarray:
        """For the photo or for its painting, whose arms may lie a little elsewhere."""
        joints = np.zeros((0, 3)) if self.joints is None else self.joints
        return part_labels(picture, silhouette, self.face, joints, self.bones)


Cast = list[PaintedPerson]
"""The nearest first."""
NOBODY: Cast = []


def silhouette_of(cast: Cast) -> np.ndarray:
    return np.bitwise_or.reduce([painted.silhouette for painted in cast])


def _on_edges(photo: np.ndarray, rough: np.ndarray, sure: np.ndarray, reach: float) -> np.ndarray:
    """A mask, with its outline moved on to the photo's edges within `reach`."""
    markers = np.where(shrunk(rough, reach) | sure, 2, grown(rough, reach) == 0).astype(np.int32)
    padded = (
        np.pad(each, [(1, 1), (1, 1), (0, 0)][: each.ndim], "edge") for each in (photo, markers)
    )
    return cv2.medianBlur(where(cv2.watershed(*padded)[1:-1, 1:-1] != 1), 3)


def _distance(person: Person, shape: tuple[int, ...]) -> np.ndarray:
    """In face widths, from the head and the spine."""
    face, body = person.face, person.body
    foot = face.centre + np.array([0, 4 * face.width])
    if body and body.visibility[SHOULDERS].min() > 0.5:
        return torso_distance(body.joints, face, shape) / face.width
    return distance_to(face.centre, foot, shape) / face.width - 0.5


def read_cast(
    photo: np.ndarray, size: Size, people: list[Person], anyone: np.ndarray, options: RigOptions
) -> Cast:
    """From what `people_in` saw in the photo at `size`."""
    small, shape, cast = size_of(photo), photo.shape[:2], []
    people = sorted((scaled(p, size, small) for p in people), key=lambda p: -p.face.width)[
        : options.most_people
    ]
    distances, taken = [_distance(person, shape) for person in people], np.zeros(shape, np.uint8)
    own = [
        np.zeros(shape, bool) if p.mask is None else cv2.resize(p.mask, small) > 0.5 for p in people
    ]
    unclaimed = (cv2.resize(anyone, small) > 0.5) & ~np.any(own, axis=0)
    heads = [face_mask(person.face, shape) for person in people]
    for index, person in enumerate(people):
        width, head = person.face.width, heads[index]
        rough = where(own[index] | (unclaimed & (np.argmin(distances, axis=0) == index)))
        for other in heads[index + 1 :]:
            rough &= ~other
        rough = regions_touching(closed(rough & ~taken | head, 0.05 * width), head)
        silhouette = _on_edges(photo, rough, head, min(0.08 * width, 4)) & ~taken
        cast.append(
            PaintedPerson(
                person.face,
                person.body,
                photo,
                silhouette,
                where(distances[index] < 0.4) & taken,
                person.hands,
            )
        )
        taken = taken | silhouette
    return cast


def _under_a_seam(upper: PaintedPerson, lower: PaintedPerson) -> bool:
    (left, top), (x, bottom), width = upper.face.centre, lower.face.centre, upper.face.width
    if abs(x - left) > 2 * width or bottom - top < width:
        return False
    between = upper.photo[
        max(0, round(top + width / 2)) : round(bottom),
        max(0, round(left - width)) : round(left + width),
    ].astype(np.int16)
    steps = np.abs(between[2:] - between[:-2]).max(axis=2) > SEAM[0]
    return bool(steps.size and steps.mean(axis=1).max() > SEAM[1])


def is_a_crowd(cast: Cast, options: RigOptions) -> bool:
    """Whether there may be more of them than were found, or they are tiles of a video call.

    Either way, the rig would lay one person's paint over another.
    """
    tiled = any(_under_a_seam(*pair) for pair in itertools.permutations(cast, 2))
    return tiled or len(cast) >= options.most_people
