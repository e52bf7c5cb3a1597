"""Which painted faces there are, and which of them each person in the frame wears."""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.motion.flow import at_points, grey
from ...tracking.casts import Casts
from ...tracking.people.options import Wanted
from ...tracking.people.person import Face
from ...tracking.poses import Tracked
from ...tracking.rig.cast import Cast
from ...tracking.rig.options import RigOptions
from ...tracking.scene import Scene
from ..trust.measuring import Trust
from .jaws import Jaw, depth_of_jaw
from .portraits import OUTLINES, Portrait
from .posing import Candidate, FacePoser, Posed

LEAST_WIDTH = 30
"""Small pixels. In a smaller face an eye is no more than a dab."""
MOST_KEYFRAMES = 8
"""The newest are searched for expressions. Any other lends its features only while it leads."""
DISTINCT_LEVELS = 13.0, 11.0
"""Between a painted feature and the network's picture of it: from which it is followed, and down to
which that goes on. Artists' pencil eyes are at 20 to 40, and a colour filter's under 10."""
MOST_HELD = 0.5
"""A feature that is held by more is bare, or the painter's own invention."""

_thread = ThreadPoolExecutor(1, "portraits")


class _Cut(NamedTuple):
    cast: Cast
    invented: Keyframe | None
    """The keyframe, if its features were sought in its paint."""
    portraits: Future[list[Portrait]]


def _portraits(cast: Cast, invented: Keyframe | None, options: RigOptions) -> list[Portrait]:
    large = [each for each in cast if each.face.width > LEAST_WIDTH]
    large.sort(key=lambda each: each.face.centre[0])
    paint = shrink(invented.composite(), size_of(cast[0].photo)) if invented else None
    return [Portrait(each, paint, options) for each in large]


def _at_features(values: np.ndarray, portrait: Portrait, small: Size) -> np.ndarray:
    """The mean of a map of any size along each feature's outline."""
    zoom = np.divide(size_of(values), small)
    points = (portrait.face.mesh[None, :, :2] + 0.5) * zoom - 0.5
    found = at_points(values, points)[0]
    return np.array([found[outline].mean(axis=0) for outline in OUTLINES])


class Faces:
    def __init__(self, casts: Casts, options: RigOptions) -> None:
        self._casts = casts
        self._options = options
        self._cut: dict[int, _Cut] = {}
        self._portraits: dict[int, list[Portrait]] = {}
        self._candidates: dict[Portrait, tuple[Trust, Candidate]] = {}
        self._posers: dict[int, FacePoser] = {}
        self._lead = -1
        self._rigged = False
        """Then the rig shows the lead's own features, and only others' are drawn here."""

    def _cut_for(self, number: int, cast: Cast, invented: Keyframe | None) -> _Cut:
        known = self._cut.get(number)
        if (
            known
            and known.cast is cast
            and (known.invented is invented or not known.portraits.done())
        ):
            return known
        return _Cut(cast, invented, _thread.submit(_portraits, cast, invented, self._options))

    def _distinct(self, trust: Trust | None, portraits: list[Portrait]) -> bool:
        least = DISTINCT_LEVELS[bool(self._portraits)]
        return bool(trust) and any(
            _at_features(trust.unforeseen, each, size_of(trust.paint)).max() > least
            for each in portraits
        )

    def wanted(
        self, keyframes: Mapping[int, Keyframe], trusts: Mapping[int, Trust], grid: Size, live: bool
    ) -> Wanted:
        """Faces are followed only if pieces could not paint them as well."""
        newest = sorted(keyframes, key=lambda n: keyframes[n].revision)[-MOST_KEYFRAMES:]
        cut = {}
        for number in keyframes.keys() & {*newest, self._lead}:
            if cast := self._casts.of(keyframes[number], grid, wait=not live):
                invented = keyframes[number] if self._rigged and len(keyframes) > 1 else None
                cut[number] = self._cut_for(number, cast, invented)
        self._cut = cut
        ready = {n: made.result() for n, (*_, made) in cut.items() if made.done() or not live}
        ready = {n: portraits for n, portraits in ready.items() if portraits}
        worth = len(ready) > 1 or any(self._distinct(trusts.get(n), ready[n]) for n in ready)
        self._portraits = ready if worth else {}
        return Wanted.FACES | Wanted.EYES if worth else Wanted.NOTHING

    def _candidate(self, number: int, portrait: Portrait, trust: Trust) -> Candidate:
        known = self._candidates.get(portrait)
        if known and known[0] is trust:
            return known[1]
        small = size_of(trust.paint)
        shifts = np.zeros((len(OUTLINES), 2))
        if (bend := trust.trial.bend) is not None and not self._rigged:
            shifts = -_at_features(bend, portrait, small) * np.divide(small, size_of(bend))
        usable = _at_features(trust.held, portrait, small) < MOST_HELD
        if self._rigged:
            usable = _at_features(trust.paint, portrait, small)[:, 3] > 127
        candidate = Candidate(
            number, portrait, shifts, usable, depth_of_jaw(portrait.face, trust.paint)
        )
        everyone = [each for portraits in self._portraits.values() for each in portraits]
        self._candidates = {p: c for p, c in self._candidates.items() if p in everyone}
        self._candidates[portrait] = trust, candidate
        return candidate

    def _candidates_for(
        self, face: Face, tracked: Tracked, trusts: Mapping[int, Trust]
    ) -> list[Candidate]:
        """The face that was painted nearest to this one, and the same in other keyframes."""
        portraits, lead = self._portraits, tracked.lead
        if not (own := portraits.get(lead.number)):
            return []
        home = lead.home_of(face.centre)
        rank = int(np.argmin([np.linalg.norm(each.face.centre - home) for each in own]))
        numbers = sorted(portraits.keys() & trusts.keys(), key=lambda n: n != lead.number)
        return [
            self._candidate(n, portraits[n][rank], trusts[n])
            for n in numbers
            if len(portraits[n]) == len(own)
        ]

    def pose(
        self, scene: Scene, tracked: Tracked, trusts: Mapping[int, Trust], fresh: np.ndarray | None
    ) -> tuple[list[Posed], list[Jaw]]:
        """The features that the carried paint does not show as they are, and the jaws in view."""
        self._lead = tracked.lead.number
        self._rigged = bool(tracked.lead.figures)
        crowd = scene.truest_crowd
        people = [p for p in crowd.people if p.face.width > LEAST_WIDTH] if crowd else []
        self._posers = {
            p.number: self._posers.get(p.number) or FacePoser(self._options) for p in people
        }
        if not people or tracked.own or (self._rigged and len(self._portraits) < 2):
            return [], []
        tones = grey(scene.small)
        worn = tracked.torn if fresh is None else fresh
        worn = cv2.resize(cv2.convertScaleAbs(worn, alpha=255), size_of(tones))
        posed = []
        jaws = []
        for person in people:
            if candidates := self._candidates_for(person.face, tracked, trusts):
                poser = self._posers[person.number]
                posed += poser.pose(person.face, candidates, tones, worn, tracked.anew)
                if poser.sees_mouth and candidates[0].jaw_depth:
                    jaws.append(Jaw(person.face, candidates[0].jaw_depth))
        if self._rigged:
            return [each for each in posed if each.number != self._lead], []
        return posed, jaws
