"""A painted person, posed as someone in the frame. All here is in the small picture's pixels."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.motion.fields import ramp
from ...synthesis.motion.flow import pixel_grid, remap
from ..people.landmarks import moved
from ..people.person import HIPS, SHOULDERS, WRISTS, Person
from .anatomy import BONES, LIMB_REACH, TRUNK
from .cast import PaintedPerson, face_mask
from .options import RigOptions
from .pieces import Piece, box_around, flat_piece, mesh_piece
from .skeleton import Limb, in_view, limbs_of, torso_pose
from .skin import Skin, head_pose
from .topology import EYE_CORNERS, EYES, INNER_LIPS, LOWER_LIDS, LOWER_LIP, UPPER_LIDS, UPPER_LIP

FORGETTING = 0.995
"""What is left each frame of the widest that an eye has been."""


@dataclass(frozen=True, eq=False)
class Room:
    """How the keyframe as a whole lies in the frame."""

    field: np.ndarray
    """At any size, in the small picture's pixels."""
    gaps: np.ndarray
    """At the same size: levels between the frame and the keyframe's photo, laid through that."""


@dataclass(frozen=True, eq=False)
class Figure:
    painted: PaintedPerson
    person: Person | None
    """None for one who has not been found, but plainly is where they were painted."""
    pieces: list[Piece]
    """From back to front."""
    pins: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    limbs: list[Limb] = field(default_factory=list)
    hands: list[np.ndarray] = field(default_factory=list)
    """(21, 2) each: those to be painted anew."""
    mouth: np.ndarray | None = None
    """The outline of its inside."""
    gape: float = 0.0
    """From 0 to 1: how far that is to be painted anew."""
    turn: float = 0.0
    """Radians from the pose in which the head was painted."""

    @property
    def opacity(self) -> float:
        return self.person.face.presence if self.person and self.person.gone else 1.0

    @property
    def jointed(self) -> bool:
        """Whether its limbs are pieces of their own. If not, the trunk's piece has them."""
        return any(limb.freedom and limb.pose is not None for limb in self.limbs)


def _openings(mesh: np.ndarray) -> np.ndarray:
    """Of each eye, over its width."""
    gaps = np.linalg.norm(mesh[UPPER_LIDS, :] - mesh[LOWER_LIDS, :], axis=2)[:, 1:4].mean(axis=1)
    return gaps / np.linalg.norm(np.diff(mesh[EYE_CORNERS, :], axis=1)[:, 0], axis=1)


def _turn_eye(piece: Piece, eye: np.ndarray, shift: np.ndarray) -> None:
    """Slide the paint between the lids by a `shift` in the keyframe. The eye's corners stay."""
    eye = eye - piece.corner
    if box := box_around(eye, 2, size_of(piece.field)):
        (left, top), (width, height) = box
        inside = np.zeros((height, width), np.uint8)
        cv2.fillPoly(
            inside, [(16 * (eye - box[0])).round().astype(np.int32)], (255,), cv2.LINE_AA, 4
        )
        axis = eye[len(eye) // 2] - eye[0]
        along = (pixel_grid(height, width) + box[0] - eye[0]) @ axis / (axis @ axis + 1e-6)
        share = ramp(np.abs(along - 0.5), 0.52, 0.25) * inside / 255
        piece.field[top : top + height, left : left + width] -= share[..., None] * shift


class Puppeteer:
    """Poses one painted person as one person, from frame to frame."""

    def __init__(self, painted: PaintedPerson, options: RigOptions) -> None:
        self.painted, self._options = painted, options
        self._widest: np.ndarray | None = None
        self._sure: np.ndarray | None = None
        self._cells: tuple[np.ndarray, np.ndarray] | None = None

    def _shut(self, mesh: np.ndarray) -> np.ndarray:
        now = _openings(mesh)
        widest = (
            np.minimum(_openings(self.painted.face.mesh), now / self._options.shut_eye[0])
            if self._widest is None
            else self._widest
        )
        usual = np.minimum(
            np.maximum(FORGETTING * widest, widest + 0.1 * (now - widest)),
            _openings(self.painted.face.mesh),
        )
        self._widest = np.maximum(usual, 1e-3)
        return ramp(now / self._widest, *self._options.shut_eye)

    def _believed(self, person: Person, size: Size) -> np.ndarray:
        """For each joint. Belief comes and goes over a few frames, so that nothing jumps."""
        options = self._options
        now = in_view(person.body, size, options) if person.body else np.zeros(33)
        last = now if self._sure is None else self._sure
        self._sure = last + (now - last).clip(-2 * options.shoulder_fade, 3 * options.shoulder_fade)
        torso = [*SHOULDERS, *HIPS]
        self._sure[torso] = last[torso] + (now - last)[torso].clip(
            -options.shoulder_fade, options.shoulder_fade
        )
        return self._sure

    def _restfulness(self, room: Room, size: Size) -> tuple[float, float]:
        """From 0 to 1, for the face and for the rest: whether they are just where they were painted."""
        grid, painted = size_of(room.gaps), self.painted
        if self._cells is None:
            face, body = (
                np.argwhere(cv2.resize(mask, grid) > 127)[:, ::-1].astype(np.float32)
                for mask in (
                    face_mask(painted.face, size[::-1]),
                    painted.silhouette & ~face_mask(painted.face, size[::-1]),
                )
            )
            self._cells = face[:: 1 + len(face) // 4000][None], body[:: 1 + len(body) // 1500][None]
        found = []
        for cells, share in zip(self._cells, (1.0, 0.96), strict=True):
            gaps = (
                np.sort(remap(room.gaps, cells - remap(room.field, cells) * grid[0] / size[0])[0])
                if cells.size
                else [99.0]
            )
            found.append(gaps[round(share * (len(gaps) - 1))])
        face, body = ramp(np.array(found), *self._options.at_rest).tolist()
        return face, body

    def _new_hands(self, person: Person, torso: np.ndarray, width: float) -> dict[int, np.ndarray]:
        hands, painted = {}, self.painted
        for number, bone in enumerate(BONES):
            if bone.name == "hand" and (hand := person.hands[bone.side]) is not None:
                kept = painted.joints is not None and number in painted.bones
                if kept and painted.joints is not None:
                    stray = np.linalg.norm(
                        moved(painted.joints[WRISTS[bone.side], :2], torso) - hand[0]
                    )
                    kept = stray < self._options.own_hand_within * width
                hands |= {} if kept else {number: hand}
        return hands

    def pose(self, person: Person, skin: Skin, room: Room, size: Size) -> Figure:
        options, painted, face = self._options, self.painted, person.face
        head, sure = head_pose(painted.face.mesh, face.mesh), self._believed(person, size)
        width, known = (
            head.scale * painted.face.width,
            in_view(painted.body, size, options) if painted.body else 0 * sure,
        )
        hold = np.array([np.minimum(sure, known)[joints].min() for joints in (SHOULDERS, HIPS)])
        torso = torso_pose(painted, person.body, head, hold, options)
        vertices = skin.posed(face.mesh, head, torso, self._shut(face.mesh))
        face_rests, body_rests = self._restfulness(room, size)
        if face_rests or body_rests:
            cells = ((skin.places + 0.5) * size_of(room.field) / size - 0.5).astype(np.float32)[
                None
            ]
            home = (
                skin.places
                - remap(
                    room.field, cells - remap(room.field, cells) * room.field.shape[1] / size[0]
                )[0]
            )
            rests = body_rests + skin.head_shares * (face_rests - body_rests)
            vertices[:, :2] += rests * (home - vertices[:, :2])
            torso = torso + body_rests * (
                np.column_stack([np.eye(2), (home - skin.places).mean(axis=0)]) - torso
            )
        hands, body = self._new_hands(person, torso, width), person.body
        limbs = limbs_of(painted, body, sure * (1 - body_rests), torso, width, options, hands)
        trunk = mesh_piece(TRUNK, vertices, skin.places, skin.triangles, size)
        if trunk and face.gaze is not None and painted.face.gaze is not None:
            gaze = (face.gaze - painted.face.gaze).clip(
                np.negative(options.widest_gaze), options.widest_gaze
            ) * (1 - face_rests)
            for eye in map(skin.among, EYES):
                x, y = skin.places[eye[len(eye) // 2]] - skin.places[eye[0]]
                _turn_eye(trunk, vertices[eye, :2], gaze @ [[x, y], [-y, x]])
        behind: list[Piece | None] = []
        before: list[Piece | None] = []
        for limb in limbs if any(limb.freedom and limb.pose is not None for limb in limbs) else ():
            if limb.pose is not None and limb.bone not in hands:
                bone = BONES[limb.bone]
                piece = flat_piece(
                    limb.bone,
                    limb.pose,
                    limb.ends,
                    LIMB_REACH * bone.radius * width + 4,
                    size,
                    limb.freedom,
                )
                (before if bone.of_arm and not limb.behind else behind).append(piece)
        lips = skin.among([UPPER_LIP, LOWER_LIP])
        parted = np.linalg.norm(np.diff(vertices[lips, :2], axis=0)) - head.scale * np.linalg.norm(
            np.diff(skin.places[lips], axis=0)
        )
        gape = float(ramp(np.array([parted / width]), *options.parted_lips)[0])
        return Figure(
            painted, person, [piece for piece in (*behind, trunk, *before) if piece], vertices[skin.head_shares[:, 0] > 0.99, :2],
            [limb for limb in limbs if limb.pose is not None or limb.bone not in hands], list(hands.values()),
            vertices[skin.among(INNER_LIPS), :2], gape, head.turn,
        )  # fmt: skip
