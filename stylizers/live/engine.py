"""The live engine. A frame's whole path is here, from top to bottom.

    picture = carried(painting), where that fits
              pieces(painting, guide=network(frame)), where it does not

So all that is shown is the painter's own. Eyes, brows and lips are carried by the face mesh, over
both. Things that the painter added are taken off first, and drawn over it all.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...analysis.analyst import Analyst, Assets, paintings_of
from ...analysis.pieces.fineness import LIVE, Fineness
from ...analysis.setting import Setting
from ...compositing.things import sprites_of
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, size_of
from ...rendering.draw_list import Drawing, DrawList
from ...scheduling.relay import Stages, at_once
from ...scheduling.scheduler import WAITING, Scheduler
from ...tracking.anchors.hooks import Anchors
from ...tracking.anchors.tracker import ThingTracker, wanted_for
from ...tracking.models import TrackingModels
from ...tracking.options import DEFAULTS, TrackingOptions
from ...tracking.overlay import Tracking
from ...tracking.people.options import Wanted
from ...tracking.poses import Tracked
from ...tracking.recognising import MODELS
from ...tracking.scene import Scene, grid_for
from ...tracking.scenes import Scenes
from ...tracking.tracker import Tracker, wanted_by
from ...unet.auxiliary import GAUSSIANS
from ...unet.registration import Reframing
from ..style import BOIL_HOLD, Needs, Painted, Style
from .composing import Composer, Paint, faces_worth_following, trusts_of
from .open_eyes import sleepers_in
from .sketching import Sketcher
from .warm_up import warm_up

BOIL_CELLS = 0.5
"""How far paint trembles at the most."""


class Plan(NamedTuple):
    """What is made of a frame that is tracked."""

    draw_list: DrawList
    assets: Assets
    tracked: Tracked | None
    """None if the things are all that has been painted."""
    guessed: np.ndarray
    uncovered: np.ndarray
    mobile: np.ndarray
    premature: bool
    """These four are as in `Paint`."""


def _wobble(grid: Size, boil: float, count: int) -> np.ndarray | None:
    """A smooth random field, which changes every few frames."""
    if not boil:
        return None
    rng = np.random.default_rng(count // BOIL_HOLD)
    noise = rng.normal(0, BOIL_CELLS * boil, (grid[1] // 5, grid[0] // 5, 2))
    return cv2.resize(noise.astype(np.float32), grid)


def _setting_of(assets: Assets) -> Setting | None:
    """Among several keyframes, a visitor or a room may have its own."""
    only = next(iter(assets.paintings.values())) if len(assets.paintings) == 1 else None
    return only.analysis.setting(only.verdict) if only and only.verdict else None


class LiveEngine:
    reach = 0

    def __init__(
        self, scheduler: Scheduler = WAITING, models: TrackingModels = MODELS,
        options: TrackingOptions = DEFAULTS, gaussians: bool = True, things: bool = True,
        fineness: Fineness = LIVE,
    ) -> None:  # fmt: skip
        self.needs = Needs(
            ("stroke_size", "faithfulness", "boil"), trainer=True, live=True,
            layers=(GAUSSIANS,) * gaussians, recognition=True, adapts=True,
        )  # fmt: skip
        self._options = options
        self._reframing = Reframing()
        self.analyst = Analyst(scheduler, models, options, finds_things=things)
        self._scenes = Scenes(scheduler, models.people, options)
        self.tracker = Tracker(models, scheduler, options)
        self._things = ThingTracker()
        self._sketcher = Sketcher(fineness.steadied)
        self.composer = Composer(fineness, options.rig)
        self._wanted: Wanted | None = None
        """Of the people, by the last frame that was tracked. None if it must not be carried."""
        self._drawn: tuple[Plan, Drawing, Painted] | None = None
        """From that frame."""
        self._count = 0

    def compile(self, scrap: Keyframe) -> None:
        warm_up(scrap)

    def lessons(self, keyframes: Mapping[int, Keyframe]) -> dict[int, Keyframe]:
        """For a trainer: the keyframes without the doodles that the last frame had."""
        splits, lessons = self.analyst.last.splits, dict(keyframes)
        for number, key in keyframes.items():
            if not key.finished and (split := splits.get(number)) and split.things:
                del lessons[number]
                lessons |= paintings_of({number: split})
        return lessons

    def _people_wanted(
        self, assets: Assets, things: Mapping[int, Anchors], setting: Setting | None
    ) -> Wanted:
        wanted = wanted_by(assets.targets) | wanted_for(things)
        if faces_worth_following(assets) or sleepers_in(assets, self._options.rig):
            wanted |= Wanted.FACES | Wanted.EYES
        return wanted | self._sketcher.stager.wanted if setting else wanted

    def plan(self, frame: np.ndarray, style: Style) -> Stages[Plan]:
        """Look, follow, and compose. Each stage has its own state, and may have its own thread."""
        return self._plan(self._scenes.moved(frame, 1), style)

    def _plan(self, scene: Scene, style: Style) -> Stages[Plan]:
        controls = style.controls
        size = style.drawn_size(size_of(scene.picture), scene.grid)
        assets = self.analyst.assets(style.keyframes, style.network, scene.grid, style.upcoming)
        things = {number: split.anchors for number, split in assets.splits.items()}
        setting = _setting_of(assets)
        self._wanted = self._people_wanted(assets, things, setting)
        self._scenes.find_people(scene, self._wanted)
        wobble = _wobble(scene.grid, controls.boil, self._count)
        yield

        scene.catch_up_crowd()
        strictness, proportions = controls.strictness, controls.proportions
        tracked = self.tracker.follow(scene, assets.targets, strictness, proportions)
        posed = self._things.follow(scene, things)
        sketch = None
        if tracked and assets.painter and (trusts := trusts_of(assets, tracked)):
            sketch = self._sketcher.sketch(scene, tracked, assets.painter, trusts, setting)
        yield

        assets = assets.with_strokes_of(style.newest())
        self.composer.compositor.prepare(tracked, assets, size)
        self.composer.compositor.lay_late_strokes(assets)
        none = np.zeros(scene.shape, np.float32)
        paint = Paint([], none, np.full(scene.shape, 255, np.uint8), none)
        if tracked:
            paint = self.composer.paint(scene, tracked, sketch, assets, size, controls, wobble)
        opaque = all(each.painting.key.opaque for each in assets.paintings.values())
        sprites = sprites_of(assets.splits, posed, size, wobble)
        return Plan(DrawList(size, paint.items, sprites, opaque), assets, tracked, *paint[1:])

    def _carry(self, scene: Scene, wanted: Wanted, style: Style) -> Stages[Painted]:
        """The last picture that was tracked, moved along the flow."""
        self._scenes.find_people(scene, wanted)
        yield
        yield
        if not self._drawn:  # It was left plain, or its drawing failed.
            return Painted(scene.picture)
        plan, drawing, painted = self._drawn
        assets = plan.assets.with_strokes_of(style.newest())
        if assets.revision > plan.assets.revision:
            self.composer.compositor.lay_late_strokes(assets)
            drawing = plan.draw_list.draw()
            self._drawn = plan._replace(assets=assets), drawing, painted
        drawing = drawing.carried(scene.flow, plan.mobile)
        pixels = resize(drawing.picture(scene.picture), style.size or size_of(scene.picture))
        return replace(painted, pixels=pixels, revision=assets.revision, paint=drawing.paint)

    def stages(self, frame: np.ndarray, style: Style) -> Stages[Painted]:
        if not style.keyframes:
            self.analyst.assets({}, None, grid_for(size_of(frame)), style.upcoming)
            self._wanted = self._drawn = None
            return Painted(frame)
        frame, keyframes = self._reframing(frame, style.keyframes)
        size = style.size or size_of(frame)
        scene = self._scenes.moved(frame, 1 if self._wanted is None else style.stride)
        self._count += 1
        if self._wanted is not None and not scene.tracked:
            return (yield from self._carry(scene, self._wanted, style))
        plan = yield from self._plan(scene, replace(style, keyframes=keyframes))
        if plan.premature:
            self._drawn = None
            return Painted(frame)
        drawing = plan.draw_list.draw()
        painted = Painted(
            resize(drawing.picture(frame), size),
            plan.assets.revision,
            plan.uncovered,
            plan.tracked and Tracking(plan.tracked),
            drawing.paint,
        )
        self._drawn = plan, drawing, painted
        return painted

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        return at_once(self.stages(frame, style))
