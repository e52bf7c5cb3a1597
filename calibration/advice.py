"""What to tell the artist when the paper camera sees badly."""

import cv2
import numpy as np

from ..media.pictures.images import shrink, size_of, within
from ..synthesis.motion.flow import grey
from .canvas import Canvas

NO_SHEET = "No sheet is in view: show the whole page, flat and well lit."
OTHER_SHEET = "This sheet is from another project or stencil: use the one printed for this picture."
TOO_FEW = "Too few markers are in view: uncover the black squares on at least two sides."
CLOSER = "The sheet is small in the picture: move the camera closer."
BLURRED = "The sheet is out of focus: refocus the camera, or move it further away."
TOOL = "A brush or a pencil is lying on the picture: take it off, to show the paint under it."
DARK = "The picture is too dark: add light, or raise the camera's exposure."
BRIGHT = "The paper is too bright: dim the light, or lower the camera's exposure."

DARKEST_PAPER, SMALLEST_MARKER, LEAST_SHARPNESS = 70, 24, 0.55


class FocusMeter:
    """How steep the markers' edges are, as a share of how steep a good camera shows them."""

    def __init__(self, canvas: Canvas) -> None:
        layout = canvas.sheet.layout
        boxes = [canvas.to_pixels(layout.corners(m))[[0, 2]].astype(int) for m in layout.markers]
        self._boxes = [np.s_[a[1] - 3 : b[1] + 4, a[0] - 3 : b[0] + 4] for a, b in boxes[::3]]
        blur = 0.025 * layout.marker_mm * canvas.per_mm
        self._good = self._steepness(cv2.GaussianBlur(canvas.print, (0, 0), blur))

    def _steepness(self, image: np.ndarray) -> np.ndarray:
        steps = (np.abs(np.diff(image[box].astype(np.float32), axis=0)) for box in self._boxes)
        return np.array([(step**2).sum() / (step.sum() + 1) for step in steps])

    def __call__(self, view: np.ndarray) -> float:
        return float(np.percentile(self._steepness(view[..., 1]) / self._good, 70))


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
