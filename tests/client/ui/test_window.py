import numpy as np
import pytest
from helpers import MARKUP, distance, free_address
from PyQt6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PyQt6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PyQt6.QtWidgets import QApplication, QFileDialog, QLabel

from wetpaint.calibration.sheet.pdf import read_stencil, render_pdf
from wetpaint.calibration.sources.desk import scan_sheet
from wetpaint.client.store.project import Project
from wetpaint.client.store.recent import note_project
from wetpaint.client.studio import Studio
from wetpaint.client.styles.library import kept_styles
from wetpaint.client.ui.dialogs.manual import Manual
from wetpaint.client.ui.dialogs.printing import print_pdf, printer_for
from wetpaint.client.ui.window import Window
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import resize, size_of, write_image
from wetpaint.simulator.page import Page

LEFT = Qt.MouseButton.LeftButton
PATIENCE = 60_000


@pytest.fixture
def window(display, qtbot, tmp_path, frame):
    for i in range(4):
        write_image(tmp_path / "clip" / f"{i}.png", np.roll(frame, i, axis=1))
    with Studio(tmp_path / "project") as studio:
        window = Window(studio)
        with qtbot.waitExposed(window):
            window.show()
        yield window
        window.close()


def on_screen(view):
    image = view.grab(view.picture_rect().toRect()).toImage()
    image = image.convertToFormat(image.Format.Format_RGBA8888)
    pixels = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return resize(pixels.reshape(image.height(), image.width(), 4)[..., :3].copy(), (320, 240))


def drop(window, path):
    data, place = QMimeData(), QPointF(30, 30)
    data.setUrls([QUrl.fromLocalFile(str(path))])
    rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
    QApplication.sendEvent(window.strip.viewport(), QDragEnterEvent(place.toPoint(), *rest))
    QApplication.sendEvent(window.strip.viewport(), QDropEvent(place, *rest))


def choose(qtbot, window, scene, paper=""):
    def fill():
        dialog = QApplication.activeModalWidget()
        dialog.scene.setEditText(str(scene))
        dialog.paper.setEditText(str(paper))
        dialog.accept()

    QTimer.singleShot(0, fill)
    qtbot.mouseClick(window.steps[0], LEFT)


@pytest.mark.slow
def test_a_first_sitting_from_the_buttons_alone(window, qtbot, tmp_path, keyframe, monkeypatch):
    def led_to(step):
        qtbot.waitUntil(lambda: window.steps[step].property("next"), timeout=PATIENCE)

    led_to(0)
    choose(qtbot, window, tmp_path / "clip")
    led_to(1)
    qtbot.keyClick(window.side.scrubber.slider, Qt.Key.Key_End)
    qtbot.keyClick(window.side.scrubber.slider, Qt.Key.Key_Home)
    qtbot.wait(300)
    qtbot.mouseClick(window.steps[1], LEFT)
    led_to(2)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (f"{tmp_path}/sheet", ""))
    qtbot.mouseClick(window.save, LEFT)
    qtbot.waitUntil((tmp_path / "sheet.pdf").exists, timeout=PATIENCE)
    page = Page(read_stencil(tmp_path / "sheet.pdf"))
    assert np.array_equal(page.sheet.frame, keyframe.frame)
    page.lay_paint(keyframe.painting, keyframe.mask)
    write_image(tmp_path / "desk.png", page.image)
    choose(qtbot, window, tmp_path / "clip" / "0.png", tmp_path / "desk.png")
    qtbot.waitUntil(lambda: window.record.property("next"), timeout=PATIENCE)
    qtbot.waitUntil(
        lambda: distance(on_screen(window.view), keyframe.painting) < 16, timeout=PATIENCE
    )
    markers = len(page.sheet.layout.markers)
    qtbot.waitUntil(lambda: len(window.side.paper.outlines) == markers, timeout=PATIENCE)
    plain = on_screen(window.view)
    window.tracking.trigger()
    qtbot.waitUntil(lambda: distance(on_screen(window.view), plain) > 1, timeout=PATIENCE)
    window.tracking.trigger()
    qtbot.mouseClick(window.compare, LEFT)
    qtbot.waitUntil(lambda: window.view.before is not None, timeout=PATIENCE)
    split = on_screen(window.view)
    assert distance(split[:, :150], keyframe.frame[:, :150]) < 4
    assert distance(split[:, 170:], keyframe.frame[:, 170:]) > 15


def test_dropped_files_paint_or_are_explained_in_plain_text(window, qtbot, tmp_path, keyframe):
    window.studio.project.add_keyframe(keyframe.frame)
    window.refresh()
    (tmp_path / f"{MARKUP}notes.png").write_text("no picture")
    drop(window, tmp_path / f"{MARKUP}notes.png")
    qtbot.waitUntil(lambda: f"{MARKUP}notes.png" in window.notice.text(), timeout=PATIENCE)
    assert window.notice.textFormat() == Qt.TextFormat.PlainText
    write_image(tmp_path / "painting.png", keyframe.painting)
    drop(window, tmp_path / "painting.png")
    qtbot.waitUntil(lambda: "100%" in window.strip.item(0).text(), timeout=PATIENCE)


@pytest.mark.slow
def test_a_missing_camera_is_explained(window, qtbot):
    choose(qtbot, window, "99")
    qtbot.waitUntil(lambda: 'no camera "99"' in window.notice.text(), timeout=PATIENCE)


@pytest.mark.slow
def test_what_goes_to_the_printer_can_be_scanned(display, tmp_path, frame):
    with Studio(tmp_path / "project", free_address()) as studio:
        sheet = studio.project.stencils.issue(studio.project.add_keyframe(frame))
        printer = printer_for(sheet.layout)
        printer.setOutputFileName(str(tmp_path / "printed.pdf"))
        print_pdf(studio.stencil(1), printer)
    scan, _ = scan_sheet([render_pdf((tmp_path / "printed.pdf").read_bytes(), 4)], sheet)
    assert size_of(scan.mask) == size_of(frame) and not scan.mask.any()


@pytest.mark.slow
def test_the_controls_reach_the_studio_and_are_saved(window, qtbot, tmp_path, keyframe):
    studio, panel = window.studio, window.controls
    studio.project.take_file(
        studio.project.add_keyframe(keyframe.frame), Document.of(keyframe.painting, keyframe.mask)
    )
    write_image(tmp_path / "new.png", keyframe.frame[::-1].copy())
    studio.choose_source(str(tmp_path / "new.png"))
    qtbot.waitUntil(panel.suggestion.isEnabled, timeout=PATIENCE)
    qtbot.mouseClick(panel.suggestion, LEFT)
    qtbot.waitUntil(lambda: window.strip.count() == 2, timeout=PATIENCE)
    assert np.array_equal(studio.project.keyframes[2].frame, keyframe.frame[::-1])
    qtbot.keyClick(panel.sliders["boil"], Qt.Key.Key_End)
    qtbot.waitUntil(lambda: studio.project.settings.controls.boil == 1, timeout=PATIENCE)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(studio.stylizer.governor), "detail", 0.62)
        qtbot.waitUntil(lambda: window.state.text().endswith("62% detail"), timeout=PATIENCE)
    qtbot.keyClick(panel.engine, Qt.Key.Key_Down)
    qtbot.waitUntil(studio.engine_host.settled.is_set, timeout=PATIENCE)
    qtbot.waitUntil(lambda: bool(studio.engine_host.learning.link.needs.layers), timeout=PATIENCE)


@pytest.mark.slow
def test_the_opening_choice_shows_only_what_it_needs_and_fits_a_laptop(
    window, qtbot, tmp_path, monkeypatch, frame
):
    assert window.welcome.isVisible() and not window.view.isVisible()
    qtbot.mouseClick(window.welcome.choices["two"], LEFT)
    qtbot.waitUntil(lambda: "was found" in window.notice.text())
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (f"{tmp_path}/clip/0.png", ""))
    qtbot.mouseClick(window.welcome.choices["video"], LEFT)
    qtbot.waitUntil(lambda: window.view.isVisible() and bool(window.view.image), timeout=PATIENCE)
    assert not window.side.paper.isVisible() and window.phone.isVisible()
    qtbot.waitUntil(lambda: not window.notice.isVisible(), timeout=PATIENCE)
    qtbot.waitUntil(lambda: distance(on_screen(window.view), frame) < 3)
    window.studio.project.remember(mirror=True)
    qtbot.waitUntil(lambda: distance(on_screen(window.view), frame[:, ::-1]) < 3)
    window.studio.choose_paper(f"{tmp_path}/clip/1.png")
    window.studio.sources.choose_engine("face")
    window.refresh()
    least = window.minimumSizeHint()  # 1366x768 at 150% is 910x512.
    assert least.width() <= 890 and least.height() <= 450


def test_help_opens_the_manual_and_recent_projects_reopen(display, qtbot, tmp_path):
    Project(tmp_path / "R&D").close()
    note_project(tmp_path / "R&D")
    with Studio(tmp_path / "now", engine="face") as studio:
        window = Window(studio)
        actions = {action.text(): action for action in window.findChildren(QAction)}
        actions["Manual"].trigger()
        assert "hold it up" in window.findChild(Manual).text.toPlainText().lower()
        actions[str(tmp_path.resolve() / "R&&D")].trigger()
        assert window.sequel.project == tmp_path.resolve() / "R&D"
        window.close()


def test_a_style_is_saved_with_a_warning_and_switched_by_a_click_and_a_key(
    window, qtbot, tmp_path, frame, monkeypatch
):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    monkeypatch.setattr("wetpaint.client.styles.styles.LONGEST_WAIT_S", 0)
    studio, strip = window.studio, window.styles.strip
    studio.choose_source(tmp_path / "clip")
    studio.project.take_file(studio.freeze(), Document.of(frame // 2, frame[..., 0] | 255))
    said = []

    def save():
        dialog = QApplication.activeModalWidget()
        said.extend(each.text() for each in dialog.findChildren(QLabel))
        dialog.name.setText("Dusk & <b>")
        qtbot.mouseClick(dialog.keep, LEFT)

    QTimer.singleShot(0, save)
    window.styles.ask_to_save()
    qtbot.waitUntil(lambda: studio.project.style.name.startswith("Dusk"), timeout=PATIENCE)
    assert len(kept_styles()) == 1 and any("photo of the sitter" in each for each in said)
    first, second = studio.project.style, studio.styles.begin()
    studio.freeze()
    qtbot.waitUntil(lambda: strip.count() == 2 and strip.isVisible())
    qtbot.mouseClick(strip.viewport(), LEFT, pos=strip.visualItemRect(strip.item(0)).center())
    qtbot.waitUntil(lambda: studio.project.style is first, timeout=PATIENCE)
    [onward] = [a for a in window.findChildren(QAction) if a.shortcut().toString() == "PgDown"]
    onward.trigger()
    qtbot.waitUntil(lambda: studio.project.style is second, timeout=PATIENCE)
