"""Reading one sheet out of photos whose markers are known."""

from dataclasses import replace

import cv2
import numpy as np

from ..media.pictures.images import resize, size_of
from ..synthesis.motion.flow import grey, remap, warp
from .advice import TOOL, FocusMeter, about_sheet
from .arms import ArmWatch
from .buckling import Buckling
from .canvas import Canvas, Rectifier
from .fingers import fingers_on
from .glare import without_glare
from .layout import Sheet
from .light import Light, LightMeter
from .overview import Overview
from .printer import as_printed, curve_of_wedge
from .registration import Registration
from .state import Scan, SheetState

REFINE_EVERY = 10
WORTH_KEEPING, FINEST_PIXELS = 1.2, 6_000_000
"""The camera's detail is kept if it is this many times finer than the keyframe, up to this size."""
FOCUS_LOSS, FOCUS_MEMORY = 0.65, 0.99


class SheetReader:
    def __init__(self, sheet: Sheet) -> None:
        self.canvas = canvas = Canvas(sheet)
        self._meter, self._focus = LightMeter(canvas), FocusMeter(canvas)
        self._buckling, self._overview = Buckling(canvas), Overview(canvas)
        self._arms = ArmWatch(self._overview)
        self._known = cv2.cvtColor(canvas.print, cv2.COLOR_GRAY2RGB)
        self._state: SheetState | None = None
        self._looks, self._sharpest, self._marker_side = 0, 0.0, 0.0
        self._last: tuple[np.ndarray, np.ndarray] | None = None
        self.advice = ""

    def aim(self, registration: Registration, marker_side: float) -> None:
        """The sheet has moved, or is seen for the first time."""
        self._flat, self._photo_size = self.canvas.map_into(registration), registration.photo_size
        self._registration = registration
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

    def _meet(self, photo: np.ndarray, raw: np.ndarray, view: np.ndarray) -> Light:
        """Learn how the sheet was printed. Light and print each help to measure the other."""
        canvas, visible = self.canvas, self.rectifier.visible
        light = self._meter.measure(raw, visible, None)
        curve = curve_of_wedge(photo, canvas.sheet.layout, self._registration)
        if curve is not None:  # The wedge is measured before flare is taken out.
            curve = curve / (1 - light.black)
        for _ in range(2):
            self._known = as_printed(canvas, view, curve, trusted=curve is not None)
            light = self._meter.measure(raw, visible, self._known, first=True)
            view = light.correct(raw)
        return light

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
            light = self._meet(photo, raw, view)
            view, self._state = light.correct(raw), SheetState(canvas, self._known[inside].copy())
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
        if self._arms.tools.any():
            self.advice = self.advice or TOOL
        self._last = picture, visible[inside]
        scan = state.take(picture, clear)
        self._known[inside] = state.anchor
        if scan and state.settled and clear.all():
            return replace(scan, grain=self._grain(photo, scan, light.paper_level))
        return scan

    def read_in_hand(self, photo: np.ndarray) -> Scan:
        """All of a sheet from its first and only view, but for the fingers that hold it."""
        overview, inside = self._overview, self.canvas.picture
        raw, visible = self._rectify(photo), self.rectifier.visible
        light = self._meet(photo, raw, self._meter.measure(raw, visible, None).correct(raw))
        shares = overview.on_canvas(len(light.field))
        fingers = fingers_on(light.correct(overview.view(photo, raw[inside]), shares), overview)
        state = SheetState(self.canvas, self._known[inside].copy())
        state.take(light.correct(raw)[inside], visible[inside] & ~self._enlarge(fingers))
        return state.scan()

    def _grain(self, photo: np.ndarray, scan: Scan, paper_level: float) -> np.ndarray | None:
        """What the camera sees of the marks that the keyframe's size cannot hold."""
        places, size = self.rectifier.positions[self.canvas.picture], size_of(scan.mask)
        zoom = (
            float(np.linalg.norm(places[len(places) // 2, -1] - places[len(places) // 2, 0]))
            / size[0]
        )
        zoom = min(zoom, (FINEST_PIXELS / scan.mask.size) ** 0.5)
        if zoom < WORTH_KEEPING:
            return None
        larger = round(zoom * size[0]), round(zoom * size[1])
        fine = remap(grey(photo), cv2.resize(places, larger), cv2.INTER_CUBIC)
        gain, coarse = 255 / paper_level, resize(resize(fine, size), larger)
        grain = cv2.addWeighted(fine, gain, coarse, -gain, 128)
        return cv2.copyTo(grain, cv2.resize(scan.mask, larger), np.full_like(grain, 128))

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
