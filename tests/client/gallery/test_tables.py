import random
import shutil
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager
from datetime import datetime
from types import SimpleNamespace

import cv2
import numpy as np
import pytest
from helpers import ask, distance, free_port, painted_page, wait_for
from msgspec.structs import replace
from PIL import ImageGrab
from PyQt6.QtCore import Qt

from wetpaint.calibration.sheet.layout import marker_ids
from wetpaint.calibration.sheet.pdf import read_stencil
from wetpaint.client.config import (
    Branding,
    Config,
    Hours,
    Outputs,
    Recording,
    Visitors,
    read_config,
)
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.hours import is_open
from wetpaint.client.gallery.keepsakes import KEEPSAKES
from wetpaint.client.gallery.prompts import prompt_for
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.tickets import AWAY_S, Tickets
from wetpaint.client.gallery.visits import Visits
from wetpaint.client.painting.remote_desk import RemoteDesk
from wetpaint.client.pipeline.feed import Feed
from wetpaint.client.studio import Studio
from wetpaint.client.ui.dialogs.printing import print_unasked
from wetpaint.client.ui.gallery.kiosk import Kiosk
from wetpaint.media.devices.printers import printer_trouble
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.rendering.draw_list import DrawList
from wetpaint.simulator.holding import Grip, Holding

TABLES = Visitors("tables", countdown_s=0, print_s=0, record_s=1, reset_s=0, printer="off")
RED, GREEN = (200, 40, 30), (30, 170, 60)


@contextmanager
def installation(folder, config, source, engine="live"):
    with Studio(folder / "project", engine=engine) as studio, ExitStack() as stack:
        studio.recorder.settings = Recording(microphone="off")
        studio.choose_source(str(source))
        gallery = Gallery(studio, config, Press(print_unasked))
        wait_for(lambda: not gallery.camera_out)
        run_gallery(gallery, stack)
        yield gallery


def press(gallery, state):
    time.sleep(0.45)
    gallery.press()
    wait_for(lambda: gallery.state == state)


def pose(gallery, colour):
    """The visit, and its page as it comes back from a table."""
    before = set(gallery.visits.all())
    press(gallery, "pose")
    press(gallery, "attract")
    [visit] = set(gallery.visits.all()) - before
    sheet = read_stencil(visit.keyframe.path / "stencil.pdf")
    return visit, painted_page(sheet, np.full_like(sheet.frame, colour))


def shows(gallery, colour):
    wait_for(lambda: (p := gallery.studio.pictures.item) and distance(p.image, colour) < 14)


@pytest.mark.slow
def test_a_film_begins_in_paint_on_a_machine_that_is_slow_to_take_it_up(
    tmp_path, frame, webcam, monkeypatch
):
    write_image(scene := tmp_path / "scene.png", frame)
    with installation(tmp_path, Config(visitors=TABLES), scene) as gallery:
        visit, page = pose(gallery, GREEN)
        assert gallery.studio.engine_host.settled.wait(120)
        time.sleep(AWAY_S + 0.5)
        delays, paint = [1.5], DrawList.draw
        monkeypatch.setattr(
            DrawList, "draw", lambda *a: time.sleep(delays.pop() if delays else 0) or paint(*a)
        )
        gallery.studio.choose_paper(webcam.address)
        webcam.show(page.image)
        wait_for(lambda: gallery.painted and not delays)
        gallery.press()
        wait_for(lambda: gallery.state == "review")
    film = open_footage(visit.take)
    assert max(distance(image, GREEN) for image in film.frames()) < 14
    assert film.time_of(len(film) - 1) > 0.5


@pytest.mark.slow
@pytest.mark.usefixtures("phones_on_loopback")
def test_two_visitors_from_pose_to_phone_across_a_restart(tmp_path, frame, webcam, browser, qtbot):
    write_image(scene := tmp_path / "scene.png", frame)
    write_image(logo := tmp_path / "logo.png", frame[:40, :120])
    config = Config(
        visitors=TABLES,
        outputs=Outputs(phone_port=free_port(), wifi_name="Foyer;1", wifi_password="x"),
        look=Branding(logo=str(logo), background="#102040"),
        languages={"de": {"name": "Deutsch", "page_title": "<b>Dein Porträt</b>"}},
    )
    with installation(tmp_path, config, scene, "face") as gallery:
        red, red_page = pose(gallery, RED)
        gallery.next_language()
        green, green_page = pose(gallery, GREEN)
        assert not gallery.studio.project.keyframes
    links = [(visit.path / "link.txt").read_text().strip() for visit in (red, green)]

    with installation(tmp_path, config, scene) as gallery:
        qtbot.addWidget(kiosk := Kiosk(gallery, Feed("none", 1), None))
        gallery.studio.choose_paper(webcam.address)
        webcam.show(green_page.image)
        shows(gallery, GREEN)
        press(gallery, "review")
        qtbot.waitUntil(lambda: bool(kiosk.prompt.codes and gallery.reel.frames.item))
        qtbot.wait(300)
        (screen := ImageGrab.grab()).save(tmp_path / "review.png")
        codes = cv2.QRCodeDetectorAruco().detectAndDecodeMulti(np.array(screen))[1]
        assert set(codes) == {links[1], "WIFI:T:WPA;S:Foyer\\;1;P:x;;"}
        assert not gallery.visits.present.on_wall
        qtbot.mouseClick(
            kiosk, Qt.MouseButton.LeftButton, pos=kiosk._signage.buttons["agree"].center().toPoint()
        )
        wait_for(lambda: gallery.visits.present.on_wall)

        gallery.studio.choose_source(webcam.address)
        gallery.studio.choose_paper("")
        hands = Holding(red_page, np.full((720, 1280, 3), 90, np.uint8), Grip(thumb_mm=20))
        webcam.show(hands.frame(), hands.frame())
        shows(gallery, RED)
        assert gallery.visits.present.path == red.path
        gallery.reset()
        wait_for(lambda: (wall := gallery.reel.frames.item) and distance(wall.image, GREEN) < 14)

        browser.get(links[1])
        assert browser.find_element("tag name", "h1").text == "<b>Dein Porträt</b>"
        wait_for(
            lambda: browser.execute_script("return document.querySelector('video').videoWidth")
        )
        browser.save_screenshot(tmp_path / "page.png")
        for name in ("still.jpg", "painting.png"):
            picture = np.frombuffer(ask(links[1] + name)[1], np.uint8)
            assert distance(cv2.imdecode(picture, cv2.IMREAD_COLOR_RGB), GREEN) < 14
        assert ask(links[1] + "time-lapse.mp4")[1][4:8] == b"ftyp"
        for wrong in (
            links[0] + "take.mp4",
            links[1] + "link.txt",
            links[1] + "delete",
            links[1] + "scene",
        ):
            assert ask(wrong)[0] == 404
        technician = (tmp_path / "project/technician.txt").read_text().strip()
        assert (
            b"2 kept, 1 with a take" in ask(technician)[1] and ask(technician + "scene")[0] == 200
        )
        browser.find_element("tag name", "summary").click()
        browser.find_element("id", "delete").click()
        wait_for(lambda: not green.path.exists() and gallery.reel.source is None)
        assert [ask(link)[0] for link in links] == [200, 404]
        assert gallery.state == "attract"  # The red sheet is still held up, and has had its turn.

        webcam.show(Holding(green_page, np.full((720, 1280, 3), 90, np.uint8), Grip()).frame())
        wait_for(lambda: prompt_for(gallery).text == config.texts.expired)
        kiosk.leave_studio()


def test_no_sheet_brings_another_of_500_visitors(tmp_path):
    rng, visits = random.Random(0), Visits(tmp_path)
    sheets = [marker_ids(f"{n}")[:42] for n in range(2500)]
    visits._visits = {
        n: SimpleNamespace(tickets=[frozenset(ids)], n=n) for n, ids in enumerate(sheets[:500])
    }
    for n, ids in enumerate(sheets):
        seen = set(rng.sample(ids, count := rng.randint(3, 42)))
        assert [visit.n for visit in visits.by_sheet(seen)] == [n] * (n < 500 and count >= 12)
        assert {v.n for v in visits.by_sheet(seen.union(*rng.sample(sheets[500:], 2)))} <= {n}


def test_a_sheet_that_lies_in_view_gets_no_second_turn_when_the_booth_stalls(tmp_path):
    visits, ids = Visits(tmp_path), frozenset(marker_ids("one")[:42])
    (visit := visits.begin("")).tickets = [ids]
    (tickets := Tickets(visits)).spend(visit, 0)
    assert tickets.shown([ids], 2 * AWAY_S) is None
    assert tickets.shown([], 4 * AWAY_S) is None
    assert tickets.shown([ids], 4 * AWAY_S + 0.1) is visit


@pytest.mark.slow
def test_a_camera_that_is_let_go_in_the_middle_of_a_look_sees_no_sheet(
    tmp_path, frame, webcam, monkeypatch
):
    def slowly(*arguments):
        seen = observe(*arguments)
        if seen[0].ids:
            reading.set()
            gone.wait(60)
        return seen

    observe, reading, gone = RemoteDesk.observe, threading.Event(), threading.Event()
    monkeypatch.setattr(RemoteDesk, "observe", slowly)
    write_image(scene := tmp_path / "scene.png", frame)
    with installation(tmp_path, Config(visitors=TABLES), scene, "face") as gallery:
        webcam.show(pose(gallery, GREEN)[1].image)
        gallery.studio.choose_paper(webcam.address)
        assert reading.wait(60)
        gallery.studio.choose_paper("")
        gone.set()
    assert not gallery.studio.paper.sighting.ids


@pytest.mark.slow
def test_the_painting_stays_on_the_phone_while_its_visitor_paints_on(tmp_path, frame, webcam):
    def keepsakes():
        return [KEEPSAKES[name](visit) for name in ("painting.png", "time-lapse.mp4")]

    write_image(scene := tmp_path / "scene.png", frame)
    with installation(tmp_path, Config(visitors=TABLES), scene, "face") as gallery:
        visit, page = pose(gallery, GREEN)
        time.sleep(AWAY_S + 0.5)
        webcam.show(page.image)
        gallery.studio.choose_paper(webcam.address)
        wait_for(lambda: gallery.painted)
        press(gallery, "review")
        assert all(before := keepsakes())
        gallery.keep_painting()
        wait_for(lambda: gallery.state == "paint")
        assert keepsakes() == before


@pytest.mark.slow
def test_closing_time_rests_the_camera_and_the_trainer(tmp_path, webcam):
    with installation(tmp_path, Config(visitors=TABLES), webcam.address) as gallery:
        studio, config = gallery.studio, gallery.config
        trainer = wait_for(lambda: studio.engine_host.learning).embedded.process
        gallery.config = replace(config, hours=Hours(days=()))
        wait_for(lambda: trainer.poll() is not None and studio.pictures.item is None)
        gallery.press()
        assert studio.scene.source is None and prompt_for(gallery).text == config.texts.closed
        gallery.config = config
        wait_for(
            lambda: (
                studio.pictures.item and studio.engine_host.learning and gallery.state == "attract"
            )
        )


def test_hours_run_past_midnight():
    hours = Hours("20:00", "2:00", ("fri",))
    times = [(18, 19), (18, 20), (19, 1), (19, 2), (19, 21), (18, 1)]
    opened = [is_open(hours, datetime(2026, 12, day, hour)) for day, hour in times]
    assert opened == [False, True, True, False, False, False]


@pytest.mark.parametrize(
    ("platform", "answer", "trouble"),
    [
        ("linux", "copies=1 printer-state=3 printer-state-reasons=none", ""),
        (
            "linux",
            "printer-state=4 printer-state-reasons=toner-low-report,media-jam-error",
            "jammed",
        ),
        ("darwin", "printer-state=3 printer-state-reasons=media-empty-error", "out of paper"),
        ("linux", "printer-state=3 printer-state-reasons=media-empty-warning", "out of paper"),
        ("linux", "", "absent"),
        ("win32", "8 False\r\n", "jammed"),
        ("win32", "0 True\r\n", "absent"),
        ("win32", " False\r\n", ""),
    ],
)
def test_what_the_system_says_of_a_printer(monkeypatch, platform, answer, trouble):
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=answer.encode()))
    assert printer_trouble("Foyer", platform) == trouble


@pytest.mark.skipif(not shutil.which("sh"), reason="The stand-in is a shell script.")
def test_a_visitor_is_told_of_a_jam(tmp_path, webcam, monkeypatch):
    (tool := tmp_path / "lpoptions").write_text("#!/bin/sh\necho printer-state-reasons=media-jam")
    tool.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    with installation(tmp_path, config := Config(), webcam.address, "face") as gallery:
        press(gallery, "pose")
        wait_for(lambda: prompt_for(gallery).text == config.texts.printer_trouble)
        assert "24 hours" in prompt_for(gallery).small_print
        wait_for(lambda: "The printer is jammed." in dict(gallery.health.problems).values())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[languages.de]\natract = 'a'", "line 2: languages.de.atract is no setting. Use attract"),
        ("look.accent = 'red;}'", 'Write it like "#f2a541"'),
        ("hours.open = '9am'", 'Write it like "18:30"'),
        ("outputs.public_url = 'gallery.example'", "Begin it with https"),
    ],
)
def test_mistakes_in_the_crowds_settings_are_named(tmp_path, text, words):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(WetpaintError, match=words):
        read_config(tmp_path / "a.toml")
