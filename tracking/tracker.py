"""Following several keyframes at once, and choosing for each region the one that shows it best."""

from collections.abc import Mapping

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import shrink
from ..scheduling.scheduler import Scheduler
from ..synthesis.levels import box
from ..synthesis.motion.flow import warp
from .follower import Follower, Target
from .layered import Layered
from .models import TrackingModels
from .options import DEFAULTS, TrackingOptions
from .people.options import Wanted
from .poses import KeyPose, Tracked
from .ranking import Ranking
from .redetection import Redetector
from .scene import Scene


def _same(a: np.ndarray, b: np.ndarray) -> bool:
    return np.array_equal(a[::16, ::16], b[::16, ::16]) and np.array_equal(a, b)


def _bare(follower: Follower) -> np.ndarray | float:
    """From 0 to 1: where the frame gets no paint from it."""
    if follower.keyframe.opaque:
        return 0.0
    mask = shrink(follower.keyframe.mask, follower.key.grid) / np.float32(255)
    return 1 - follower.motion.painted(mask)


def wanted_by(targets: Mapping[int, Target]) -> Wanted:
    rigged = any(each.rig or (each.peopled and not each.settled) for each in targets.values())
    return Wanted.ALL if rigged else Wanted.NOTHING


class Tracker:
    def __init__(
        self, models: TrackingModels, scheduler: Scheduler, options: TrackingOptions = DEFAULTS
    ) -> None:
        self._ranking = Ranking()
        self._options = options.choice
        self._exact = scheduler.waits
        """Whether a frame can be a keyframe's very photo."""
        self._redetector = Redetector(models.dinov2, scheduler)
        self._known: dict[int, Follower] = {}
        self._shares: dict[Follower, np.ndarray] = {}
        """Those being followed, each with its share of every cell."""
        self._poses: dict[Follower, KeyPose] = {}
        self._count = 0

    def wait(self) -> None:
        """Until no look is under way."""
        self._redetector.wait()

    def _forget(self, keyframes: Mapping[int, Keyframe], scene: Scene) -> None:
        self._known = {
            number: follower
            for number, follower in self._known.items()
            if number in keyframes
            and keyframes[number].frame is follower.keyframe.frame
            and follower.key.grid == scene.grid
        }
        self._shares = {f: s for f, s in self._shares.items() if f in self._known.values()}

    def _take_up(self, keyframe: Keyframe, scene: Scene) -> Follower:
        known = dict(self._known)
        follower = known.pop(keyframe.number, None) or Follower(keyframe, scene.grid, scene.options)
        for number in list(known)[: 1 - 4 * self._options.most_followed]:
            if known[number] not in self._shares:
                del known[number]
        self._known = known | {keyframe.number: follower}
        follower.restart()
        self._shares[follower] = np.full(scene.shape, float(not self._shares), np.float32)
        return follower

    def _try_rival(
        self, ranking: list[int], keyframes: Mapping[int, Keyframe], scene: Scene
    ) -> None:
        """Drop the keyframes that show nowhere, and try another if anything is amiss."""
        options, lead = self._options, next(iter(self._shares))
        slight, urgent = options.amiss
        amiss = sum(
            float((share * np.maximum(self._poses[f].torn, _bare(f))).mean())
            for f, share in self._shares.items()
        )
        if any(figure.turn > options.turned for figure, _ in self._poses[lead].figures):
            amiss += urgent / 2
        self._shares = {
            f: s for f, s in self._shares.items() if f is lead or s.mean() > options.least_share
        }
        followed = {follower.keyframe.number for follower in self._shares}
        others = [number for number in ranking if number not in followed]
        content = amiss < slight and ranking[0] in followed
        if others and len(followed) < options.most_followed and not content:
            # The likest comes up every other time, and the rest in turn.
            turn = self._count // options.rival_beat
            number = others[0 if turn % 2 or amiss < slight else turn // 2 % len(others)]
            if number not in self._known or amiss > urgent:
                self._redetector.hurry()
            self._take_up(keyframes[number], scene)

    def _share_out(self, scene: Scene, at_once: bool) -> None:
        """Each cell goes to the keyframe that costs least there. Paint beats bare paper."""
        followers, options = list(self._shares), self._options
        if len(followers) == 1:
            self._shares = {followers[0]: np.ones(scene.shape, np.float32)}
            return
        had = np.array([warp(share, scene.flow) for share in self._shares.values()])
        costs = [self._poses[f].cost + options.bare_cost * _bare(f) for f in followers]
        costs = [
            box(box(cost, 9), 9) - options.loyalty * box(s, 15)
            for cost, s in zip(costs, had, strict=True)
        ]
        best = cv2.medianBlur(np.argmin(costs, axis=0).astype(np.uint8), 9)
        goals = np.array([box((best == i).view(np.uint8), 3) for i in range(len(followers))])
        shares = goals if at_once else had + (goals - had).clip(-options.switch, options.switch)
        shares = zip(followers, shares / (shares.sum(axis=0) + 1e-9), strict=True)
        self._shares = dict(sorted(shares, key=lambda pair: -pair[1].sum()))

    def follow(
        self, scene: Scene, targets: Mapping[int, Target],
        strictness: float = 1.0, likeness: float = 1.0,
    ) -> Tracked | None:  # fmt: skip
        """None without any keyframes.

        `strictness` is how readily paint tears. `likeness` runs from the painted faces' own
        proportions at 0, to the sitters' at 1.
        """
        self._count += 1
        keyframes = {number: target.keyframe for number, target in targets.items()}
        self._forget(keyframes, scene)
        if not keyframes:
            self._poses = {}
            return None
        ranking = self._ranking.rank(scene.picture, keyframes)
        same = (n for n in ranking[:8] if self._exact and _same(keyframes[n].frame, scene.picture))
        own = next(same, None)
        complete = own is not None and keyframes[own].finished
        if own is not None:
            ranking = [own] if complete else [own, *(n for n in ranking if n != own)]
        if anew := scene.cut or own is not None or not self._shares:
            self._shares = {}
            scene.forget_flow()
            for number in ranking[: self._options.most_followed]:
                self._take_up(keyframes[number], scene)
        elif len(keyframes) > 1 and self._count % self._options.rival_beat == 0:
            self._try_rival(ranking, keyframes, scene)
        for follower in self._shares:
            follower.prepare(scene, targets[follower.keyframe.number])
        layered = [each.motion for each in self._shares if isinstance(each.motion, Layered)]
        for each in layered:
            each.carry(scene, likeness)
        if complete:
            self._redetector.put_off()
        elif layered:
            self._redetector.step(scene, layered, all(not each.age for each in layered))
        self._poses = {
            f: f.pose(scene, strictness, likeness, own is not None) for f in self._shares
        }
        self._share_out(scene, anew)
        poses = [self._poses[follower] for follower in self._shares]
        return Tracked(poses, list(self._shares.values()), scene.flow, anew, complete)
