import itertools
import tomllib

import numpy as np
import pytest
import pyvirtualcam
from helpers import distance
from PyQt6.QtCore import QPoint, Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFileDialog
from takes import FPS, cie76, clapped_video

from wetpaint import Studio, read_image
from wetpaint.client.config import read_config
from wetpaint.client.ui.dialogs import booth
from wetpaint.client.ui.window import Window
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import Portrait

LEFT = Qt.MouseButton.LeftButton
pytestmark = pytest.mark.usefixtures("without_recognition")


@pytest.fixture
def window(display, qtbot, tmp_path, monkeypatch):
    frames = list(itertools.islice(Portrait((320, 240)).frames(), 2 * FPS))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (asked[2], ""))
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(video := clapped_video(tmp_path / "clip.mp4", frames))
        photo = open_footage(video).frame(0)
        painting = Document.of(paint(photo), np.full(photo.shape[:2], 255, np.uint8))
        studio.project.take_file(studio.project.add_keyframe(photo), painting)
        window = Window(studio)
        window.until = lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)
        with qtbot.waitExposed(window):
            window.show()
        window.until(lambda: studio.pictures.item and studio.pictures.item.revision)
        yield window
        window.close()


def drag(qtbot, widget, start, end):
    qtbot.mousePress(widget, LEFT, pos=start)
    qtbot.mouseMove(widget, end)
    qtbot.mouseRelease(widget, LEFT, pos=end)


@pytest.mark.slow
def test_a_video_is_trimmed_placed_cancelled_and_made(window, qtbot):
    window.until(window.exports.film.isEnabled)
    qtbot.mouseClick(window.exports.film, LEFT)
    sheet = window.exports.sheet
    window.until(lambda: sheet.view.image and sheet.isVisible())
    strip = sheet.strip
    drag(qtbot, strip, QPoint(strip.width() - 7, 20), QPoint(round(strip.x_of(1)) + 7, 20))
    qtbot.mouseClick(sheet.shape.buttons["1:1"], LEFT)
    qtbot.mouseClick(sheet.short_side.buttons[480], LEFT)
    window.until(lambda: sheet.view.guide.slides)
    middle = sheet.view.rect().center()
    drag(qtbot, sheet.view, middle, middle - QPoint(300, 0))
    assert not sheet.follow.isChecked() and "480 by 480 pixels, 1.0 s" in sheet.summary.text()
    qtbot.mouseClick(sheet.save, LEFT)
    window.until(window.progress.isVisible)
    qtbot.mouseClick(sheet.progress.cancel, LEFT)
    window.until(lambda: "cancelled" in sheet.message.text() and sheet.save.isVisible())
    qtbot.mouseClick(sheet.save, LEFT)
    window.until(lambda: sheet.saved)
    film = open_footage(sheet.saved)
    painting = window.studio.project.keyframes[1].painting
    assert len(film) == FPS and cie76(film.frame(0), painting[:, :240].copy()) < 5
    sheet.close()
    assert window.studio.scene.source.span == range(2 * FPS)


@pytest.mark.slow
def test_a_take_has_a_guide_and_a_timer_and_any_moment_is_printed(window, qtbot):
    studio = window.studio
    studio.recorder.choose(layout="4:5")
    qtbot.mouseClick(window.record, LEFT)
    window.until(lambda: window.view.timer == "● 0:02" or studio.recorder.seconds > 4)
    assert window.view.timer and window.view.guide.width == pytest.approx(0.6)
    qtbot.mouseClick(window.record, LEFT)
    window.until(window.takes.print.isEnabled)
    qtbot.mouseClick(window.takes.print, LEFT)
    sheet = window.exports.sheet
    slider = sheet.scrubber.slider
    window.until(lambda: slider.isVisible() and slider.maximum() < 99)
    qtbot.mouseClick(slider, LEFT, pos=QPoint(slider.width() * 3 // 4, slider.height() // 2))
    assert slider.value() == pytest.approx(0.75 * slider.maximum(), abs=1.5)
    sheet.paper.setCurrentText("10 by 15 cm")
    qtbot.mouseClick(sheet.upright.buttons[False], LEFT)
    qtbot.wait(300)
    window.until(lambda: sheet.ready and sheet.scrubber.time.text().startswith("0:01"))
    qtbot.mouseClick(sheet.close_up, LEFT)
    window.until(lambda: sheet.view.close_up)
    qtbot.mouseClick(sheet.save, LEFT)
    window.until(lambda: sheet.saved)
    [whole] = (studio.recorder.folder / "originals").glob("*-whole.mp4")
    shown = open_footage(whole).frame(slider.value())
    made = read_image(sheet.saved)
    part = resize(shown, (1920, 1440))[sheet.page_layout.crop((320, 240)).rect((1920, 1440))]
    assert made.shape[:2] == (1181, 1772) and cie76(made, resize(part, (320, 213))) < 3


@pytest.mark.slow
def test_the_live_picture_is_on_offer_for_a_keyframe_that_it_was_not_caught_for(window):
    studio = window.studio
    number = studio.project.add_keyframe(studio.project.keyframes[1].frame.copy())
    window.until(window.live_coat.isVisible)
    window.live_coat.click()
    window.until(lambda: studio.project.keyframes[number].finished)
    assert distance(*(each.painting for each in studio.project.keyframes.values())) < 6


def test_the_webcam_says_what_to_install_and_then_what_to_choose(window, qtbot, monkeypatch):
    sent = []

    class Camera:
        device = "OBS Virtual Camera"
        send = sent.append

        def __init__(self, width, height, fps):
            if not installed:
                raise RuntimeError("No backend works.")
            self.width, self.height = width, height

        def close(self):
            sent.clear()

    monkeypatch.setattr(pyvirtualcam, "Camera", Camera)
    for installed, said in ((False, "install"), (True, Camera.device)):  # noqa: B007
        qtbot.mouseClick(window.exports.webcam, LEFT)
        window.until(lambda said=said: said in window.notice.text())
    window.until(lambda: sent and window.exports.webcam.isChecked())
    qtbot.mouseClick(window.exports.webcam, LEFT)
    window.until(lambda: not sent and not window.exports.webcam.isChecked())


def test_a_booth_is_set_up_and_the_technicians_own_lines_stay(window, monkeypatch):
    monkeypatch.setattr(booth, "local_address", lambda: "192.0.2.1")
    monkeypatch.setattr(QApplication, "closeAllWindows", lambda: None)
    file = window.studio.project.path / "booth.toml"
    file.write_bytes(b"\xef\xbb\xbf[visitors]\r\nrecord_s = 9  # As agreed\r\n")
    name = 'Caf\u00e9 "A" \\ <b>'

    def fill():
        dialog = QApplication.activeModalWidget()
        dialog.flow.setCurrentIndex(dialog.flow.findData("tables"))
        dialog.styles.item(0).setCheckState(Qt.CheckState.Checked)
        dialog.take_home.setChecked(True)
        dialog.wifi.setText(name)
        dialog.try_it.click()

    QTimer.singleShot(0, fill)
    window.exports.booth.click()
    config = read_config(window.sequel.booth.file)
    assert window.sequel.booth.trial and "# As agreed" in file.read_text("utf-8")
    visitors, outputs = config.visitors, config.outputs
    assert (visitors.flow, visitors.record_s, visitors.styles) == ("tables", 9, ("My style",))
    assert (outputs.wifi_name, outputs.listen) == (name, "0.0.0.0") and outputs.phone_port
    assert tomllib.loads(file.read_text("utf-8"))["studio"]["source"].endswith("clip.mp4")
