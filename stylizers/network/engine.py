"""The network alone, with auxiliary layers and a temporal filter against flicker."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import cv2
import numpy as np

from ...analysis.analyst import Analyst
from ...media.paintings.alpha import blend
from ...media.paintings.keyframes import Keyframe, photos_of
from ...media.pictures.images import shrink, size_of
from ...media.pictures.rects import on_strides, rect_where
from ...scheduling.scheduler import WAITING, Scheduler
from ...synthesis.motion.temporal import CausalFilter, filter_between
from ...tracking.poses import Tracked
from ...tracking.recognising import MODELS
from ...tracking.scene import Scene, grid_for
from ...tracking.scenes import Scenes
from ...tracking.tracker import Tracker, wanted_by
from ...unet.auxiliary import GAUSSIANS, PAINTING
from ...unet.drafts import on_video
from ..live.warm_up import warm_up
from ..style import Needs, Painted, Style
from .layers import AuxiliaryLayers

if TYPE_CHECKING:
    from ...unet.inference import Network

LAYERS = GAUSSIANS, PAINTING
CONTEXT = 12
"""Pixels that the network sees around a tear."""


class Inputs(NamedTuple):
    """All that the network needs for one frame, so that any machine can paint it."""

    frame: np.ndarray
    small: np.ndarray
    calm: np.ndarray
    layers: dict[str, np.ndarray] | None = None
    torn: np.ndarray | None = None
    """uint8 at the small size: 255 where the layers are not to be believed, for such weights."""

    def painted_by(self, network: "Network") -> np.ndarray:
        draft, torn = network.draft(self.calm, self.layers), self.torn
        # Weights that never learnt to complete would paint a rim around a hole in their layers.
        if torn is not None and (rect := rect_where(torn, size_of(torn), CONTEXT)):
            rect = on_strides(rect, size_of(torn))
            alone = network.draft(self.calm[rect])
            draft.paint[rect] = blend(alone.paint, draft.paint[rect], torn[rect])
        return on_video(draft.enlarged(self.frame, self.small), self.frame)


class NetworkEngine:
    def __init__(
        self, auxiliary: bool = True, denoise: bool = True, scheduler: Scheduler = WAITING
    ) -> None:
        self.needs = Needs(trainer=True, layers=LAYERS * auxiliary, recognition=auxiliary)
        self.reach, self._filter = int(denoise), CausalFilter()
        self._scenes = Scenes(scheduler)
        self._analyst = Analyst(scheduler, finds_things=False, rigs_things=True)
        self._tracker = Tracker(MODELS, scheduler)
        self._layers = AuxiliaryLayers()

    def compile(self, scrap: Keyframe) -> None:
        filter_between(scrap.frame, [scrap.frame])
        warm_up(scrap)

    def track(self, frame: np.ndarray, style: Style) -> tuple[Scene, Tracked] | None:
        """None if there is nothing to follow."""
        if not (self.needs.layers and (keyframes := style.keyframes)):
            return None
        targets = self._analyst.assets(keyframes, None, grid_for(size_of(frame))).targets
        scene = self._scenes.next(frame, wanted_by(targets), photos_of(keyframes))
        tracked = self._tracker.follow(scene, targets)
        return tracked and (scene, tracked)

    def inputs(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None
    ) -> Inputs:
        assert style.network
        size = style.network.preset.working_size(size_of(frame))
        calm = small = np.require(shrink(frame, size), requirements=["C", "W"])
        followed = self.track(frame, style)
        if followed and followed[0].picture is not frame:  # Its neighbours have other bands.
            calm = followed[0].at(size)
        elif neighbours is not None:
            calm = filter_between(small, [shrink(other, size) for other in neighbours])
        elif self.reach:
            calm, _ = self._filter(small)
        if not followed:
            return Inputs(frame, small, calm)
        (scene, tracked), network = followed, style.network
        if not network.preset.published:
            calm = tracked.lead.relit(calm)
        if not network.layers:
            return Inputs(frame, small, calm)
        torn = cv2.resize(cv2.convertScaleAbs(tracked.torn, alpha=255), size)
        layers = self._layers.draw(network.layers, scene, tracked, self._analyst.last, size)
        if network.preset.published:
            return Inputs(frame, small, calm, layers)
        return Inputs(frame, small, calm, layers, torn)

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if style.network is None:
            return Painted(frame)
        return Painted(
            self.inputs(frame, style, neighbours).painted_by(style.network), style.learnt
        )
