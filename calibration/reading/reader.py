"""Reading one sheet out of photos whose markers are known."""

from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import FINEST_PIXELS, WORTH_KEEPING
from ...media.pictures.images import resize, size_of
from ...media.pictures.rects import Rect, rect_where
from ...synthesis.motion.flow import grey, remap, warp
from ..colour.camera_tone import Tone, tone_of
from ..colour.glare import without_glare
from ..colour.light import Light, LightMeter
from ..colour.printer import CLIPPED, as_printed, curve_of_wedge, is_bleached, is_whitened
from ..colour.wedge import patches_in
from ..geometry.buckling import Buckling
from ..geometry.canvas import Canvas
from ..geometry.rectifying import Rectifier, Shot
from ..geometry.registration import Registration
from ..occlusion.arms import ArmWatch
from ..occlusion.fingers import fingers_on
from ..occlusion.overview import Overview
from ..occlusion.shadows import shadow_on
from ..sheet.layout import Sheet
from .advice import PARTLY_SEEN, SHADOW, TOOL, WHITENED, FocusMeter, about_sheet
from .changes import ChangeDetector
from .state import Scan, SheetState

REFINE_EVERY = 4
FIRST_REFINEMENTS = 4
"""A deep buckle takes several steps to follow. They stop once the field is still."""
CONTEXT_MM = 6
CUT_OFF = 0.01
"""If more of the picture lies outside a photo, its taker is told."""
FOCUS_LOSS, FOCUS_MEMORY = 0.65, 0.99


class SheetReader:
    def __init__(self, sheet: Sheet) -> None:
        self.canvas = canvas = Canvas(sheet)
        self._meter, self._focus = LightMeter(canvas), FocusMeter(canvas)
        self._buckling, self._overview = Buckling(canvas), Overview(canvas)
        self._arms, self._changes = ArmWatch(self._overview), ChangeDetector()
        self._known = cv2.cvtColor(canvas.print, cv2.COLOR_GRAY2RGB)
        self._state: SheetState | None = None
        self._tone = Tone()
        self._looks, self._sharpest, self._marker_side = 0, 0.0, 0.0
        self._last: tuple[Shot, Light] | None = None
        self._advice = self._caveat = ""
        self._coarse: np.ndarray | None = None
        """The mask of what has been passed on only at the frame's size."""

    def aim(self, registration: Registration, marker_side: float) -> None:
        """The sheet has moved, or is seen for the first time."""
        self._flat, self._photo_size = self.canvas.map_into(registration), registration.photo_size
        self._registration = registration
        self._overview.aim(registration)
        self._bend()
        self._looks, self._marker_side = 0, marker_side

    def _bend(self) -> None:
        positions = warp(self._flat, self._buckling.field())
        self.rectifier = Rectifier(positions, self._photo_size, self.canvas.per_mm)
        self._overview.bend(self.rectifier)

    def _neutral(self, photo: np.ndarray) -> np.ndarray:
        """The camera's curve is learnt at first sight. Later its exposure changes, but not that."""
        if self._state is None:
            layout = self.canvas.sheet.layout
            whitened = is_whitened(patches_in(photo, layout, self._registration))
            self._caveat = WHITENED * whitened
            self._tone = Tone() if whitened else tone_of(photo, layout, self._registration)
        return self._tone.undone(photo)

    def _shoot(self, photo: np.ndarray) -> Shot:
        """For a look at the whole sheet, which now and then follows its buckling too."""
        shot = Shot(photo, self.rectifier)
        for _ in range(
            0 if self._looks % REFINE_EVERY else 1 if self._looks else FIRST_REFINEMENTS
        ):
            if not self._buckling.refine(shot.whole, self._known):
                break
            self._bend()
            shot = Shot(photo, self.rectifier)
        self._looks += 1
        return shot

    def _meet(self, shot: Shot, light: Light) -> Light:
        """Learn how the sheet was printed. Light and print each help to measure the other."""
        canvas = self.canvas
        curve = curve_of_wedge(patches_in(shot.photo, canvas.sheet.layout, self._registration))
        if curve is not None:  # The wedge is measured before flare is taken out.
            curve = curve / (1 - light.black)
        for _ in range(2):
            self._known = as_printed(
                canvas, light.correct(shot.whole), curve, trusted=curve is not None
            )
            light = self._meter.measure(shot, self._known, first=True)
        return light

    def _in_focus(self, shot: Shot, light: Light) -> bool:
        """A jolt or a hunting autofocus must not blur the painting."""
        sharpness = self._focus(shot, light)
        self._advice = about_sheet(light.paper_level, self._marker_side, sharpness)
        self._sharpest = max(sharpness, FOCUS_MEMORY * self._sharpest)
        return sharpness >= FOCUS_LOSS * self._sharpest

    def _page(self, shot: Shot, light: Light) -> np.ndarray:
        """The overview, without the lamp's light or its reflections."""
        overview, inside = self._overview, self._overview.picture
        raw, side = overview.view(shot), len(light.field)
        page = light.correct(raw, overview.on_canvas(side))
        paper = remap(light.paper(), overview.on_canvas(side, inside))
        page[inside] = without_glare(page[inside], raw[inside], paper, overview.known[inside], 1)
        return page

    def _picture(self, shot: Shot, light: Light, part: Rect, known: np.ndarray) -> np.ndarray:
        """The same for a part of the picture, at full size."""
        canvas = self.canvas
        rows, columns = (slice(s.start + canvas.margin, s.stop + canvas.margin) for s in part)
        raw, places = shot.rect((rows, columns)), light.on((rows, columns), canvas.size)
        paper = remap(light.paper(), places)
        return without_glare(light.correct(raw, places), raw, paper, known[part], canvas.per_mm)

    def read(self, photo: np.ndarray, whole: bool = True) -> Scan | None:
        """Unless `whole`, only the part that has plainly changed is read, which is far quicker."""
        overview, inside = self._overview, self.canvas.picture
        whole = whole or self._state is None or not self._looks
        photo = self._neutral(photo)
        shot = self._shoot(photo) if whole else Shot(photo, self.rectifier)
        light = None if whole else self._meter.as_before(shot)
        light = light or self._meter.measure(shot, self._known if self._state else None)
        if whole and not self._in_focus(shot, light):
            return None
        if self._state is None:
            light = self._meet(shot, light)
            self._state = SheetState(self.canvas, self._known[inside].copy())
            overview.known[overview.picture] = overview.reduce(self._state.picture)
        state, page, self._last = self._state, self._page(shot, light), (shot, light)
        covered = self._arms.covered(page)
        seen, free = page[overview.picture], ~covered[overview.picture]
        changed = free if whole else self._changes.find(seen, free)
        part = state.everywhere if whole else rect_where(changed, size_of(state.mask), CONTEXT_MM)
        if part is None or not (whole or self._in_focus(shot, light)):
            return None
        self._changes.note(seen, changed)
        clear = (self.rectifier.visible[inside] & ~self._enlarge(covered))[part]
        picture = self._picture(shot, light, part, state.picture)
        scan = state.take(picture, clear, None if whole else part)
        self._known[inside][part] = state.anchor[part]
        overview.known[overview.picture] = overview.reduce(state.picture)
        if not scan:
            return None
        self._coarse = scan.changed if self._coarse is None else self._coarse | scan.changed
        if not (whole and state.settled and clear.all()):
            return scan
        if (fine := self._fine(photo, scan, light.paper_level)) is None:
            return scan
        changed, self._coarse = self._coarse, None
        return replace(scan, fine=fine, changed=changed)

    @property
    def advice(self) -> str:
        return self._caveat or self._advice or (TOOL if self._arms.tools.any() else "")

    @property
    def busy(self) -> bool:
        """Whether a hand is over the picture."""
        return self._arms.present

    def read_in_hand(self, photo: np.ndarray) -> Scan:
        """All of a sheet from its first and only view, but for the fingers that hold it."""
        overview, inside = self._overview, self.canvas.picture
        shot = self._shoot(self._neutral(photo))
        light = self._meet(shot, self._meter.measure(shot, None))
        page = light.correct(overview.view(shot), overview.on_canvas(len(light.field)))
        state = SheetState(self.canvas, self._known[inside].copy())
        page, picture = self._unshaded(page, light.correct(shot.whole)[inside], state)
        clear = self.rectifier.visible[inside] & ~self._enlarge(fingers_on(page, overview))
        state.take(picture, clear)
        state.mask &= clear  # A fingertip's place would pass for a gap between strokes.
        return state.scan()

    def _unshaded(
        self, page: np.ndarray, picture: np.ndarray, state: SheetState
    ) -> tuple[np.ndarray, np.ndarray]:
        """An overview and a picture, without any shadow that comes in over the margin."""
        overview, bare = self._overview, np.full_like(page, 255)
        bare[overview.picture] = overview.reduce(state.printed)
        if (shares := shadow_on(page, bare, overview)) is None:
            return page, picture
        self._caveat = self._caveat or SHADOW
        on_picture = cv2.resize(shares[overview.picture], size_of(picture))
        return (
            cv2.divide(page, shares, dtype=cv2.CV_8U),
            cv2.divide(picture, on_picture, dtype=cv2.CV_8U),
        )

    def _fine(self, photo: np.ndarray, scan: Scan, paper_level: float) -> np.ndarray | None:
        """The painting with the marks that the camera sees and the frame's size cannot hold."""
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
        grain = cv2.cvtColor(grain, cv2.COLOR_GRAY2RGB)
        return cv2.addWeighted(resize(scan.painting, larger), 1, grain, 1, -128)

    def _enlarge(self, mask: np.ndarray) -> np.ndarray:
        size = size_of(self.canvas.inside[self.canvas.picture])
        return cv2.resize(mask[self._overview.picture], size, interpolation=cv2.INTER_NEAREST)

    def result(self) -> Scan | None:
        """The last clean state. What never came free of an arm is parted from it by colour."""
        if self._state is None or self._last is None:
            return None
        (shot, light), state = self._last, self._state
        picture = self._picture(shot, light, state.everywhere, state.picture)
        visible = shot.rectifier.visible[self.canvas.picture]
        arms = self._arms
        if self.busy and state.unseen.any():
            page, lit = self._unshaded(self._page(shot, light), picture, state)
            if lit is not picture:
                picture, arms = lit, ArmWatch(self._overview)
                arms.covered(page)
        state.take(picture, state.unseen & visible & ~self._enlarge(arms.core))
        scan = state.scan()
        if light.paper_level > CLIPPED and is_bleached(scan.painting, scan.mask):
            self._caveat = WHITENED
        cut_off = np.count_nonzero(cv2.subtract(state.unseen, visible)) > CUT_OFF * visible.size
        scan = replace(scan, caveat=PARTLY_SEEN if cut_off else self._caveat)
        if arms.present:  # The arm's own detail would be taken for the paint's.
            return scan
        return replace(scan, fine=self._fine(shot.photo, scan, light.paper_level))
