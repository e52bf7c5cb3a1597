"""How true the colours of a held-up sheet are, through cameras that do and do not flatter."""

from unittest.mock import patch

import cv2
import numpy as np
from common import DATA

from wetpaint.calibration.sheet.layout import Sheet, make_sheet
from wetpaint.calibration.sheet.pdf import read_stencil
from wetpaint.calibration.sources import held
from wetpaint.media.paintings.bare import on_paper
from wetpaint.media.pictures.images import read_image, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import WEBCAM
from wetpaint.simulator.holding import Grip, Holding
from wetpaint.simulator.ordeal import colour_error
from wetpaint.simulator.page import Page
from wetpaint.simulator.printer import OFFICE

PAPER, SIZE = DATA / "paper", (1280, 720)
CAMERAS = {
    "plain": {},
    "webcam": WEBCAM,
    "only sharpens": {"sharpening": WEBCAM["sharpening"]},
    "only flatters": {name: WEBCAM[name] for name in ("contrast", "saturation")},
}


def error(sheet: Sheet, frames: list[np.ndarray], truth: np.ndarray) -> float:
    reader = held.HeldSheet(lambda _: [sheet])
    sightings = (reader.observe(frames[i % len(frames)], i / 10) for i in range(30))
    scan = next(scan for sighting in sightings for scan in sighting.scans)
    pictures = on_paper(scan.painting, scan.mask, "paper")[0], truth
    return float(colour_error(*(cv2.GaussianBlur(image, (0, 0), 2) for image in pictures)).mean())


def score(title: str, sheet: Sheet, frames: list[np.ndarray], truth: np.ndarray) -> None:
    with patch.object(held, "neutral", lambda photo, _: photo):
        untouched = error(sheet, frames, truth)
    print(f"{title}: CIE76 {error(sheet, frames, truth):.1f}, with no guess {untouched:.1f}")


room = resize(open_footage(DATA / "webcam/clip.mkv").frame(10)[60:420], SIZE)
lynx = (read_image(DATA / f"lynx/{folder}/000.jpg") for folder in ("frames", "keys"))
washes = {name: read_image(PAPER / f"{name}-truth.png") for name in ("watercolour", "pencil")}
for medium, frame, truth, grip in (
    ("oil", room, paint(room), Grip()),
    ("watercolour", room, None, Grip(bow_mm=-30, mirrored=True, skin=(110, 70, 50))),
    ("pencil", room, None, Grip(fill=0.75, shake=3)),
    ("lynx", *lynx, Grip(bow_mm=10, thumb_mm=20, turn=-6)),
):
    page = Page(make_sheet(frame), 8, OFFICE)
    if truth is None:
        page.lay_wash(truth := resize(washes[medium], SIZE))
    else:
        page.lay_paint(truth, np.full(truth.shape[:2], 255, np.uint8))
    for camera, look in CAMERAS.items():
        hands = Holding(page, room, grip, look=look)
        score(f"{medium}, {camera}", page.sheet, [hands.frame() for _ in range(6)], truth)
for name, truth in washes.items():
    photo = read_image(PAPER / f"{name}.jpg")
    score(f"shared {name}", read_stencil(PAPER / "sheet.pdf"), [photo], truth)
opaque = PAPER / "opaque-on-grey"
photo, truth = read_image(opaque / "photo.jpg"), read_image(opaque / "painting.png")
score("shared oil", read_stencil(opaque / "sheet.pdf"), [photo], truth)
