"""The paper rig on a simulated 1080p desk, beside a plain homography with no other correction."""

import os
import time

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import cv2
import numpy as np

from wetpaint.calibration.geometry.markers import detect_markers, markers_of, page_corners
from wetpaint.calibration.sources.desk import Desk
from wetpaint.media.pictures.images import resize, size_of
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import Ordeal, colour_error, misregistration
from wetpaint.simulator.page import Page
from wetpaint.simulator.scene import Portrait, sample_picture

SPOILED = 15
"""CIE76, as the median of 5x5 pixels."""


def plain_scan(photo: np.ndarray, ordeal: Ordeal) -> np.ndarray:
    layout, size = ordeal.sheet.layout, size_of(ordeal.mask)
    found = markers_of(layout, detect_markers(photo, ordeal.camera.view.mirrored))
    box = np.reshape(layout.picture_box_mm, (2, 2))
    pixels = (page_corners(layout, found).reshape(-1, 2) - box[0]) / box[1] * size - 0.5
    return cv2.warpPerspective(
        photo, cv2.findHomography(found.corners.reshape(-1, 2), pixels)[0], size
    )


def spoiled(picture: np.ndarray, *states: np.ndarray) -> float:
    """The share of pixels that are unlike every state that the paper has been in."""
    error = np.min([colour_error(picture, state) for state in states], axis=0)
    return float((cv2.medianBlur(error, 5) > SPOILED).mean())


cv2.setNumThreads(1)
frames = [
    Portrait().frame(0),
    *(resize(sample_picture(n), (640, 480)) for n in ("coffee.png", "rocket.jpg")),
]
for seed, frame in enumerate(frames):
    ordeal, desk, spent, worst, errors = Ordeal(frame, paint(frame), seed), Desk(), [], 0.0, []
    blank, code = ordeal.truth, ordeal.sheet.layout.code
    for photo in ordeal.photos():
        started = time.process_time()
        sighting = desk.observe(photo, [ordeal.sheet])
        spent.append(time.process_time() - started)
        errors.append(ordeal.misregistration(desk.readers[code]))
        worst = max([worst, *(spoiled(s.painting, ordeal.truth, blank) for s in sighting.scans)])
    scan, painted = desk.readers[code].result(), ordeal.mask > 0
    overlap = (painted & (scan.mask > 0)).sum() / (painted | (scan.mask > 0)).sum()
    plain = plain_scan(photo, ordeal)
    print(
        f"desk {seed}: registration p95 {np.percentile(errors, 95):.2f} px,"
        f" colour {colour_error(scan.painting, ordeal.truth)[painted].mean():.2f},"
        f" most spoiled {worst:.2%}, mask IoU {overlap:.3f}, {1000 * np.mean(spent):.0f} ms a look;"
        f" plain: colour {colour_error(plain, ordeal.truth)[painted].mean():.1f},"
        f" spoiled {spoiled(plain, ordeal.truth):.0%}"
    )

page, errors = Page(ordeal.sheet), []
for turn in range(0, 360, 50):
    camera, desk = DeskCamera(page.size, View(turn=turn, tilt=25, noise=5, fill=0.9)), Desk()
    desk.observe(camera.photograph(page.image), [page.sheet])
    errors.append(misregistration(desk.readers[code], page, camera))
print(f"flat sheet, one tilted and noisy photo: p95 {np.percentile(errors, 95):.2f} px")
