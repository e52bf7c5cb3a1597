"""Real artwork in see-through media: on simulated new sheets, and in the shared photos."""

import cv2
import numpy as np
from common import DATA

from wetpaint.calibration.sheet.layout import Sheet, make_sheet
from wetpaint.calibration.sheet.pdf import read_stencil
from wetpaint.calibration.sources.desk import scan_sheet
from wetpaint.media.paintings.bare import on_paper
from wetpaint.media.pictures.images import read_image, size_of
from wetpaint.simulator.camera import WEBCAM, DeskCamera, View
from wetpaint.simulator.ordeal import colour_error
from wetpaint.simulator.page import Page
from wetpaint.simulator.printer import OFFICE

PAPER = DATA / "paper"


def score(title: str, photo: np.ndarray, sheet: Sheet, truth: np.ndarray | None) -> None:
    scan, _ = scan_sheet([photo], sheet)
    if truth is None:
        print(f"{title}: {(scan.mask > 0).mean():.2%} paint")
        return
    picture, _ = on_paper(scan.painting, scan.mask, "paper")
    error = colour_error(*(cv2.GaussianBlur(image, (0, 0), 2) for image in (picture, truth)))
    face = cv2.ellipse(0 * scan.mask, (240, 260), (95, 140), 0, 0, 360, (255,), -1) > 0
    holes = (on_paper(scan.painting, scan.mask, "auto")[1][face] < 128).mean()
    print(f"{title}: CIE76 {error.mean():.1f}, holes in the face {holes:.1%}")


old = read_stencil(PAPER / "sheet.pdf")
artwork = {name: read_image(PAPER / f"{name}-truth.png") for name in ("watercolour", "pencil")}
for name, truth in [*artwork.items(), ("phone", artwork["watercolour"]), ("blank-tinted", None)]:
    score(f"format 1, {name}", read_image(PAPER / f"{name}.jpg"), old, truth)
for under in ("faint", "lines", "grey"):
    for rig, printer, camera in (("ideal", None, {}), ("office", OFFICE, WEBCAM)):
        for name, truth in [*artwork.items(), ("blank", None)]:
            page = Page(sheet := make_sheet(old.frame, print=under), printer=printer)
            if truth is not None:
                page.lay_wash(truth)
                assert size_of(truth) == size_of(sheet.frame)
            photo = DeskCamera(page.size, View(turn=92, fill=0.95, **camera)).photograph(page.image)
            score(f"{under}, {rig}, {name}", photo, sheet, truth)
