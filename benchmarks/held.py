"""How true the colours of a held-up sheet are, through cameras that do and do not flatter."""

from collections import defaultdict
from unittest.mock import patch

import cv2
import numpy as np
from cameras import CAMERAS, PRINTERS
from common import DATA

from wetpaint.calibration.colour.camera_tone import Tone
from wetpaint.calibration.reading import reader
from wetpaint.calibration.sheet.layout import Sheet, make_sheet
from wetpaint.calibration.sources import held
from wetpaint.media.paintings.bare import on_paper
from wetpaint.media.pictures.images import read_image, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.holding import Grip, Holding
from wetpaint.simulator.ordeal import colour_error
from wetpaint.simulator.page import Page

PAPER, SIZE = DATA / "paper", (1280, 720)


def error(sheet: Sheet, frames: list[np.ndarray], truth: np.ndarray) -> float:
    hand = held.HeldSheet(lambda _: [sheet])
    sightings = (hand.observe(frames[i % len(frames)], i / 10) for i in range(30))
    scan = next(scan for sighting in sightings for scan in sighting.scans)
    pictures = on_paper(scan.painting, scan.mask, "paper")[0], truth
    return float(colour_error(*(cv2.GaussianBlur(image, (0, 0), 2) for image in pictures)).mean())


room = resize(open_footage(DATA / "webcam/clip.mkv").frame(10)[60:420], SIZE)
lynx = (read_image(DATA / f"lynx/{folder}/000.jpg") for folder in ("frames", "keys"))
washes = {name: read_image(PAPER / f"{name}-truth.png") for name in ("watercolour", "pencil")}
errors = defaultdict[str, list[str]](list)
for medium, frame, art, grip in (
    ("oil", room, paint(room), Grip()),
    ("watercolour", room, None, Grip(bow_mm=-30, mirrored=True, skin=(110, 70, 50))),
    ("pencil", room, None, Grip(fill=0.75, shake=3)),
    ("lynx", *lynx, Grip(bow_mm=10, thumb_mm=20, turn=-6)),
):
    pages = [Page(make_sheet(frame), 8, printer) for printer in PRINTERS.values()]
    truth = resize(washes[medium], SIZE) if art is None else art
    for page in pages:
        if art is None:
            page.lay_wash(truth)
        else:
            page.lay_paint(truth, np.full(truth.shape[:2], 255, np.uint8))
    for camera, look in CAMERAS.items():
        found = []
        for page in pages:
            hands = Holding(page, room, grip, look=look)
            found.append(error(page.sheet, frames := [hands.frame() for _ in range(3)], truth))
        with patch.object(reader, "tone_of", lambda *_: Tone()):
            untouched = error(pages[-1].sheet, frames, truth)
        errors[camera].append(f"{medium} {found[0]:.1f}, {found[1]:.1f} ({untouched:.1f})")
print(f"CIE76 with the {' and the '.join(PRINTERS)} printer, and with the camera's tone left in")
for camera, each in errors.items():
    print(camera, *each, sep=" | ")
