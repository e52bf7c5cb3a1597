"""Makes the manual's pictures from the real window, with the demo's sitter. It needs a display.

xvfb-run -s "-screen 0 1366x768x24" python docs/pictures/make.py [FOLDER]

With a folder, it writes every state of the booth there, on a tall screen too.
"""

import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image
from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QImage, QPainter, QTransform
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QWidget

from wetpaint.brushes.tools import PALETTE
from wetpaint.calibration.sheet.pdf import render_pdf
from wetpaint.client.config import Branding, Config, Display, Outputs, Recording, Visitors
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.pipeline.feed import Feed
from wetpaint.client.studio import Studio
from wetpaint.client.texts import Texts
from wetpaint.client.ui.application import application
from wetpaint.client.ui.dialogs.booth import BoothDialog
from wetpaint.client.ui.dialogs.printing import print_unasked
from wetpaint.client.ui.gallery.footer import draw_footer
from wetpaint.client.ui.gallery.kiosk import Kiosk
from wetpaint.client.ui.gallery.lettering import set_size
from wetpaint.client.ui.window import Window
from wetpaint.media.devices.sources import Playback
from wetpaint.media.pictures.images import resize, write_image
from wetpaint.simulator.scene import Portrait
from wetpaint.tracking.people.landmarks import centre_of, width_of
from wetpaint.tracking.people.mesh_finder import MeshFinder

FOLDER = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent)
EVERY = bool(sys.argv[1:])
KEPT = {
    "welcome",
    "painting",
    "takes",
    "export",
    "print",
    "start-a-booth",
    "things",
    "one-camera",
    "styles",
    "booth-0-countdown",
    "booth-0-review",
    "screen-0-paint",
}
LEARNING_MS = 8000
FRAME_MS = 100
FRAMES_A_STYLE = 18
PATIENCE_S, WIDTH, PORT = 60, 820, 47_811
"""The window's own manual does not scale pictures."""


def until(condition: Callable[[], object]) -> None:
    deadline = time.perf_counter() + PATIENCE_S
    while not condition():
        if time.perf_counter() > deadline:
            raise TimeoutError("The window never got there.")
        QTest.qWait(50)


def shoot(widget: QWidget, name: str, after_s: float = 0.6, rotation: int = 0) -> None:
    QTest.qWait(round(1000 * after_s))
    if EVERY or name in KEPT:
        upright = widget.grab().transformed(QTransform().rotate(-rotation))
        upright.scaledToWidth(
            min(WIDTH, upright.width()), Qt.TransformationMode.SmoothTransformation
        ).save(str(FOLDER / f"{name}.jpg"), quality=82)


def sit_down(studio: Studio, window: Window) -> None:
    studio.project.remember(setup="screen")
    studio.scene.plug(Playback(Portrait()))
    until(studio.engine_host.settled.is_set)
    until(lambda: studio.pictures.item and window.steps[3].isEnabled())
    QTest.qWait(500)
    window.steps[3].click()
    until(lambda: studio.project.keyframes)


def first_sitting(studio: Studio) -> None:
    (window := Window(studio)).show()
    shoot(window, "welcome")
    studio.recorder.settings = Recording(microphone="off")
    sit_down(studio, window)
    height, width = studio.project.keyframes[1].mask.shape
    for name, (x0, y0, x1, y1) in {"Ultramarine": (4, 20, 26, 10), "Lemon": (8, 5, 22, 36)}.items():
        ends = (x0 * width / 100, y0 * height / 100, 1), (x1 * width / 100, y1 * height / 100, 0.6)
        studio.stroke(1, ends, colour=PALETTE[name], size=width / 16)
    window.starter.media["oil"].click()
    until(lambda: studio.project.keyframes[1].finished and not studio.easel.laying_in)
    shoot(window, "painting", 4)
    window.steps[3].click()
    studio.recorder.choose(layout="4:5")
    for wait_ms in (6000, 1500):
        window.record.click()
        QTest.qWait(wait_ms)
    shoot(window, "takes", 1)
    window.takes.export.click()
    window.exports.sheet.strip.set_end(1, 4.8)
    window.exports.sheet.strip.set_end(0, 1)
    shoot(window.exports.sheet, "export", 3)
    window.exports.sheet.close()
    window.takes.print.click()
    window.exports.sheet.border.setValue(15)
    until(lambda: window.exports.sheet.ready)
    shoot(window.exports.sheet, "print")
    (dialog := BoothDialog(window, studio)).show()
    dialog.scene.setEditText("Webcam")
    dialog.take_home.setChecked(True)
    shoot(dialog, "start-a-booth")
    dialog.close()
    studio.recorder.choose(layout="plain")
    window.close()


def on_paper(studio: Studio) -> None:
    (window := Window(studio)).show()
    studio.project.remember(setup="one")
    studio.scene.plug(Playback(Portrait()))
    until(lambda: studio.pictures.item)
    number = studio.freeze()
    shoot(window, "one-camera", 2)
    sheet = render_pdf(studio.stencil(number), 4)
    write_image(
        FOLDER / "stencil.jpg", resize(sheet, (WIDTH, WIDTH * len(sheet) // sheet.shape[1]))
    )
    window.close()


def doodles(studio: Studio) -> None:
    """On the plain video, with nothing said about what they belong to."""
    (window := Window(studio)).show()
    sit_down(studio, window)
    points = MeshFinder().largest(studio.project.keyframes[1].frame)
    middle, width = centre_of(points), width_of(points)
    lip = (points[[33, 51]].mean(axis=0) - middle) / width
    curl = lip + np.array([(-0.33, -0.07), (-0.2, 0.03), (0, -0.01), (0.2, 0.03), (0.33, -0.07)])
    for colour, size, path in (
        ("Violet", 0.32, [(-0.3, -0.85), (-0.32, -1.0), (0.32, -1.0), (0.3, -0.85), (0, -0.95)]),
        ("Lemon", 0.1, [(-0.42, -0.8), (0.42, -0.8)]),
        ("Violet", 0.13, [(-0.8, -0.72), (0, -0.66), (0.8, -0.72)]),
        ("Umber", 0.07, curl),
        ("Green", 0.32, [(1.1, 1.5), (1.2, 1.15)]),
        ("Red", 0.26, [(1.2, 0.95), (1.18, 0.9)]),
        ("Lemon", 0.09, [(1.06, 0.92), (0.95, 0.99)]),
        ("Black", 0.05, [(1.15, 0.88), (1.15, 0.89)]),
    ):
        stroke = [(*(middle + width * np.array(each)), 1) for each in path]
        studio.stroke(1, stroke, "gouache", PALETTE[colour], size * width)
    shoot(window, "things", 1.5)
    window.close()


def film_styles(studio: Studio, window: Window) -> None:
    """The README's moving picture: the camera beside the live picture, in each style in turn."""
    frames = []
    for place in range(len(studio.styles.all)):
        window.styles.choose(place)
        QTest.qWait(LEARNING_MS)
        for _ in range(FRAMES_A_STYLE):
            QTest.qWait(FRAME_MS)
            picture = studio.pictures.item
            frames.append((picture.frame.image, picture.image.copy()))
    height, width = frames[0][0].shape[:2]
    size = WIDTH // 2, WIDTH // 2 * height // width
    pairs = [Image.fromarray(np.hstack([resize(each, size) for each in pair])) for pair in frames]
    pairs[0].save(
        FOLDER / "sitting.webp",
        save_all=True,
        append_images=pairs[1:],
        duration=FRAME_MS,
        quality=55,
    )


def styles(studio: Studio) -> None:
    (window := Window(studio)).show()
    sit_down(studio, window)
    window.steps[3].click()
    coats = []
    for medium in "oil", "watercolour", "ink", "pencil":
        number = studio.freeze() if coats else 1
        laying = window.jobs.later(partial(studio.lay_in, number, medium))
        until(laying.done)
        QTest.qWait(LEARNING_MS)
        coats.append(studio.project.keyframes[number].finest().composite())
    height, width = coats[0].shape[:2]
    row = np.hstack([coat[: height * 3 // 4, width // 5 : width * 7 // 10] for coat in coats])
    write_image(FOLDER / "first-coats.jpg", resize(row, (WIDTH, WIDTH * len(row) // row.shape[1])))
    window.styles.choose(1)
    shoot(window, "styles", 8)
    if not EVERY:
        film_styles(studio, window)
    window.close()


def booth(studio: Studio, scratch: Path, flow: str, rotation: int) -> None:
    """Every state of a visit. The manual keeps a few."""
    logo = QImage(420, 130, QImage.Format.Format_ARGB32)
    logo.fill(0)
    with QPainter(logo) as painter:
        set_size(painter, 64)
        painter.setPen(QColor("white"))
        painter.drawText(logo.rect(), Qt.AlignmentFlag.AlignCenter, "YOUR LOGO")
    logo.save(str(scratch / "logo.png"))
    config = Config(
        visitors=Visitors(flow, countdown_s=2, print_s=6, record_s=2, printer="off"),
        display=Display(rotation=rotation),
        look=Branding(str(scratch / "logo.png"), background="#14161c"),
        outputs=Outputs(phone_port=PORT, public_url="https://museum.example", wifi_name="Foyer"),
        texts=Texts(on_sheet="Your museum's own words stand here."),
        languages={"de": {"name": "Deutsch"}},
    )
    with ExitStack() as stack:
        gallery = Gallery(studio, config, Press(print_unasked, partial(draw_footer, config.look)))
        run_gallery(gallery, stack)
        stack.callback(studio.phone.close)
        stack.callback((kiosk := Kiosk(gallery, Feed("none", 1), None)).close)
        stack.callback(kiosk.leave_studio)
        for state in (
            "attract",
            "pose",
            "countdown",
            "print",
            "paint",
            "ready",
            "record",
            "review",
            "reset",
        ):
            until(lambda state=state: gallery.state == state)
            if state == "attract":
                until(lambda: studio.pictures.item and studio.pictures.item.revision is not None)
            if state == "paint":
                QTest.qWait(300)
                studio.easel.start_off(gallery.booth.number, "watercolour" if rotation else "oil")
                if flow != "screen" and EVERY:
                    sheet = render_pdf(gallery.visits.present.sheet_file.read_bytes(), 4)
                    write_image(FOLDER / "sheet.jpg", sheet)
            shoot(kiosk, f"{flow}-{rotation}-{state}", 1.5 if state == "paint" else 0.8, rotation)
            if state in ("attract", "pose", "paint", "review"):
                gallery.press()


application()
for job in (on_paper, doodles, styles):
    with tempfile.TemporaryDirectory() as scratch, Studio(Path(scratch) / "Wetpaint") as studio:
        job(studio)
with tempfile.TemporaryDirectory() as scratch, Studio(Path(scratch) / "Wetpaint") as studio:
    first_sitting(studio)
    for flow, rotation in [("booth", 0), ("screen", 0), *[("booth", 90), ("screen", 90)] * EVERY]:
        booth(studio, Path(scratch), flow, rotation)
