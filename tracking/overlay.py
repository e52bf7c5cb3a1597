"""A picture of what the tracker believes: its layers, pins and tears."""

from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..synthesis.motion.flow import pixel_grid
from .poses import Tracked

LAYER_COLOURS = (0, 230, 255), (255, 220, 0), (80, 255, 80), (255, 140, 0)
TEAR, LOST, SHADOW = (255, 0, 255), (255, 60, 60), (0, 0, 0)
MESH = 10
"""Cells between the lines of a sheet's net."""
LINE = 1 / 480
"""As a share of the picture's height."""


class TrackedLayer(NamedTuple):
    """Its points are in shares of the picture's sides."""

    owned: np.ndarray
    pins: np.ndarray
    bones: list[np.ndarray]
    loss: str | None
    """Why it is not seen in this frame, if it is not."""


class Tracking(NamedTuple):
    """Few frames are ever shown so. Nothing is worked out until one is."""

    tracked: Tracked

    @property
    def layers(self) -> list[TrackedLayer]:
        return _layers_of(self.tracked)

    def drawn_on(self, picture: np.ndarray) -> np.ndarray:
        return _draw(picture, self.tracked)


def _layers_of(tracked: Tracked) -> list[TrackedLayer]:
    size, layers = np.array(size_of(tracked.lead.expected)), []
    for figure, owned in tracked.lead.figures:
        missed = figure.person and figure.person.face.missed
        pins = (np.vstack([figure.pins, *figure.hands]) + 0.5) / size
        x, y = (pins * size_of(owned)).clip(0, np.subtract(size_of(owned), 1)).astype(int).T
        pins = pins[(owned[y, x] > 0) | (np.arange(len(pins)) >= len(figure.pins))]
        bones = [(limb.ends + 0.5) / size for limb in figure.limbs]
        layers.append(TrackedLayer(owned, pins, bones, missed.value if missed else None))
    for layer in tracked.lead.layers:
        if layer.owned is not None:
            layers.append(TrackedLayer(layer.owned, np.zeros((0, 2)), [], layer.loss))
    return layers


def _draw(picture: np.ndarray, tracked: Tracked) -> np.ndarray:
    layers, torn = _layers_of(tracked), tracked.torn
    out, size = picture.copy(), size_of(picture)
    width, losses = max(1, round(LINE * size[1])), []

    def outline(mask: np.ndarray, colour: tuple[int, int, int]) -> None:
        inside = (cv2.resize(mask, size) > 0.5).view(np.uint8)
        lines, _ = cv2.findContours(inside, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)
        cv2.drawContours(out, lines, -1, colour, 2 * width)

    def pixels(points: np.ndarray) -> np.ndarray:
        return (points.clip(-1, 2) * size).astype(np.int32)

    if not layers:  # It is one sheet.
        field = tracked.lead.layers[0].field if tracked.lead.layers else 0
        uv = cv2.resize(field + pixel_grid(*torn.shape), size)
        out[(uv % MESH < width * len(torn) / size[1]).any(axis=2)] = LAYER_COLOURS[0]
    for number, layer in enumerate(layers):
        colour = LOST if layer.loss else LAYER_COLOURS[number % len(LAYER_COLOURS)]
        outline(layer.owned, colour)
        cv2.polylines(out, [pixels(bone) for bone in layer.bones], False, colour, 2 * width)
        for pin in pixels(layer.pins).tolist():
            cv2.circle(out, pin, width, colour, cv2.FILLED)
        losses += [f"Lost: {layer.loss}"] if layer.loss else []
    outline(torn, TEAR)
    for row, text in enumerate(losses, 1):
        for colour, weight in (SHADOW, 4), (LOST, 1):
            place = 8 * width, 20 * width * row
            cv2.putText(out, text, place, cv2.FONT_HERSHEY_SIMPLEX, width / 2, colour, weight)
    return out
