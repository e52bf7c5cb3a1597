"""A frame's auxiliary layers, carried just as the painting is."""

import functools

import cv2
import numpy as np

from ...analysis.analyst import Assets
from ...analysis.cutouts.layer_textures import Guide
from ...compositing.layers import Compositor
from ...media.pictures.images import Size, size_of
from ...rendering.draw_list import render
from ...tracking.poses import Tracked
from ...tracking.scene import Scene
from ...unet.auxiliary import GAUSSIANS, NOTHING, PAINTING, Auxiliaries, painting_layer
from ...unet.gaussians import gaussian_layer


@functools.lru_cache(8)
def _gaussians(number: int, working: Size, size: Size) -> Guide:
    picture = cv2.cvtColor(gaussian_layer(number, working, size), cv2.COLOR_RGB2RGBA)
    return Guide(picture, np.full_like(picture, NOTHING))


class AuxiliaryLayers:
    def __init__(self) -> None:
        self._compositor = Compositor()

    def draw(
        self, names: Auxiliaries, scene: Scene, tracked: Tracked, assets: Assets, size: Size
    ) -> dict[str, np.ndarray]:
        """At the network's working size."""
        layers, small = {}, size_of(scene.small)
        self._compositor.prepare(tracked, assets, small)
        if GAUSSIANS in names:
            carried = self._compositor.guide(
                tracked, GAUSSIANS, lambda n: _gaussians(n, size, small)
            )
            layers[GAUSSIANS] = cv2.resize(cv2.cvtColor(carried, cv2.COLOR_RGBA2RGB), size)
        if PAINTING in names:
            paint = render(self._compositor.paint(tracked, scene), small)
            colours, known = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB), cv2.extractChannel(paint, 3)
            layers[PAINTING] = painting_layer(colours, known, size, size)
        return layers
