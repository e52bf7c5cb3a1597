import numpy as np
import pytest
from helpers import distance
from PyQt6.QtCore import QEvent, QPoint, QPointF, Qt
from PyQt6.QtGui import (
    QAction,
    QEventPoint,
    QInputDevice,
    QMouseEvent,
    QPointingDevice,
    QTabletEvent,
    QTouchEvent,
    QWheelEvent,
)
from PyQt6.QtPrintSupport import QPrintDialog
from PyQt6.QtWidgets import QApplication, QFileDialog

from wetpaint import Studio, write_image
from wetpaint.client.ui import actions
from wetpaint.client.ui.exports.player import Player
from wetpaint.client.ui.painting.fingers import Fingers
from wetpaint.client.ui.window import Window
from wetpaint.media.video.footage import open_footage

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
GLASS = QPointingDevice(
    "glass", 2, QInputDevice.DeviceType.TouchScreen, QPointingDevice.PointerType.Finger,
    QInputDevice.Capability.Position, 5, 0,
)  # fmt: skip


@pytest.fixture
def window(display, qtbot, tmp_path, frame):
    write_image(tmp_path / "sitter.png", frame)
    with Studio(tmp_path / "Wetpaint") as studio:
        studio.choose_source(str(tmp_path / "sitter.png"))
        window = Window(studio)
        with qtbot.waitExposed(window):
            window.show()
        window.until = lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=60_000)
        yield window
        window.close()


@pytest.fixture
def canvas(window, qtbot):
    qtbot.mouseClick(window.steps[3], LEFT)
    window.until(lambda: window.toolbox.canvas.number and window.toolbox.isVisible())
    qtbot.wait(200)
    return window.toolbox.canvas


def at(canvas, x, y):
    return canvas.to_widget().map(QPointF(x, y))


def mask(window):
    return window.studio.project.keyframes[1].mask


def menu(window, text):
    next(action for action in window.findChildren(QAction) if action.text() == text).trigger()


def test_a_mouse_paints_where_it_points_in_a_mirror_and_zoomed(window, canvas, qtbot):
    window.studio.project.remember(mirror=True)
    window.refresh()
    canvas.zoom(2, QPointF(50, 50))
    qtbot.mouseClick(window.toolbox.swatches["Red"], LEFT)
    qtbot.mousePress(canvas, LEFT, pos=at(canvas, 200, 60).toPoint())
    qtbot.mouseMove(canvas, at(canvas, 260, 60).toPoint())
    qtbot.mouseRelease(canvas, LEFT, pos=at(canvas, 260, 60).toPoint())
    window.until(lambda: mask(window)[60, 205:255].all())
    assert not mask(window)[:, :180].any()
    window.until(lambda: distance(window.studio.pictures.item.image[60, 230], (208, 42, 38)) < 25)
    menu(window, "Undo")
    window.until(lambda: not mask(window).any())


def pen(canvas, kind, y, pressure):
    device = QPointingDevice(
        "pen", 1, QInputDevice.DeviceType.Stylus, kind, QInputDevice.Capability.Pressure, 1, 1
    )
    for what, x in (
        (QEvent.Type.TabletPress, 50),
        (QEvent.Type.TabletMove, 250),
        (QEvent.Type.TabletRelease, 250),
    ):
        place = at(canvas, x, y)
        held = Qt.MouseButton.NoButton if what == QEvent.Type.TabletRelease else LEFT
        event = QTabletEvent(what, device, place, place, pressure, 0, 0, 0, 0, 0, NONE, LEFT, held)
        QApplication.sendEvent(canvas, event)


def test_a_pen_with_no_pressure_paints_as_a_mouse_does(window, canvas):
    pen(canvas, QPointingDevice.PointerType.Pen, 60, 0)
    window.until(lambda: mask(window)[52:68, 60:240].all())


def test_each_brush_keeps_its_size_and_the_wheel_gives_its_colour(window, canvas, qtbot):
    box, wheel = window.toolbox, window.toolbox.colours.wheel
    canvas.take(size=77, opacity=0.5)
    box.brushes["gouache"].click()
    assert (canvas.tool.size, canvas.tool.opacity) == (24, 1)
    for x, y in (-0.45, -0.78), (0.53, -0.53):  # Green on the ring, then the square's corner.
        qtbot.mouseClick(
            wheel, LEFT, pos=wheel.rect().center() + (wheel.radius * QPointF(x, y)).toPoint()
        )
    assert distance(np.array(canvas.tool.colour), (0, 255, 0)) < 12
    qtbot.mouseClick(canvas, LEFT, pos=at(canvas, 99, 99).toPoint())
    box.swatches["Red"].click()
    box.colours.recents[0].click()
    box.brushes["oil"].click()
    assert (canvas.tool.size, canvas.tool.opacity) == (77, 0.5) and canvas.tool.colour[1] > 230


def test_pinning_the_photo_key_and_saving(window, canvas, qtbot, monkeypatch, tmp_path):
    def blue():
        colour = canvas.grab().toImage().pixelColor(at(canvas, 150, 60).toPoint())
        return colour.blue() > colour.red() + 60

    window.toolbox.pins.choice.setCurrentText("Head")
    pen(canvas, QPointingDevice.PointerType.Pen, 60, 1)
    window.until(blue)
    assert window.studio.pinned.has("head") and not mask(window).any()
    assert window.controls.engine.isVisible()
    qtbot.keyPress(canvas, Qt.Key.Key_V)
    assert not blue()
    qtbot.keyRelease(canvas, Qt.Key.Key_V)
    assert blue()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *a: (f"{tmp_path}/mine", a[-1]))
    [save] = [a for a in window.findChildren(QAction) if a.shortcut().toString() == "Ctrl+S"]
    save.trigger()
    window.until((tmp_path / "mine.ora").exists)
    window.until(window.toolbox.pins.hide_layer.isEnabled)
    window.toolbox.pins.hide_layer.click()
    window.until(lambda: not blue())


def test_a_palm_undoes_nothing_and_leaves_nothing_behind(window, canvas):
    def touch(what, count):
        points = [
            QEventPoint(n, QEventPoint.State.Pressed, QPointF(), QPointF()) for n in range(count)
        ]
        canvas.event(QTouchEvent(what, GLASS, NONE, points))

    steps, kinds = [], QEvent.Type
    canvas.stepped.connect(steps.append)
    touch(kinds.TouchBegin, 2)
    touch(kinds.TouchCancel, 0)
    touch(kinds.TouchBegin, 2)
    pen(canvas, QPointingDevice.PointerType.Pen, 60, 1)
    touch(kinds.TouchEnd, 2)
    assert not steps
    touch(kinds.TouchBegin, 3)
    touch(kinds.TouchEnd, 3)
    assert steps == [1]


def test_a_pen_has_pressure_and_its_other_end_erases(window, canvas):
    def draw(kind, y, pressure):
        pen(canvas, kind, y, pressure)

    canvas.take(brush="ink", size=24)
    window.toolbox.brushes["ink"].click()
    draw(QPointingDevice.PointerType.Pen, 60, 0.2)
    draw(QPointingDevice.PointerType.Pen, 160, 1)
    window.until(lambda: mask(window)[160, 240])
    assert 0 < 2 * np.count_nonzero(mask(window)[:100]) < np.count_nonzero(mask(window)[100:])
    draw(QPointingDevice.PointerType.Eraser, 60, 1)
    window.until(lambda: not mask(window)[:100].any())


def test_a_touch_paints(window, canvas):
    canvas.zoom(3)  # Python cannot give a touch a place, so it lands in the corner.
    corner = canvas.to_widget().inverted()[0].map(QPoint())
    x, y = corner.x(), corner.y()
    tap(canvas)
    window.until(lambda: mask(window)[y, x])


def tap(canvas):
    for what, state in (
        (QEvent.Type.TouchBegin, QEventPoint.State.Pressed),
        (QEvent.Type.TouchEnd, QEventPoint.State.Released),
    ):
        canvas.event(QTouchEvent(what, GLASS, NONE, [QEventPoint(0, state, QPointF(), QPointF())]))


def test_a_tap_is_one_stroke_and_with_the_eyedropper_none(window, canvas):
    strokes, place = [], at(canvas, 99, 99)
    canvas.zoom(3)
    canvas.dipped.connect(lambda: strokes.append(1))
    colour, canvas.picking = canvas.tool.colour, True
    tap(canvas)
    assert canvas.tool.colour != colour and not strokes
    tap(canvas)
    for what in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonRelease):  # As Windows does.
        QApplication.sendEvent(canvas, QMouseEvent(what, place, place, LEFT, LEFT, NONE, GLASS))
    assert strokes == [1]


@pytest.mark.parametrize(
    ("angles", "keys", "pans"),
    [
        ([(0, 120), (0, -30)], NONE, False),
        ([(0, -7), (0, -120), (4, 0)], NONE, True),
        ([(0, 7)], Qt.KeyboardModifier.ControlModifier, False),
    ],
)
def test_a_windows_touchpad_pans_where_a_wheel_or_a_pinch_zooms(canvas, angles, keys, pans):
    before, place, phase = canvas.to_widget(), QPointF(9, 9), Qt.ScrollPhase.NoScrollPhase
    for angle in angles:
        how = Qt.MouseButton.NoButton, keys, phase, False
        QApplication.sendEvent(canvas, QWheelEvent(place, place, QPoint(), QPoint(*angle), *how))
    assert canvas.to_widget() != before and (canvas.to_widget().m22() == before.m22()) == pans


def test_two_fingers_pinch_or_undo_and_never_paint():
    fingers, a, b = Fingers(), QPointF(100, 100), QPointF(200, 100)
    felt = [fingers.feel(places, False) for places in ([a], [a, b], [a, b + QPointF(100, 0)])]
    assert not any(each.painted for each in felt) and felt[-1].pinch.zoom == 2
    assert not fingers.feel([a], True).tapped
    fingers.feel([a], False)
    fingers.feel([a, b], False)
    assert fingers.feel([a, b], True).tapped == 2


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_from_nothing_to_a_fine_take(window, qtbot, frame, monkeypatch):
    studio, takes = window.studio, window.takes
    assert window.windowTitle() == "Wetpaint"
    window.starter.media["oil"].click()
    window.until(lambda: window.record.property("next") and not studio.easel.laying_in)
    painting = studio.project.keyframes[1].painting
    window.until(lambda: distance(studio.pictures.item.image, painting) < 3)
    place = window.view.mapTo(window, QPoint())
    qtbot.mouseClick(window.record, LEFT)
    window.until(lambda: studio.recorder.recording and window.record.property("recording"))
    qtbot.wait(400)
    qtbot.mouseClick(window.record, LEFT)
    window.until(lambda: takes.isVisible() and takes.selected and "s" in takes.strip.item(0).text())
    qtbot.mouseClick(takes.play, LEFT)
    window.until(lambda: window.findChild(Player).view.image)
    window.findChild(Player).close()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *asked: (asked[2], ""))
    qtbot.mouseClick(takes.export, LEFT)
    sheet = window.exports.sheet
    qtbot.mouseClick(sheet.quality.buttons[True], LEFT)
    qtbot.mouseClick(sheet.save, LEFT)
    window.until(lambda: "Saved" in window.notice.text() and sheet.saved)
    assert window.notice.property("kind") == "News" and window.view.mapTo(window, QPoint()) == place
    assert distance(open_footage(sheet.saved).frame(1), painting) < 8
    sheet.close()
    for original in (studio.recorder.folder / "originals").iterdir():
        original.unlink()
    qtbot.mouseClick(takes.export, LEFT)
    sheet = window.exports.sheet
    assert not sheet.quality.buttons[True].isEnabled() and "not kept" in sheet.about_quality.text()
    studio.freeze()
    window.until(lambda: window.strip.isVisible() and window.steps[3].property("next"))


def test_dead_ends_lead_somewhere(window, monkeypatch, tmp_path, frame):
    window.studio.freeze()
    monkeypatch.setattr(QPrintDialog, "exec", lambda _: 0)
    window.jobs.print_stencil(1)
    window.refresh()
    assert window.steps[2].property("next")
    monkeypatch.setattr(actions, "paint_program", lambda: None)
    menu(window, "Edit in my paint program")
    window.until(lambda: window.toolbox.isVisible() and "paint here" in window.notice.text())
    write_image(tmp_path / "tiny.png", frame[::2, ::2].copy())
    window.studio.load_painting(1, tmp_path / "tiny.png")
    assert "only 160x120" in window.studio.project.notices[-1]
