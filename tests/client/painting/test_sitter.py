"""Paint that knows where the sitter is: "Only the person", fill, and the first coat."""

import cv2
import numpy as np
import pytest
from helpers import distance
from sitters import CHEEK, EYE, OUTLINE, ROOM, SITTER, at, pose, scene

from wetpaint import Studio, WetpaintError
from wetpaint.brushes.catalogue import MEDIA

GREEN = 0, 200, 0
DARK = (SITTER * np.array([0.55, 0.42, 0.36])).astype(np.uint8)


@pytest.fixture
def studio(tmp_path):
    with Studio(tmp_path / "project", engine="face") as studio:
        for frame in scene(pose()), scene(pose(), sitter=DARK), ROOM:
            studio.project.add_keyframe(frame)
        yield studio


def lightness(picture):
    """L* of both cheeks and the forehead."""
    places = [at(cv2.blur(picture, (7, 7)), point) for point in (CHEEK, (222, 154), (202, 108))]
    return cv2.cvtColor(np.vstack(places) / np.float32(255), cv2.COLOR_RGB2LAB)[..., 0].mean()


def test_only_the_person_keeps_a_stroke_off_the_room(studio):
    studio.stroke(1, [(0, 250, 1), (400, 250, 1)], "gouache", GREEN, 30, only_person=True)
    painted, sitter = studio.project.keyframes[1].mask[250] > 0, OUTLINE[250] > 0
    assert painted[sitter].mean() > 0.9 and painted[~sitter].mean() < 0.08
    with pytest.raises(WetpaintError, match="No person"):
        studio.stroke(3, [(0, 250, 1), (400, 250, 1)], only_person=True)


@pytest.mark.parametrize(
    ("touched", "spared"), [((130, 280), [CHEEK, (20, 20)]), ((20, 20), [CHEEK, (130, 280)])]
)
def test_fill_stops_at_the_photos_edges(studio, touched, spared):
    studio.stroke(1, [(*touched, 1)], "fill", GREEN)
    mask = studio.project.keyframes[1].mask
    assert at(mask, touched).all() and np.count_nonzero(mask) > 500
    assert not any(at(mask, point).any() for point in spared)


@pytest.mark.parametrize("medium", [medium for medium in MEDIA if medium != "pencil"])
def test_a_first_coat_keeps_light_and_dark_skin_and_has_dark_eyes(studio, medium):
    for number in 1, 2:
        studio.lay_in(number, medium)
        key = studio.project.keyframes[number]
        coat = key.composite()
        assert abs(lightness(coat) - lightness(key.frame)) < 8
        eye = coat[EYE[1] - 5 : EYE[1] + 6, EYE[0] - 8 : EYE[0] + 9].mean(axis=2)
        assert eye.min() < 0.6 * at(coat, CHEEK).mean()


def test_a_pencil_is_grey_and_shades_dark_skin_more(studio):
    for number in 1, 2:
        studio.lay_in(number, "pencil")
    light, dark = (studio.project.keyframes[number].composite() for number in (1, 2))
    assert np.ptp(dark, axis=2).max() < 20 and lightness(dark) < lightness(light) - 3


def test_a_coats_painted_room_is_undone_and_reopened_with_it(studio, tmp_path):
    studio.lay_in(1, "pencil")
    projected = studio.project.in_use[1].projected.frame
    assert (
        projected[:60, :60].mean() > 200 and distance(at(projected, CHEEK), at(SITTER, CHEEK)) < 1
    )
    studio.undo()
    assert not studio.project.keyframes[1].projection
    studio.redo()
    studio.close()
    with Studio(tmp_path / "project", engine="face") as again:
        assert np.array_equal(again.project.in_use[1].projected.frame, projected)


def test_a_fine_coat_is_nearer_the_photo_and_watercolour_leaves_white_paper(studio):
    gaps = []
    for detail in 0, 1:
        studio.lay_in(1, "oil", detail=detail)
        key = studio.project.keyframes[1]
        gaps.append(distance(key.composite()[OUTLINE > 0], key.frame[OUTLINE > 0]))
    assert gaps[1] < gaps[0]
    studio.lay_in(1, "watercolour")
    assert np.mean(studio.project.keyframes[1].composite().min(axis=2) > 230) > 0.1
    with pytest.raises(WetpaintError, match="0 for loose"):
        studio.lay_in(1, "oil", detail=2)
