import cv2
import numpy as np
import pytest

from wetpaint.client.store.project import Project
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.bare import on_paper, with_paper
from wetpaint.media.paintings.document import Document
from wetpaint.media.paintings.loading import keyframe_of

INK = np.full((480, 640, 3), 40, np.uint8)


def face(degrees=340):
    marks = np.zeros((480, 640), np.uint8)
    cv2.ellipse(marks, (300, 220), (110, 150), 0, 0, degrees, 255, 3)
    for x in (260, 340):
        cv2.circle(marks, (x, 190), 14, 255, 2)
    return marks


def test_a_line_drawing_keeps_its_paper_within_and_close_around_it():
    painting, mask = on_paper(INK, face(), "auto")
    inside = cv2.ellipse(0 * mask, (300, 220), (108, 148), 0, 0, 360, 255, -1) > 0
    assert (mask[inside] < 250).mean() < 0.01 and (painting[280, 300] == 255).all()
    assert mask[220, 184] == 255 and not mask[:, :160].any() and not mask[:, 440:].any()
    assert len(np.unique(mask[220, 160:190])) > 3


def test_a_whole_portrait_gets_the_whole_sheet_and_a_begun_one_does_not():
    begun = keyframe_of(1, INK, face(120), 255 - INK)
    assert not with_paper(begun, "auto").mask[:, 500:].any()
    marks = cv2.ellipse(face(), (300, 480), (220, 110), 0, 180, 360, 255, 3)
    whole = with_paper(keyframe_of(1, INK, marks, 255 - INK), "auto")
    assert whole.opaque and (whole.painting[:50] == 255).all()


def test_the_paper_only_grows_with_the_drawing():
    masks = [on_paper(INK, face(degrees), "auto")[1] for degrees in range(40, 361, 40)]
    assert (np.diff(np.array(masks, int), axis=0) < -40).mean() < 0.0002


def test_solid_paint_gets_no_rim_and_keeps_its_holes(keyframe):
    marks = cv2.circle(0 * keyframe.mask, (160, 120), 70, 255, 40)
    assert np.array_equal(on_paper(keyframe.painting, marks, "auto")[1], marks)


def test_the_choice_is_kept_and_changes_no_painting(tmp_path):
    project = Project(tmp_path)
    project.take_file(project.add_keyframe(INK), Document.of(INK, face()))
    before = project.in_use[1]
    project.show_bare("paper")
    assert project.in_use[1].mask.all() and project.in_use[1].revision > before.revision
    with pytest.raises(WetpaintError, match="choose auto, paper, video"):
        project.show_bare("wall")
    project.show_bare("video")
    project.close()
    project = Project(tmp_path)
    assert np.array_equal(project.in_use[1].mask, face())
    project.close()


def doodle():
    """A hat, spectacles and a moustache in pen, on the sitter."""
    marks = cv2.rectangle(np.zeros((240, 320), np.uint8), (125, 4), (195, 40), 255, 2)
    for x in 145, 177:
        cv2.circle(marks, (x, 82), 12, 255, 2)
    return cv2.polylines(marks, [np.array([(135, 105), (160, 112), (185, 105)])], False, 255, 2)


def test_a_doodle_on_a_bare_sheet_gets_no_white_but_a_tracing_does(frame):
    ink, edges = INK[:240, :320], cv2.Canny(cv2.GaussianBlur(frame, (0, 0), 1), 40, 80)
    assert np.array_equal(on_paper(ink, doodle(), "auto", frame)[1], doodle())
    traced = np.zeros_like(edges)
    traced[20:140, 110:210] = cv2.dilate(edges, np.ones((2, 2)))[20:140, 110:210]
    assert on_paper(ink, traced, "auto", frame)[1][70:120, 135:185].all()


def test_an_opaque_file_gets_no_white_that_it_does_not_hold(frame):
    frame = cv2.resize(frame, (640, 480))
    key = keyframe_of(1, cv2.copyTo(INK, face(), frame.copy()), 255 + 0 * face(), frame)
    assert np.array_equal(with_paper(key, "auto").composite(), key.painting)
