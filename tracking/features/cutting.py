"""A face in a keyframe, cut into its features. Lengths are in the small picture's pixels."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.rects import Rect, rect_where
from ...rendering.meshes import Matte, signed_areas
from ...synthesis.masks import grown
from ...synthesis.motion.drawing import words
from ...synthesis.motion.flow import at_points, grey
from ..people.blinks import opening_of
from ..people.landmarks import EYES as EYE_POINTS
from ..people.person import Face
from ..rig.cast import PaintedPerson
from ..rig.features import Drawn, drawn_features
from ..rig.options import RigOptions
from ..rig.skin import Skin
from ..rig.topology import AROUND_EYES, BROWS, EYES, FRONT, INNER_LIPS, NOSE_TIP, OUTER_LIPS

OUTLINES = AROUND_EYES, *BROWS, *EYES, OUTER_LIPS, NOSE_TIP
"""In the order of drawing."""
WHOLE, LEFT_BROW, RIGHT_BROW, LEFT_EYE, RIGHT_EYE, MOUTH, NOSE = range(len(OUTLINES))
RIM = 0.04
FEATHER = 0.012
"""In face widths: the skin that goes with a feature, and the blur of its edge."""
SAMPLES = (
    np.array(
        [[4, 1, 1], [1, 4, 1], [1, 1, 4], [2, 2, 2], [1, 2.5, 2.5], [2.5, 1, 2.5], [2.5, 2.5, 1]]
    )
    / 6
)
"""Where a triangle is looked at, by the shares of its corners."""


def sampled(picture: np.ndarray, corners: np.ndarray) -> np.ndarray:
    """(F, SAMPLES) values within (F, 3, 2) triangles."""
    return at_points(picture, SAMPLES @ corners)


def expression_of(face: Face) -> np.ndarray:
    """(features, 2): how open each is, against its width, and how wide the mouth is."""
    found = np.zeros((len(OUTLINES), 2))
    for index, eye, shut in zip((LEFT_EYE, RIGHT_EYE), EYE_POINTS, face.shut, strict=True):
        found[index, 0] = opening_of(face.points[eye]) * (1 - shut)
    ends = face.mesh[[INNER_LIPS[3], OUTER_LIPS[0], EYES[0][0]]]
    others = face.mesh[[INNER_LIPS[9], OUTER_LIPS[6], EYES[1][6]]]
    gap, width, between_eyes = np.linalg.norm(ends - others, axis=1)
    found[MOUTH] = gap / width, width / between_eyes / 2
    return found


class Feature(NamedTuple):
    triangles: np.ndarray
    """Their numbers in the skin."""
    matte: Matte
    rect: Rect
    weights: np.ndarray
    tones: np.ndarray
    """For each sample: its share in the feature, and the photo's tone."""
    rim: np.ndarray
    """Whether each sample lies on the skin around."""


class FaceFeatures:
    def __init__(
        self, painted: PaintedPerson, invented: np.ndarray | None, options: RigOptions
    ) -> None:
        """The features of an `invented` face are sought in that small painting."""
        face = self.face = painted.face
        drawn = (Drawn(),) * 3 if invented is None else drawn_features(invented, face)
        box = face.centre + face.width * np.array([[-1, -1], [1, 1]])
        self.skin = Skin(painted, box, drawn, options)
        self.expression = expression_of(face)
        self.corners = self.skin.uv[self.skin.triangles]
        self.areas = signed_areas(self.corners)
        self.between_lips = np.isin(self.skin.triangles, self.skin.among(INNER_LIPS)).all(axis=1)
        tones = sampled(grey(painted.photo), self.corners).astype(np.float32)
        self.cheeks = (self.skin.off_face[self.skin.triangles, 0] == 0).all(axis=1)
        self.cheek_tone = float(tones[self.cheeks].mean())
        self.features = [self._feature(outline, painted, tones) for outline in OUTLINES]
        """None for one that is out of the picture."""

    def _feature(
        self, outline: list[int], painted: PaintedPerson, tones: np.ndarray
    ) -> Feature | None:
        face = painted.face
        points = face.mesh[outline, :2]
        for known, (shift, size) in zip((*EYES, OUTER_LIPS), self.skin.drawn, strict=True):
            if outline is known:
                points = points + shift + (size - 1) * (points - points.mean(axis=0))
        hull = cv2.convexHull((16 * points).round().astype(np.int32))
        own = cv2.fillConvexPoly(np.zeros_like(painted.silhouette), hull, (255,), shift=4)
        front = cv2.convexHull(
            face.mesh[[*FRONT, *outline] if outline is AROUND_EYES else FRONT, :2]
            .round()
            .astype(np.int32)
        )
        front = cv2.fillConvexPoly(np.zeros_like(own), front, (255,))
        soft = cv2.GaussianBlur(
            grown(own, RIM * face.width) & grown(front, 1), (0, 0), FEATHER * face.width
        )
        rect = rect_where(soft, soft.shape[::-1])
        if not rect or soft[[0, -1]].any() or soft[:, [0, -1]].any():
            return None
        shown = sampled(soft, self.corners)
        triangles = np.flatnonzero(shown.any(axis=1) | at_points(soft, self.corners).any(axis=1))
        weights = (shown * (np.abs(self.areas) * ~self.between_lips)[:, None])[triangles]
        matte = Matte(words(cv2.merge([soft, soft, soft, np.zeros_like(soft)])), 0)
        rim = sampled(own, self.corners[triangles]) == 0
        return Feature(
            triangles, matte, rect, weights / (weights.sum() + 1e-9), tones[triangles], rim
        )
