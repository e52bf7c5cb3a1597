"""The head and torso as one mesh of triangles. The face has depth, so it turns as a solid."""

from typing import NamedTuple

import cv2
import numpy as np
import scipy  # Its parts load when they are first used.

from ...media.pictures.images import size_of
from ...synthesis.levels import ramp
from ..people.landmarks import moved
from ..people.person import Face
from .anatomy import head_share, to_head
from .cast import PaintedPerson
from .features import Drawn
from .options import RigOptions
from .topology import EARS, EYES, INNER_LIPS, LOWER_LIDS, OUTER_LIPS, OVAL, RIGID, UPPER_LIDS

FACE_SPACING, SHELL_SPACING, RING = 0.075, 0.28, 1.22
"""In face widths, between vertices on the face and around it. Then the ring just outside the face,
as a multiple of its oval."""
MOST_ACROSS = 22
SHELL_DEPTH, TORSO_DEPTH = 0.9, 1.3
"""In face widths behind the ears: hair lies behind the face in any turn, and over the neck."""
IRIS_SHARES = [0.55, 1, 1, 1, 0.55]
"""Along a lid: how far the paint under it goes with the gaze."""
SKULL_FORWARD = 0.4
"""The head's outline turns about a point this far from between the ears towards the brow."""
EAR_LEVEL, EAR_DEPTH = -0.6, 0.15
"""In face widths: the ears' middle below the chin, and behind the edge of the face."""
FEATURE_REACH = 0.16
"""In face widths: how far the paint around a misplaced eye or mouth goes with it."""


class HeadPose(NamedTuple):
    """From the keyframe's head to the frame's."""

    rotation: np.ndarray
    scale: float
    shift: np.ndarray
    flat: np.ndarray
    """(2, 3): the same for a ball, whose outline no turn changes."""

    def __call__(self, points: np.ndarray) -> np.ndarray:
        return self.scale * points @ self.rotation.T + self.shift

    @property
    def turn(self) -> float:
        """Radians out of the picture's plane."""
        return float(np.arccos(np.clip(self.rotation[2, 2], -1, 1)))


def head_pose(painted: np.ndarray, seen: np.ndarray) -> HeadPose:
    """By Umeyama's least squares, between two meshes."""
    a, b = painted[RIGID], seen[RIGID]
    our_middle, their_middle = (each.sum(axis=0) / len(each) for each in (a, b))
    ours, theirs = a - our_middle, b - their_middle
    _, left, right = cv2.SVDecomp(theirs.T @ ours)
    rotation = left * (1, 1, cv2.determinant(left @ right)) @ right
    scale = cv2.norm(theirs) / cv2.norm(ours)
    shift = their_middle - scale * rotation @ our_middle
    roll = np.arctan2(rotation[1, 0] - rotation[0, 1], rotation[0, 0] + rotation[1, 1])
    turned = scale * np.array([[np.cos(roll), -np.sin(roll)], [np.sin(roll), np.cos(roll)]])
    skull = painted[EARS].mean(axis=0)
    skull += SKULL_FORWARD * (our_middle - skull)
    flat = np.column_stack([turned, (scale * rotation @ skull + shift)[:2] - turned @ skull[:2]])
    return HeadPose(rotation, scale, shift, flat)


def _face_vertices(face: Face) -> list[int]:
    """The outlines of the features, and enough of the rest that the camera saw."""
    flat, hull = face.mesh[:, :2], cv2.convexHull(face.mesh[:, :2].astype(np.float32))
    ears = face.mesh[EARS, 2].mean()
    depths = [cv2.pointPolygonTest(hull, point.tolist(), True) for point in flat]
    hidden = (np.array(depths) > 0.03 * face.width) & (face.mesh[:, 2] > ears)
    chosen = [*EYES[0], *EYES[1], *INNER_LIPS, *OUTER_LIPS, *(n for n in OVAL if not hidden[n])]
    lips = flat[OUTER_LIPS].astype(np.float32)
    for n in np.argsort(face.mesh[:, 2]).tolist():
        apart = np.linalg.norm(flat[chosen] - flat[n], axis=1).min() > FACE_SPACING * face.width
        if apart and not hidden[n] and cv2.pointPolygonTest(lips, flat[n].tolist(), False) < 0:
            chosen.append(n)
    return chosen


def _shell(face: Face, box: np.ndarray) -> np.ndarray:
    """(N, 2): a ring around the face, and a lattice over the rest of a (2, 2) box."""
    hull = cv2.convexHull(face.mesh[:, :2].astype(np.float32))
    middle = face.mesh[OVAL, :2].mean(axis=0)
    ring = middle + RING * (face.mesh[OVAL[::2], :2] - middle)
    counts = (
        np.ceil((box[1] - box[0]) / (SHELL_SPACING * face.width)).clip(2, MOST_ACROSS).astype(int)
    )
    lattice = np.dstack(np.meshgrid(*map(np.linspace, box[0], box[1], counts + 1))).reshape(-1, 2)
    return np.array([
        point
        for points, gap in ((ring, 0.04), (lattice, 0.22))
        for point in points
        if cv2.pointPolygonTest(hull, point.tolist(), True) < -gap * face.width
    ])  # fmt: skip


def _cut_near(painted: PaintedPerson, points: np.ndarray) -> np.ndarray:
    """(2, N, 2) from 0 to 1: whether the left and top edges cut the person by each point, and then
    the right and the bottom.
    """
    mask, reach, cuts = painted.silhouette, int(painted.face.width) | 1, []
    for end in (0, -1):
        for edge, along in ((mask[:, end], points[:, 1]), (mask[end], points[:, 0])):
            near = cv2.blur(edge.reshape(1, -1) / 255, (reach, 1))[0]
            cuts.append(ramp(np.interp(along, np.arange(len(near)), near), 0.0, 0.4))
    return np.reshape(cuts, (2, 2, -1)).transpose(0, 2, 1)


class Skin:
    def __init__(
        self, painted: PaintedPerson, box: np.ndarray, drawn: tuple[Drawn, ...], options: RigOptions
    ) -> None:
        """It covers a (2, 2) `box`. Its features lie where they were `drawn`."""
        face, size = painted.face, size_of(painted.photo)
        self.drawn, self._face, self._numbers = drawn, face, _face_vertices(face)
        self._rest, shell = face.mesh[self._numbers], _shell(face, box)
        self._offsets, self._sizes = np.zeros_like(self._rest), np.ones((len(self._rest), 1))
        for feature, (shift, size) in zip((*EYES, OUTER_LIPS), drawn, strict=True):
            outline, flat = face.mesh[feature, :2], self._rest[:, :2]
            gaps = np.linalg.norm(flat[:, None] - outline, axis=2).min(axis=1) / face.width
            share = (
                ramp(gaps, FEATURE_REACH * size, 0.04)[:, None]
                * ~np.isin(self._numbers, OVAL)[:, None]
            )
            grown = (size - 1) * (
                outline[np.linalg.norm(flat[:, None] - outline, axis=2).argmin(axis=1)]
                - outline.mean(axis=0)
            )
            self._offsets[:, :2] += share * (shift + grown)
            self._sizes += share * (size - 1)
        self.uv = np.vstack([(self._rest + self._offsets)[:, :2], shell])
        """(N, 2): each vertex in the keyframe."""
        self.head_shares = np.concatenate(
            [np.ones(len(self._rest)), head_share(face, shell, options.neck_length)]
        )[:, None]
        self._oval = [index for index, n in enumerate(self._numbers) if n in OVAL]
        gaps = np.linalg.norm(shell[:, None] - self._rest[self._oval, :2], axis=2) / face.width
        self._drag = (gaps + 0.02) ** -4
        self._drag /= self._drag.sum(axis=1, keepdims=True)
        self._hair_drag = options.hair_drag * ramp(gaps.min(axis=1), options.hair_reach, 0)[:, None]
        # Shut lips lie on one line, so they are triangulated as if they were parted.
        parted = np.vstack([self._rest[:, :2], shell])
        inner = self.among(INNER_LIPS)
        outer = self.among(OUTER_LIPS)
        parted[inner] += 0.45 * (parted[outer] - parted[inner])
        self.triangles = scipy.spatial.Delaunay(parted).simplices
        self._corners = self.uv[self.triangles]
        on_face = self.triangles[(self.triangles < len(self._rest)).all(axis=1)]
        self.face_triangles = np.array(self._numbers)[on_face]
        """By the numbers of the face mesh's points."""
        level = moved(shell, to_head(face))[:, 1]
        self._ears = ramp(np.abs(level - EAR_LEVEL), 0.5, 0.25) * ramp(gaps.min(axis=1), 0.7, 0.35)
        self._options = options
        ear_depth = face.mesh[EARS, 2].mean() + EAR_DEPTH * face.width
        self._at_ears = np.pad(shell, [(0, 0), (0, 1)], constant_values=ear_depth)
        self._inset = np.stack([shell + 0.5, np.subtract(size, 0.5) - shell])
        self._size = size
        self._edge_hold = _cut_near(painted, shell) * ramp(gaps.min(axis=1), 0, 0.3)[:, None]
        self._edge_hold *= ramp(self._inset / face.width, options.edge_reach, 0)
        self.off_face = np.concatenate([np.zeros(len(self._rest)), np.ones(len(shell))])[:, None]
        self.slack = (
            options.sway_slack
            * np.concatenate([np.zeros(len(self._rest)), gaps.min(axis=1).clip(0, 1.5)])[:, None]
        )
        """(N, 1) in face widths."""
        self._lids = [
            (self.among(upper), self.among(lower))
            for upper, lower in zip(UPPER_LIDS, LOWER_LIDS, strict=True)
        ]
        self._glance = np.zeros((*self.triangles.shape, 2, 2))
        for eye, (upper, lower) in zip(map(self.among, EYES), self._lids, strict=True):
            (x, y) = self.uv[eye[len(eye) // 2]] - self.uv[eye[0]]
            shares = np.zeros(len(self.uv))
            shares[upper] = shares[lower] = IRIS_SHARES
            between_lids = np.isin(self.triangles, eye).all(axis=1, keepdims=True)
            self._glance += (shares[self.triangles] * between_lids)[..., None, None] * [
                [x, -y],
                [y, x],
            ]

    def looking(self, gaze: np.ndarray) -> np.ndarray:
        """(F, 3, 2): each corner's place in the keyframe, with the irises slid between the lids."""
        return self._corners - (self._glance.reshape(-1, 2) @ gaze).reshape(-1, 3, 2)

    def among(self, numbers: list[int]) -> list[int]:
        """The vertices that stand for these points of the face mesh."""
        return [self._numbers.index(n) for n in numbers]

    def _to_edges(self, flat: np.ndarray, scale: float) -> np.ndarray:
        """Shifts that keep the keyframe's edges at the frame's. Stretched paint beats new paint."""
        width, options = self._face.width, self._options
        bared = np.stack([flat + 0.5, np.subtract(self._size, 0.5) - flat]) - scale * self._inset
        most = options.edge_stretch * scale * width
        # One who has come well into the picture is let go of.
        pulls = np.minimum(bared, np.minimum(most, 3 * most - bared)).clip(0) * self._edge_hold
        return pulls[1] - pulls[0]

    def posed(
        self, mesh: np.ndarray, head: HeadPose, torso: np.ndarray, shut: np.ndarray, invented: bool
    ) -> np.ndarray:
        """(N, 3) vertices, for a face's mesh, the torso's (2, 3) pose, and how shut each eye is.

        An `invented` head keeps its outline. Any other goes wholly with the face.
        """
        expression = mesh[self._numbers] - head(self._rest)
        face, count = head(self._rest + self._offsets) + self._sizes * expression, len(self._rest)
        for (upper, lower), share in zip(self._lids, shut, strict=True):
            gap = share * (face[lower] - face[upper])
            face[upper], face[lower] = face[upper] + 0.8 * gap, face[lower] - 0.12 * gap
        shell, shares = self.uv[count:], self.head_shares[count:]
        slide = face[self._oval, :2] - moved(self._rest[self._oval, :2], head.flat)
        flat = shares * (
            moved(shell, head.flat) + self._drag @ slide * (self._hair_drag if invented else 1)
        ) + (1 - shares) * moved(shell, torso)
        # The far ear goes behind the face, which the outline of a ball would never do.
        ears = head(self._at_ears)
        sunk = (ears[:, 2] - mesh[EARS, 2].mean()) / (head.scale * self._face.width) - EAR_DEPTH
        flat += (ramp(sunk, 0.1, 0.4) * self._ears)[:, None] * (ears[:, :2] - flat)
        flat += self._to_edges(flat, head.scale) if invented else 0
        depth = head.scale * self._face.width * (TORSO_DEPTH + shares * (SHELL_DEPTH - TORSO_DEPTH))
        return np.vstack([face, np.column_stack([flat, mesh[EARS, 2].mean() + depth])])
