"""A keyframe in layers: its room, and the people or the subjects that move before it."""

import cv2
import numpy as np

from ..synthesis.levels import box, ramp
from ..synthesis.masks import square
from ..synthesis.motion import fields
from ..synthesis.motion.flow import Flow, warp
from ..synthesis.motion.relief import agreement, pulls, relief
from .people_layers import PeopleLayers, lay_people, room_of
from .poses import KeyPose, LayerPose
from .rig.building import WHOLE, Parting
from .rig.cast import silhouette_of
from .rig.figure import Figure
from .rig.posing import RigPoser
from .scene import Scene
from .subjects.layers import Background, ElasticLayer
from .subjects.placing import KeyframeTokens
from .subjects.recognition import Finding, RecognitionRequest, TrackedSubject
from .subjects.silhouettes import through
from .subjects.strangers import Stranger
from .tears.judging import Judge

UNRECOGNISED, UNSEEN = "nothing like it is recognised", "nothing in it is where it should be"
"""Why a subject is lost."""
CORRECTING_BEAT, FAR_BEAT, RESTING_BEAT = 2, 4, 16
"""Frames between corrections of the layers, between wide searches for their errors, and between
corrections of a room that stands still behind its people."""
JUDGING_BEAT = 4
"""Frames between looks for tears, or fewer while something new comes."""


def _caught_up(field: np.ndarray, since: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """An earlier frame's field, moved as one with the part of the scene that the mask covers."""
    if not since.any():
        return field
    motion = fields.pose_of(since, warp(through(mask, field), since), outlier=1.0)
    return fields.moved(
        field, fields.pose_of(field, through(mask, field)), fields.field_of(motion, mask.shape)
    )


class Layered:
    def __init__(self, key: Scene, number: int, poser: RigPoser | None) -> None:
        self.key, self._number, self._poser = key, number, poser
        self.cast = poser.cast if poser else []
        self._flow = Flow(5, halvings=0, steps=8, same_light=True)
        self.parting = poser.rig.parting if poser else WHOLE
        self.study: KeyframeTokens | None = None
        self._depth = np.zeros(key.shape, np.float32)
        """Highest at the subject's face."""
        self.wholly_held = False
        """Whether the network has no say anywhere."""
        self.era = 0
        """Counts the fresh starts. What was recognised before one is void."""
        self.rest()

    @property
    def mask(self) -> np.ndarray:
        """From 0 to 1: what stands before the keyframe's background."""
        if self.cast:
            return cv2.resize(silhouette_of(self.cast), self.key.grid) / np.float32(255)
        return self.study.mask if self.study else np.ones(self.key.shape, np.float32)

    @property
    def layers(self) -> list[ElasticLayer]:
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
        self.subjects = [ElasticLayer(key, whole, still)]
        self.judge, self._unlike = Judge(key), 0 * whole
        self.people: PeopleLayers | None = None
        self.era, self.age = self.era + 1, 0
        self._unjudged = 0
        if self._poser:
            self.background, self.subjects = Background(key, self.mask, still), []
        elif self.study:
            self.part(self.study)

    def part(self, study: KeyframeTokens) -> None:
        """Cut the one sheet into a subject and a background."""
        if self._poser:
            return
        if study.parted and study is not self.study:
            self.parting = Parting(subject=study.mask)
        self.study = study
        self._depth = cv2.GaussianBlur(study.features, (0, 0), max(self.key.grid) / 6)
        if study.parted and not self.background:
            field = self.subjects[0].field if self.subjects else 0 * self.key.flow
            self.background = Background(self.key, study.mask, field)
            self.subjects = [ElasticLayer(self.key, study.mask, field) for _ in self.subjects]

    def question(self, scene: Scene) -> RecognitionRequest:
        worn = [
            TrackedSubject(layer, layer.field, layer.stranger, self._torn_share(layer))
            for layer in self.subjects
            if not layer.leaving
        ]
        room = self.background.field if self.background else None
        people = (self.mask, self.people.near) if self.people else None
        return RecognitionRequest(self.key, self.study, worn, room, people)

    def _torn_share(self, layer: ElasticLayer) -> float:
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
            self.judge.take_figure(warp(finding.figure, since), claimed)

    def _place(
        self, layer: ElasticLayer | None, field: np.ndarray, stranger: Stranger | None,
        scene: Scene, at_once: bool,
    ) -> ElasticLayer:  # fmt: skip
        gap = cv2.mean(fields.length(layer.shown - field) * layer.inside())[0] if layer else 0
        if (
            layer is None
            or at_once
            or gap > scene.options.recognition.far_jump * layer.inside().mean()
        ):
            self.subjects.append(layer := ElasticLayer(self.key, self.mask, field))
            layer.presence = float(at_once)
            self.judge.tears.spare(layer.inside())
        else:
            layer.jump_to(field)
        layer.become(self.key, stranger)
        layer.expose(scene, layer.inside())
        return layer

    def _ownership(self, layers: list[ElasticLayer]) -> list[np.ndarray]:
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

    def carry(self, scene: Scene, likeness: float) -> None:
        """Move everything into this frame along the flow. `pose` then puts it right."""
        self.subjects = [
            s for s in self.subjects if s.presence and s.owned.sum() + s.leaving * 9 > 8
        ]
        for layer in self.subjects:
            if layer.unseen > scene.options.tears.patience:
                layer.loss = UNSEEN
        self.judge.carry(scene)
        whole = 1 - cv2.dilate(self.judge.torn, np.ones((3, 3), np.uint8))
        for layer in self.layers:
            layer.carry(scene, whole)
        if self._poser and self.people is None:
            self.people = lay_people(scene, self.key, self._pose_people(scene, likeness))

    def _room_rests(self, scene: Scene) -> bool:
        """Whether people are all that moves."""
        room = self.background
        assert self.people and room
        options, unhidden = scene.options.layers, (self.people.near == 0).view(np.uint8)
        still = not room.home or (
            np.abs(room.field - room.shown).max() < options.still_slack
            and cv2.mean(scene.speed, unhidden)[0] < options.resting_speed
        )
        return bool(still and self.doubt < options.resting_doubt)

    def _correct(self, scene: Scene, far: bool) -> None:
        """Draw the layers back on to the keyframe. A `far` search also finds what is cells out."""
        layers = [layer for layer in self.layers if not layer.leaving]
        whole, shares = 1 - self.judge.torn, self._ownership(layers)
        options = scene.options.layers
        expected = cv2.cvtColor(scene.coarse, cv2.COLOR_RGB2RGBA)
        for layer, share in zip(layers, shares, strict=True):
            known = share * layer.inside() if layer is self.background else share
            clear = known * whole
            # Only what is plainly the same thing can tell of the light, if there is enough of it.
            sure = (each for each in (clear * layer.trust, clear) if each.sum() > 0.1 * known.sum())
            layer.expose(scene, next(sure, known))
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

    def _pose_people(self, scene: Scene, likeness: float) -> list[Figure]:
        if not (self._poser and self.background):
            return []
        people = scene.crowd.people if scene.crowd else []
        room = room_of(scene, self.key, self.background)
        return self._poser.pose(scene.small, people, room, self.people is None, likeness)

    def _find_tears(self, scene: Scene, strictness: float, at_once: bool) -> None:
        subjects = [each for each in self.subjects if not each.leaving]
        options = scene.options.tears
        self.judge.weigh(
            scene, self.background, subjects, self.people, self._unlike, strictness, at_once
        )
        for layer in subjects if self.background else ():
            area, amiss = layer.owned.sum(), np.maximum(self._unlike, self.judge.torn) * layer.owned
            lost = (
                layer.trust.sum() < options.lost_trust * area
                and amiss.sum() > options.lost_amiss * area
            )
            layer.unseen = (layer.unseen + 1) * lost

    def _layer_pose(self, layer: ElasticLayer) -> LayerPose:
        if layer is self.background:
            return LayerPose(layer.shown)
        # One who comes is whole before one who goes has faded, so nothing shows through them.
        opacity = np.full(self.key.shape, min(1, 1.7 * layer.presence), np.float32)
        if layer.stranger:
            opacity *= warp(layer.stranger.outline, layer.shown)
        for other in self.subjects:
            if not (other is layer or other.leaving or layer.leaving):
                opacity *= 1 - box(other.owned, 3)
        return LayerPose(layer.shown, opacity, layer.owned, layer.loss)

    def _stretched_and_cost(self, scene: Scene) -> tuple[np.ndarray, np.ndarray]:
        """A fit beats a tear, the painted room another, and a near pose a far one."""
        options, room = scene.options.choice, self.background
        cost = ramp(self.judge.gaps, 0, options.gap_levels) + self.judge.torn
        strain = np.ones_like(cost)
        if room:
            cost += room.owned * (1 - room.inside() * room.home) * options.strange_room_cost
        for layer in self.subjects:
            own = fields.strain(layer.field, 1) - 1
            strain += layer.owned * own
            cost += layer.owned * (np.minimum(own, options.most_bend_cost) + bool(layer.stranger))
        for figure, owned in self.people.owners if self.people else ():
            new = options.gape_cost * figure.gape + options.hand_cost * len(figure.hands)
            strain += owned * abs(np.log(figure.zoom))
            cost += owned * (options.turn_cost * figure.turn + new)
        if room:  # A part that is just as it was photographed needs no other keyframe.
            cost *= ramp(room_of(scene, self.key, room).gaps, *scene.options.rig.at_rest[::-1])
        stretched = ramp(strain, *scene.options.sheet.stretched)
        if room:  # What they have uncovered has no marks of its own.
            shown = np.minimum(room.owned, 1 - self.people.hiding) if self.people else room.owned
            uncovered = cv2.erode(shown * (1 - room.inside() * room.home), square(3))
            stretched = np.maximum(stretched, cv2.dilate(uncovered, square(7)))
        return stretched, cost

    def _haste(self, scene: Scene) -> int:
        """For how many frames this one counts, towards the next look for tears."""
        torn, lost = self.judge.torn, scene.followed < 0.5
        if self.people:
            known = cv2.dilate(self.people.known, square(9))
            if (torn * known).max() > 0.5 and not self.people.made_up.any():
                return JUDGING_BEAT  # Something is crossing a face.
            lost &= known == 0
        return 1 + bool((lost & (torn < 0.5)).mean() > scene.options.tears.surprise)

    def pose(self, scene: Scene, strictness: float, likeness: float, own: bool) -> KeyPose:
        """After `carry`. If the frame is the keyframe's `own`, there is little to put right."""
        anew, beat, room, people = not self.age, CORRECTING_BEAT, self.background, self.people
        if people and room:
            room.owned = 1 - people.hiding
            beat = RESTING_BEAT if self._room_rests(scene) else beat
        for _ in range(3 if anew and not own else self.age % beat == 0):
            self._correct(scene, far=self.age % FAR_BEAT == 0)
        for layer in self.layers if self.age % beat == 0 else self.subjects:
            layer.settle(scene, at_once=anew)
        figures = self._pose_people(scene, likeness)
        same = people and [f.painted for f in figures] == [f.painted for f, _ in people.owners]
        self._unjudged += self._haste(scene)
        if anew or self._unjudged >= JUDGING_BEAT or (people and not same):
            self._unjudged = JUDGING_BEAT // 2 * anew
            self.people = people and lay_people(scene, self.key, figures)
            self._find_tears(scene, strictness, anew)
            self._verdict = self._stretched_and_cost(scene)
        else:
            self.people = people and people.carried(scene.flow, figures)
            self.judge.go_on(scene, looked_at=not self.wholly_held or strictness > 1 or not people)
        self.age, people = self.age + 1, self.people
        features = None
        for layer in self.subjects if self.study else ():
            assert self.study
            face = cv2.erode(layer.owned, square(5)) * warp(self.study.features, layer.field)
            features = face if features is None else features + face
        return KeyPose(
            self._number, [*map(self._layer_pose, self.layers)], self.judge.expected, self.gain,
            self.judge.torn, *self._verdict, self.parting,
            people.owners if people else [], features, people.known if people else None,
            bool(self.subjects or (people and people.owners) or (room and room.home)),
            gamut=self.judge.gamut, photo=self.key.coarse,
        )  # fmt: skip

    def painted(self, mask: np.ndarray) -> np.ndarray:
        """A mask of the keyframe's cells, from 0 to 1, in the frame."""
        shown = sum((layer.owned * warp(mask, layer.field) for layer in self.layers), 0 * mask)
        for figure, owned in self.people.owners if self.people else ():
            shown += owned * cv2.mean(mask, cv2.resize(figure.painted.silhouette, self.key.grid))[0]
        return shown
