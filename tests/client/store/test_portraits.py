from dataclasses import replace

import numpy as np
import pytest
from helpers import MARKUP, distance
from PyQt6.QtCore import QPoint, Qt, QTimer
from PyQt6.QtWidgets import QApplication, QFileDialog

from wetpaint.client.pipeline.governor import FrameTime
from wetpaint.client.studio import Studio
from wetpaint.client.ui.window import Window
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import write_image
from wetpaint.simulator.scene import Portrait

LEFT, PATIENCE, CHEEK = Qt.MouseButton.LeftButton, 60_000, np.s_[140:160, 245:265]


@pytest.fixture
def window(display, qtbot, tmp_path):
    write_image(tmp_path / "sitter.png", Portrait().frame(0))
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.choose_source(str(tmp_path / "sitter.png"))
        window = Window(studio)
        window.show()
        yield window
        window.close()


def wait_for_cheek(qtbot, studio, colour):
    qtbot.waitUntil(
        lambda: (
            bool(studio.pictures.item) and distance(studio.pictures.item.image[CHEEK], colour) < 25
        ),
        timeout=PATIENCE,
    )


def test_a_portrait_with_no_face_is_set_by_hand_and_a_keyframe_is_a_style_too(
    window, qtbot, tmp_path, monkeypatch
):
    studio, picker = window.studio, window.controls.picker
    studio.stylizer.controls = replace(studio.stylizer.controls, likeness=0)
    write_image(tmp_path / f"{MARKUP}.png", np.full((400, 400, 3), (30, 160, 60), np.uint8))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (f"{tmp_path}/{MARKUP}.png", ""))
    qtbot.mouseClick(picker.add, LEFT)
    qtbot.waitUntil(
        lambda: "No face" in window.notice.text() and picker.adjust.isEnabled(), timeout=PATIENCE
    )
    noses = []

    def set_by_hand():
        editor = QApplication.activeModalWidget()
        view, middle = editor.view, editor.view.rect().center()
        for x, y in [(-60, -40), (60, -40), (0, 90)]:
            qtbot.mouseClick(view, LEFT, pos=middle + QPoint(x, y))
        noses.append(view.points[30].copy())
        qtbot.mousePress(view, LEFT, pos=middle + QPoint(0, 28))
        qtbot.mouseMove(view, middle + QPoint(18, 28))
        editor.accept()

    QTimer.singleShot(100, set_by_hand)
    qtbot.mouseClick(picker.adjust, LEFT)
    wait_for_cheek(qtbot, studio, (30, 160, 60))
    assert np.loadtxt(studio.project.path / f"styles/{MARKUP}.txt")[30, 0] > noses[0][0] + 5

    number, mask = studio.freeze(), np.full((480, 640), 255, np.uint8)
    studio.project.take_file(
        number, Document.of(np.full((480, 640, 3), (40, 40, 200), np.uint8), mask)
    )
    qtbot.waitUntil(lambda: picker.list.count() == 2, timeout=PATIENCE)
    qtbot.mouseClick(
        picker.list.viewport(), LEFT, pos=picker.list.visualItemRect(picker.list.item(1)).center()
    )
    wait_for_cheek(qtbot, studio, (40, 40, 200))
    studio.project.take_file(
        number, Document.of(np.full((480, 640, 3), (200, 40, 200), np.uint8), mask)
    )
    wait_for_cheek(qtbot, studio, (200, 40, 200))


def test_the_face_engine_is_suggested_on_a_slow_machine(window, qtbot):
    window.studio.sources.choose_engine("live")
    for second in range(60):
        window.studio.stylizer.governor.record(FrameTime(0.1, 0.3, 0.1), second)
    qtbot.waitUntil(lambda: "try Portrait" in window.hint.text(), timeout=PATIENCE)
