"""The face engine, from a frame to its picture."""

from collections.abc import Sequence

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ..style import Controls, Needs, Painted, Portrait, Style
from .detector import detector
from .exemplar import pose_for
from .landmarks import template
from .on_video import FaceOnVideo
from .tracking import FaceTracker, Track
from .whole import WholePainting

CROSS_FADE = 5
"""Frames over which a face changes to another scale, tilt or portrait."""


class FaceEngine:
    reach = 0
    needs = Needs(("stroke_size", "likeness", "boil", "whole"), portrait=True)

    def __init__(self) -> None:
        self._tracker = FaceTracker(detector())
        self._faces: dict[Track, tuple[FaceOnVideo, FaceOnVideo | None, int]] = {}
        """Each track's canvas, the one that it is fading from, and its age."""
        self._whole: WholePainting | None = None

    def compile(self, scrap: Keyframe) -> None:
        points = template(*np.array([(50, 40), (76, 40), (63, 68)]))
        face = FaceOnVideo(Portrait(scrap.frame, points), (1.0, 0.0), points)
        face.paint(scrap.frame, scrap.frame.copy(), points, 1.0, Controls())

    def _on_video(
        self, frame: np.ndarray, tracks: list[Track], portrait: Portrait, controls: Controls
    ) -> np.ndarray:
        out, known, self._faces = frame.copy(), self._faces, {}
        for track in tracks:
            face, old, age = known.get(track, (None, None, 0))
            pose = pose_for(portrait, track.points, face.pose if face else None)
            if face is None or not face.suits(portrait, pose, track.points):
                face, old, age = FaceOnVideo(portrait, pose, track.points), face, 0
            old, age = old if age + 1 < CROSS_FADE else None, age + 1
            if old:
                old.paint(frame, out, track.points, track.presence, controls)
            face.paint(
                frame,
                out,
                track.points,
                track.presence * (age / CROSS_FADE if old else 1),
                controls,
            )
            self._faces[track] = face, old, age
        return out

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if (portrait := style.portrait) is None:
            return Painted(frame)
        tracks = self._tracker.see(frame)
        if not style.controls.whole:
            return Painted(
                self._on_video(frame, tracks, portrait, style.controls), portrait.revision
            )
        if self._whole is None or not self._whole.suits(portrait, size_of(frame)):
            self._whole = WholePainting(portrait, size_of(frame))
        return Painted(
            self._whole.paint(frame, next(iter(tracks), None), style.controls), portrait.revision
        )
