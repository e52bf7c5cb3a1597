"""Following one keyframe's layers through the frames."""

import copy
from concurrent.futures import Future
from typing import Self

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.motion import fields
from ...synthesis.motion.fields import ramp
from ...synthesis.motion.flow import Flow, warp
from ...synthesis.motion.relief import agreement, pulls, relief
from ..rig.cast import Cast, silhouette_of
from ..rig.figure import Figure
from ..rig.troupe import Troupe
from .judging import Judge, Terms
from .layers import Background, Layer
from .literalness import LITERAL, literalness
from .options import DEFAULTS, TrackingOptions
from .people_layers import PeopleLayers, has_known_people, lay_people, read_aside, room_of
from .placing import KeyframeTokens
from .recognition import Finding, RecognitionRequest, TrackedSubject
from .scene import Scene
from .silhouettes import through
from .strangers import Stranger

UNRECOGNISED, UNSEEN = "nothing like it is recognised", "nothing in it is where it should be"
"""Why a subject is lost."""
WEIGH_EVERY = 15
"""Frames. While the artist paints, a stroke hardly changes what kind of painting it is."""


def _caught_up(field: np.ndarray, since: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """An earlier frame's field, moved as one with the part of the scene that the mask covers."""
    if not since.any():
        return field
    motion = fields.pose_of(since, warp(through(mask, field), since), outlier=1.0)
    return fields.moved(
        field, fields.pose_of(field, through(mask, field)), fields.field_of(motion, mask.shape)
    )


class Follower:
    def __init__(self, keyframe: Keyframe, grid: Size, options: TrackingOptions = DEFAULTS) -> None:
        self.key, self._flow = Scene(keyframe.frame, grid, options), Flow(5, halvings=0, steps=8)
        self.keyframe, self.literal = keyframe, literalness(keyframe, grid)
        self._weighed, self._weighed_ago = keyframe, 0
        self.study: KeyframeTokens | None = None
        self._depth = np.zeros(self.key.shape, np.float32)
        """Highest at the subject's face."""
        self._reading: Future[Cast] | None = None
        self._troupe: Troupe | None = None
        self.deserted = False
        """Whether the keyframe is known to have no people."""
        self.people: PeopleLayers | None = None
        self.era = 0
        """Counts the fresh starts. What was recognised before one is void."""
        self.rest()

    def moment(self) -> Self:
        """A copy that later frames leave alone.

        Arrays are replaced and never changed, so it shares them.
        """
        moment = copy.copy(self)
        moment.subjects = [copy.copy(layer) for layer in self.subjects]
        moment.background, moment.judge = copy.copy(self.background), copy.copy(self.judge)
        moment.judge.tears = copy.copy(self.judge.tears)
        return moment

    def repaint(self, keyframe: Keyframe) -> None:
        """Call this in each frame."""
        self.keyframe, self._weighed_ago = keyframe, self._weighed_ago + 1
        if keyframe is not self._weighed and self._weighed_ago >= WEIGH_EVERY:
            self._weigh_paint()

    def _weigh_paint(self) -> None:
        self._weighed, self._weighed_ago = self.keyframe, 0
        self.literal = literalness(
            self.keyframe, self.key.grid, silhouette_of(self.cast) if self.cast else None
        )
        if self._troupe:
            self._troupe.repaint(shrink(self.keyframe.composite(), size_of(self.key.small)))

    @property
    def cast(self) -> Cast:
        return self._troupe.cast if self._troupe else []

    @property
    def figures(self) -> list[Figure]:
        return [figure for figure, _ in self.people.owners] if self.people else []

    @property
    def awaits_cast(self) -> bool:
        return self._reading is not None

    def meet_people(self, scene: Scene, live: bool) -> None:
        """Find out who is in the keyframe, once there are models for it. A file waits for that."""
        if scene.crowd and not (self._troupe or self.deserted or self._reading):
            self._reading = read_aside(self.key, scene.crowd.models, self.key.options.rig)
        waits = not live or has_known_people(self.key)
        if not (self._reading and (waits or self._reading.done())):
            return
        reading, self._reading, cast = self._reading, None, []
        try:
            cast = reading.result()
        finally:  # Not sooner: another thread stops looking for people as soon as it is set.
            self.deserted = not cast
        if cast:
            self._troupe, self.study = Troupe(cast, self.key.options.rig), None
            self._weigh_paint()
            self.rest()

    def pose_people(self, scene: Scene, afresh: bool, likeness: float) -> None:
        if self._troupe and self.background:
            people, room = (
                scene.crowd.people if scene.crowd else [],
                room_of(scene, self.key, self.background, self.literal >= LITERAL),
            )
            figures = self._troupe.pose(scene.small, people, room, afresh, likeness)
            self.people = lay_people(scene, self.key, figures, invent=self.literal < LITERAL)

    @property
    def mask(self) -> np.ndarray:
        """From 0 to 1: what stands before the keyframe's background."""
        if self.cast:
            return cv2.resize(silhouette_of(self.cast), self.key.grid) / np.float32(255)
        return self.study.mask if self.study else np.ones(self.key.shape, np.float32)

    @property
    def layers(self) -> list[Layer]:
        return [self.background, *self.subjects] if self.background else list(self.subjects)

    @property
    def gain(self) -> np.ndarray:
        """The scene's exposure and white balance, against the keyframe's."""
        if self.background and self.people and not self.background.home:
            return self.judge.people_gain
        if not (layers := [layer for layer in self.layers if not layer.leaving]):
            return np.ones(3)
        front, room = layers[-1], self.background
        if not front.stranger:
            return front.gain
        # In the painted room, the walls tell of the light, and a stranger keeps their own colours.
        return room.gain if room and room.home else front.gain * front.stranger.gain

    def rest(self) -> None:
        """Start again from the keyframe's own pose."""
        key = self.key
        still, whole = np.zeros((*key.shape, 2), np.float32), np.ones(key.shape, np.float32)
        self.background: Background | None = None
        self.subjects = [Layer(key, whole, still)]
        self.judge, self._unlike = Judge(key), 0 * whole
        self.era += 1
        if self._troupe:
            self.background, self.subjects = Background(key, self.mask, still), []
        elif self.study:
            self.part(self.study)

    def part(self, study: KeyframeTokens) -> None:
        """Cut the one sheet into a subject and a background."""
        if self._troupe:
            return
        self.study = study
        self._depth = cv2.GaussianBlur(study.features, (0, 0), max(self.key.grid) / 6)
        if study.parted and not self.background:
            field = self.subjects[0].field if self.subjects else 0 * self.key.flow
            self.background = Background(self.key, study.mask, field)
            self.subjects = [Layer(self.key, study.mask, field) for _ in self.subjects]

    def question(self, scene: Scene) -> RecognitionRequest:
        worn = [
            TrackedSubject(layer, layer.field, layer.stranger, self._torn_share(layer))
            for layer in self.subjects
            if not layer.leaving
        ]
        room = self.background.field if self.background else None
        people = (self.mask, self.people.near) if self.people else None
        return RecognitionRequest(self.key, self.study, worn, room, people)

    def _torn_share(self, layer: Layer) -> float:
        inside = layer.inside()
        return float((self.judge.torn * inside).sum() / (inside.sum() + 1e-6))

    @property
    def doubt(self) -> float:
        """The share of the frame that is torn."""
        return float(self.judge.torn.mean())

    def apply(self, finding: Finding, since: np.ndarray, scene: Scene, at_once: bool) -> None:
        """Act on what was recognised a moment ago. `since` leads from this frame to that one."""
        if finding.study:
            before = self.subjects
            self.part(finding.study)
            kept = dict(zip(before, self.subjects, strict=True))
        else:
            kept = {layer: layer for layer in self.subjects}
        staying = []
        for placement in finding.placements:
            layer = kept.get(placement.layer) if placement.layer else None
            if placement.field is not None:
                if layer and placement.amendment is not None:
                    field = layer.field + warp(placement.amendment, layer.field)
                else:
                    field = _caught_up(placement.field, since, self.mask)
                layer = self._place(layer, field, placement.stranger, scene, at_once)
            staying.append(layer)
        for layer in self.subjects:
            layer.loss = None if layer in staying else UNRECOGNISED
        self.subjects = [layer for layer in self.subjects if not (at_once and layer.leaving)]
        self.subjects.sort(key=lambda layer: -fields.zoom_of(layer.pose))
        if (background := self.background) is None:
            return
        background.home = finding.home
        if finding.room is not None:
            background.jump_to(
                _caught_up(finding.room, since, background.mask) if finding.home else finding.room
            )
        if finding.figure is not None:
            claimed = sum((s.inside() for s in self.subjects if not s.leaving), 0 * self._depth)
            self.judge.hear_of(warp(finding.figure, since), claimed, self.literal)

    def _place(
        self, layer: Layer | None, field: np.ndarray, stranger: Stranger | None, scene: Scene,
        at_once: bool,
    ) -> Layer:  # fmt: skip
        gap = cv2.mean(fields.length(layer.shown - field) * layer.inside())[0] if layer else 0
        if (
            layer is None
            or at_once
            or gap > scene.options.recognition.far_jump * layer.inside().mean()
        ):
            self.subjects.append(layer := Layer(self.key, self.mask, field))
            layer.presence = float(at_once)
            self.judge.tears.torn = self.judge.torn * (1 - layer.inside())
        else:
            layer.jump_to(field)
        layer.become(self.key, stranger)
        layer.expose(scene, layer.inside())
        return layer

    def _ownership(self, layers: list[Layer]) -> list[np.ndarray]:
        """Each layer's cells, in the order given, with the background first."""
        subjects = [layer for layer in layers if layer is not self.background]
        shares = [layer.inside() for layer in subjects]
        if len(subjects) > 1:  # Where two overlap, the cell goes to the one nearer its middle.
            depths = [
                warp(self._depth, layer.field) + 1e-3 * share
                for layer, share in zip(subjects, shares, strict=True)
            ]
            nearest = np.argmax(
                [depth * (share > 0) for depth, share in zip(depths, shares, strict=True)], axis=0
            )
            shares = [share * (nearest == i) for i, share in enumerate(shares)]
        free = 1 - sum(shares, np.zeros(self.key.shape, np.float32))
        free = free * (1 - self.people.hiding) if self.people else free
        return [free, *shares] if self.background else shares

    def carry(self, scene: Scene) -> None:
        """Move everything into this frame along the flow."""
        self.subjects = [
            s for s in self.subjects if s.presence and s.owned.sum() + s.leaving * 9 > 8
        ]
        for layer in self.subjects:
            if layer.unseen > scene.options.tears.patience:
                layer.loss = UNSEEN
        self.judge.carry(scene)
        if self.background:
            self.background.supple = self.literal > scene.options.sheet.supple_from
        whole = 1 - cv2.dilate(self.judge.torn, np.ones((3, 3), np.uint8))
        for layer in self.layers:
            layer.carry(scene, whole)

    def room_rests(self, scene: Scene) -> bool:
        """Whether people are all that moves. If so, the room only takes note of where they are."""
        if not (self.people and (room := self.background)):
            return False
        room.owned = 1 - self.people.hiding
        options, unhidden = scene.options.sheet, (self.people.near == 0).view(np.uint8)
        still = not room.home or (
            np.abs(room.field - room.shown).max() < options.still_slack
            and cv2.mean(scene.speed, unhidden)[0] < options.resting_speed
        )
        return bool(still and self.doubt < options.resting_doubt)

    def correct(self, scene: Scene, far: bool) -> None:
        """Draw the layers back on to the keyframe. A `far` search also finds what is cells out."""
        layers = [layer for layer in self.layers if not layer.leaving]
        whole, shares = 1 - self.judge.torn, self._ownership(layers)
        options = scene.options.sheet
        expected = cv2.cvtColor(scene.coarse, cv2.COLOR_RGB2RGBA)
        for layer, share in zip(layers, shares, strict=True):
            known = share * layer.inside() if layer is self.background else share
            clear = known * whole
            layer.expose(scene, clear if clear.sum() > 0.3 * known.sum() else known)
            layer.draw_look(expected, share)
        seen = relief(expected)
        shifts = self._flow(scene.relief.image, seen.image) if far else None
        levels = seen.levels if shifts is None else warp(seen.levels, shifts)
        fit = agreement(scene.relief, levels)
        self._unlike = ramp(fit, *options.unlike) * ramp(
            np.maximum(scene.relief.energy, seen.energy), *options.unlike_textured
        )
        trust = ramp(fit, *options.trusted)
        if shifts is not None:
            trust *= ramp(fields.length(shifts), *options.longest_pull)
        if whole.min() < 1:  # The edge of a passing hand must not be taken for the subject's.
            near = cv2.dilate(self.judge.torn, np.ones((7, 7), np.uint8))
            apart = cv2.dilate(layers[-1].apart, np.ones((5, 5), np.uint8)) if layers else 0
            trust *= 1 - near * np.maximum(ramp(fit, *options.doubted_beside_tear), apart)
        asked = pulls(scene.relief, levels, shifts)
        for layer, share in zip(layers, shares, strict=True):
            layer.correct(asked, trust, share, whole)

    def find_tears(self, scene: Scene, strictness: float, at_once: bool) -> None:
        subjects = [layer for layer in self.subjects if not layer.leaving]
        terms = Terms(
            self.literal,
            strictness,
            float(self.layers[-1].gain.mean()) if self.layers else 1,
            at_once,
        )
        options = scene.options.tears
        features = self.study.features if self.study else None
        self.judge.weigh(
            scene, self.background, subjects, self._unlike, features, terms, self.people
        )
        for layer in subjects if self.background else ():
            area, amiss = layer.owned.sum(), np.maximum(self._unlike, self.judge.torn) * layer.owned
            lost = (
                layer.trust.sum() < options.lost_trust * area
                and amiss.sum() > options.lost_amiss * area
            )
            layer.unseen = (layer.unseen + 1) * lost
