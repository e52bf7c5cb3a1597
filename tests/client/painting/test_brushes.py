import cv2
import numpy as np
import pytest
from helpers import distance, full_mask, photograph

from wetpaint import Studio, WetpaintError
from wetpaint.brushes.catalogue import MEDIA
from wetpaint.brushes.strokes import Stroke
from wetpaint.brushes.surface import Surface
from wetpaint.brushes.tools import Tool
from wetpaint.calibration.reading.state import Scan
from wetpaint.client.painting.readings import Readings
from wetpaint.simulator.page import Page

BLUE, YELLOW, RED = (30, 60, 180), (250, 220, 40), (210, 40, 40)
ACROSS, DOWN = [(40, 120, 1), (280, 120, 1)], [(160, 40, 1), (160, 200, 1)]


@pytest.fixture
def studio(tmp_path, frame):
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.project.add_keyframe(frame)
        yield studio


def state(studio, number=1):
    key = studio.project.keyframes[number]
    return np.dstack([key.composite(), key.mask])


@pytest.mark.parametrize("brush", [medium for medium in MEDIA if medium != "gouache"])
@pytest.mark.parametrize("colours", [(BLUE, YELLOW), ((0, 0, 255), (255, 255, 0))])
def test_yellow_over_blue_makes_green(studio, brush, colours):
    studio.stroke(1, ACROSS, brush, colours[0], 50)
    studio.stroke(1, DOWN, brush, colours[1], 30)
    red, green, blue = state(studio)[115:130, 153:167, :3].mean(axis=(0, 1))
    assert green > max(red, blue) + 10


@pytest.mark.parametrize("brush", MEDIA)
def test_pressure_and_tilt_widen_a_mark_and_the_eraser_takes_it_off(studio, brush):
    for y, how in ((40, (0.3, 0)), (110, (1, 0)), (190, (1, 1))):
        studio.stroke(1, [(40, y, *how), (280, y, *how)], brush, RED, 20)
    light, firm, flat = (
        np.count_nonzero(state(studio)[a:b, :, 3]) for a, b in ((0, 70), (70, 140), (140, 240))
    )
    assert 0 < 1.2 * light < firm < flat / 1.2
    studio.stroke(1, [(0, 120, 1), (320, 120, 1)], "eraser", size=400)
    assert not studio.project.keyframes[1].painted


def alpha(studio):
    return studio.project.keyframes[1].opacity


def test_gouache_covers_wet_oil_and_its_opacity_does_not_pile_up(studio):
    studio.stroke(1, ACROSS, "oil", BLUE, 50)
    studio.stroke(1, DOWN, "gouache", YELLOW, 30)
    assert distance(state(studio)[115:130, 153:167, :3], YELLOW) < 5
    studio.stroke(1, 3 * [(40, 30, 1), (100, 30, 1)], "gouache", RED, opacity=0.4)
    assert np.abs(alpha(studio)[25:35, 45:95] - 102.0).max() <= 1


def test_a_finger_drags_paint_and_a_soft_eraser_thins_it(studio):
    studio.stroke(1, DOWN, "gouache", RED, 30)
    studio.stroke(1, [(160, 70, 1), (230, 70, 1)], "smudge", BLUE, 30)
    assert 255 > alpha(studio)[70, 190] > alpha(studio)[70, 210] > 0
    studio.stroke(1, [(100, 150, 1), (220, 150, 1)], "soft eraser", size=40)
    left = alpha(studio)[150:175, 160].astype(int)
    assert left[0] == 0 and left[-1] == 255 and 0 < np.diff(left).max() < 40


def test_a_fill_keeps_within_an_outline_with_a_gap_and_leaves_no_rim(studio):
    ring = [(160 + 50 * np.cos(a), 120 + 50 * np.sin(a), 1) for a in np.linspace(0, 6.17, 60)]
    studio.stroke(1, ring, "ink", BLUE, 4)
    studio.stroke(1, [(160, 120, 1)], "fill", RED)
    radii = np.hypot(*np.meshgrid(np.arange(320) - 160, np.arange(240) - 120))
    assert (alpha(studio)[radii < 49] > 250).mean() > 0.999
    assert not state(studio)[radii > 56, 3].any() and distance(state(studio)[120, 160, :3], RED) < 1


def test_washes_bleed_together_only_while_they_are_wet():
    def steepest(seconds):
        surface = Surface(np.zeros((100, 200, 4), np.uint8))
        for y, colour in (35, RED), (65, BLUE):
            surface.settle(seconds)
            points = np.array([(0, y, 1, 0), (200, y, 1, 0)], float)
            Stroke(surface, Tool("watercolour", colour, 44)).extend(points)
        return np.abs(np.diff(surface.paint[30:70, :, 2].astype(int), axis=0)).max(axis=0).mean()

    assert steepest(1) < 0.6 * steepest(600)


def test_a_stroke_in_parts_is_the_same_and_is_one_step(studio):
    points = [(x, 100 + 30 * np.sin(x / 30), 0.8) for x in range(20, 300, 7)]
    touch = studio.easel.touch(1, Tool("ink", RED, 9))
    for point in points:
        studio.easel.draw(touch, [point]).result()
    in_parts = state(studio)
    studio.history.undo()
    assert not studio.project.keyframes[1].painted
    studio.stroke(1, points, "ink", RED, 9)
    assert distance(state(studio), in_parts) < 0.05


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((9, ACROSS), "no keyframe 9"),
        ((1, []), "needs points"),
        ((1, [(1, 2)]), "x, y and pressure"),
        ((1, [(np.nan, 2, 1)]), "outside"),
        ((1, [(1, 2, 7)]), "0 to 1"),
        ((1, ACROSS, "chalk"), "watercolour"),
        ((1, ACROSS, "oil", (300, 0, 0)), "0 to 255"),
        ((1, ACROSS, "oil", RED, 1e9), "1 to 400"),
        ((1, ACROSS, "oil", (0.8, 0.1, 0.1)), r"as in \(204, 26, 26\)"),
        ((1, ACROSS, "oil", RED, 9, 50), "opacity of 50"),
    ],
)
def test_a_bad_stroke_is_refused_and_paints_nothing(studio, arguments, said):
    with pytest.raises(WetpaintError, match=said):
        studio.stroke(*arguments)
    assert not studio.project.keyframes[1].painted


def test_undo_undoes_the_last_thing_done_whatever_it_was(studio, frame):
    history, keyframes = studio.history, lambda: studio.project.keyframes
    studio.stroke(1, ACROSS)
    first = state(studio)
    studio.project.add_keyframe(frame[::-1].copy())
    studio.stroke(2, DOWN)
    second = state(studio, 2)
    studio.project.remove_keyframe(2)
    history.undo(1)
    assert np.array_equal(state(studio), first) and np.array_equal(state(studio, 2), second)
    history.undo(1)
    assert not keyframes()[2].painted and np.array_equal(state(studio), first)
    history.undo(1)
    assert list(keyframes()) == [1]
    for _ in range(2):
        history.redo()
    assert np.array_equal(state(studio, 2), second)


@pytest.mark.parametrize("medium", MEDIA)
def test_starting_off_paints_only_what_is_bare_and_is_one_step(studio, frame, medium):
    studio.stroke(1, ACROSS, colour=RED)
    before, own = state(studio), cv2.erode(alpha(studio), np.ones((3, 3))) == 255  # Edges are soft.
    studio.easel.start_off(1, medium)
    assert own.sum() > 4000
    assert studio.project.keyframes[1].opaque and np.array_equal(state(studio)[own], before[own])
    tones = [image[~own][:, :3].mean(axis=1) for image in (state(studio), frame)]
    assert np.corrcoef(*tones)[0, 1] > 0.3
    studio.history.undo()
    assert np.array_equal(state(studio), before)


def test_screen_and_paper_wipe_neither_each_other_nor_after_a_restart(tmp_path, frame, keyframe):
    half = np.zeros_like(keyframe.mask)
    half[:, :160] = 255
    with Studio(tmp_path / "project", engine="face") as studio:
        page = Page(studio.project.stencils.issue(studio.project.add_keyframe(frame)))
        page.lay_paint(np.full_like(frame, YELLOW), half)
        studio.load_painting(1, photograph(page, tmp_path / "first.jpg"))
        studio.stroke(1, ACROSS, "ink", (20, 20, 20), 24)
    with Studio(tmp_path / "project", engine="face") as studio:
        half[:], half[:, 230:260] = 0, 255
        page.lay_paint(np.full_like(frame, RED), half)
        studio.load_painting(1, photograph(page, tmp_path / "second.jpg"))
        made = state(studio)
    for (x, y), colour in {
        (80, 120): 20,
        (200, 120): 20,
        (80, 60): YELLOW,
        (245, 120): RED,
    }.items():
        assert made[y, x, 3] and distance(made[y, x, :3], colour) < 25, (x, y)


def test_a_watched_sheet_leaves_screen_paint_alone(studio, frame):
    code, white = studio.project.stencils.issue(1).layout.code, np.full_like(frame, 255)
    studio.stroke(1, ACROSS, colour=RED)
    before = state(studio)
    Readings(studio.project).take_scan(Scan(code, white, 0 * full_mask(frame), full_mask(frame)))
    assert np.array_equal(state(studio), before)
