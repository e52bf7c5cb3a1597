"""A keyframe's people in the frame: where each is, and what the camera should see of them."""

import functools
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.masks import where
from ...synthesis.meshes.raster import interpolate, rasterize
from ...synthesis.motion.drawing import draw_through
from ...synthesis.motion.flow import warp
from ..people.models import Models
from ..people.person import Person
from ..rig.anatomy import BONES, TRUNK
from ..rig.cast import Cast, PaintedPerson, face_mask, people_in, read_cast
from ..rig.figure import Figure, Room
from ..rig.mattes import part_masks
from ..rig.options import RigOptions
from ..rig.pieces import Matte
from .layers import Background
from .scene import Scene

REMEMBERED = 16
"""Keyframes whose people are kept, so that a change of detail need not look for them again."""
NEARER = 1e-4
"""Each triangle of a piece lies this much in front of the last."""
HAND_RIM = 0.15
"""In face widths: a moving hand is blurred well beyond its fingers."""

_reader = ThreadPoolExecutor(1, "cast")
_seen: list[tuple[np.ndarray, list[Person], np.ndarray]] = []


def _read(key: Scene, models: Models, options: RigOptions) -> Cast:
    found = next((each for each in _seen if each[0] is key.picture), None)
    found = found or (key.picture, *people_in(key.picture, models))
    _seen[:] = [found, *(each for each in _seen if each is not found)][:REMEMBERED]
    cast = read_cast(key.small, size_of(key.picture), *found[1:], options)
    for painted in cast:
        _photo_mattes(painted)
    return cast


def has_known_people(key: Scene) -> bool:
    """If so, its cast is quickly read, and worth waiting for."""
    return any(picture is key.picture and people for picture, people, _ in list(_seen))


def read_aside(key: Scene, models: Models, options: RigOptions) -> Future[Cast]:
    return _reader.submit(_read, key, models, options)


@functools.lru_cache(4 * REMEMBERED)
def _photo_mattes(painted: PaintedPerson) -> dict[int | None, Matte]:
    """By label, and for None the whole person."""
    masks = {None: painted.silhouette, **part_masks(painted, painted.labels, painted.silhouette)[0]}
    return {label: Matte.of(mask) for label, mask in masks.items()}


def room_of(scene: Scene, key: Scene, background: Background, literal: bool) -> Room:
    photo = np.empty((*scene.shape, 4), np.uint8)
    everywhere = np.ones(scene.shape, np.float32)
    draw_through(
        photo,
        cv2.cvtColor(key.coarse, cv2.COLOR_RGB2RGBA),
        background.shown,
        everywhere,
        tint=background.gain,
    )
    # Blurring first forgives what interpolation loses, and not a shift.
    gaps = cv2.absdiff(
        *(
            cv2.blur(each, (3, 3))
            for each in (cv2.cvtColor(photo, cv2.COLOR_RGBA2RGB), scene.coarse)
        )
    )
    return Room(
        2 * background.shown, functools.reduce(cv2.max, cv2.split(gaps)).astype(np.float32), literal
    )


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
    invented: bool
    """Whether new hands and limbs are painted from their shapes."""

    def bare(self, painted: np.ndarray, background: Background | None) -> np.ndarray:
        """From a mask of the keyframe's paint: where the frame gets none."""
        shown = warp(painted, background.field) * (1 - self.owned) if background else 0 * painted
        for figure, owned in self.owners:
            shown += (
                owned
                * cv2.mean(painted, cv2.resize(figure.painted.silhouette, size_of(painted)))[0]
            )
        return 1 - shown


def _line(mask: np.ndarray, points: np.ndarray, radius: float) -> None:
    cells = (points / 2).clip(-9999, 9999).round().astype(np.int32)
    cv2.polylines(mask, [cells], False, (1,), int(np.clip(radius, 1, 999)))


def lay_people(scene: Scene, key: Scene, figures: list[Figure], invent: bool) -> PeopleLayers:
    """Unless new limbs are to be `invent`ed from their shapes, they are left to be torn."""
    photo, layers = np.zeros_like(scene.rgba), []
    known, made_up, limbs = np.zeros((3, *scene.shape), np.uint8)
    for figure in figures:
        mattes, alone = _photo_mattes(figure.painted), np.zeros_like(photo)
        for piece in figure.pieces if figure.opacity == 1 else ():
            piece.draw(
                alone, size_of(photo), key.rgba, mattes[piece.label if figure.jointed else None]
            )
        shown = cv2.extractChannel(alone, 3)
        photo = cv2.copyTo(alone, where(shown == 255), photo)
        layers.append(cv2.resize(shown, scene.grid) / np.float32(255))
        if person := figure.person:
            if not person.face.missed:
                known |= cv2.resize(face_mask(person.face, shown.shape), scene.grid) > 127
            for limb in figure.limbs:
                if limb.pose is None or (limb.freedom and not invent):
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
    known, made_up = (
        (known | limbs, made_up | limbs) if invent else (known & ~limbs, made_up & ~limbs)
    )
    owners, owned = [], np.zeros(scene.shape, np.float32)
    for figure, layer in zip(figures[::-1], layers[::-1], strict=True):
        owners.insert(0, (figure, layer * (1 - owned)))
        owned = owned + owners[0][1]
    anyone = (
        owned
        if scene.crowd is None or not scene.crowd.people
        else np.maximum(owned, scene.crowd.mask)
    )
    hiding = np.maximum((anyone > 0.3).view(np.uint8), made_up | limbs)
    near = cv2.dilate(hiding, np.ones((7, 7), np.uint8))
    known, made_up, near = (mask.astype(np.float32) for mask in (known | made_up, made_up, near))
    return PeopleLayers(
        owners, photo, owned, known, made_up, near, hiding.astype(np.float32), invent
    )


def field_of_people(people: PeopleLayers, behind: np.ndarray) -> np.ndarray:
    """One field for the whole grid: theirs where they show, and else that of what is `behind`."""
    field = behind
    for figure, owned in people.owners:
        for piece in (piece for piece in figure.pieces if piece.label == TRUNK):
            nearness = (
                np.ones((*piece.astray.shape, 1))
                + NEARER * np.arange(len(piece.astray))[:, None, None]
            )
            corners = np.concatenate([(piece.corners - 0.5) / 2, nearness], axis=2).astype(
                np.float32
            )
            shifts = interpolate(
                corners, rasterize(corners, size_of(field))[0], (piece.places - piece.corners) / 2
            )
            field = np.where(owned[..., None] > 0.5, shifts, field)
    return field
