"""Opening the eyes that a faithful keyframe caught shut. Its network has never seen an open one."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import size_of
from ...synthesis.motion.flow import remap
from ...tracking.crowd import HELPER
from ...tracking.people.models import Models
from ...tracking.people.options import Wanted
from ...tracking.people.person import Face, Person, scaled
from ...tracking.people.service import faces_in
from ...tracking.poses import Tracked
from ...tracking.rig.eyes import has_lowered_eyes, opened_eyes
from ...tracking.rig.options import RigOptions
from ...tracking.scene import Scene
from ..cutouts.new_features import paint_eye

LEAST_FACE = 70
"""Pixels of the frame. In a smaller face, the models cannot tell a shut eye from an open one."""
MOST_KEYFRAMES = 3
"""Among more, there will be one with open eyes."""
SWATCH = 0.12
"""In face widths: the paint on a cheek whose marks an eye takes."""
CHEEK = [2, 31]
"""The landmarks that it lies between."""
EXTREMES = 0.4, 99.0
"""The percentiles of a face's paint, with what is around it, that are its darkest and lightest."""


class _Faces(NamedTuple):
    photo: np.ndarray
    people: Future[list[Person]]


def _paints_around(paint: np.ndarray, face: Face, zoom: np.ndarray) -> Iterator[np.ndarray]:
    """The marks of a cheek, and the darkest and the lightest colour nearby."""
    side, middle = max(4, round(SWATCH * face.width * zoom[0])), face.points[CHEEK].mean(axis=0)
    corner = np.column_stack([np.eye(2), side / 2 - (middle * zoom).round()])
    yield cv2.warpAffine(paint, corner, (side, side), borderMode=cv2.BORDER_REFLECT)
    steps = np.linspace(-1, 1, 64) * face.width
    places = (face.centre + np.dstack(np.meshgrid(steps, steps))) * zoom
    colours = remap(paint, places.round().astype(np.float32))[..., :3].reshape(-1, 3)
    colours = colours[np.argsort(colours.sum(axis=1), kind="stable")]
    dark, light = (round(len(colours) * each / 100) for each in EXTREMES)
    yield from (colours[:dark].mean(axis=0), colours[light:].mean(axis=0))


class Waker:
    def __init__(self, find_models: Callable[[], Models | None], options: RigOptions) -> None:
        self._find_models, self._options = find_models, options
        self._seen: dict[int, _Faces] = {}
        self._sleepers: dict[int, tuple[np.ndarray, list[Person]]] = {}

    def _asleep(self, faces: _Faces, mask: np.ndarray, wait: bool) -> list[Person]:
        if not (wait or faces.people.done()) or faces.people.exception():
            return []  # A fault of the models is told by whoever needs them more.
        large = (each for each in faces.people.result() if each.face.width > LEAST_FACE)
        asleep = (each for each in large if has_lowered_eyes(each.face, self._options))
        return [p for p in asleep if remap(mask, p.face.points[None].astype(np.float32)).any()]

    def wanted(self, keyframes: Mapping[int, Keyframe], live: bool) -> Wanted:
        """Faces are followed only while a keyframe has eyes to open."""
        keyframes = keyframes if len(keyframes) <= MOST_KEYFRAMES else {}
        seen = {n: f for n, f in self._seen.items() if n in keyframes}
        for number, key in keyframes.items():
            if number not in seen or seen[number].photo is not key.frame:
                (people := Future[list[Person]]()).set_result([])
                if models := self._find_models():
                    people = HELPER.submit(faces_in, key.frame, models)
                seen[number] = _Faces(key.frame, people)
        asleep = (
            (n, faces.photo, self._asleep(faces, keyframes[n].mask, not live))
            for n, faces in seen.items()
        )
        self._seen, self._sleepers = seen, {n: (photo, who) for n, photo, who in asleep if who}
        return Wanted.FACES | Wanted.EYES if self._sleepers else Wanted.NOTHING

    def open_eyes(self, paint: np.ndarray, scene: Scene, tracked: Tracked) -> None:
        """Of whoever is where a sleeper's paint is. The rig opens those of an invented face."""
        pose, small = tracked.lead, size_of(scene.small)
        photo, sleepers = self._sleepers.get(pose.number, (None, []))
        if photo is None or not (crowd := scene.truest_crowd):
            return
        rigged = {f.person.number: f for f, _ in pose.figures if f.person}
        sleepers = [scaled(each, size_of(photo), small).face for each in sleepers]
        for person in crowd.people:
            face, figure = person.face, rigged.get(person.number)
            if face.missed or (figure and figure.invented):
                continue
            home = figure.painted.face.centre if figure else pose.home_of(face.centre)
            was = min(sleepers, key=lambda each: float(np.linalg.norm(each.centre - home)))
            if np.linalg.norm(was.centre - home) > was.width:
                continue
            points = face.mesh[:, :2].__getitem__
            if eyes := list(opened_eyes(was, face, points, face.presence, self._options)):
                zoom = np.divide(size_of(paint), small)
                marks, darkest, lightest = _paints_around(paint, face, zoom)
                for eye in eyes:
                    paint_eye(paint, eye, marks, darkest, lightest, small)
