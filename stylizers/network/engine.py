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
from ..drafting.layers import auxiliary_layers
from ..drafting.underpainting import underpainting
from ..style import Needs, Painted, Style
from ..tracking.scene import Scenes
from ..tracking.tracker import Tracker
from ..unet.auxiliary import GAUSSIANS, PAINTING, PARTS
from ..unet.drafts import finish

if TYPE_CHECKING:
    from ..unet.inference import Network

LAYERS = GAUSSIANS, PAINTING
"""With the parts layer too, training goes to the tears, and here the whole picture is shown."""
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
            over(draft.colours[part], alone.colours, torn[part])
            np.copyto(draft.coverage[part], alone.coverage, where=torn[part] > 127)
        return finish(self.frame, self.small, draft)


class NetworkEngine:
    def __init__(self, auxiliary: bool = True, denoise: bool = True) -> None:
        self.needs = Needs(trainer=True, layers=LAYERS * auxiliary, recognition=auxiliary)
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
        small_size = size_of(tracker.lead.key.small)
        self._bending.stock(tracker, style, small_size, live=neighbours is None)
        paint, torn = self._bending.draw(tracker), cv2.convertScaleAbs(tracker.opened, alpha=255)
        completes, rough = PARTS in network.layers, None
        if completes and torn.any():
            assert tracker.scene
            cells = cv2.resize(torn, tracker.scene.grid)
            rough = underpainting(tracker.scene.small, tracker.lead, paint, cells), torn
        layers = auxiliary_layers(network.layers, tracker, self._bending, paint, size, size, rough)
        if completes or network.preset.published:
            return Inputs(frame, small, calm, layers)
        return Inputs(frame, small, calm, layers, cv2.resize(torn, size))

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if style.network is None:
            return Painted(frame)
        return Painted(
            self.inputs(frame, style, neighbours).painted_by(style.network), style.learnt
        )
