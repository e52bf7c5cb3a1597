"""Comparing a frame with what one keyframe's layers say that it should show."""

from typing import NamedTuple

import cv2
import numpy as np

from ...synthesis.motion import fields
from ...synthesis.motion.comparing import difference, ratios_between
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import pixel_grid, warp
from ...synthesis.motion.parts import enlarged_part, part_where
from .crossing import changed_clothes, hidden_people, loosely_held, spared
from .layers import Background, Layer
from .literalness import LITERAL
from .options import TearOptions
from .people_layers import PeopleLayers
from .scene import Scene
from .silhouettes import MARGIN, square
from .tears import Tears, relit

TORN = 2
"""The misfit of what nothing explains."""


class Terms(NamedTuple):
    literal: float
    strictness: float
    exposure: float
    at_once: bool


def _beyond(layer: Layer) -> np.ndarray:
    """1 where a layer lies too far outside the keyframe for its paint to be continued."""
    (height, width), reach = layer.mask.shape, MARGIN * max(layer.mask.shape)
    x, y = cv2.split(layer.field + pixel_grid(height, width))
    outside = np.maximum(np.abs(x - width / 2) - width / 2, np.abs(y - height / 2) - height / 2)
    return ramp(outside, reach - 2, reach)


def _subject_misfit(
    layer: Layer, gaps: np.ndarray, unlike: np.ndarray, terms: Terms, options: TearOptions
) -> np.ndarray:
    literal, terms = terms.literal, terms._replace(literal=0) if layer.stranger else terms
    free = 1 - terms.literal
    # Light that moves over a face changes its colours, but leaves its features in place.
    misfit = (
        gaps
        / options.subject_levels.at(terms.literal)
        * (1 - free * ramp(box(layer.trust, 5), *options.trusted))
    )
    misfit = np.maximum(
        misfit, free * box(unlike, 5) * (options.unlike_weight + TORN * box(layer.apart, 5))
    )
    strain = box(np.minimum(fields.strain(layer.field, fields.zoom_of(layer.pose)), 6), 5)
    misfit = np.maximum(
        misfit,
        TORN
        * ramp(strain, options.strain_from.at(terms.literal), options.strain_to.at(terms.literal)),
    )
    if layer.stranger and literal > LITERAL:
        clothes = warp(layer.stranger.unlike, layer.field)
        misfit = np.maximum(misfit, clothes * (terms.strictness / options.clothes_levels))
    return misfit


class Judge:
    def __init__(self, key: Scene) -> None:
        self.tears, self.expected = Tears(key), key.rgba
        """`expected` is the small RGBA picture that the layers explain."""
        self.gaps, self.misfit, self.face, self._figure = np.zeros((4, *key.shape), np.float32)
        """Gaps are in levels, a misfit of 1 starts a tear, and `face` is 1 on the features."""
        self.expression = np.zeros(key.small.shape[:2], np.float32)
        """From 0 to 1 at the small size: features that have changed their shape."""
        self._room, self._remembered = key.rgba.copy(), np.zeros(key.shape, np.float32)
        self._options = key.options.tears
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
        self._figure = figure * (cv2.dilate(claimed, square(9)) < 0.5)
        self._remembered *= figure > 0.2
        if literal <= LITERAL:
            self.tears.torn = self.torn * (figure > 0.2)

    def _room_misfit(
        self, scene: Scene, room: Background, gaps: np.ndarray, alone: bool, terms: Terms
    ) -> np.ndarray:
        """Where the keyframe does not show the room, the room as it was just seen stands in."""
        options = self._options
        tolerance, known = options.room_levels.at(terms.literal), room.inside() * room.home
        passing = (
            options.passing_misfit
            * self.torn
            * np.maximum(ramp(scene.speed, *options.passing), self._figure)
        )
        changed = cv2.resize(difference(scene.rgba, self._room), scene.grid)
        changed = changed * self._remembered * np.float32(terms.strictness / tolerance)
        changed = np.maximum(changed, passing * (1 - self._remembered))
        changed = np.maximum(changed, TORN * self._figure * cv2.erode(room.owned, square(9)))
        gaps = gaps / np.float32(tolerance)
        misfit = changed + known * (
            (gaps if terms.literal > LITERAL else np.minimum(gaps, changed)) - changed
        )
        # A free painting keeps its own background in any room, for as long as someone sits in it.
        if not room.home and (terms.literal > LITERAL or alone):
            misfit.fill(TORN)
        elif terms.literal > LITERAL:
            misfit = np.maximum(misfit, TORN * _beyond(room))
        fresh = cv2.erode(room.owned * (self.torn < 0.1) * (misfit < 0.8), square(3))
        fresh = (
            fresh if self._age % options.memory_beat == 0 else fresh * (1 - self._remembered)
        ) > 0.5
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
        if ratios.shape[1] > scene.options.sheet.least_cells:
            self.people_gain = fields.median(ratios).clip(*scene.options.sheet.gains)
        cv2.copyTo(
            cv2.transform(people.photo, np.diag(np.append(self.people_gain, 1))), shown, expected
        )

    def _express(
        self, scene: Scene, subjects: list[Layer], differs: np.ndarray, features: np.ndarray | None,
        terms: Terms,
    ) -> None:  # fmt: skip
        """A blink or a row of teeth is too small and too quick for a tear."""
        keenness, self.face = np.zeros((2, *scene.shape), np.float32)
        for layer in subjects:
            face = cv2.erode(layer.owned, square(5))
            face = face if features is None else face * warp(features, layer.field)
            tones = np.sort(scene.coarse[..., 1][face > 0.3], kind="stable")
            if len(tones) > 30:
                contrast = int(tones[-len(tones) // 30]) - int(tones[len(tones) // 30])
                keenness += face * np.float32(
                    terms.strictness / (contrast + self._options.least_contrast)
                )
                self.face += face
        size, self.expression = differs.shape[::-1], np.zeros(differs.shape, np.float32)
        if part := part_where(keenness, size, 3):
            change = box(differs[part], 3) * enlarged_part(keenness, size, part)
            self.expression[part] = box(
                cv2.dilate(ramp(change, *self._options.expression), square(5)), 3
            )

    def weigh(
        self, scene: Scene, room: Background | None, subjects: list[Layer], unlike: np.ndarray,
        features: np.ndarray | None, terms: Terms, people: PeopleLayers | None = None,
    ) -> None:  # fmt: skip
        """`unlike` says where fine detail disagrees, and `features` where the painted face is."""
        options, literal = self._options, terms.literal
        expected, misfit = scene.rgba.copy(), np.full(scene.shape, TORN, np.float32)
        for layer in [room, *subjects] if room else subjects:
            layer.draw_look(expected, np.ones_like(misfit) if people else layer.owned)
        if people:
            self._expect_people(expected, scene, people)
        self.expected = relit(expected, scene, 1 - self.torn, options.relighting.at(literal))
        differs = difference(scene.rgba, self.expected)
        gaps = cv2.resize(differs, scene.grid) * np.float32(terms.strictness / terms.exposure**0.5)
        if room:
            alone = not (subjects or (people and people.owners))
            misfit += room.owned * (self._room_misfit(scene, room, gaps, alone, terms) - TORN)
        if people and room:
            # A literal painting's clothes and hair tear anyway, which says nothing of the face.
            torn = self.torn * (1 - loosely_held(scene, literal))
            hidden, self._crossed = hidden_people(
                scene, people, self.expected, gaps, torn, self._crossed
            )
            theirs = np.maximum(hidden, changed_clothes(scene, people, gaps, literal))
            misfit += people.near * (theirs * (1 - people.made_up) - misfit)
        for layer in subjects:
            misfit += layer.owned * (_subject_misfit(layer, gaps, unlike, terms, options) - TORN)
        self.gaps, self.misfit, self._age = gaps, misfit, self._age + 1
        least = misfit.size * options.least_share.at(literal)
        self.tears.update(misfit, least, options.hold.at(literal), terms.at_once)
        if people:
            self.tears.torn = self.torn * (1 - spared(people, misfit))
        else:
            self._express(scene, subjects, differs, features, terms)
