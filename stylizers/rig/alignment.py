"""Laying the keyframe's photo of a face exactly on the frame's, which no mesh does by itself."""

import cv2
import numpy as np

from ...synthesis.motion.fields import length, ramp, weighted
from ...synthesis.motion.flow import Flow, remap, warp
from ...synthesis.motion.relief import agreement, relief
from ..people.crops import Region
from ..people.landmarks import moved
from ..people.person import Face
from .cast import PaintedPerson
from .options import RigOptions
from .pieces import Matte, Piece
from .skin import Skin

CHART, SPAN = 96, 1.45
"""The two are compared on a square of so many pixels, and so many face widths."""


class Alignment:
    def __init__(self, painted: PaintedPerson, options: RigOptions) -> None:
        self._options, self._flow, self._painted = options, Flow(4, halvings=0, steps=8), painted
        blur = max(0.3, 0.4 * SPAN * painted.face.width / CHART)
        self._photo = cv2.cvtColor(
            cv2.GaussianBlur(painted.photo, (0, 0), blur), cv2.COLOR_RGB2RGBA
        )
        self._matte = Matte.of(np.full(painted.photo.shape[:2], 255, np.uint8))
        self._last: tuple[Face, np.ndarray] | None = None

    def aligned(self, picture: np.ndarray, face: Face, skin: Skin) -> np.ndarray:
        """The face's mesh, moved as far as the two pictures agree. A stranger's stays as it is."""
        options, last = self._options, self._last
        if last and np.array_equal(last[0].mesh, face.mesh):
            return last[1]
        region = Region(face.centre + np.array([0, 0.08 * face.width]), SPAN * face.width, 0)
        matrix, seen = region.matrix(CHART), region.cut(picture, CHART)
        flat, expected = moved(face.mesh[:, :2], matrix), np.zeros((CHART, CHART, 4), np.uint8)
        corners = skin.face_triangles
        piece = Piece(
            0, flat[corners], self._painted.face.mesh[corners, :2], np.zeros(corners.shape)
        )
        piece.draw(expected, (CHART, CHART), self._photo, self._matte)
        inside = cv2.extractChannel(expected, 3)
        ours, theirs = (
            relief(cv2.copyTo(cv2.cvtColor(expected, cv2.COLOR_RGBA2RGB), inside, seen.copy())),
            relief(seen),
        )
        shifts = self._flow(ours.image, theirs.image)
        trust = ramp(agreement(ours, warp(theirs.levels, shifts)), *options.aligned_from) * (
            inside > 0
        )
        trust *= ramp(
            length(shifts),
            *(CHART / SPAN * options.most_misalignment * share for share in (1, 0.6)),
        )
        blur = options.alignment_reach * CHART / SPAN
        total, weight = (
            cv2.GaussianBlur(each, (0, 0), blur) for each in (weighted(shifts, trust), trust)
        )
        shifts = remap(
            weighted(total, 1 / (weight + np.float32(options.mesh_weight))),
            flat[None].astype(np.float32),
        )[0]
        self._last = face, face.mesh + np.pad(shifts * region.side / CHART, [(0, 0), (0, 1)])
        return self._last[1]
