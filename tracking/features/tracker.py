"""Which painted face each person in the frame wears, and where its features lie."""

from collections.abc import Mapping
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import grey
from ..people.person import Face
from ..poses import KeyPose, Tracked
from ..rig.options import RigOptions
from ..scene import Scene
from .posing import Candidate, FacePoser, PosedFeature

LEAST_WIDTH = 30
"""Small pixels. In a smaller face an eye is no more than a dab."""


class Jaw(NamedTuple):
    face: Face
    depth: float
    """Levels by which the painter's line is darker than the skin."""


def _candidates_for(
    face: Face, lead: KeyPose, painted: Mapping[int, list[Candidate]]
) -> list[Candidate]:
    """The face that was painted nearest to this one, and the same in other keyframes."""
    own, home = painted[lead.number], lead.home_of(face.centre)
    rank = int(np.argmin([np.linalg.norm(each.features.face.centre - home) for each in own]))
    numbers = sorted(painted, key=lambda n: (n != lead.number, n))
    return [painted[n][rank] for n in numbers if len(painted[n]) == len(own)]


class FeatureTracker:
    def __init__(self, options: RigOptions) -> None:
        self._options = options
        self._posers: dict[int, FacePoser] = {}

    def pose(
        self, scene: Scene, tracked: Tracked, painted: Mapping[int, list[Candidate]],
        worn: np.ndarray,
    ) -> tuple[list[PosedFeature], list[Jaw]]:  # fmt: skip
        """The features that `worn` carried paint does not show as they are, and the jaws in view.

        A rig shows its own keyframe's features, so there only other keyframes' are given.
        """
        lead, crowd = tracked.lead, scene.crowd
        people = [p for p in crowd.people if p.face.width > LEAST_WIDTH] if crowd else []
        self._posers = {
            p.number: self._posers.get(p.number) or FacePoser(self._options) for p in people
        }
        alone = lead.figures and len(painted) < 2
        if not people or lead.number not in painted or tracked.own or alone:
            return [], []
        tones = grey(scene.small)
        worn = cv2.resize(cv2.convertScaleAbs(worn, alpha=255), size_of(tones))
        posed = []
        jaws = []
        for person in people:
            candidates = _candidates_for(person.face, lead, painted)
            poser = self._posers[person.number]
            posed += poser.pose(person.face, candidates, tones, worn, tracked.anew)
            if poser.sees_mouth and candidates[0].jaw_depth:
                jaws.append(Jaw(person.face, candidates[0].jaw_depth))
        if lead.figures:
            return [each for each in posed if each.number != lead.number], []
        return posed, jaws
