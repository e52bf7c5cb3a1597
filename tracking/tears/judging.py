"""Comparing a frame with what one keyframe's layers say that it should show."""

from functools import cached_property

import cv2
import numpy as np

from ...synthesis.levels import box, ramp
from ...synthesis.masks import square
from ...synthesis.motion import fields
from ...synthesis.motion.comparing import difference, ratios_between
from ...synthesis.motion.drawing import draw_through
from ...synthesis.motion.flow import warp
from ..options import TearOptions
from ..people_layers import PeopleLayers
from ..scene import Scene
from ..subjects.layers import Background, ElasticLayer
from .crossing import hidden_people, spared
from .novelty import Gamut
from .regions import Tears, relit

HAT_REACH = 1.8
"""In face widths. Hair that the rig misplaces must not hide a hat."""
CROPPED_CELLS = 3
"""So far beyond the photo, the paint that was made up for it will do."""
TORN = 2
"""The misfit of what nothing explains."""


def _subject_misfit(
    layer: ElasticLayer, gaps: np.ndarray, unlike: np.ndarray, options: TearOptions
) -> np.ndarray:
    # Light that moves over a face changes its colours, but leaves its features in place.
    colours = gaps / options.subject_levels * (1 - ramp(box(layer.trust, 5), *options.trusted))
    detail = box(unlike, 5) * (options.unlike_weight + TORN * box(layer.apart, 5))
    strain = box(np.minimum(fields.strain(layer.field, fields.zoom_of(layer.pose)), 6), 5)
    return np.maximum(np.maximum(colours, detail), TORN * ramp(strain, *options.strain))


def _uncropped(scene: Scene, room: Background, people: PeopleLayers) -> np.ndarray:
    """What a tilted camera shows above the photo's edge, where that cut off a head."""
    above = room.field[..., 1] + np.arange(scene.shape[0])[:, None] < -CROPPED_CELLS
    return above * people.near * (1 - cv2.dilate(people.known, square(5)))


class Judge:
    def __init__(self, key: Scene) -> None:
        self.tears, self.expected = Tears(key), key.rgba
        """`expected` is the small RGBA picture that the layers explain."""
        self.gaps, self._figure = np.zeros((2, *key.shape), np.float32)
        """Gaps are in levels."""
        self._room, self._remembered = key.rgba.copy(), np.zeros(key.shape, np.float32)
        self._options = key.options.tears
        self._age, self._crossed = 0, False
        self.people_gain = np.ones(3, np.float32)
        self.gamut: Gamut | None = None
        """The photo's, for as long as its own sitters are in its own room."""
        self._key = key

    @cached_property
    def _key_gamut(self) -> Gamut:
        return Gamut(self._key.coarse)

    @property
    def torn(self) -> np.ndarray:
        return self.tears.torn

    def carry(self, scene: Scene) -> None:
        self.tears.carry(scene)
        if self._figure.any():
            self._figure = warp(self._figure, scene.flow)

    def go_on(self, scene: Scene, looked_at: bool) -> None:
        """For a frame that is not weighed. Only tears need `expected`, unless it is `looked_at`."""
        if looked_at or self.torn.any():
            last, self.expected = self.expected, self.expected.copy()
            draw_through(self.expected, last, 2 * scene.flow, (scene.speed > 0).view(np.uint8))
        self.tears.go_on(scene)

    def take_figure(self, figure: np.ndarray, claimed: np.ndarray) -> None:
        """All but the recognised `figure` is the room, however it has changed.

        What the subjects have not `claimed` of it is new, and is torn.
        """
        self._figure = figure * (cv2.dilate(claimed, square(9)) < 0.5)
        self._remembered *= figure > 0.2
        self.tears.spare((figure <= 0.2).astype(np.float32))

    def _room_misfit(
        self, scene: Scene, room: Background, gaps: np.ndarray, alone: bool, strictness: float
    ) -> np.ndarray:
        """Where the keyframe does not show the room, the room as it was just seen stands in."""
        options = self._options
        tolerance, known = options.room_levels, room.inside() * room.home
        passing = (
            options.passing_misfit
            * self.torn
            * np.maximum(ramp(scene.speed, *options.passing), self._figure)
        )
        changed = cv2.resize(difference(scene.rgba, self._room), scene.grid)
        changed = changed * self._remembered * np.float32(strictness / tolerance)
        changed = np.maximum(changed, passing * (1 - self._remembered))
        changed = np.maximum(changed, TORN * self._figure * cv2.erode(room.owned, square(9)))
        misfit = changed + known * (np.minimum(gaps / np.float32(tolerance), changed) - changed)
        # A painting keeps its own background in any room, for as long as someone sits in it.
        if alone and not room.home:
            misfit.fill(TORN)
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
        if ratios.shape[1] > scene.options.layers.least_cells:
            self.people_gain = fields.median(ratios).clip(*scene.options.layers.gains)
        cv2.copyTo(
            cv2.transform(people.photo, np.diag(np.append(self.people_gain, 1))), shown, expected
        )

    def weigh(
        self, scene: Scene, room: Background | None, subjects: list[ElasticLayer],
        people: PeopleLayers | None, unlike: np.ndarray, strictness: float, at_once: bool,
    ) -> None:  # fmt: skip
        """`unlike` says where fine detail disagrees. A misfit of 1 starts a tear."""
        options, layers = self._options, [room, *subjects] if room else subjects
        expected, misfit = scene.rgba.copy(), np.full(scene.shape, TORN, np.float32)
        for layer in layers:
            layer.draw_look(expected, np.ones_like(misfit) if people else layer.owned)
        if people:
            self._expect_people(expected, scene, people)
        self.expected = expected
        expected = relit(expected.copy(), scene, 1 - self.torn, options.relighting)
        exposure = float(layers[-1].gain.mean()) if layers else 1
        gaps = cv2.resize(difference(scene.rgba, expected), scene.grid)
        gaps = gaps * np.float32(strictness / exposure**0.5)
        if room:
            alone = not (subjects or (people and people.owners))
            misfit += room.owned * (self._room_misfit(scene, room, gaps, alone, strictness) - TORN)
        if people:
            hidden, self._crossed = hidden_people(
                scene, people, expected, gaps, self.torn, self._crossed
            )
            if not any(figure.invented for figure, _ in people.owners):
                # No shapes are drawn for their hands, which must still hide a sun on the wall.
                beside = 1 - cv2.dilate(people.owned, square(7))
                for face in (figure.person.face for figure, _ in people.owners if figure.person):
                    middle = (face.centre / 2).round().astype(int).tolist()
                    cv2.circle(beside, middle, round(HAT_REACH * face.width / 2), (0,), cv2.FILLED)
                hidden = np.maximum(hidden, beside * people.hiding * gaps / options.room_levels)
            misfit += people.near * (hidden * (1 - people.made_up) - misfit)
        self.gamut = None
        if people and room and room.home:
            alike = (gaps < options.same_levels) * people.owned
            if alike.sum() > options.same_share / 2 * people.owned.sum():
                self.gamut = self._key_gamut
                misfit = np.maximum(misfit, TORN * self.gamut.novelty(scene.coarse, room.gain))
            misfit = np.maximum(misfit, TORN * _uncropped(scene, room, people))
        for layer in subjects:
            misfit += layer.owned * (_subject_misfit(layer, gaps, unlike, options) - TORN)
        self.gaps, self._age = gaps, self._age + 1
        self.tears.update(misfit, misfit.size * options.least_share, options.hold, at_once)
        if people and self.torn.any():
            self.tears.spare(spared(people, misfit))
