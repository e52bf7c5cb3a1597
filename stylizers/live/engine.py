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

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, size_of
from ...tracking.casts import Casts
from ...tracking.models import TrackingModels
from ...tracking.options import DEFAULTS, TrackingOptions
from ...tracking.overlay import tracking_of
from ...tracking.poses import Tracked
from ...tracking.scene import Scene, Scenes, grid_for
from ...tracking.tracker import Tracker
from ..concurrency.relay import Stages, at_once
from ..cutouts.compositor import Compositor
from ..features.drawing import cells_under, draw_feature
from ..features.faces import Faces
from ..features.jaws import with_jaws
from ..recognising import MODELS
from ..style import BOIL_HOLD, Needs, Painted, Style
from ..things.drawing import lay_on
from ..things.dresser import Dresser, wanted_for
from ..things.keeper import ThingKeeper, paintings_of
from ..things.splitting import Split
from ..things.thing import Sprite
from ..trust.keeper import Judgement, TrustKeeper, holding
from ..trust.measuring import Trust
from ..unet.auxiliary import GAUSSIANS
from ..unet.registration import Reframing
from .coverage import cover_fresh_paint, on_the_video
from .cut_figures import is_cut_out, to_outline
from .drafting import Draft, Drafter, with_new_things
from .fineness import LIVE, Fineness
from .pieces import Pieces
from .shading import shade
from .sketching import FAINT, Sketch, Sketcher
from .sources import SourceKeeper
from .staging import Stager
from .waking import Waker
from .warm_up import warm_up

BOIL_CELLS = 0.5
"""How far paint trembles at the most."""


class Paint(NamedTuple):
    rgba: np.ndarray
    guessed: np.ndarray
    """For each cell: the share of fresh paint that the network is not trusted with."""
    tracked: Tracked


class Layers(NamedTuple):
    paint: Paint | None
    """None if the things are all that has been painted."""
    things: list[Sprite]
    opaque: bool
    revision: int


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
        self, models: TrackingModels = MODELS, options: TrackingOptions = DEFAULTS,
        gaussians: bool = True, things: bool = True, fineness: Fineness = LIVE,
    ) -> None:  # fmt: skip
        self.needs = Needs(
            ("stroke_size", "faithfulness", "boil"), trainer=True, live=True,
            layers=(GAUSSIANS,) * gaussians, recognition=True, adapts=True,
        )  # fmt: skip
        self._reframing = Reframing()
        self._casts = Casts(models.people, options)
        self.things = ThingKeeper(self._casts, finds=things)
        self.trust = TrustKeeper()
        self._scenes = Scenes(models.people, options)
        self.compositor = Compositor()
        self.tracker = Tracker(models, self._casts, options, self.compositor.can_draw)
        self._stager = Stager(self._casts)
        self._sketcher = Sketcher(self._stager)
        self._drafter = Drafter()
        self._sources = SourceKeeper(fineness)
        self.pieces = Pieces(fineness)
        self._faces = Faces(self._casts, options.rig)
        self._waker = Waker(models.people, options.rig)
        self._dresser = Dresser()
        self._splits: dict[int, Split] = {}
        self._count = 0

    def compile(self, scrap: Keyframe) -> None:
        warm_up(scrap)

    def lessons(self, keyframes: Mapping[int, Keyframe]) -> dict[int, Keyframe]:
        """For a trainer: the keyframes without the doodles that the last frame had."""
        splits, lessons = self._splits, dict(keyframes)
        for number, key in keyframes.items():
            if not key.finished and (split := splits.get(number)) and split.things:
                del lessons[number]
                lessons |= paintings_of({number: split})
        return lessons

    def _paint(
        self, scene: Scene, tracked: Tracked, sketch: Sketch | None, judged: Judgement,
        keyframes: Mapping[int, Keyframe], style: Style, wobble: np.ndarray | None, live: bool,
    ) -> Paint:  # fmt: skip
        (painter, trusts), controls = judged, style.controls
        size = style.drawn_size(size_of(scene.picture), scene.grid)
        self.compositor.dress(tracked, keyframes, size, live)
        draft = self._drafter.draft(
            scene, tracked, sketch, self.compositor, painter, trusts, controls
        )
        features, jaws = self._faces.pose(scene, tracked, trusts, draft and draft.fresh)
        if draft and jaws:
            draft = draft._replace(guide=with_jaws(draft.guide, jaws, size_of(scene.small)))
        if draft and features and not tracked.lead.figures:
            draft = draft._replace(
                fresh=np.maximum(draft.fresh, cells_under(features, scene.shape))
            )
        paint = self.compositor.draw(tracked, scene, wobble, draft.hidden if draft else None)
        shade(paint, scene, tracked, controls.faithfulness)
        if tracked.own and wobble is None:
            paint, draft = self.compositor.puppets[tracked.lead.number].paint.copy(), None
        guessed = np.zeros(scene.shape, np.float32)
        if draft and draft.fresh.max() > FAINT:
            guessed = self._paint_afresh(
                paint, draft, scene, tracked, trusts, keyframes, style, wobble, live
            )
        else:
            self.pieces.rest()
        for feature in features:
            painting = self.compositor.painting(
                keyframes[feature.number], size, size_of(scene.small)
            )
            draw_feature(paint, painting, feature, size_of(scene.small))
        return Paint(paint, guessed, tracked)

    def _paint_afresh(
        self, paint: np.ndarray, draft: Draft, scene: Scene, tracked: Tracked,
        trusts: Mapping[int, Trust], keyframes: Mapping[int, Keyframe], style: Style,
        wobble: np.ndarray | None, live: bool,
    ) -> np.ndarray:  # fmt: skip
        """Returns the share of each cell that is `guessed`."""
        draft = self._drafter.underpainted(draft, scene, tracked, paint)
        draft = with_new_things(draft, scene, tracked.lead)
        guessed = draft.fresh * (1 - draft.trust)
        if not all(key.finished for key in keyframes.values()):
            key = keyframes[tracked.lead.number]
            if is_cut_out(key.mask, tracked):
                draft = to_outline(paint, draft, scene, key)
            else:
                cover_fresh_paint(paint, draft, tracked)
        _, fullest = max((keyframes[p.number].painted_share, p.number) for p in tracked.poses)
        painting = self.compositor.puppets[fullest].paint
        guide = size_of(draft.guide)
        source = self._sources.source(
            keyframes[fullest], painting, trusts[fullest], guide, live, style.thrift
        )
        self.pieces.lay(paint, draft, source, tracked, style.controls.stroke_size, wobble)
        return guessed

    def paint(self, frame: np.ndarray, style: Style, live: bool) -> Stages[Layers]:
        """Look, follow, and paint. Each stage has its own state, and may have its own thread."""
        controls, grid = style.controls, grid_for(size_of(frame))
        splits, judged = self.things.judge(style, self.trust, grid, live)
        self._splits = splits
        paintings, held = paintings_of(splits), self.trust.held
        people = self.tracker.wanted(paintings, held, grid, live) | wanted_for(splits)
        people |= self._waker.wanted(paintings, live) | self._faces.wanted(
            paintings, self.trust.shown, grid, live
        )
        people |= self._stager.wanted(paintings, grid, live)
        scene = self._scenes.next(frame, people, live, style.thrift)
        yield

        tracked = self.tracker.follow(
            scene, paintings, held, live, controls.strictness, controls.proportions
        )
        sketch = self._sketcher.sketch(scene, tracked, *judged) if tracked and judged else None
        yield

        self._count += 1
        self._sources.tick()
        splits = self.things.split(style.newest_keyframes(), grid, live)
        newest = {number: splits[number].painting or key for number, key in paintings.items()}
        paint, wobble = None, _wobble(grid, controls.boil, self._count)
        if tracked and judged:
            trusts = {n: holding(judged[1][n], paintings[n], key) for n, key in newest.items()}
            judged = judged[0], trusts
            paint = self._paint(scene, tracked, sketch, judged, newest, style, wobble, live)
            self._waker.open_eyes(paint.rgba, scene, tracked)
        things = self._dresser.dress(scene, splits, style.size or size_of(frame), wobble)
        opaque = bool(paint) and all(key.opaque for key in newest.values())
        return Layers(paint, things, opaque, max(split.key.revision for split in splits.values()))

    def stages(self, frame: np.ndarray, style: Style, live: bool) -> Stages[Painted]:
        self._casts.keep_only({*style.keyframes, style.upcoming and style.upcoming.number})
        if style.upcoming and style.upcoming.number not in style.keyframes:
            self._casts.of(style.upcoming, grid_for(size_of(frame)), wait=False)
        if not style.keyframes:
            return Painted(frame)
        frame, keyframes = self._reframing(frame, style.keyframes)
        style, size = replace(style, keyframes=keyframes), style.size or size_of(frame)
        paint, things, opaque, revision = yield from self.paint(frame, style, live)
        if paint:
            tracked, tracking = paint.tracked, tracking_of(paint.tracked)
            picture, uncovered = on_the_video(paint.rgba, None if opaque else frame, tracked.torn)
            picture = resize(picture, size)
        else:
            picture, tracking = cv2.resize(frame, size), None
            uncovered = np.full(grid_for(size_of(frame))[::-1], 255, np.uint8)
        lay_on(picture, things)
        return Painted(picture, revision, uncovered, tracking, paint and paint.rgba)

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        return at_once(self.stages(frame, style, live=neighbours is None))
