"""The colours that tears are mended in, and the light and shade of new hands."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import shaded
from ...synthesis.motion.fields import box
from ...synthesis.motion.flow import grey
from ...synthesis.motion.parts import on_strides, part_where
from ...synthesis.motion.temporal import steadied
from ..bending.bending import Bending
from ..style import Style
from ..tracking.tracker import Tracker
from ..unet.auxiliary import PARTS
from ..unet.parts import roughened
from .carrying import Draft
from .layers import auxiliary_layers
from .palette import Palette
from .underpainting import underpainting

CONTEXT = 7
"""Cells that the network sees around a tear."""
MODELLING_BLUR = 5
"""Small pixels. A new hand has its own outlines, and takes only broad shades from the network."""

LEEWAY, FREE_LEEWAY, BROAD = 10, 90, 5
"""Levels by which the network's broad colours may leave its stand-in's, for a literal and a free
painting, and the small pixels they are compared over. One that lags the artist paints mud."""
PALETTE_EVERY = 4
"""Drafts between looks at the colours of a painting that is growing."""


def _held_to(colours: np.ndarray, plain: np.ndarray, leeway: int) -> np.ndarray:
    gaps = cv2.blur(cv2.subtract(plain, colours, dtype=cv2.CV_16S), (BROAD, BROAD))
    return cv2.add(colours, gaps - gaps.clip(-leeway, leeway), dtype=cv2.CV_8U)


class Guide:
    def __init__(self) -> None:
        self._palette: tuple[list[object], Palette] | None = None
        self._palette_age = 0
        self.calm = np.zeros((0, 0, 3), np.uint8)
        """The small frame, with less noise where things stand still."""

    def see(self, small: np.ndarray) -> None:
        small = np.require(small, requirements=["C", "W"])
        if self.calm.shape == small.shape:
            small = steadied(small, self.calm)
        self.calm = small

    def _by_table(self, seen: np.ndarray, style: Style) -> Draft:
        keyframes: list[object] = [*style.keyframes.values()]
        self._palette_age += 1
        if not self._palette or (
            self._palette[0] != keyframes and self._palette_age >= PALETTE_EVERY
        ):
            self._palette, self._palette_age = (keyframes, Palette(style.keyframes.values())), 0
        return self._palette[1](seen)

    def _by_colour(self, seen: np.ndarray, style: Style) -> Draft:
        """From the frame alone: by a network with no layers to go by, or else by a table."""
        if style.network:
            draft = style.network.draft(seen)
            return draft.colours, draft.coverage
        return self._by_table(seen, style)

    def draft(
        self,
        tracker: Tracker,
        bending: Bending,
        paint: np.ndarray,
        opened: np.ndarray,
        style: Style,
        keep: bool = False,
    ) -> Draft:
        """For all that the small mask `opened` covers of the bent RGBA `paint`, and a rim.

        With `keep`, the paint there already has the right broad colours.
        """
        lead, size, network = tracker.lead, size_of(self.calm), style.network
        torn = where(cv2.resize(opened, lead.key.grid))
        roomy = part_where(torn, size, CONTEXT)
        assert roomy
        part, paint = on_strides(roomy, size), shrink(paint, size)
        under = (
            roughened(cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB))
            if keep
            else underpainting(self.calm, lead, paint, torn)
        )
        seen, coverage = (
            cv2.transform(self.calm[part], np.diag(1 / lead.gain)),
            np.zeros_like(opened),
        )
        colours = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB) if under is None else under.copy()
        if network and PARTS in network.layers:
            working = network.preset.working_size(size_of(lead.keyframe.frame))
            layers = auxiliary_layers(
                network.layers, tracker, bending, paint, size, working, (under, opened)
            )
            draft = network.draft(seen, {name: layer[part] for name, layer in layers.items()})
            plain = self._by_table(seen, style)[0] if under is None else under[part]
            leeway = round(FREE_LEEWAY + lead.literal * (LEEWAY - FREE_LEEWAY))
            colours[part], coverage[part] = _held_to(draft.colours, plain, leeway), draft.coverage
            return colours, coverage
        found, coverage[part] = self._by_colour(seen, style)
        colours[part] = found if under is None else under[part]
        return colours, coverage

    def model(self, tracker: Tracker, bending: Bending, paint: np.ndarray, style: Style) -> None:
        """Give the flat paint of new hands and limbs the network's light and shade, in place."""
        relief = bending.invented(tracker)
        if relief is None or not (relief.any() and style.network and PARTS in style.network.layers):
            return
        inside = where(relief)
        tones = np.log(
            grey(self.draft(tracker, bending, paint, inside, style, keep=True)[0]) + np.float32(20)
        )
        weight = inside / np.float32(255)
        tones = box(tones * weight, MODELLING_BLUR) / (
            box(weight, MODELLING_BLUR) + np.float32(1e-6)
        )
        shaded(
            paint,
            1
            + np.minimum(
                np.maximum(tones - np.float32(cv2.mean(tones, inside)[0]), -relief), relief
            ),
        )
