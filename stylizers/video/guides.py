"""A film's first coat: the live engine's picture. It runs where the footage is."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...synthesis.motion.fields import weighted
from ...tracking.options import DEFAULTS, SheetOptions
from ..concurrency.relay import at_once
from ..live.engine import LiveEngine
from ..style import Style
from ..unet.inference import Network

FINE_PIXELS = 640 * 360
"""Twice as many match no better, and flicker more."""


@dataclass(frozen=True, eq=False)
class FirstCoat:
    paint: np.ndarray
    """(H, W, 4). Alpha is low where the artist left it bare."""
    guessed: np.ndarray
    """uint8: 255 where the paint is only guessed. It and the next three are for each cell."""
    field: np.ndarray
    misfit: np.ndarray
    flow: np.ndarray
    """It is zero after a cut."""
    gain: np.ndarray
    """(3,): what makes the frame's colours like the keyframe's."""


class FirstCoats:
    def __init__(self, keyframe: Keyframe, network: Network | None) -> None:
        self._style = Style({keyframe.number: keyframe}, network)
        self._engine = LiveEngine(
            options=replace(DEFAULTS, sheet=SheetOptions(fine_pixels=FINE_PIXELS)), things=False
        )

    def next(self, frame: np.ndarray) -> FirstCoat:
        layers = at_once(self._engine.paint(frame, self._style, live=False))
        assert layers.paint
        paint, guessed, tracked = layers.paint
        pose, field = tracked.lead, np.zeros_like(tracked.flow)
        for layer in pose.layers:
            field = (
                layer.field
                if layer.owned is None
                else field + weighted(layer.field - field, layer.owned)
            )
        guessed = cv2.convertScaleAbs(guessed, alpha=255)
        return FirstCoat(paint, guessed, field, pose.cost, tracked.flow, 1 / pose.gain)
