"""The network alone, with auxiliary layers and a temporal filter against flicker."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.parts import on_strides, part_where
from ...synthesis.motion.temporal import CausalFilter, filter_between, steadied
from ...synthesis.strokes.blending import over
from ..bending.bending import Bending, compile_bending
from ..style import Needs, Painted, Style
from ..tracking.scene import Scenes
from ..tracking.tracker import Tracker
from ..unet.auxiliary import EVERY_LAYER, GAUSSIANS, NOTHING, PAINTING, painting_layer
from ..unet.drafts import finish
from ..unet.gaussians import gaussian_layer

if TYPE_CHECKING:
    from ..unet.inference import Network

CONTEXT = 12
"""Pixels that the network sees around a tear."""


class Inputs(NamedTuple):
    """All that the network needs for one frame, so that any machine can paint it."""

    frame: np.ndarray
    small: np.ndarray
    calm: np.ndarray
    layers: dict[str, np.ndarray] | None = None
    torn: np.ndarray | None = None
    """uint8 at the small size: 255 where the layers are not to be believed."""

    def painted_by(self, network: "Network") -> np.ndarray:
        draft, torn = network.draft(self.calm, self.layers), self.torn
        # A hole in the layers would be painted with a rim, so tears get a pass of their own.
        if torn is not None and (part := part_where(torn, size_of(torn), CONTEXT)):
            part = on_strides(part, size_of(torn))
            alone = network.draft(self.calm[part])
            over(draft.colours[part], alone.colours, torn[part])
            np.copyto(draft.coverage[part], alone.coverage, where=torn[part] > 127)
        return finish(self.frame, self.small, draft)


class NetworkEngine:
    def __init__(self, auxiliary: bool = True, denoise: bool = True) -> None:
        self.needs = Needs(trainer=True, layers=EVERY_LAYER * auxiliary, recognition=auxiliary)
        self.reach, self._tracker, self._filter = int(denoise), Tracker(), CausalFilter()
        self._scenes, self._bending = Scenes(), Bending()

    def compile(self, scrap: Keyframe) -> None:
        filter_between(scrap.frame, [scrap.frame])
        steadied(scrap.frame, scrap.frame)
        compile_bending(scrap)

    def track(self, frame: np.ndarray, style: Style, live: bool) -> bool:
        """Returns whether there is anything to follow."""
        if wanted := bool(self.needs.layers) and bool(style.keyframes):
            scene = self._scenes.next(frame, people=self._tracker.needs_people(style.keyframes))
            self._tracker.follow(scene, style.keyframes, live)
            self._tracker.judge()
        return wanted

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
        if not self.track(frame, style, live=neighbours is None):
            return Inputs(frame, small, calm)
        tracker, network = self._tracker, style.network
        if not network.preset.published:
            calm = cv2.transform(calm, np.diag(1 / tracker.lead.gain))
        if not network.layers:
            return Inputs(frame, small, calm)
        grid, layers = size_of(tracker.torn), {}
        coarse = 2 * grid[0], 2 * grid[1]
        self._bending.stock(tracker, style, coarse, live=neighbours is None)
        if GAUSSIANS in network.layers:
            carried = self._bending.carry(
                tracker, lambda number: gaussian_layer(number, size, coarse), NOTHING
            )
            layers[GAUSSIANS] = cv2.resize(carried, size)
        if PAINTING in network.layers:
            paint = self._bending.draw(tracker)
            colours, known = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), cv2.extractChannel(paint, 3)
            layers[PAINTING] = painting_layer(colours, known, size, size)
        if network.preset.published:
            return Inputs(frame, small, calm, layers)
        torn = cv2.convertScaleAbs(tracker.opened, alpha=255)
        return Inputs(frame, small, calm, layers, cv2.resize(torn, size))

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if style.network is None:
            return Painted(frame)
        return Painted(
            self.inputs(frame, style, neighbours).painted_by(style.network), style.learnt
        )
