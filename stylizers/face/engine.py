"""The face engine, from a frame to its picture."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...pretrained.catalogue import PERSON_MASK, find
from ...scheduling.scheduler import WAITING, Scheduler
from ...tracking.people.landmarks import template
from ...tracking.people.mesh_finder import MeshFinder
from ...tracking.people.models import Models
from ...tracking.people.options import PeopleOptions
from ...tracking.people.person import Face, Person
from ...tracking.people.tracker import PeopleTracker
from ...tracking.sitters.cover import Cover
from ...tracking.sitters.shots import Cuts, Photos
from ..style import Controls, Needs, Painted, Portrait, Style
from .exemplar import pose_for
from .on_video import FaceOnVideo
from .person import WholePerson
from .whole import WholePainting

CROSS_FADE = 5
"""Frames over which a face changes to another scale, tilt or portrait."""
ANY_FACE = PeopleOptions(newcomer_chance=0.0)
"""A half-hidden face is painted too, at the risk of painting a pet's."""


class FaceEngine:
    reach = 0
    needs = Needs(("stroke_size", "likeness", "boil", "whole", "person"), portrait=True)

    def __init__(self, scheduler: Scheduler = WAITING) -> None:
        self._scheduler = scheduler
        self._cuts = Cuts()
        self._whole: WholePainting | None = None
        self._begin_shot()

    def _begin_shot(self) -> None:
        self._tracker = PeopleTracker(Models(MeshFinder()), ANY_FACE)
        self._faces: dict[int, tuple[FaceOnVideo, FaceOnVideo | None, int]] = {}
        """Each person's canvas, the one that it is fading from, and its age."""
        self._person, self._photos = WholePerson(self._scheduler), Photos()

    def compile(self, scrap: Keyframe) -> None:
        points = template(*np.array([(50, 40), (76, 40), (63, 68)]))
        face = FaceOnVideo(Portrait(scrap.frame, points), (1.0, 0.0), points, Cover())
        face.paint(scrap.frame, scrap.frame.copy(), Face(points, points), 1.0, Controls())

    def _paint_faces(
        self,
        frame: np.ndarray,
        out: np.ndarray,
        people: list[Person],
        portrait: Portrait,
        controls: Controls,
    ) -> None:
        known, self._faces = self._faces, {}
        outline = self._person.outline
        figure = outline.figure * (1 - outline.things) if controls.person else None
        for person in people:
            track = person.face
            face, old, age = known.get(person.number, (None, None, 0))
            pose = pose_for(portrait, track.points, face.pose if face else None)
            if face is None or not face.suits(portrait, pose, track.points):
                cover = face.cover if face else Cover()
                face, old, age = FaceOnVideo(portrait, pose, track.points, cover), face, 0
            old, age = old if age + 1 < CROSS_FADE else None, age + 1
            if old:
                old.retired = True
                old.paint(frame, out, track, track.presence, controls, figure)
            face.paint(
                frame,
                out,
                track,
                track.presence * (age / CROSS_FADE if old else 1),
                controls,
                figure,
            )
            self._faces[person.number] = face, old, age

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if (portrait := style.portrait) is None:
            return Painted(frame)
        people, controls = self._tracker.see(frame), style.controls
        if self._cuts.is_cut(frame, people):
            self._begin_shot()
            people = self._tracker.see(frame)
            self._cuts = Cuts()
        if not controls.whole:
            if controls.person and find(PERSON_MASK):
                photos = self._photos.among(frame, people)
                people = [each for each in people if each not in photos]
                sitters, photos = ([each.face for each in some] for some in (people, photos))
                out = self._person.paint(frame, portrait, sitters, photos, controls)
            else:
                out, controls = frame.copy(), replace(controls, person=False)
            self._paint_faces(frame, out, people, portrait, controls)
            figure = self._person.outline.figure if controls.person else None
            matte = None if figure is None else cv2.convertScaleAbs(figure, alpha=255)
            return Painted(out, portrait.revision, matte=matte)
        if self._whole is None or not self._whole.suits(portrait, size_of(frame)):
            self._whole = WholePainting(portrait, size_of(frame))
        first = people[0].face if people else None
        return Painted(self._whole.paint(frame, first, style.controls), portrait.revision)
