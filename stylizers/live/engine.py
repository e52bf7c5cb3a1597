"""The live engine, from a frame to its picture: bend first, and tear last."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, shrink, size_of, within
from ...synthesis.masks import where
from ...synthesis.motion.parts import enlarged_part, part_where
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.blending import over
from ...synthesis.strokes.recolouring import recolour
from ..bending.bending import Bending, compile_bending
from ..bending.shelf import Shelf, places_in, sources_of
from ..concurrency.relay import Stages, at_once
from ..drafting.carrying import CarriedDraft
from ..drafting.guide import Guide
from ..rig.likeness import cast_roles
from ..style import BOIL_HOLD, Controls, Needs, Painted, Style
from ..tracking.literalness import LITERAL
from ..tracking.models import TrackingModels
from ..tracking.options import DEFAULTS, TrackingOptions
from ..tracking.overlay import tracking_of
from ..tracking.registration import Reframing
from ..tracking.scene import Scene, Scenes
from ..tracking.tracker import Tracker
from ..unet.auxiliary import EVERY_LAYER
from .coverage import coverage_of_tears
from .mending import Mending
from .parameters import StrokeParameters, parameters_for, proportions, strictness
from .shading import shade

FAINT = 0.02
"""A tear that shows less than this is not mended."""


def _working_size(scene: Scene, style: Style) -> Size:
    frame, small = style.size or size_of(scene.picture), size_of(scene.small)
    size = frame if style.detail == 1 else within(frame, 16 * small[0] * small[1])
    return max(size[0], scene.grid[0]), max(size[1], scene.grid[1])


def _with_newest_paint(style: Style, newest: Mapping[int, Keyframe], moment: Tracker) -> Style:
    keyframes = {
        number: new if (new := newest.get(number)) and new.frame is old.frame else old
        for number, old in style.keyframes.items()
    }
    for follower in moment.shares:
        follower.keyframe = keyframes[follower.keyframe.number]
    return replace(style, keyframes=keyframes)


class LiveEngine:
    reach = 0
    needs = Needs(
        ("stroke_size", "faithfulness", "boil"),
        trainer=True,
        layers=EVERY_LAYER,
        recognition=True,
        adapts=True,
    )

    def __init__(
        self, models: TrackingModels | None = None, options: TrackingOptions = DEFAULTS
    ) -> None:
        models = models or TrackingModels()
        self._scenes, self._count = Scenes(find_models=models.people, options=options), 0
        self.tracker, self.mending, self._guide = Tracker(models, options), Mending(), Guide()
        self._bending, self._reframing = Bending(), Reframing()
        self._draft: CarriedDraft | None = None
        self._layers: tuple[np.ndarray, np.ndarray, np.ndarray] | None = None
        """The guide, the coverage and the opacity of the tears. Only the torn part is kept up."""

    def compile(self, scrap: Keyframe) -> None:
        compile_bending(scrap)
        cast_roles(np.zeros((1, 1)), 0)
        paint = np.dstack([scrap.painting, scrap.mask])
        recolour(scrap.frame, paint, paint, 0 * scrap.mask)
        sources, parameters, mending = (
            sources_of(paint, scrap.mask, 1),
            parameters_for(Controls(), 1),
            Mending(),
        )
        still = np.zeros((*scrap.mask.shape, 2), np.float32)
        mending.choose(still, scrap.mask, scrap.frame, sources, places_in(sources), parameters)
        mending.draw(
            paint, sources, scrap.frame, scrap.mask, scrap.mask, parameters, np.s_[0:32, 0:32]
        )
        steadied(scrap.frame, scrap.frame)

    def _wobble(self, grid: Size, cells: float) -> np.ndarray | None:
        """A smooth random field, which changes every few frames."""
        if not cells:
            return None
        rng = np.random.default_rng(self._count // BOIL_HOLD)
        noise = rng.normal(0, 0.7 * cells, (grid[1] // 5, grid[0] // 5, 2))
        return cv2.resize(noise.astype(np.float32), grid)

    def _mend(
        self,
        paint: np.ndarray,
        tracker: Tracker,
        scene: Scene,
        shelf: Shelf,
        style: Style,
        parameters: StrokeParameters,
    ) -> None:
        opened = tracker.opened
        torn = where(cv2.resize(opened, scene.grid) > FAINT)
        if tracker.anew or not torn.any():
            self.mending.clear()
            self._draft = None
        # Chunks beside a tear are searched too, so the guide reaches past it.
        rim = round(1.5 * parameters.spacing / shelf.scale / 2) + 2
        if not (part := part_where(torn, shelf.size, rim)):
            return
        opened = cv2.convertScaleAbs(opened, alpha=255)
        if not (draft := self._draft and self._draft.in_next(scene.coarse, scene.flow, torn)):
            draft = self._guide.draft(tracker, self._bending, paint, opened, style)
            self._draft = CarriedDraft(draft, scene.coarse, torn)
        colours, guessed = draft
        under = cv2.extractChannel(shrink(paint, scene.grid), 3)
        smalls = colours, coverage_of_tears(guessed, under, torn, tracker, style), opened
        if not self._layers or size_of(self._layers[0]) != shelf.size:
            guide = cv2.resize(colours, shelf.size)
            self._layers = guide, guide[..., 0].copy(), guide[..., 0].copy()
        for layer, small in zip(self._layers, smalls, strict=True):
            layer[part] = 255 if small.min() == 255 else enlarged_part(small, shelf.size, part)
        self.mending.choose(
            scene.flow, torn, self._layers[0], shelf.sources, shelf.places, parameters
        )
        torn_part = part_where(torn, shelf.size) or part
        self.mending.draw(paint, shelf.sources, *self._layers, parameters, torn_part)

    def _paint(self, tracker: Tracker, scene: Scene, style: Style, live: bool) -> Painted:
        frame, self._count = scene.picture, self._count + 1
        self._guide.see(scene.small)
        size = _working_size(scene, style)
        shelf, emptied = self._bending.stock(tracker, style, size, live)
        self.mending.forget(emptied)
        parameters = parameters_for(style.controls, shelf.scale, tracker.lead.literal < LITERAL)
        wobble = self._wobble(scene.grid, parameters.boil / shelf.scale / 2)
        paint = self._bending.draw(tracker, wobble)
        self._guide.model(tracker, self._bending, paint, style)
        self._mend(paint, tracker, scene, shelf, style, parameters)
        shade(
            paint, scene.small if tracker.anew else self._guide.calm, tracker, parameters.likeness
        )
        picture, uncovered = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), tracker.torn > 0.5
        if not shelf.opaque:
            opacity = cv2.extractChannel(paint, 3)
            video = shrink(frame, size) if size[0] < frame.shape[1] else cv2.resize(frame, size)
            over(picture, video, cv2.bitwise_not(opacity))
            uncovered |= cv2.resize(opacity, scene.grid) < 128
        revision = max(key.revision for key in style.keyframes.values())
        return Painted(
            resize(picture, style.size or size_of(frame)),
            revision,
            where(uncovered),
            tracking_of(tracker),
        )

    def stages(self, frame: np.ndarray, style: Style, live: bool) -> Stages[Painted]:
        """Measure the flow, follow the keyframes, and paint. Each has its own state."""
        if not style.keyframes:
            return Painted(frame)
        frame, keyframes = self._reframing(frame, style.keyframes)
        given, style = style, replace(style, keyframes=keyframes)
        scene = self._scenes.next(frame, style.detail, self.tracker.needs_people(style.keyframes))
        yield
        self.tracker.follow(scene, style.keyframes, live, proportions(style.controls))
        self.tracker.judge(strictness(style.controls))
        moment = self.tracker.moment()
        yield
        if given.newest and keyframes is given.keyframes:
            style = _with_newest_paint(style, given.newest(), moment)
        return self._paint(moment, scene, style, live)

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        return at_once(self.stages(frame, style, live=neighbours is None))
