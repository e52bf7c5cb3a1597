"""A painted person, posed as someone in the frame. All here is in the small picture's pixels."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...rendering.meshes import Mesh, flat_mesh, sorted_mesh
from ...synthesis.levels import ramp
from ...synthesis.motion.fields import beyond
from ...synthesis.motion.flow import remap
from ..people.landmarks import moved
from ..people.person import HIPS, SHOULDERS, WRISTS, Person
from .alignment import Alignment
from .anatomy import BONES, LIMB_REACH, TRUNK
from .cast import PaintedPerson, face_mask
from .eyes import OpenedEye, glance, opened_eyes
from .options import RigOptions
from .skeleton import Limb, in_view, limbs_of, torso_pose
from .skin import Skin, head_pose
from .topology import INNER_LIPS, LOWER_LIP, UPPER_LIP


@dataclass(frozen=True, eq=False)
class Room:
    """How the keyframe as a whole lies in the frame."""

    field: np.ndarray
    """At any size, in the small picture's pixels."""
    gaps: np.ndarray
    """At the same size: levels between the frame and the keyframe's photo, laid through that."""

    def carried(self, uv: np.ndarray, size: Size) -> np.ndarray:
        """Where (N, 2) places in a keyframe of this size are in the frame."""
        zoom = self.field.shape[1] / size[0]
        cells = ((uv + 0.5) * zoom - 0.5).astype(np.float32)[None]
        return uv - remap(self.field, cells - remap(self.field, cells) * zoom)[0]


@dataclass(frozen=True, eq=False)
class Figure:
    painted: PaintedPerson
    person: Person | None
    """None for one who has not been found, but plainly is where they were painted."""
    meshes: list[Mesh]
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
    step: np.ndarray = field(default_factory=lambda: np.zeros(2))
    unrest: float = 0.0
    """How far the face has just moved, and the most by which any part of it has moved otherwise."""
    zoom: float = 1.0
    invented: bool = True
    """Whether the painter made the face up. If not, its new hands are left to the network."""
    eyes: list[OpenedEye] = field(default_factory=list)

    @property
    def opacity(self) -> float:
        return self.person.face.presence if self.person and self.person.gone else 1.0

    @property
    def jointed(self) -> bool:
        """Whether its limbs are meshes of their own. If not, the trunk's mesh has them."""
        return len(self.meshes) > 1


class FigurePoser:
    """Poses one painted person as one person, from frame to frame."""

    def __init__(self, painted: PaintedPerson, options: RigOptions) -> None:
        self.painted, self._options = painted, options
        self._alignment = Alignment(painted, options)
        self._last: tuple[Skin, np.ndarray, np.ndarray] | None = None
        self._sure: np.ndarray | None = None
        self._cells: list[np.ndarray] | None = None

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
        """From 0 to 1, for the face and for the rest: whether they are where they were painted."""
        grid, painted = size_of(room.gaps), self.painted
        if self._cells is None:
            face = face_mask(painted.face, size[::-1])
            masks = face, cv2.subtract(painted.silhouette, face)
            face, body = (np.argwhere(cv2.resize(mask, grid) > 127)[:, ::-1] for mask in masks)
            self._cells = [
                np.ascontiguousarray(cells[None, :: 1 + len(cells) // most], np.float32)
                for cells, most in ((face, 4000), (body, 1500))
            ]
        found = []
        for cells, share in zip(self._cells, (1.0, 0.96), strict=True):
            gaps = np.zeros(0)
            if cells.size:
                seen = cells - remap(room.field, cells) * np.float32(grid[0] / size[0])
                inside = cv2.inRange(seen, (1, 1), (grid[0] - 2, grid[1] - 2))
                gaps = np.sort(remap(room.gaps, seen)[inside > 0])
            found.append(gaps[round(share * (len(gaps) - 1))] if len(gaps) else np.inf)
        face, body = ramp(np.array(found), *self._options.at_rest).tolist()
        return face, body

    def _steadied(
        self, vertices: np.ndarray, skin: Skin, width: float, drift: np.ndarray
    ) -> np.ndarray:
        """Far from the face, its least tremor is a sway. There a vertex moves only if it must, or
        with the room, which has moved by `drift` since the photo.
        """
        if self._last and self._last[0] is skin:
            last = self._last[1][:, :2] + drift - self._last[2]
            step = beyond(vertices[:, :2] - last, skin.slack * width)
            vertices = np.column_stack([last + step, vertices[:, 2]])
        self._last = skin, vertices, drift
        return vertices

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

    def pose(
        self, person: Person, skin: Skin, room: Room, picture: np.ndarray, likeness: float,
        invented: bool,
    ) -> Figure:  # fmt: skip
        options, painted, face = self._options, self.painted, person.face
        size, mesh = size_of(picture), face.mesh
        large = min(face.width, painted.face.width) > options.align_from_width
        if large and not face.missed:
            mesh = self._alignment.face(picture, face, skin)
        head, sure = head_pose(painted.face.mesh, mesh), self._believed(person, size)
        if likeness < 1:
            mesh = mesh + (1 - likeness) * (head(painted.face.mesh) - mesh)
        width = head.scale * painted.face.width
        known = in_view(painted.body, size, options) if painted.body else 0 * sure
        hold = np.array([np.minimum(sure, known)[joints].min() for joints in (SHOULDERS, HIPS)])
        torso = torso_pose(painted, person.body, head, hold, options)
        vertices = skin.posed(mesh, head, torso, np.array(face.shut), invented)
        (face_rests, body_rests) = self._restfulness(room, size)
        home = room.carried(skin.uv, size)
        drift = (home - skin.uv).mean(axis=0)
        last = self._last[1] if self._last and self._last[0] is skin else vertices
        steps = (vertices - last)[skin.off_face[:, 0] == 0, :2]
        vertices = self._steadied(vertices, skin, width, drift)
        rests = body_rests + skin.head_shares * (face_rests - body_rests)
        vertices = vertices.copy()
        vertices[:, :2] += rests * (home - vertices[:, :2])
        torso = torso + body_rests * (np.column_stack([np.eye(2), drift]) - torso)
        hands = self._new_hands(person, torso, width)
        limbs = limbs_of(
            painted, person.body, sure * (1 - body_rests), torso, width, options, hands
        )
        gaze = glance(painted.face, face, 1 - face_rests, options)
        meshes = [sorted_mesh(TRUNK, vertices, skin.looking(gaze), home, skin.triangles)]
        jointed = any(limb.freedom and limb.pose is not None for limb in limbs)
        for limb in limbs if jointed else ():
            if limb.pose is not None and limb.bone not in hands and painted.joints is not None:
                bone = BONES[limb.bone]
                ends = painted.joints[[bone.start, bone.end], :2]
                rim = 1.2 * LIMB_REACH * bone.radius * painted.face.width + 6
                flat = flat_mesh(limb.bone, limb.pose, ends, rim, drift, limb.freedom)
                meshes.insert(len(meshes) if bone.of_arm and not limb.behind else 0, flat)
        lips = skin.among([UPPER_LIP, LOWER_LIP])
        parted = np.linalg.norm(np.diff(vertices[lips, :2], axis=0)) - head.scale * np.linalg.norm(
            np.diff(skin.uv[lips], axis=0)
        )
        gape = float(ramp(np.array([parted / width]), *options.parted_lips)[0])
        gape = max(
            gape, float(ramp(np.array([self._alignment.mouth_change]), *options.changed_mouth)[0])
        )
        eyes = opened_eyes(
            self.painted.face, face, lambda among: vertices[skin.among(among), :2],
            1 - face_rests, self._options,
        )  # fmt: skip
        return Figure(
            painted, person, meshes, vertices[skin.head_shares[:, 0] > 0.99, :2],
            [limb for limb in limbs if limb.pose is not None or limb.bone not in hands],
            list(hands.values()),
            vertices[skin.among(INNER_LIPS), :2], gape, head.turn,
            steps.mean(axis=0), float(np.abs(steps - steps.mean(axis=0)).max()), head.scale,
            invented, list(eyes),
        )  # fmt: skip
