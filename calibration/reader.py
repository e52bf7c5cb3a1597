"""Reading one sheet out of photos whose markers are known."""

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..synthesis.motion.flow import remap, warp
from .advice import FocusMeter, about_sheet
from .arms import ArmWatch
from .buckling import Buckling
from .canvas import Canvas, Rectifier
from .glare import without_glare
from .layout import Sheet
from .light import LightMeter
from .overview import Overview
from .paint import expected_print
from .registration import Registration
from .state import Scan, SheetState

REFINE_EVERY = 10
FOCUS_LOSS, FOCUS_MEMORY = 0.65, 0.99


class SheetReader:
    def __init__(self, sheet: Sheet) -> None:
        self.canvas = canvas = Canvas(sheet)
        self._meter, self._focus = LightMeter(canvas), FocusMeter(canvas)
        self._buckling, self._overview = Buckling(canvas), Overview(canvas)
        self._arms = ArmWatch(self._overview)
        self._known = expected_print(canvas, np.ones(3))
        self._state: SheetState | None = None
        self._looks, self._sharpest, self._marker_side = 0, 0.0, 0.0
        self._last: tuple[np.ndarray, np.ndarray] | None = None
        self.advice = ""

    def aim(self, registration: Registration, marker_side: float) -> None:
        """The sheet has moved, or is seen for the first time."""
        self._flat, self._photo_size = self.canvas.map_into(registration), registration.photo_size
        self._bend()
        self._overview.aim(registration)
        self._looks, self._marker_side = 0, marker_side

    def _bend(self) -> None:
        self.rectifier = Rectifier(warp(self._flat, self._buckling.field()), self._photo_size)

    def _rectify(self, photo: np.ndarray) -> np.ndarray:
        raw = self.rectifier(photo)
        for _ in range(0 if self._looks % REFINE_EVERY else 1 if self._looks else 2):
            if not self._buckling.refine(raw, self._known):
                break
            self._bend()
            raw = self.rectifier(photo)
        self._looks += 1
        return raw

    def read(self, photo: np.ndarray) -> Scan | None:
        canvas, overview, inside = self.canvas, self._overview, self.canvas.picture
        raw, visible = self._rectify(photo), self.rectifier.visible
        light = self._meter.measure(raw, visible, self._known if self._state else None)
        view = light.correct(raw)
        sharpness = self._focus(view)
        self.advice = about_sheet(light.paper_level, self._marker_side, sharpness)
        self._sharpest = max(sharpness, FOCUS_MEMORY * self._sharpest)
        if sharpness < FOCUS_LOSS * self._sharpest:
            return None  # A jolt or a hunting autofocus must not blur the painting.
        if self._state is None:
            self._known = expected_print(canvas, light.printer_gain)
            self._state = SheetState(canvas, self._known[inside].copy())
        state, paper = self._state, light.paper()
        shares = overview.on_canvas(len(paper))
        page = light.correct(overview.view(photo, raw[inside]), shares)
        picture = without_glare(
            view[inside],
            raw[inside],
            remap(paper, shares[overview.picture]),
            state.picture,
            canvas.per_mm,
        )
        page[overview.picture] = overview.reduce(picture)
        overview.known[overview.picture] = overview.reduce(state.picture)
        clear = visible[inside] & ~self._enlarge(self._arms.covered(page))
        self._last = picture, visible[inside]
        scan = state.take(picture, clear)
        self._known[inside] = state.anchor
        return scan

    def _enlarge(self, mask: np.ndarray) -> np.ndarray:
        size = size_of(self.canvas.inside[self.canvas.picture])
        return cv2.resize(mask[self._overview.picture], size, interpolation=cv2.INTER_NEAREST)

    def result(self) -> Scan | None:
        """The last clean state. What never came free of an arm is parted from it by colour."""
        if self._state is None or self._last is None:
            return None
        picture, visible = self._last
        self._state.take(picture, self._state.unseen & visible & ~self._enlarge(self._arms.core))
        return self._state.scan()
