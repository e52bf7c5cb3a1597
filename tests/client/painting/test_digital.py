import io
import zipfile

import cv2
import numpy as np
import pytest
from helpers import distance, free_address, overlap
from PIL import Image
from psd_tools import PSDImage
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QLabel

from wetpaint.client.outputs.paintings import save_time_lapse
from wetpaint.client.painting.paint_program import Editing
from wetpaint.client.painting.readings import Readings
from wetpaint.client.store.history import History
from wetpaint.client.store.project import Project
from wetpaint.client.studio import Studio
from wetpaint.client.ui.dialogs.mask_editor import MaskEditor
from wetpaint.client.ui.dialogs.region_picker import RegionPicker
from wetpaint.client.ui.views import to_qimage
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import encode_image, read_image, resize
from wetpaint.media.video.footage import open_footage

RED, LEFT = (220, 20, 30), Qt.MouseButton.LeftButton
DISC = cv2.circle(np.zeros((240, 320), np.uint8), (100, 120), 50, 255, -1)


@pytest.fixture
def project(tmp_path, frame):
    project = Project(tmp_path / "project")
    project.add_keyframe(frame)
    return project


def with_disc(frame, colour=RED):
    return cv2.copyTo(np.full_like(frame, colour), DISC, frame.copy())


def saved_as(suffix, image):
    file = io.BytesIO()
    if suffix == ".png":
        return encode_image(image)
    if suffix == ".psd":
        PSDImage.frompil(Image.fromarray(image)).save(file)
    else:
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("mimetype", "image/openraster")
            archive.writestr("mergedimage.png", encode_image(image))
    return file.getvalue()


@pytest.mark.parametrize("suffix", [".png", ".psd", ".kra", ".ora"])
def test_every_whole_save_is_picked_up_and_no_half_one(project, frame, suffix):
    editing = Editing(project)

    def polled():
        for _ in range(3):
            editing.poll()
        return project.keyframes[1]

    file = editing.export(1)
    assert np.array_equal(read_image(file), frame) and not polled().painted
    file, data = file.with_suffix(suffix), saved_as(suffix, with_disc(frame))
    for part in (0, 30, len(data) // 2):
        file.write_bytes(data[:part])
        assert not polled().painted
    file.write_bytes(data)
    assert overlap(polled().mask, DISC) > 0.98 and tuple(polled().painting[120, 100]) == RED
    file.unlink()
    assert polled().painted
    (scratch := file.with_suffix(".tmp")).write_bytes(
        saved_as(suffix, with_disc(frame, (0, 0, 255)))
    )
    scratch.rename(file)
    assert tuple(polled().painting[120, 100]) == (0, 0, 255) and not project.notices
    kept = file.read_bytes()
    project.take_file(1, Document.of(frame // 2, DISC))
    assert editing.export(1) != file and file.read_bytes() == kept


def test_undo_redo_and_time_lapse(project, frame, tmp_path):
    history, colours = History(project), [(200, 0, 0), (0, 200, 0), (0, 0, 200)]
    for colour in colours:
        project.take_file(1, Document.of(with_disc(frame, colour), DISC))
    save_time_lapse(project, 1, str(tmp_path / "a.mp4"))
    film = open_footage(tmp_path / "a.mp4")
    assert distance(film.frame(0), frame) < 4
    assert [film.frame(i)[120, 100].argmax() for i in (15, 30, len(film) - 1)] == [0, 1, 2]
    for step, colour in [
        (history.undo, 1),
        (history.undo, 0),
        (history.redo, 1),
        (history.undo, 0),
    ]:
        step()
        assert tuple(project.keyframes[1].painting[120, 100]) == colours[colour]
    history.undo(1)
    assert not project.keyframes[1].painted
    with pytest.raises(WetpaintError, match="nothing to undo"):
        history.undo(1)


def test_a_painting_covered_in_one_step_is_kept(project, keyframe):
    readings = Readings(project)
    for painting in (keyframe.frame // 2, keyframe.painting, 0 * keyframe.painting):
        readings.take_canvas(1, painting, keyframe.mask)
    History(project).undo()
    assert np.array_equal(project.keyframes[1].painting, keyframe.painting)


def test_a_drawn_mask_limits_the_painting_without_harming_it(display, qtbot, project, keyframe):
    project.take_file(1, Document.of(keyframe.painting, keyframe.mask))
    qtbot.addWidget(editor := MaskEditor(None, project.snapshot(1)))
    editor.show()
    qtbot.mouseClick(editor.view, LEFT, pos=editor.view.rect().center())
    project.set_region(1, editor.view.region)
    project.close()
    reopened = Project(project.path)
    assert reopened.keyframes[1].mask.all()
    assert reopened.in_use[1].mask[[120, 10], [160, 10]].tolist() == [0, 255]


@pytest.fixture
def canvas(display, qtbot):
    """Puts a picture on the real screen, as a paint program would."""
    qtbot.addWidget(label := QLabel())
    label.setWindowFlag(Qt.WindowType.X11BypassWindowManagerHint)

    def show(image):
        label.setPixmap(QPixmap.fromImage(to_qimage(image)))
        label.setGeometry(60, 40, image.shape[1], image.shape[0])
        label.show()
        qtbot.wait(200)

    return show


@pytest.fixture
def studio(tmp_path, frame):
    with Studio(tmp_path / "studio", free_address()) as studio:
        studio.project.add_keyframe(frame)
        yield studio


@pytest.mark.slow
def test_a_sheet_on_screen_is_followed_at_any_zoom(studio, canvas, qtbot):
    page = read_image(studio.editing.export_sheet(1))
    x, y, width, _ = np.array(studio.project.stencils.issue(1).layout.picture_box_mm) * 5
    studio.choose_paper("screen")
    for zoom, colour in [(0.8, RED), (0.45, (20, 40, 200))]:
        zoomed = np.array([100.5, 120.5, 50]) * width / 320
        cv2.circle(page, (round(x + zoomed[0]), round(y + zoomed[1])), round(zoomed[2]), colour, -1)
        canvas(resize(page, (round(page.shape[1] * zoom), round(page.shape[0] * zoom))))
        qtbot.waitUntil(
            lambda c=colour: distance(studio.project.keyframes[1].painting[120, 100], c) < 6,
            timeout=60_000,
        )
        assert overlap(studio.project.keyframes[1].mask, DISC) > 0.92


@pytest.mark.slow
def test_a_dragged_region_is_followed_but_not_a_window_in_front(studio, canvas, qtbot, frame):
    canvas(resize(frame, (640, 480)))
    qtbot.addWidget(picker := RegionPicker(None))
    picker.show()
    box = picker.view.picture_rect()
    start, end = (
        QPoint(round(box.x() + x * box.width() / 1400), round(box.y() + y * box.height() / 900))
        for x, y in [(64, 37), (695, 524)]
    )
    qtbot.mousePress(picker.view, LEFT, pos=start)
    qtbot.mouseMove(picker.view, end)
    qtbot.mouseRelease(picker.view, LEFT, pos=end)
    picker.close()
    assert picker.choice(frame) == "screen:60,40,640,480"
    canvas(resize(with_disc(frame), (640, 480)))
    studio.choose_paper(picker.choice(frame))
    qtbot.waitUntil(lambda: studio.project.keyframes[1].painted, timeout=60_000)
    canvas(np.full((480, 640, 3), 250, np.uint8))
    qtbot.waitUntil(lambda: "does not show" in studio.paper.sighting.advice, timeout=60_000)
    assert overlap(studio.project.keyframes[1].mask, DISC) > 0.95
