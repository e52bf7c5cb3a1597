"""Comparing a frame with what one keyframe's layers say that it should show."""

from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.motion import fields
from ...synthesis.motion.comparing import difference, ratios_between
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import pixel_grid, warp
from ...synthesis.motion.parts import enlarged_part, part_where
from .layers import Background, Layer
from .people_layers import PeopleLayers
from .scene import Scene
from .silhouettes import MARGIN
from .tears import Tears, relit

MEMORY_BEAT = 6
"""Frames between glances at the room. Any sooner, and a slow hand would become part of it."""
SAME_LEVELS, SAME_SHARE = 14, 0.6
"""Someone is the painted sitter if this share of them is within so many levels of the photo."""
CROSSED_SHARE = 0.02
LOOSE_CELLS = 15
"""Off the face, a colour is expected anywhere within a square of this side."""
APART_CELLS = 1.2, 2.4
"""What crosses a face this much faster than any part of that moves is in front of it."""
OCCLUDER_LEVELS = 40
"""What arrives before the sitter and differs from them by this much hides their paint."""


class Terms(NamedTuple):
    literal: float
    strictness: float
    exposure: float
    at_once: bool

    def between(self, free: float, literal: float) -> float:
        """A number for this painting, from those for a free one and for a literal one."""
        return free ** (1 - self.literal) * literal**self.literal


def _square(side: int) -> np.ndarray:
    return np.ones((side, side), np.uint8)


def _beyond(layer: Layer) -> np.ndarray:
    """1 where a layer lies too far outside the keyframe for its paint to be continued."""
    (height, width), reach = layer.mask.shape, MARGIN * max(layer.mask.shape)
    x, y = cv2.split(layer.field + pixel_grid(height, width))
    outside = np.maximum(np.abs(x - width / 2) - width / 2, np.abs(y - height / 2) - height / 2)
    return ramp(outside, reach - 2, reach)


def _subject_misfit(layer: Layer, gaps: np.ndarray, unlike: np.ndarray, terms: Terms) -> np.ndarray:
    literal, terms = terms.literal, terms._replace(literal=0) if layer.stranger else terms
    free = 1 - terms.literal
    # Light that moves over a face changes its colours, but leaves its features in place.
    misfit = gaps / terms.between(55, 11) * (1 - free * ramp(box(layer.trust, 5), 0.5, 0.9))
    misfit = np.maximum(misfit, free * box(unlike, 5) * (0.6 + 2 * box(layer.apart, 5)))
    strain = box(np.minimum(fields.strain(layer.field, fields.zoom_of(layer.pose)), 6), 5)
    misfit = np.maximum(misfit, 2 * ramp(strain, terms.between(2, 1.4), terms.between(7, 2.8)))
    if layer.stranger and literal > 0.5:
        clothes = warp(layer.stranger.unlike, layer.field)
        misfit = np.maximum(misfit, clothes * (terms.strictness / 25))
    return misfit


class Judge:
    def __init__(self, key: Scene) -> None:
        self.tears, self.expected = Tears(key.shape), key.rgba
        """`expected` is the small RGBA picture that the layers explain."""
        self.gaps, self.misfit, self.face, self._figure = np.zeros((4, *key.shape), np.float32)
        """Gaps are in levels, a misfit of 1 starts a tear, and `face` is 1 on the features."""
        self.expression = np.zeros(key.small.shape[:2], np.float32)
        """From 0 to 1 at the small size: features that have changed their shape."""
        self._room, self._remembered = key.rgba.copy(), np.zeros(key.shape, np.float32)
        self._age, self._crossed = 0, False
        self.people_gain = np.ones(3, np.float32)

    @property
    def torn(self) -> np.ndarray:
        return self.tears.torn

    def carry(self, scene: Scene) -> None:
        self.tears.carry(scene)
        if self._figure.any():
            self._figure = warp(self._figure, scene.flow)

    def hear_of(self, figure: np.ndarray, claimed: np.ndarray, literal: float) -> None:
        """All but the recognised `figure` is the room, however it has changed.

        What the subjects have not `claimed` of it is new, and is torn.
        """
        self._figure = figure * (cv2.dilate(claimed, _square(9)) < 0.5)
        self._remembered *= figure > 0.2
        if literal <= 0.5:
            self.tears.torn = self.torn * (figure > 0.2)

    def _room_misfit(
        self, scene: Scene, room: Background, gaps: np.ndarray, alone: bool, terms: Terms
    ) -> np.ndarray:
        """Where the keyframe does not show the room, the room as it was just seen stands in."""
        tolerance, known = terms.between(30, 11), room.inside() * room.home
        passing = 0.7 * self.torn * np.maximum(ramp(scene.speed, 0.2, 0.6), self._figure)
        changed = cv2.resize(difference(scene.rgba, self._room), scene.grid)
        changed = changed * self._remembered * np.float32(terms.strictness / tolerance)
        changed = np.maximum(changed, passing * (1 - self._remembered))
        changed = np.maximum(changed, 2 * self._figure * cv2.erode(room.owned, _square(9)))
        gaps = gaps / np.float32(tolerance)
        misfit = changed + known * (
            (gaps if terms.literal > 0.5 else np.minimum(gaps, changed)) - changed
        )
        # A free painting keeps its own background in any room, for as long as someone sits in it.
        if not room.home and (terms.literal > 0.5 or alone):
            misfit.fill(2)
        elif terms.literal > 0.5:
            misfit = np.maximum(misfit, 2 * _beyond(room))
        fresh = cv2.erode(room.owned * (self.torn < 0.1) * (misfit < 0.8), _square(3))
        fresh = (fresh if self._age % MEMORY_BEAT == 0 else fresh * (1 - self._remembered)) > 0.5
        if fresh.any():
            cv2.copyTo(
                scene.rgba, cv2.resize(fresh.view(np.uint8), scene.small.shape[1::-1]), self._room
            )
            self._remembered = np.maximum(self._remembered, fresh)
        return misfit

    def _expect_people(self, expected: np.ndarray, scene: Scene, people: PeopleLayers) -> None:
        """Add them to the picture, under the light that they are in."""
        shown = cv2.extractChannel(people.photo, 3)
        ratios = ratios_between(
            scene.coarse,
            cv2.resize(people.photo, scene.grid),
            0 * scene.flow,
            people.owned * (1 - self.torn),
        )
        if ratios.shape[1] > 12:
            self.people_gain = fields.median(ratios).clip(0.2, 5)
        cv2.copyTo(
            cv2.transform(people.photo, np.diag(np.append(self.people_gain, 1))), shown, expected
        )

    def _people_misfit(
        self, scene: Scene, people: PeopleLayers, gaps: np.ndarray, terms: Terms
    ) -> np.ndarray:
        """Pins hold paint on a person however they look. It tears for what passes in front of them,
        and if the painting is literal, for whatever the network can paint more truly.
        """
        inner, misfit = cv2.erode(people.owned, _square(5)), np.zeros_like(gaps)
        # A collar or a lock of hair may be far out of place. Only its colours are known.
        size, seen = scene.grid, cv2.cvtColor(scene.coarse, cv2.COLOR_RGB2RGBA)
        expected, around = cv2.resize(self.expected, size), _square(LOOSE_CELLS)
        loose = cv2.max(
            cv2.subtract(seen, cv2.dilate(expected, around)),
            cv2.subtract(cv2.erode(expected, around), seen),
        )
        face = cv2.erode(people.known, _square(3))
        foreign = face * gaps + (1 - face) * cv2.max(
            cv2.max(loose[..., 0], loose[..., 1]), loose[..., 2]
        )
        crossing = False
        for figure, owned in people.owners:
            clear = owned * (1 - self.torn)
            alike = ((gaps < SAME_LEVELS) * clear).sum() > SAME_SHARE * clear.sum()
            # What has begun to cross someone makes them unlike themselves, and goes on crossing.
            crossed = self._crossed and (self.torn * owned).sum() > CROSSED_SHARE * owned.sum()
            if alike or crossed or figure.person is None:
                crossing = True
                arriving = (
                    np.maximum(1 - scene.followed, ramp(self.torn, 0.2, 0.6))
                    if figure.person
                    else 1
                )
                apart = (
                    fields.length(scene.flow + (figure.step / 2).astype(np.float32)) - figure.unrest
                )
                passing = ramp(apart, *APART_CELLS) * face * gaps / SAME_LEVELS
                staying = ramp(box(self.torn, 11), 0.05, 0.3) * np.maximum(face, ramp(apart, 0, 1)) * box(gaps, 7) / SAME_LEVELS
                hidden = np.maximum(arriving * foreign / OCCLUDER_LEVELS, np.maximum(passing, staying))
                misfit += owned * inner * hidden
        self._crossed = crossing
        trusted = 1 - cv2.dilate(people.known, _square(3))
        literal = (
            np.clip((terms.literal - 0.3) / 0.3, 0, 1) * trusted * gaps / terms.between(55, 11)
        )
        return np.maximum(misfit, literal) * (1 - people.made_up)

    def _express(
        self, scene: Scene, subjects: list[Layer], differs: np.ndarray, features: np.ndarray | None,
        terms: Terms,
    ) -> None:  # fmt: skip
        """A blink or a row of teeth is too small and too quick for a tear."""
        keenness, self.face = np.zeros((2, *scene.shape), np.float32)
        for layer in subjects:
            face = cv2.erode(layer.owned, _square(5))
            face = face if features is None else face * warp(features, layer.field)
            tones = np.sort(scene.coarse[..., 1][face > 0.3], kind="stable")
            if len(tones) > 30:
                contrast = int(tones[-len(tones) // 30]) - int(tones[len(tones) // 30])
                keenness += face * np.float32(terms.strictness / (contrast + 25))
                self.face += face
        size, self.expression = differs.shape[::-1], np.zeros(differs.shape, np.float32)
        if part := part_where(keenness, size, 3):
            change = box(differs[part], 3) * enlarged_part(keenness, size, part)
            self.expression[part] = box(cv2.dilate(ramp(change, 0.15, 0.27), _square(5)), 3)

    def weigh(
        self, scene: Scene, room: Background | None, subjects: list[Layer], unlike: np.ndarray,
        features: np.ndarray | None, terms: Terms, people: PeopleLayers | None = None,
    ) -> None:  # fmt: skip
        """`unlike` says where fine detail disagrees, and `features` where the painted face is."""
        expected, misfit = scene.rgba.copy(), np.full(scene.shape, 2, np.float32)
        for layer in [room, *subjects] if room else subjects:
            layer.draw_look(expected, np.ones_like(misfit) if people else layer.owned)
        if people:
            self._expect_people(expected, scene, people)
        self.expected = relit(expected, scene, 1 - self.torn, terms.between(0.6, 0.05))
        differs = difference(scene.rgba, self.expected)
        gaps = cv2.resize(differs, scene.grid) * np.float32(terms.strictness / terms.exposure**0.5)
        if room:
            misfit += room.owned * (
                self._room_misfit(
                    scene, room, gaps, not (subjects or (people and people.owners)), terms
                )
                - 2
            )
        if people and room:
            misfit += people.near * (self._people_misfit(scene, people, gaps, terms) - misfit)
        for layer in subjects:
            misfit += layer.owned * (_subject_misfit(layer, gaps, unlike, terms) - 2)
        self.gaps, self.misfit, self._age = gaps, misfit, self._age + 1
        least, hold = misfit.size * terms.between(0.006, 0.0008), terms.between(4, 1.6)
        self.tears.update(misfit, least, hold, terms.at_once)
        if people:
            self.tears.torn = self.torn * (
                1 - box(people.known, 3) * (1 - ramp(cv2.morphologyEx(misfit, cv2.MORPH_CLOSE, _square(9)), 0.5, 1))
            )
            return
        self._express(scene, subjects, differs, features, terms)
