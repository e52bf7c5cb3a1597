"""Posing painted features as one person's, each from the keyframe whose expression is nearest."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...rendering.meshes import signed_areas
from ..people.person import Face
from ..rig.eyes import glance
from ..rig.options import RigOptions
from ..rig.skin import HeadPose, head_pose
from .cutting import (
    LEFT_BROW,
    LEFT_EYE,
    MOUTH,
    NOSE,
    OUTLINES,
    RIGHT_BROW,
    RIGHT_EYE,
    WHOLE,
    FaceFeatures,
    Feature,
    expression_of,
    sampled,
)

LOYALTY = 0.02
OWN_POSE = 0.04
"""In a feature's width: by how much another keyframe's opening must be nearer than that of the one
in use, and than that of the one whose paint lies around."""
MOST_OPENED = 1.8
SLIT = 0.03
"""An eye that is opened more times, and by more of its width, would show its lid for an iris."""
TEETH_FROM = 0.5
"""A painted mouth keeps its inside if it was open by this share of the sitter's."""
RECOGNISED = 0.3, 0.15
"""The correlation of the frame with the photo from which a feature shows, and down to which it
stays. Another person's reaches the first. A hand, a mug or a fringe falls below the second."""
DARKEST = 0.6
"""A feature that is darker than this, against its face and the photo, is under a cap or shades."""
LEAST_FACING = 0.45
MOST_FACING = 1.7
"""The share of its area that a feature keeps as it turns away, and gains as it comes into view."""
MOST_GROWTH = 3.0
"""A sliver that grows more, as between parting lips, says nothing of that."""
SAME_FACE = 0.35
MOST_TURN = 0.35
"""Eyes, nose and glasses go as one only with so much more correlation, and within so many radians
of the painted pose. Beyond that, glasses plainly stand off the face."""
BROW_OF = {LEFT_EYE: LEFT_BROW, RIGHT_EYE: RIGHT_BROW}
BY_BROW = 0.6
"""The share of a brow's correlation that speaks for its eye."""
WORN_SHARE = 0.1
"""With less of it painted afresh, a feature is left to the carried paint."""
FADE = 0.34
"""How much of a feature comes or goes in a frame."""


class Candidate(NamedTuple):
    number: int
    """Its keyframe's."""
    features: FaceFeatures
    shifts: np.ndarray
    """(features, 2): how far from the print each was painted."""
    usable: np.ndarray
    """For each feature."""
    jaw_depth: float


class PosedFeature(NamedTuple):
    number: int
    kind: int
    """Its keyframe's, and its own among `OUTLINES`."""
    feature: Feature
    corners: np.ndarray
    uv: np.ndarray
    """Both (F, 3, 2), for its triangles in the frame and in the photo."""
    drawn: np.ndarray
    """Which of those show."""
    shift: np.ndarray
    opacity: float
    tint: np.ndarray
    """The levels that match it to the skin around. Whoever draws it keeps this up, in place."""


class _Mesh(NamedTuple):
    """All of a portrait's triangles, posed."""

    corners: np.ndarray
    uv: np.ndarray
    growth: np.ndarray
    """Of each one's area, against the head's. It is negative for one that has turned away."""
    head: HeadPose
    light: float
    """The face's, against the photo's."""


def _correlation(feature: Feature, tones: np.ndarray) -> float:
    weights = feature.weights.ravel()
    ours, theirs = (each.ravel() - weights @ each.ravel() for each in (feature.tones, tones))
    spread = np.sqrt((weights @ ours**2) * (weights @ theirs**2))
    return float(weights @ (ours * theirs) / (spread + 1))


class FacePoser:
    """For one person."""

    def __init__(self, options: RigOptions) -> None:
        self._options = options
        self._chosen = np.full(len(OUTLINES), -1)
        self._seen = np.zeros(len(OUTLINES), bool)
        self._opacities = np.zeros(len(OUTLINES))
        self._likenesses = np.zeros(len(OUTLINES))
        self._tints = np.zeros((len(OUTLINES), 3))

    @property
    def sees_mouth(self) -> bool:
        return bool(self._seen[MOUTH])

    def _choose(self, candidates: Sequence[Candidate], expression: np.ndarray) -> np.ndarray:
        costs = np.array([
            np.abs(each.features.expression - expression).sum(axis=1)
            - LOYALTY * (self._chosen == each.number)
            + ~each.usable
            for each in candidates
        ])  # fmt: skip
        costs[0] -= OWN_POSE
        best = costs.argmin(axis=0)
        self._chosen = np.array([candidates[n].number for n in best])
        return best

    def _mesh(self, features: FaceFeatures, face: Face, tones: np.ndarray) -> _Mesh:
        head = head_pose(features.face.mesh, face.mesh)
        shut = np.subtract(face.shut, features.face.shut).clip(0)
        vertices = features.skin.posed(face.mesh, head, head.flat, shut, invented=False)
        gaze = glance(features.face, face, 1.0, self._options)
        corners = vertices[features.skin.triangles, :2]
        areas = signed_areas(corners) * np.sign(features.areas.sum())
        growth = areas / (head.scale**2 * np.abs(features.areas) + 1e-3)
        light = float(sampled(tones, corners[features.cheeks]).mean()) / (features.cheek_tone + 1)
        return _Mesh(corners, features.skin.looking(gaze), growth, head, light)

    def _shows(self, index: int, features: FaceFeatures, mesh: _Mesh, tones: np.ndarray) -> bool:
        """Whether the frame has this feature in plain view. Brows are asked before eyes."""
        feature = features.features[index]
        assert feature
        seen = sampled(tones, mesh.corners[feature.triangles])
        self._likenesses[index] = likeness = _correlation(feature, seen)
        if index in BROW_OF:  # Glasses glare, and a hand would hide the brow too.
            likeness = max(likeness, BY_BROW * self._likenesses[BROW_OF[index]])
        least = RECOGNISED[int(self._seen[index])]
        if index == WHOLE:
            return likeness > least + SAME_FACE and mesh.head.turn < MOST_TURN
        shade = (feature.weights * seen).sum() / ((feature.weights * feature.tones).sum() + 1)
        facing = feature.weights.sum(axis=1) @ mesh.growth[feature.triangles].clip(0, MOST_GROWTH)
        whole = LEAST_FACING < facing < (np.inf if index == MOUTH else MOST_FACING)
        return likeness > least and shade > DARKEST * mesh.light and whole

    def pose(
        self, face: Face, candidates: Sequence[Candidate], tones: np.ndarray, worn: np.ndarray,
        at_once: bool,
    ) -> list[PosedFeature]:  # fmt: skip
        """The first candidate's paint lies around. The small mask `worn` is where that is unfit."""
        expression = expression_of(face)
        best = self._choose(candidates, expression).tolist()
        meshes = {n: self._mesh(candidates[n].features, face, tones) for n in set(best)}
        found = []
        for index, n in enumerate(best):
            number, features, shifts, usable, _ = candidates[n]
            feature = features.features[index]
            if not (feature and usable[index]):
                self._opacities[index] = 0
                continue
            mesh = meshes[n]
            corners = mesh.corners[feature.triangles]
            was, now = features.expression[index, 0], expression[index, 0]
            forced = index in BROW_OF and now > MOST_OPENED * was + SLIT
            seen = self._shows(index, features, mesh, tones) and not (face.missed or forced)
            self._seen[index] = seen
            needed = n > 0 or (feature.weights * sampled(worn, corners)).sum() > 255 * WORN_SHARE
            step = 1 if at_once or n > 0 else FADE
            opacity = self._opacities[index] + (step if seen and needed else -step)
            self._opacities[index] = opacity = min(max(opacity, 0), 1)
            within = index in (*BROW_OF, NOSE) and n == best[WHOLE]
            if not opacity or (within and self._opacities[WHOLE] == 1):
                continue
            growth = mesh.growth[feature.triangles]
            drawn = (growth > 0) & ((growth < MOST_FACING) | ~feature.rim.all(axis=1))
            if index == MOUTH and was < TEETH_FROM * now:
                drawn &= ~features.between_lips[feature.triangles]
            uv = mesh.uv[feature.triangles]
            tint = self._tints[index]
            found.append(
                PosedFeature(
                    number, index, feature, corners, uv, drawn, shifts[index], opacity, tint
                )
            )
        return found
