import cv2
import numpy as np
import pytest

from wetpaint.client.store.project import Project
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.bare import on_paper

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


def test_the_paper_only_grows_with_the_drawing():
    masks = [on_paper(INK, face(degrees), "auto")[1] for degrees in range(40, 361, 40)]
    assert (np.diff(np.array(masks, int), axis=0) < -40).mean() < 0.0002


def test_solid_paint_gets_no_rim_and_keeps_its_holes(keyframe):
    marks = cv2.circle(0 * keyframe.mask, (160, 120), 70, 255, 40)
    assert np.array_equal(on_paper(keyframe.painting, marks, "auto")[1], marks)


def test_the_choice_is_kept_and_changes_no_painting(tmp_path):
    project = Project(tmp_path)
    project.replace_painting(project.add_keyframe(INK), INK, face())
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
