"""The network alone, with the thesis's two tools against flicker."""

from collections.abc import Sequence

import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.temporal import CausalFilter, filter_between
from ..style import Needs, Painted, Style
from .auxiliary import AuxiliaryLayer
from .inference import finish


class NetworkEngine:
    def __init__(self, gaussians: bool = True, denoise: bool = True) -> None:
        self.needs, self.reach = Needs(trainer=True, gaussians=gaussians), int(denoise)
        self._layer, self._filter = AuxiliaryLayer(), CausalFilter()

    def compile(self, scrap: Keyframe) -> None:
        filter_between(scrap.frame, [scrap.frame])
        AuxiliaryLayer().draw(scrap.frame, {scrap.number: scrap}, live=False)

    def stylize(
        self, frame: np.ndarray, style: Style, neighbours: Sequence[np.ndarray] | None = None
    ) -> Painted:
        if style.network is None:
            return Painted(frame)
        size = style.network.preset.working_size(size_of(frame))
        calm = small = np.require(shrink(frame, size), requirements=["C", "W"])
        if neighbours is not None:
            calm = filter_between(small, [shrink(other, size) for other in neighbours])
        elif self.reach:
            calm, _ = self._filter(small)
        layer = None
        if self.needs.gaussians and style.keyframes:
            layer = self._layer.draw(calm, style.keyframes, live=neighbours is None)
        return Painted(finish(frame, small, style.network.draft(calm, layer)), style.learnt)
