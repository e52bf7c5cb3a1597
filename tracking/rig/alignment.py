"""Laying the keyframe's photo of a face exactly on the frame's, which no model does by itself."""

import cv2
import numpy as np

from ...rendering.meshes import Matte, Mesh
from ...synthesis.levels import ramp
from ...synthesis.masks import where
from ...synthesis.motion.fields import length, weighted
from ...synthesis.motion.flow import Flow, grey, remap, warp
from ...synthesis.motion.relief import agreement, relief
from ..people.crops import Region
from ..people.landmarks import moved
from ..people.person import Face
from .cast import PaintedPerson
from .options import RigOptions
from .skin import Skin
from .topology import INNER_LIPS

CHART, SPAN = 96, 1.45
"""The two are compared on a square of so many pixels, and so many face widths."""
LEAST_GAP = 0.05
"""Of the face's brightness. Two pictures of it never agree better."""


class Alignment:
    def __init__(self, painted: PaintedPerson, options: RigOptions) -> None:
        self._options, self._painted = options, painted
        self._flow = Flow(5, halvings=0, steps=6, same_light=True)
        self._matte = Matte.of(painted.silhouette)
        self._photos: dict[float, np.ndarray] = {}
        self.mouth_change = 0.0
        """How many times more the inside of the mouth differs from the photo than the face does."""
        self._last: tuple[Face, np.ndarray] | None = None

    def _expected(self, corners: np.ndarray, uv: np.ndarray, side: int, blur: float) -> np.ndarray:
        """RGBA: the photo on a chart. `blur` keeps that from aliasing."""
        if blur not in self._photos:
            self._photos[blur] = cv2.cvtColor(
                cv2.GaussianBlur(self._painted.photo, (0, 0), blur), cv2.COLOR_RGB2RGBA
            )
        chart = np.zeros((side, side, 4), np.uint8)
        Mesh(0, corners, uv, np.zeros(corners.shape[:2])).draw(
            chart, (side, side), self._photos[blur], self._matte
        )
        return chart

    def _shifts(
        self, expected: np.ndarray, seen: np.ndarray, points: np.ndarray, most: float, reach: float
    ) -> np.ndarray:
        """What lays (N, 2) points of one chart on the other, as far as the two agree."""
        options, inside = self._options, where(expected[..., 3] == 255)
        ours = relief(cv2.copyTo(cv2.cvtColor(expected, cv2.COLOR_RGBA2RGB), inside, seen.copy()))
        theirs = relief(seen)
        shifts = self._flow(ours.image, theirs.image)
        trust = ramp(agreement(ours, warp(theirs.levels, shifts)), *options.aligned_from) * (
            inside > 0
        )
        trust *= ramp(length(shifts), most, most / 2)
        total, weight = (
            cv2.GaussianBlur(each, (0, 0), reach) for each in (weighted(shifts, trust), trust)
        )
        return remap(
            weighted(total, 1 / (weight + np.float32(options.mesh_weight))),
            points[None].astype(np.float32),
        )[0]

    def _watch_mouth(self, expected: np.ndarray, seen: np.ndarray, lips: np.ndarray) -> None:
        face = cv2.extractChannel(expected, 3)
        tones = [grey(each).astype(np.float32) for each in (expected, seen)]
        inside = cv2.fillPoly(np.zeros_like(face), [lips.round().astype(np.int32)], (255,))
        then, now = (cv2.mean(each, face)[0] + 8 for each in tones)
        gaps = cv2.absdiff(tones[0] * np.float32(now / then), tones[1])
        self.mouth_change = cv2.mean(gaps, inside)[0] / (cv2.mean(gaps, face)[0] + LEAST_GAP * now)

    def face(self, picture: np.ndarray, face: Face, skin: Skin) -> np.ndarray:
        """Its mesh, put right."""
        options, last, painted = self._options, self._last, self._painted.face
        if last and np.array_equal(last[0].mesh, face.mesh):
            return last[1]
        region, unit = Region(face.mesh[:, :2].mean(axis=0), SPAN * face.width, 0), CHART / SPAN
        flat = moved(face.mesh[:, :2], region.matrix(CHART))
        seen = region.cut(picture, CHART)
        corners = skin.face_triangles
        expected = self._expected(
            flat[corners], painted.mesh[corners, :2], CHART, max(0.3, 0.4 * painted.width / unit)
        )
        self._watch_mouth(expected, seen, flat[INNER_LIPS])
        shifts = self._shifts(
            expected, seen, flat, options.most_misalignment * unit, options.alignment_reach * unit
        )
        self._last = face, (mesh := face.mesh.copy())
        mesh[:, :2] += shifts * (region.side / CHART)
        return mesh
