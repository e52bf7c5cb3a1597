"""A film's first coat: the live engine's picture, made finely. It runs where the footage is."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...analysis.pieces.fineness import FILM
from ...media.paintings.keyframes import Keyframe
from ...rendering.draw_list import render
from ...scheduling.relay import at_once
from ...synthesis.motion.fields import weighted
from ...tracking.options import DEFAULTS, SheetOptions
from ...tracking.people.options import PeopleOptions
from ...unet.inference import Network
from ..live.engine import LiveEngine
from ..style import Style

FINE_PIXELS = 640 * 360
"""Twice as many match no better, and flicker more."""
UNHURRIED = replace(
    DEFAULTS, sheet=SheetOptions(correct_every=1, fine_pixels=FINE_PIXELS), people=PeopleOptions()
)


class BothWays(Network):
    """Paints each picture and its mirror image. Their mean has fewer stray marks."""

    def _paint(self, image: np.ndarray, gaussians: np.ndarray | None) -> np.ndarray:
        plain = super()._paint(image, gaussians)
        if self.preset.published:  # It never learns from mirrored crops.
            return plain
        mirrored = super()._paint(
            cv2.flip(image, 1), None if gaussians is None else cv2.flip(gaussians, 1)
        )
        return cv2.addWeighted(plain, 0.5, cv2.flip(mirrored, 1), 0.5, 0)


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
        self._engine = LiveEngine(options=UNHURRIED, things=False, fineness=FILM)

    def next(self, frame: np.ndarray) -> FirstCoat:
        plan = at_once(self._engine.plan(frame, self._style))
        paint, guessed = render(plan.draw_list.paint, plan.draw_list.size), plan.guessed
        tracked = plan.tracked
        assert tracked
        pose, field = tracked.lead, np.zeros_like(tracked.flow)
        for layer in pose.layers:
            field = (
                layer.field
                if layer.owned is None
                else field + weighted(layer.field - field, layer.owned)
            )
        guessed = cv2.convertScaleAbs(guessed, alpha=255)
        return FirstCoat(paint, guessed, field, pose.cost, tracked.flow, 1 / pose.gain)
