"""Opening the eyes that a faithful keyframe caught shut. Its network has never seen an open one."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...analysis.analyst import Assets
from ...compositing.new_features import eye_sprite
from ...media.pictures.images import size_of
from ...rendering.items import Sprite
from ...synthesis.motion.flow import at_points, remap
from ...tracking.people.person import Face
from ...tracking.poses import KeyPose
from ...tracking.rig.eyes import has_lowered_eyes, opened_eyes
from ...tracking.rig.options import RigOptions
from ...tracking.scene import Scene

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


def sleepers_in(assets: Assets, options: RigOptions) -> dict[int, list[Face]]:
    """The painted faces with shut eyes, for each keyframe that has any."""
    found = {}
    for number, each in assets.paintings.items() if len(assets.paintings) <= MOST_KEYFRAMES else ():
        paint = each.painting.paint
        least = LEAST_FACE * paint.shape[1] / each.analysis.photo.shape[1]
        faces = (p.face for p in each.analysis.cast or () if p.face.width > least)
        asleep = (face for face in faces if has_lowered_eyes(face, options))
        if painted := [f for f in asleep if at_points(paint, f.points[None])[..., 3].any()]:
            found[number] = painted
    return found


def open_eyes(
    sleepers: list[Face], painting: np.ndarray, scene: Scene, pose: KeyPose
) -> Iterator[Sprite | None]:
    """For whoever is where a sleeper's paint is. The rig opens those of an invented face."""
    small, size = size_of(scene.small), size_of(painting)
    rigged = {f.person.number: f for f, _ in pose.figures if f.person}
    for person in scene.crowd.people if scene.crowd and sleepers else ():
        face, figure = person.face, rigged.get(person.number)
        if face.missed or (figure and figure.invented):
            continue
        home = figure.painted.face.centre if figure else pose.home_of(face.centre)
        was = min(sleepers, key=lambda each: float(np.linalg.norm(each.centre - home)))
        if np.linalg.norm(was.centre - home) > was.width:
            continue
        points = face.mesh[:, :2].__getitem__
        if eyes := list(opened_eyes(was, face, points, face.presence, scene.options.rig)):
            marks, darkest, lightest = _paints_around(painting, was, np.divide(size, small))
            yield from (eye_sprite(eye, marks, darkest, lightest, small, size) for eye in eyes)
