"""The network alone, with auxiliary layers and a temporal filter against flicker."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.parts import on_strides, part_where
from ...synthesis.motion.temporal import CausalFilter, filter_between
from ...synthesis.strokes.blending import over
from ...tracking.casts import Casts
from ...tracking.follower import Held
from ...tracking.options import DEFAULTS
from ...tracking.poses import Tracked
from ...tracking.scene import Scene, Scenes, grid_for
from ...tracking.tracker import Tracker
from ..live.warm_up import warm_up
from ..recognising import MODELS
from ..style import Needs, Painted, Style
from ..trust.keeper import TrustKeeper
from ..unet.auxiliary import GAUSSIANS, PAINTING
from ..unet.drafts import on_video
from .layers import AuxiliaryLayers

if TYPE_CHECKING:
    from ..unet.inference import Network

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
        if torn is not None and (part := part_where(torn, size_of(torn), CONTEXT)):
            part = on_strides(part, size_of(torn))
            alone = network.draft(self.calm[part])
            over(draft.paint[part], alone.paint, torn[part])
        return on_video(draft.enlarged(self.frame, self.small), self.frame)


class NetworkEngine:
    def __init__(self, auxiliary: bool = True, denoise: bool = True) -> None:
        self.needs = Needs(trainer=True, layers=LAYERS * auxiliary, recognition=auxiliary)
        self.reach, self._filter = int(denoise), CausalFilter()
        self._scenes, self._trust = Scenes(), TrustKeeper()
        self._casts = Casts(MODELS.people, DEFAULTS)
        self._tracker = Tracker(MODELS, self._casts)
        self._layers = AuxiliaryLayers()

    def compile(self, scrap: Keyframe) -> None:
        filter_between(scrap.frame, [scrap.frame])
        warm_up(scrap)

    def track(self, frame: np.ndarray, style: Style, live: bool) -> tuple[Scene, Tracked] | None:
        """None if there is nothing to follow."""
        if not (self.needs.layers and (keyframes := style.keyframes)):
            return None
        self._trust.update(keyframes, None, grid := grid_for(size_of(frame)), live)
        # It has no things of its own, so any hat needs the rig.
        held = {number: Held(each.cells) for number, each in self._trust.held.items()}
        self._casts.keep_only(keyframes)
        scene = self._scenes.next(frame, self._tracker.wanted(keyframes, held, grid, live), live)
        tracked = self._tracker.follow(scene, keyframes, held, live)
        return tracked and (scene, tracked)

    def inputs(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None
    ) -> Inputs:
        assert style.network
        size = style.network.preset.working_size(size_of(frame))
        calm = small = np.require(shrink(frame, size), requirements=["C", "W"])
        if neighbours is not None:
            calm = filter_between(small, [shrink(other, size) for other in neighbours])
        elif self.reach:
            calm, _ = self._filter(small)
        if not (followed := self.track(frame, style, live=neighbours is None)):
            return Inputs(frame, small, calm)
        (scene, tracked), network = followed, style.network
        if not network.preset.published:
            calm = cv2.transform(calm, np.diag(1 / tracked.lead.gain))
        if not network.layers:
            return Inputs(frame, small, calm)
        torn = cv2.resize(cv2.convertScaleAbs(tracked.torn, alpha=255), size)
        layers = self._layers.draw(network.layers, scene, tracked, style, torn, neighbours is None)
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
