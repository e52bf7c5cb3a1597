"""A booth with real servers, and visitors who do not follow the script."""

import functools
import json
import re
import time
from contextlib import ExitStack, contextmanager
from urllib.parse import urlencode

import cv2
import numpy as np
import pytest
from helpers import ask, distance, free_port, full_mask, wait_for
from PyQt6.QtCore import QPointF, Qt
from servers import Camera, Cups, Printer

from wetpaint.calibration.sheet.pdf import read_stencil, render_pdf
from wetpaint.calibration.sources.desk import scan_sheet
from wetpaint.client.config import Branding, Config, Display, Outputs, Recording, Visitors
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.prompts import prompt_for
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.pipeline.feed import Feed
from wetpaint.client.studio import Studio
from wetpaint.client.texts import Texts
from wetpaint.client.ui.dialogs.printing import print_unasked
from wetpaint.client.ui.gallery.footer import draw_footer
from wetpaint.client.ui.gallery.kiosk import Kiosk
from wetpaint.client.ui.gallery.layout import fitted, paired, places_on
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import write_image
from wetpaint.simulator.camera import DeskCamera, View

LEFT, TEXTS = Qt.MouseButton.LeftButton, Texts(on_sheet="Μουσείο <b>& Co</b>")


@pytest.fixture
def booth(display, tmp_path, frame):
    write_image(tmp_path / "scene.png", frame)
    write_image(tmp_path / "logo.png", frame[:40, :120])
    with ExitStack() as stack:

        def open_booth(source=tmp_path / "scene.png", display=None, **visitors):
            quick = {
                "countdown_s": 0,
                "print_s": 0,
                "record_s": 0.5,
                "reset_s": 0,
                "printer": "off",
            }
            config = Config(
                visitors=Visitors(**quick | visitors),
                outputs=Outputs(phone_port=free_port()),
                look=Branding(logo=str(tmp_path / "logo.png")),
                texts=TEXTS,
                display=display or Display(),
            )
            studio = stack.enter_context(Studio(tmp_path / "project", engine="face"))
            studio.recorder.settings = Recording(microphone="off")
            studio.project.remember(loop=False)
            studio.choose_source(str(source))
            gallery = Gallery(
                studio, config, Press(print_unasked, functools.partial(draw_footer, config.look))
            )
            run_gallery(gallery, stack)
            wait_for(lambda: studio.pictures.item)
            return gallery

        yield open_booth


@contextmanager
def screen_of(gallery):
    kiosk = Kiosk(gallery, Feed("none", 1), None)
    yield kiosk
    kiosk.leave_studio()
    kiosk.close()
    kiosk.deleteLater()


def press(gallery, state=None):
    time.sleep(0.45)
    gallery.press()
    wait_for(lambda: not gallery._wishes and state in (None, gallery.state))


def pose(gallery):
    press(gallery, "pose")
    press(gallery, "paint")
    return gallery.visits.present


def says(gallery, text):
    wait_for(lambda: prompt_for(gallery).text == text)


def page(gallery, name):
    return (gallery.studio.project.path / f"{name}.txt").read_text().strip()


def post(gallery, job, where="visits", **changes):
    html = ask(page(gallery, "technician") + where)[1].decode()
    found = re.search(
        rf'action="{job}">\s*<input[^>]*value="(.*?)">\s*<input[^>]*value="(.*?)"', html
    )
    form = {"visit": found[1], "seal": found[2]} | changes.pop("form", {})
    headers = {"Content-Type": "application/x-www-form-urlencoded"} | changes
    return ask(page(gallery, "technician") + job, "POST", urlencode(form), headers)[0]


def lay_paint(gallery):
    key = gallery.studio.project.keyframes[gallery.booth.number]
    gallery.studio.project.take_file(key.number, Document.of(key.frame // 2, full_mask(key.frame)))


@pytest.mark.slow
def test_with_a_dead_camera_nobody_gets_the_last_persons_face(booth, start, frame, qtbot):
    camera = start(Camera, lambda: frame)
    gallery = booth(camera.address)
    assert ask(page(gallery, "health"))[0] == 200
    with screen_of(gallery) as kiosk:
        press(gallery, "pose")
        camera.kill()
        time.sleep(0.4)
        with pytest.raises(WetpaintError, match="no picture"):
            gallery.studio.freeze()
        says(gallery, TEXTS.camera_out)
        press(gallery)
        qtbot.waitUntil(lambda: not kiosk.images and gallery.state == "attract")
    status, body = ask(page(gallery, "health"))
    assert status == 503 and b"secret" not in body and json.loads(body)["problems"]
    assert not gallery.visits.all()
    camera.start()
    says(gallery, TEXTS.attract)
    assert pose(gallery)


@pytest.mark.slow
@pytest.mark.usefixtures("phones_on_loopback")
def test_a_sheet_is_followed_to_the_printer_and_comes_out_whole_and_centred(booth, start):
    cups, printer = start(Cups), Printer()
    cups.add("Foyer", printer.address)
    gallery = booth(printer="Foyer")
    cups.run("cupsreject", "Foyer")
    wait_for(lambda: gallery.health.printer == "rejecting jobs")
    visit = pose(gallery)
    says(gallery, TEXTS.no_sheet)
    assert any(str(visit.sheet_file) in text for _, text in gallery.health.problems)
    cups.run("cupsaccept", "Foyer")
    assert post(gallery, "reprint") == 200
    wait_for(lambda: gallery.health.printer == "off or out of reach")
    says(gallery, TEXTS.no_sheet)
    cups.run("cancel", cups.run("lpstat", "-o").split()[0])
    wait_for(lambda: gallery.sheets.failed is visit)
    printer.start()
    assert post(gallery, "reprint") == 200
    says(gallery, TEXTS.paint)
    wait_for(lambda: not gallery.sheets.waiting_s())
    printer.kill()
    [job] = printer.printed
    made, meant = (
        render_pdf(pdf[pdf.index(b"%PDF") :], 8) for pdf in (job, visit.sheet_file.read_bytes())
    )
    made = min(
        (np.rot90(made, n) for n in range(4)),
        key=lambda m: distance(cv2.resize(m, (99, 99)), cv2.resize(meant, (99, 99))),
    )
    boxes = [cv2.boundingRect((each[..., 1] < 100).view(np.uint8)) for each in (made, meant)]
    assert np.abs(np.subtract(*boxes)).max() < 8
    made = np.ascontiguousarray(made)
    assert cv2.QRCodeDetectorAruco().detectAndDecode(made[-260:, -300:].copy())[
        0
    ] == gallery.visits.link(visit)
    sheet = read_stencil(visit.sheet_file)
    x, y, width, height = (round(8 * length) for length in sheet.layout.picture_box_mm)
    made[y + height // 2 : y + height, x : x + width] = 200, 40, 30
    photo = DeskCamera(made.shape[1::-1], View()).photograph(made)
    scan, _ = scan_sheet([photo] * 3, sheet)
    assert scan.mask[125:].mean() > 250 and not scan.mask[:115].any()


@pytest.mark.slow
def test_a_printer_without_paper_is_told_of_and_never_prints_a_visitor_who_left(booth, start):
    cups = start(Cups)
    cups.add("Foyer", "parallel:/dev/full")
    gallery = booth(printer="Foyer")
    visit = pose(gallery)
    wait_for(lambda: "The printer is out of paper." in gallery.faults)
    assert post(gallery, "reset", "") == 200
    wait_for(lambda: not cups.run("lpstat", "-o"))
    assert visit.sheet_file.exists()


@pytest.mark.slow
def test_retakes_and_a_touch_on_the_code(booth, qtbot):
    gallery = booth()
    first = pose(gallery)
    press(gallery)
    says(gallery, TEXTS.show_sheet)
    press(gallery, "pose")
    press(gallery, "paint")
    visit = gallery.visits.present
    assert visit is not first and not first.take
    lay_paint(gallery)
    press(gallery, "review")
    with screen_of(gallery) as kiosk:
        qtbot.waitUntil(lambda: "retake" in kiosk._signage.buttons)
        buttons, take = kiosk._signage.buttons, visit.take
        qtbot.mouseClick(kiosk, LEFT, pos=(buttons["agree"].center() - QPointF(0, 300)).toPoint())
        qtbot.mouseClick(kiosk, LEFT, pos=buttons["agree"].center().toPoint())
        wait_for(lambda: visit.on_wall)
        assert gallery.state == "review"
        qtbot.mouseClick(kiosk, LEFT, pos=buttons["retake"].center().toPoint())
        wait_for(lambda: visit.take != take and gallery.state == "review")
    assert not visit.on_wall and take.exists()


@pytest.mark.slow
def test_the_technician_finds_hides_and_deletes_and_nobody_else_can(booth):
    gallery = booth()
    visit = pose(gallery)
    lay_paint(gallery)
    press(gallery, "review")
    visit.agree(True)
    link, technician = gallery.visits.link(visit), page(gallery, "technician")
    assert link.encode() in ask(f"{technician}visits?code={visit.code.upper()}")[1]
    assert link.encode() not in ask(f"{technician}visits?code=zzzzzz")[1]
    assert ask(f"{technician}sheet.pdf?visit={visit.path.name}")[1].startswith(b"%PDF")
    assert (
        ask(technician + "delete")[0] == 404 and ask(page(gallery, "health") + "visits")[0] == 404
    )
    assert post(gallery, "delete", form={"seal": "0"}) == 403
    assert post(gallery, "delete", **{"Sec-Fetch-Site": "cross-site"}) == 403
    assert post(gallery, "hide") == 200 and not visit.on_wall and visit.path.exists()
    assert post(gallery, "delete") == 200
    wait_for(lambda: not visit.path.exists())
    dead, mistyped = (
        re.sub(rb'nonce="[^"]*"', b"", ask(each)[1]) for each in (link, link[:-3] + "zz/")
    )
    assert dead == mistyped and b"deleted" not in dead


@pytest.mark.slow
def test_a_visit_on_a_turned_and_mirrored_touch_screen(booth, qtbot):
    gallery = booth(flow="screen", printer="", display=Display(mirror=True, rotation=90))
    with screen_of(gallery) as kiosk:

        def tap(place):
            qtbot.mouseClick(kiosk, LEFT, pos=kiosk.upright().map(place).toPoint())

        def button(name):
            qtbot.waitUntil(lambda: name in kiosk._signage.buttons)
            tap(kiosk._signage.buttons[name].center())

        visit = pose(gallery)
        button("colour Red")
        button("width 2")
        box = kiosk.images[0][1]
        tap(box.topLeft() + QPointF(box.width(), box.height()) / 4)
        key = wait_for(lambda: gallery.painted and gallery.studio.project.keyframes[1])
        assert distance(key.painting[60, 240], (208, 42, 38)) < 30 and not key.mask[:, :200].any()
        qtbot.wait(450)
        button("press")
        wait_for(lambda: gallery.state == "review")
    assert visit.take and not visit.sheet_file.exists() and not gallery.faults


@pytest.mark.parametrize(
    "screen", [(1920, 1080), (1080, 1920), (1024, 768), (1000, 1000), (3440, 1440)]
)
@pytest.mark.parametrize("camera", [(16, 9), (4, 3), (9, 16)])
def test_words_and_pictures_never_meet(screen, camera):
    from PyQt6.QtCore import QRectF, QSizeF

    whole = QRectF(0, 0, *screen)
    places, size = places_on(whole), QSizeF(*camera)
    for box in (fitted(size, places.stage), *paired(size, places.stage, 9)):
        assert whole.adjusted(-1, -1, 1, 1).contains(box)
        assert not (box.intersects(places.panel) or box.intersects(places.header))


def test_no_visitor_is_shown_a_code_that_leads_to_loopback(booth):
    gallery = booth(flow="screen")
    press(gallery, "pose")
    press(gallery, "paint")
    gallery.studio.stroke(gallery.booth.number, [(50, 50, 1), (90, 90, 1)])
    press(gallery, "review")
    assert "127.0.0.1" in gallery.visits.link(gallery.visits.present)
    assert not prompt_for(gallery).codes
    assert any("no code to scan" in text for _, text in gallery.health.problems)


@pytest.mark.parametrize("rotation", [0, 90])
def test_the_canvas_is_large_and_close_and_a_palette_starts_it_off(booth, qtbot, rotation):
    gallery = booth(flow="screen", display=Display(rotation=rotation))
    press(gallery, "pose")
    press(gallery, "paint")
    keyframes = lambda: gallery.studio.project.keyframes[gallery.booth.number]  # noqa: E731
    with screen_of(gallery) as kiosk:
        qtbot.waitUntil(
            lambda: "palette moonlight" in kiosk._signage.buttons and len(kiosk.images) == 2
        )
        (_, canvas), (_, live) = kiosk.images
        areas = [box.width() * box.height() for box in (canvas, live, kiosk.page())]
        assert areas[0] > 0.3 * areas[2] and areas[0] > 3 * areas[1]
        place = kiosk._signage.buttons["palette moonlight"].center()
        qtbot.mouseClick(kiosk, Qt.MouseButton.LeftButton, pos=kiosk.upright().map(place).toPoint())
        qtbot.waitUntil(
            lambda: keyframes().finished and not gallery.studio.easel.laying_in, timeout=60_000
        )
    red, _, blue = keyframes().painting.mean(axis=(0, 1))
    assert blue > red + 15
