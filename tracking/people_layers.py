"""A keyframe's people in the frame: where each is, and what the camera should see of them."""

import functools
from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..synthesis.masks import where
from ..synthesis.motion.flow import warp
from .rig.anatomy import BONES
from .rig.cast import face_mask
from .rig.figure import Figure, Room
from .scene import Scene
from .subjects.layers import Background

HAND_RIM = 0.15
"""In face widths: a moving hand is blurred well beyond its fingers."""


def room_of(scene: Scene, key: Scene, background: Background) -> Room:
    photo = warp(key.coarse, background.shown) if background.shown.any() else key.coarse
    photo = cv2.transform(photo, np.diag(background.gain))
    # Blurring first forgives what interpolation loses, and not a shift.
    gaps = cv2.absdiff(cv2.blur(photo, (3, 3)), cv2.blur(scene.coarse, (3, 3)))
    return Room(2 * background.shown, functools.reduce(cv2.max, cv2.split(gaps)).astype(np.float32))


@dataclass(frozen=True, eq=False)
class PeopleLayers:
    """All masks are from 0 to 1, for each cell."""

    owners: list[tuple[Figure, np.ndarray]]
    """From back to front, each with the cells in which it shows."""
    photo: np.ndarray
    """Small RGBA: the keyframe's photo of them, posed. Its alpha says where."""
    owned: np.ndarray
    """Where any of them shows."""
    known: np.ndarray
    """Faces, hands and limbs that the models see, and that need no more evidence."""
    made_up: np.ndarray
    """Hands and limbs that are painted anew."""
    near: np.ndarray
    """All that is theirs, or close to it."""
    hiding: np.ndarray
    """The same without the margin."""

    def carried(self, flow: np.ndarray, figures: list[Figure]) -> "PeopleLayers":
        """A frame later, for the same people. Only where each shows is kept up."""
        owners = [
            (f, warp(owned, flow)) for f, (_, owned) in zip(figures, self.owners, strict=True)
        ]
        return replace(self, owners=owners)


def _line(mask: np.ndarray, points: np.ndarray, radius: float) -> None:
    cells = (points / 2).clip(-9999, 9999).round().astype(np.int32)
    cv2.polylines(mask, [cells], False, (1,), int(np.clip(radius, 1, 999)))


def lay_people(scene: Scene, key: Scene, figures: list[Figure]) -> PeopleLayers:
    photo, layers = np.zeros_like(scene.rgba), []
    known, made_up, bare = np.zeros((3, *scene.shape), np.uint8)
    for figure in figures:
        mattes, alone = figure.painted.mattes, np.zeros_like(photo)
        for mesh in figure.meshes if figure.opacity == 1 else ():
            mesh.draw(
                alone, size_of(photo), key.rgba, mattes[mesh.label if figure.jointed else None]
            )
        shown = cv2.extractChannel(alone, 3)
        photo = cv2.copyTo(alone, where(shown == 255), photo)
        layers.append(cv2.resize(shown, scene.grid) / np.float32(255))
        if person := figure.person:
            limbs = made_up if figure.invented else bare
            if not person.face.missed:
                known |= cv2.resize(face_mask(person.face, shown.shape), scene.grid) > 127
            for limb in figure.limbs:
                if limb.pose is None or (limb.freedom and not figure.invented):
                    _line(
                        limbs, limb.ends, (BONES[limb.bone].radius + HAND_RIM) * person.face.width
                    )
            if figure.gape and figure.mouth is not None:
                _line(made_up, figure.mouth[[0, 3, 6, 9, 0, 6]], HAND_RIM * person.face.width)
            for hand in figure.hands:
                _line(
                    limbs,
                    hand[[0, 4, 8, 12, 16, 20, 0, 9, 2, 17]],
                    2 * HAND_RIM * person.face.width,
                )
    known, made_up = known & ~bare, made_up & ~bare  # The network paints those as it sees them.
    owners, owned = [], np.zeros(scene.shape, np.float32)
    for figure, layer in zip(figures[::-1], layers[::-1], strict=True):
        owners.insert(0, (figure, layer * (1 - owned)))
        owned = owned + owners[0][1]
    anyone = (
        owned
        if scene.crowd is None or not scene.crowd.people
        else np.maximum(owned, scene.crowd.mask)
    )
    hiding = np.maximum((anyone > 0.3).view(np.uint8), made_up | bare)
    near = cv2.dilate(hiding, np.ones((7, 7), np.uint8))
    known, made_up, near = (mask.astype(np.float32) for mask in (known | made_up, made_up, near))
    return PeopleLayers(owners, photo, owned, known, made_up, near, hiding.astype(np.float32))
