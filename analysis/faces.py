"""The painted faces of a keyframe, cut into features that a face mesh can carry."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..synthesis.motion.flow import at_points
from ..tracking.features.cutting import OUTLINES, FaceFeatures
from ..tracking.features.posing import Candidate
from ..tracking.features.tracker import LEAST_WIDTH
from ..tracking.people.person import Face
from ..tracking.rig.cast import Cast
from ..tracking.rig.options import RigOptions
from .jaws import depth_of_jaw
from .trust.measuring import Trust

DISTINCT_LEVELS = 13.0, 11.0
"""Between a painted feature and the network's picture of it: from which it is followed, and down to
which that goes on. Artists' pencil eyes are at 20 to 40, and a colour filter's under 10."""
MOST_HELD = 0.5
"""A feature that is held by more is bare, or the painter's own invention."""


class PaintedFaces(NamedTuple):
    candidates: list[Candidate]
    """From left to right."""
    distinct: bool
    """Whether pieces could not paint them as well."""
    invented: bool
    """Whether their features were sought in the paint, and not in the photo."""


def _at_features(values: np.ndarray, face: Face, small: Size) -> np.ndarray:
    """The mean of a map of any size along each feature's outline."""
    zoom = np.divide(size_of(values), small)
    found = at_points(values, (face.mesh[None, :, :2] + 0.5) * zoom - 0.5)[0]
    return np.array([found[outline].mean(axis=0) for outline in OUTLINES])


def are_painted(face: Face, trust: Trust) -> np.ndarray:
    """For each feature."""
    return _at_features(trust.paint, face, size_of(trust.paint))[:, 3] > 127


def _candidate(number: int, features: FaceFeatures, trust: Trust, invented: bool) -> Candidate:
    face, small = features.face, size_of(trust.paint)
    shifts = np.zeros((len(OUTLINES), 2))
    usable = _at_features(trust.held, face, small) < MOST_HELD
    if invented:
        usable = are_painted(face, trust)
    elif (bend := trust.trial.bend) is not None:
        shifts = -_at_features(bend, face, small) * np.divide(small, size_of(bend))
    return Candidate(number, features, shifts, usable, depth_of_jaw(face, trust.paint))


def painted_faces(
    number: int, cast: Cast, trust: Trust, invented: bool, last: PaintedFaces | None,
    options: RigOptions,
) -> PaintedFaces:  # fmt: skip
    if last and not (invented or last.invented):
        faces = [each.features for each in last.candidates]
    else:
        paint = cv2.cvtColor(trust.paint, cv2.COLOR_RGBA2RGB) if invented else None
        large = [each for each in cast if each.face.width > LEAST_WIDTH]
        large.sort(key=lambda each: each.face.centre[0])
        faces = [FaceFeatures(each, paint, options) for each in large]
    least = DISTINCT_LEVELS[bool(last and last.distinct)]
    small = size_of(trust.paint)
    distinct = any(_at_features(trust.unforeseen, f.face, small).max() > least for f in faces)
    return PaintedFaces([_candidate(number, f, trust, invented) for f in faces], distinct, invented)
