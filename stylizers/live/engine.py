"""The live engine. A frame's whole path is here, from top to bottom.

    picture = carried(painting), where that fits
              pieces(painting, guide=network(frame)), where it does not

So all that is shown is the painter's own. Eyes, brows and lips are carried by the face mesh, over
both. Things that the painter added are taken off first, and drawn over it all. A guest, who is
someone else or sits elsewhere, is all pieces, before the painting's own room.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...analysis.analyst import Analyst, Assets, paintings_of
from ...analysis.pieces.fineness import LIVE, Fineness
from ...analysis.refitting import same_shape
from ...analysis.styles import StyleAnalysis
from ...compositing.backdrops import Backcloth
from ...compositing.things import sprites_of
from ...media.paintings.backdrops import PAPER
from ...media.paintings.keyframes import Keyframe, photos_of
from ...media.pictures.images import Size, resize, size_of
from ...rendering.draw_list import Drawing, DrawList
from ...scheduling.relay import Stages, at_once
from ...scheduling.scheduler import WAITING, Scheduler
from ...tracking.anchors.hooks import Anchors
from ...tracking.anchors.tracker import ThingTracker, boxes_on_the_wall, wanted_for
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
from ..style import BOIL_HOLD, Needs, Painted, Style
from .composing import Composer, Paint, faces_worth_following, no_paint, trusts_of
from .guests.painter import GuestPainter
from .guests.reception import Reception, Sitting, Visit
from .open_eyes import sleepers_in
from .projecting import Projector, projected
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
    settled: bool = True


class _Wants(NamedTuple):
    """What the last frame that was tracked needed to know of people."""

    people: Wanted
    matte: bool
    boxes: list[np.ndarray]


def _wobble(grid: Size, boil: float, count: int) -> np.ndarray | None:
    """A smooth random field, which changes every few frames."""
    if not boil:
        return None
    rng = np.random.default_rng(count // BOIL_HOLD)
    noise = rng.normal(0, BOIL_CELLS * boil, (grid[1] // 5, grid[0] // 5, 2))
    return cv2.resize(noise.astype(np.float32), grid)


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
        self._fineness = fineness
        self._own = self._analysis = StyleAnalysis(scheduler, models, options, things)
        self._scenes = Scenes(scheduler, models.people, options)
        self._projector = Projector(Scenes(scheduler, models.people, options))
        self.tracker = Tracker(models, scheduler, options)
        self._things = ThingTracker()
        self._sketcher = Sketcher(fineness.steadied)
        self.composer = Composer(fineness, options.rig)
        self._reception = Reception(self._scenes)
        self._guests: GuestPainter | None = None
        self._backcloth = Backcloth()
        self._wants: _Wants | None = None
        """None if the last frame must not be carried."""
        self._drawn: tuple[Plan, Drawing, Painted] | None = None
        """From the last frame that was tracked."""
        self._count = 0

    @property
    def analyst(self) -> Analyst:
        return self._analysis.analyst

    def compile(self, scrap: Keyframe) -> None:
        warm_up(scrap)

    def lessons(self, keyframes: Mapping[int, Keyframe]) -> dict[int, Keyframe]:
        """For a trainer: the keyframes without the doodles that the last frame had."""
        splits, lessons = self.analyst.last.splits, projected(keyframes)
        for number, key in keyframes.items():
            if not key.finished and (split := splits.get(number)) and split.things:
                del lessons[number]
                lessons |= paintings_of({number: split})
        return lessons

    def _look_for_people(
        self,
        scene: Scene,
        style: Style,
        assets: Assets,
        visit: Visit,
        things: Mapping[int, Anchors],
    ) -> None:
        guest = visit.sitting is Sitting.GUEST
        people = wanted_for(things) | (Wanted.FACES if visit.wants_faces else Wanted.NOTHING)
        people |= Wanted.NOTHING if guest else wanted_by(assets.targets)
        if guest or faces_worth_following(assets) or sleepers_in(assets, self._options.rig):
            people |= Wanted.FACES | Wanted.EYES
        matte = style.backdrop.cuts or (visit.sitting is not Sitting.OWN and bool(visit.setting))
        self._wants = _Wants(people, matte, boxes_on_the_wall(things))
        self._find_people(scene, self._wants)

    def _find_people(self, scene: Scene, wants: _Wants) -> None:
        self._scenes.find_people(scene, wants.people)
        if scene.matte is None:
            self._scenes.find_matte(scene, wants.matte, wants.boxes)

    def _paint_own(
        self, scene: Scene, style: Style, assets: Assets, size: Size, wobble: np.ndarray | None,
        worn: bool,
    ) -> Stages[tuple[Assets, Tracked | None, Paint]]:  # fmt: skip
        controls = style.controls
        strictness, proportions = controls.strictness, controls.proportions
        tracked = self.tracker.follow(scene, assets.targets, strictness, proportions)
        sketch = None
        if tracked and assets.painter and (trusts := trusts_of(assets, tracked)):
            sketch = self._sketcher.sketch(scene, tracked, assets.painter, trusts)
        yield

        assets = assets.with_strokes_of(style.newest())
        self.composer.compositor.prepare(tracked, assets, size)
        self.composer.compositor.lay_late_strokes(assets)
        if not tracked:
            return assets, None, no_paint(scene)
        paint = self.composer.paint(scene, tracked, sketch, assets, size, controls, wobble, worn)
        return assets, tracked, paint

    def _paint_guest(
        self, scene: Scene, style: Style, assets: Assets, size: Size, wobble: np.ndarray | None,
        guests: GuestPainter, visit: Visit,
    ) -> Stages[tuple[Assets, Tracked | None, Paint]]:  # fmt: skip
        self.tracker.follow(scene, {})
        assert visit.lead and assets.painter
        sketch = guests.sketch(scene, visit.lead, assets.painter, visit.setting, style.controls)
        yield

        self.composer.compositor.prepare(None, assets, size)
        paint = guests.paint(scene, sketch, visit.lead, visit.setting, size, style.controls, wobble)
        return assets, sketch.tracked, paint

    def plan(self, frame: np.ndarray, style: Style) -> Stages[Plan]:
        """Look, follow, and compose. Each stage has its own state, and may have its own thread."""
        seen, style, matte = self._projector(frame, style)
        scene = self._scenes.moved(seen, 1, photos_of(style.keyframes))
        scene.matte = matte
        return self._plan(scene, style, style.origin == "file")

    def _plan(self, scene: Scene, style: Style, foreign: bool) -> Stages[Plan]:
        analysis = self._analysis
        size = style.drawn_size(size_of(scene.picture), scene.grid)
        assets = self.analyst.assets(style.keyframes, style.network, scene.grid, style.upcoming)
        visit = self._reception.visit(scene, assets, style, foreign)
        worn = analysis.analyst.worn = visit.sitting is Sitting.WORN
        splits = assets.splits if visit.with_things else {}
        things = {number: split.anchors for number, split in splits.items()}
        self._look_for_people(scene, style, assets, visit, things)
        wobble = _wobble(scene.grid, style.controls.boil, self._count)
        if visit.sitting is Sitting.GUEST:
            guests = self._guests = self._guests or GuestPainter(self._fineness, self._options.rig)
            painting = self._paint_guest(scene, style, assets, size, wobble, guests, visit)
        else:
            self._guests = None
            painting = self._paint_own(scene, style, assets, size, wobble, worn)
        yield

        scene.catch_up_crowd()
        posed = self._things.follow(scene, things)
        assets, tracked, paint = yield from painting

        premature = paint.premature or visit.sitting is Sitting.UNKNOWN
        scenery = self._backcloth.scenery(
            style.backdrop, analysis.papers, paintings_of(assets.splits), size
        )
        sprites = sprites_of(splits, [] if premature else posed, size, wobble)
        overrun = paint.overrun if not scenery or style.backdrop.kind == PAPER else 0
        front, behind = sprites.staged(scene.matte, scenery or list(paint.room), overrun)
        opaque = all(each.painting.key.opaque for each in assets.paintings.values())
        draw_list = DrawList(size, [] if premature else paint.items, front, opaque, behind)
        settled = paint.settled and visit.settled and not premature
        return Plan(draw_list, assets, tracked, *paint[1:4], premature, settled)

    def _carry(
        self, frame: np.ndarray, scene: Scene, wants: _Wants, style: Style
    ) -> Stages[Painted]:
        """The last picture that was tracked, moved along the flow."""
        self._find_people(scene, wants)
        yield
        yield
        if not self._drawn:  # It was left plain, or its drawing failed.
            return Painted(frame, settled=False)
        plan, drawing, painted = self._drawn
        assets = plan.assets.with_strokes_of(style.newest())
        if assets.revision > plan.assets.revision:
            self.composer.compositor.lay_late_strokes(assets)
            drawing = plan.draw_list.draw()
            self._drawn = plan._replace(assets=assets), drawing, painted
        drawing = drawing.carried(scene.flow, plan.mobile, scene.matte)
        pixels = resize(drawing.picture(frame), style.size or size_of(frame))
        revision = None if painted.revision is None else assets.revision
        return replace(painted, pixels=pixels, revision=revision, paint=drawing.paint)

    def _take_up(self, style: Style) -> None:
        if (analysis := style.analysis or self._own) is not self._analysis:
            self._analysis, self._reception = analysis, Reception(self._scenes)
            self._wants = self._guests = None

    def stages(self, frame: np.ndarray, style: Style) -> Stages[Painted]:
        self._take_up(style)
        if not (style.keyframes or style.backdrop.cuts):
            self.analyst.assets({}, None, grid_for(size_of(frame)), style.upcoming)
            self._wants = self._drawn = None
            return Painted(frame)
        seen, style, matte = self._projector(frame, style)
        keyframes, foreign = style.keyframes, style.origin == "file"
        if style.origin != "footage":
            foreign |= not any(same_shape(key, size_of(frame)) for key in keyframes.values())
            keyframes = self._analysis.refitting(keyframes, size_of(frame))
        reframed, keyframes = self._analysis.reframing(seen, keyframes)
        seen = seen if self._guests else reframed
        frame = seen if matte is None else frame
        size = style.size or size_of(frame)
        stride = 1 if self._wants is None else style.stride
        scene = self._scenes.moved(seen, stride, photos_of(keyframes))
        scene.matte = matte
        self._count += 1
        if self._wants is not None and not scene.tracked:
            return (yield from self._carry(frame, scene, self._wants, style))
        plan = yield from self._plan(scene, replace(style, keyframes=keyframes), foreign)
        if plan.premature and not style.backdrop.cuts:
            self._drawn = None
            return Painted(frame, settled=False)
        drawing = plan.draw_list.draw()
        painted = Painted(
            resize(drawing.picture(frame), size),
            plan.assets.revision if keyframes and not plan.premature else None,
            plan.uncovered,
            plan.tracked and Tracking(plan.tracked),
            drawing.paint,
            plan.settled,
            clear=drawing.clear,
        )
        self._drawn = plan, drawing, painted
        return painted

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        return at_once(self.stages(frame, style))
