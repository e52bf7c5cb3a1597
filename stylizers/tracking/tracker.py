"""Following several keyframes at once, and choosing for each region the one that shows it best."""

import copy
from collections.abc import Mapping
from typing import Self

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...synthesis.motion import fields
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import warp
from .follower import Follower
from .likeness import Likeness
from .models import TrackingModels
from .options import DEFAULTS, TrackingOptions
from .redetection import Redetector
from .scene import Scene

FAR_BEAT = 4
"""Frames between wide searches for each field's error."""
RESTING_BEAT = 4 * FAR_BEAT
"""Frames between corrections of a room that stands still behind its people."""


class Tracker:
    def __init__(
        self, models: TrackingModels | None = None, options: TrackingOptions = DEFAULTS
    ) -> None:
        self._likeness, self._options = Likeness(), options.choice
        self._redetector = Redetector((models or TrackingModels()).dinov2)
        self._known: dict[int, Follower] = {}
        self._count = 0
        self.scene: Scene | None = None
        self.shares: dict[Follower, np.ndarray] = {}
        """The keyframes being followed, each with its share of every cell. They add up to 1."""
        self.anew = True
        """Whether this frame owes nothing to the last."""

    @property
    def lead(self) -> Follower:
        if len(self.shares) == 1:
            return next(iter(self.shares))
        return max(self.shares, key=lambda follower: self.shares[follower].sum())

    @property
    def torn(self) -> np.ndarray:
        """From 0 to 1 for each cell: how far no keyframe shows it."""
        if len(self.shares) == 1:
            return self.lead.judge.torn
        return np.sum([share * each.judge.torn for each, share in self.shares.items()], axis=0)

    @property
    def opened(self) -> np.ndarray:
        """The same at the small size, with the changes of expression."""
        size = size_of(self.lead.judge.expression)
        if len(self.shares) == 1:
            return np.maximum(cv2.resize(self.torn, size), self.lead.judge.expression)
        parts = [
            each.judge.expression * cv2.resize(share, size) for each, share in self.shares.items()
        ]
        return np.maximum(cv2.resize(self.torn, size), np.sum(parts, axis=0))

    def needs_people(self, keyframes: Mapping[int, Keyframe]) -> bool:
        """Until every keyframe is known to have none. Any thread may ask."""
        known = self._known
        return not all(
            (f := known.get(n)) and f.keyframe.frame is key.frame and f.deserted
            for n, key in keyframes.items()
        )

    def knows(self, key: Scene) -> bool:
        """Whether a follower of this keyframe's scene is still kept."""
        return any(follower.key is key for follower in self._known.values())

    def moment(self) -> Self:
        """How things stand now, to be painted while this one goes on to the next frame."""
        moment = copy.copy(self)
        moment._known = dict(self._known)
        moment.shares = {follower.moment(): share for follower, share in self.shares.items()}
        return moment

    def wait(self) -> None:
        """Until no look is under way."""
        self._redetector.wait()

    def _follower(self, keyframe: Keyframe, scene: Scene) -> Follower:
        follower = self._known.pop(keyframe.number, None) or Follower(
            keyframe, scene.grid, scene.options
        )
        self._known[keyframe.number] = follower
        for number in list(self._known)[: -4 * self._options.most_followed]:
            if self._known[number] not in self.shares:
                del self._known[number]
        return follower

    def _forget(self, keyframes: Mapping[int, Keyframe], scene: Scene) -> None:
        self._known = {
            number: follower
            for number, follower in self._known.items()
            if number in keyframes
            and keyframes[number].frame is follower.keyframe.frame
            and follower.key.grid == scene.grid
        }
        self.shares = {f: share for f, share in self.shares.items() if f in self._known.values()}
        for follower in self.shares:
            follower.repaint(keyframes[follower.keyframe.number])

    def _bare(self, follower: Follower) -> np.ndarray:
        painted = shrink(follower.keyframe.mask, follower.key.grid) / np.float32(255)
        if follower.people:
            return follower.people.bare(painted, follower.background)
        shown = (layer.owned * warp(painted, layer.field) for layer in follower.layers)
        return 1 - sum(shown, 0 * painted)

    def _cost(self, follower: Follower) -> np.ndarray:
        """Paint beats bare paper, a fit beats a tear, and a near pose beats a far one."""
        judge, room, options = follower.judge, follower.background, self._options
        cost = (
            ramp(judge.gaps, 0, options.gap_levels)
            + judge.torn
            + options.bare_cost * self._bare(follower)
        )
        if room:
            cost += room.owned * (1 - room.inside() * room.home) * options.strange_room_cost
        for layer in follower.subjects:
            bend = fields.strain(layer.field, fields.zoom_of(layer.pose))
            cost += layer.owned * (
                np.minimum(bend - 1, options.most_bend_cost) + bool(layer.stranger)
            )
        for figure, owned in follower.people.owners if follower.people else ():
            new = options.gape_cost * figure.gape + options.hand_cost * len(figure.hands)
            cost += owned * (options.turn_cost * figure.turn + new)
        return box(box(cost, 9), 9)

    def _choose(self, scene: Scene, at_once: bool) -> None:
        followers, switch = list(self.shares), self._options.switch
        held = np.array([warp(share, scene.flow) for share in self.shares.values()])
        costs = np.array([self._cost(follower) for follower in followers])
        costs -= np.array([self._options.loyalty * box(share, 15) for share in held])
        best = cv2.medianBlur(costs.argmin(axis=0).astype(np.uint8), 9)
        goals = np.array([box((best == i).view(np.uint8), 3) for i in range(len(followers))])
        shares = goals if at_once else held + (goals - held).clip(-switch, switch)
        self.shares = dict(zip(followers, shares / (shares.sum(axis=0) + 1e-9), strict=True))

    def _rivals(self, ranking: list[int], keyframes: Mapping[int, Keyframe], scene: Scene) -> None:
        """Drop the keyframes that show nowhere, and try another if anything is amiss."""
        lead, options = self.lead, self._options
        slight, urgent = options.amiss
        amiss = sum(
            float((share * np.maximum(f.judge.torn, self._bare(f))).mean())
            for f, share in self.shares.items()
        )
        amiss += any(figure.turn > options.turned for figure in lead.figures) * urgent / 2
        self.shares = {
            f: s for f, s in self.shares.items() if f is lead or s.mean() > options.least_share
        }
        followed = {follower.keyframe.number for follower in self.shares}
        others = [number for number in ranking if number not in followed]
        if (
            not others
            or len(followed) >= self._options.most_followed
            or (amiss < slight and ranking[0] in followed)
        ):
            return
        # The likest comes up every other time, and the rest in turn.
        turn = self._count // self._options.rival_beat
        number = others[0 if turn % 2 or amiss < slight else turn // 2 % len(others)]
        if self._take_up(keyframes[number], scene).study is None or amiss > urgent:
            self._redetector.hurry()

    def _take_up(self, keyframe: Keyframe, scene: Scene) -> Follower:
        follower = self._follower(keyframe, scene)
        follower.repaint(keyframe)
        follower.rest()
        self.shares[follower] = np.full(scene.shape, float(not self.shares), np.float32)
        return follower

    def follow(
        self, scene: Scene, keyframes: Mapping[int, Keyframe], live: bool, likeness: float = 1.0
    ) -> None:
        """Bring the fields into this frame. Unless `live`, they never depend on timing.

        `likeness` runs from the painted faces' own proportions at 0, to the sitters' at 1.
        """
        frame = scene.picture
        self.scene, self._count = scene, self._count + 1
        self._forget(keyframes, scene)
        ranking = self._likeness.rank(frame, keyframes)
        own = (
            None
            if live
            else next((n for n in ranking[:8] if _same(keyframes[n].frame, frame)), None)
        )
        self.anew = scene.cut or own is not None or not self.shares
        complete = own is not None and keyframes[own].finished
        if own is not None:
            ranking = [own] if complete else [own, *(n for n in ranking if n != own)]
        if self.anew:
            self.shares = {}
            scene.forget_flow()
            for number in ranking[: self._options.most_followed]:
                self._take_up(keyframes[number], scene)
        elif len(keyframes) > 1 and self._count % self._options.rival_beat == 0:
            self._rivals(ranking, keyframes, scene)
        followers = list(self.shares)
        for follower in followers:
            follower.meet_people(scene, live)
            follower.carry(scene)
            if self.anew or not follower.people:
                follower.pose_people(scene, self.anew, likeness)
        if complete:
            self._redetector.put_off()
        else:
            self._redetector.step(scene, followers, self.anew, live)
        for follower in followers:
            if follower.room_rests(scene) and not self.anew and self._count % RESTING_BEAT:
                continue
            for _ in range(3 if self.anew and own is None else 1):
                follower.correct(scene, far=self.anew or self._count % FAR_BEAT == 0)
            for layer in follower.layers:
                layer.settle(scene, at_once=self.anew)
        for follower in followers:
            follower.pose_people(scene, False, likeness)

    def judge(self, strictness: float = 1.0) -> None:
        """After `follow`: find the tears, and share the cells out. The fields stay as they are."""
        assert self.scene
        for follower in self.shares:
            follower.find_tears(self.scene, strictness, self.anew)
        if len(self.shares) > 1:
            self._choose(self.scene, self.anew)
        else:
            self.shares = {self.lead: np.ones(self.scene.shape, np.float32)}


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    return np.array_equal(a[::16, ::16], b[::16, ::16]) and np.array_equal(a, b)
