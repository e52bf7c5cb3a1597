"""What to tell the artist when the paper camera sees badly."""

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of, within
from ...synthesis.motion.flow import grey, remap
from ..colour.light import Light
from ..geometry.canvas import Canvas
from ..geometry.rectifying import Shot

NO_SHEET = "No sheet is in view: show the whole page, flat and well lit."
OTHER_SHEET = "This sheet is from another project or stencil: use the one printed for this picture."
TOO_FEW = "Too few markers are in view: uncover the black squares on at least two sides."
CLOSER = "The sheet is small in the picture: move the camera closer."
BLURRED = "The sheet is out of focus: refocus the camera, or move it further away."
TOOL = "A brush or a pencil is lying on the picture: take it off, to show the paint under it."
DARK = "The picture is too dark: add light, or raise the camera's exposure."
BRIGHT = "The paper is too bright: dim the light, or lower the camera's exposure."
SHADOW = (
    "A shadow lay on the sheet, and was taken out. If the paint under it looks wrong, "
    "take the photo again with the light from the side."
)
PARTLY_SEEN = "Only part of the sheet was in the photo: take all of it, to read the rest."
WHITENED = (
    "The photo is overexposed, or an app has whitened it, so pale paint is lost and the print may "
    "be read as paint: take it darker, with no document filter."
)

DARKEST_PAPER, SMALLEST_MARKER, LEAST_SHARPNESS = 70, 24, 0.55


class FocusMeter:
    """How steep the markers' edges are, as a share of how steep a good camera shows them."""

    def __init__(self, canvas: Canvas) -> None:
        layout = canvas.sheet.layout
        boxes = np.array([canvas.to_pixels(layout.corners(m))[[0, 2]] for m in layout.markers])[::3]
        steps = np.arange(-3, int(np.ptp(boxes[0], axis=0).max()) + 4)
        x, y = (boxes[:, 0].astype(int).T[..., None] + steps).clip(
            0, np.subtract(canvas.size, 1)[:, None, None]
        )
        self._rows, self._columns = y.reshape(-1, 1), x[:, ::2].repeat(len(steps), axis=0)
        """Every other column of some markers, each under the last."""
        self._middles = boxes.mean(axis=1)[None].astype(np.float32) / np.array(
            canvas.size, np.float32
        )
        blur = 0.025 * layout.marker_mm * canvas.per_mm
        good = cv2.GaussianBlur(canvas.print, (0, 0), blur)
        self._good = self._steepness(good[self._rows, self._columns])

    def _steepness(self, markers: np.ndarray) -> np.ndarray:
        markers = markers.reshape(self._middles.shape[1], -1, markers.shape[1])
        steps = np.abs(np.diff(markers.astype(np.float32), axis=1))
        return (steps**2).sum(axis=(1, 2)) / (steps.sum(axis=(1, 2)) + 1)

    def __call__(self, shot: Shot, light: Light) -> float:
        paper = remap(light.field, self._middles * len(light.field) - 0.5)[0, :, 1]
        seen = self._steepness(shot.at(self._rows, self._columns)[..., 1])
        return float(np.percentile(seen * 255 / (paper * (1 - light.black[1])) / self._good, 70))


def about_sheet(paper_level: float, marker_side: float, sharpness: float) -> str:
    if paper_level < DARKEST_PAPER:
        return DARK
    if marker_side < SMALLEST_MARKER:
        return CLOSER
    if sharpness < LEAST_SHARPNESS:
        return BLURRED
    # A scanner or a screen also shows the paper at full white, but crisply.
    return BRIGHT if paper_level > 254.5 and sharpness < 1 else ""


def about_photo(photo: np.ndarray) -> str:
    """Why a photo in which no sheet was found may hide one."""
    small = grey(shrink(photo, within(size_of(photo), 960 * 540)))
    dark, bright = np.percentile(small[::3, ::3], [1, 99.7])
    if bright < DARKEST_PAPER:
        return f"No sheet can be seen. {DARK}"
    # A page is a bright, nearly four-cornered patch with dark spots in it.
    page = (small > 0.75 * bright).astype(np.uint8)
    outlines, _ = cv2.findContours(page, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)
    hull = cv2.convexHull(max(outlines, key=cv2.contourArea))
    corners = cv2.approxPolyDP(hull, 0.02 * cv2.arcLength(hull, True), True)
    inside = cv2.erode(cv2.fillConvexPoly(np.zeros_like(page), hull, (1,)), np.ones((5, 5))) > 0
    share = inside.mean()
    if len(corners) != 4 or not 0.002 < share < 0.95 or page[inside].mean() > 0.97:
        return NO_SHEET
    if share < 0.1:
        return f"No sheet can be read. {CLOSER}"
    steepest = cv2.morphologyEx(small, cv2.MORPH_GRADIENT, np.ones((2, 2), np.uint8))[inside].max()
    return f"No sheet can be read. {BLURRED}" if steepest < 0.3 * (bright - dark) else NO_SHEET
