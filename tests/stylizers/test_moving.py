"""A painting that departs from its photo, on a sitter who moves, leaves, or is someone else."""

import threading
from dataclasses import replace

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask, wait_for
from sitters import CHEEK, CROWN, MOUTH, OUTLINE, ROOM, SITTER, SIZE, at, other_sitter, pose, scene

import wetpaint
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.scheduling.scheduler import Background
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.models import TrackingModels
from wetpaint.tracking.recognising import MODELS, load_dinov2

pytestmark = pytest.mark.slow
PAPER, HALO, MARK = (240, 230, 150), (20, 40, 230), (10, 200, 30)


@pytest.fixture(scope="module")
def key():
    """Plain paper, a green cheek, blue hair that overshoots the head, and bold stripes below."""
    painting = np.full_like(ROOM, PAPER)
    cv2.ellipse(painting, (200, 100), (70, 72), 0, 180, 360, HALO, -1)
    cv2.copyTo(SITTER // 32 * 32 + 20, OUTLINE, painting)
    cv2.ellipse(painting, (200, 90), (66, 60), 0, 180, 360, HALO, -1)
    for x in range(100, 290, 40):
        painting[215:, x : x + 20][OUTLINE[215:, x : x + 20] > 0] = 10, 230, 250
    cv2.circle(painting, CHEEK, 7, MARK, -1)
    return Keyframe(1, scene(pose()), painting, full_mask(ROOM))


@pytest.fixture(params=["as a person", "as a thing"])
def models(request):
    return MODELS if "person" in request.param else replace(MODELS, people=lambda: None)


def play(frames, key, models=MODELS):
    engine, style = LiveEngine(models=models), Style({1: key})
    return [engine.stylize(frame, style, []).image for frame in frames]


def wears_it(picture, moved):
    return max(distance(at(picture, p, moved), c) for p, c in [(CHEEK, MARK), (CROWN, HALO)]) < 25


def test_paint_turns_and_slides_with_the_sitter_and_comes_back_exactly(key, models):
    poses = [pose(110 * t, 12 * t, 1 - 0.15 * t) for t in np.sin(np.linspace(0, np.pi, 50))]
    pictures = play([scene(each) for each in poses + 14 * [pose()]], key, models)
    assert wears_it(pictures[25], poses[25])
    uncovered = np.s_[30:180, 125:190]
    assert distance(pictures[25][uncovered], PAPER) < 3
    assert distance(pictures[22][uncovered], pictures[27][uncovered]) < 0.5
    assert distance(pictures[-1], key.painting) < 0.3


def test_a_sitter_who_walks_off_leaves_no_crumb_and_is_known_again_within_a_second(key, models):
    back, dim = pose(-80, -8, 0.75), (0.75, 0.7, 0.6)
    frames = [scene(pose(x)) for x in range(0, 340, 20)] + 25 * [scene()]
    pictures = play(frames + 30 * [scene(back, light=dim)], key, models)
    assert (np.abs(pictures[len(frames) - 1] - np.array(PAPER)).max(axis=2) > 30).mean() < 0.002
    assert wears_it(pictures[-1], back)


def test_each_of_two_others_wears_the_painting(key, models):
    left, right = pose(-100, 0, 0.85), pose(100, 0, 0.85)
    frame = np.hstack([scene(left)[:, :200], scene(right, sitter=other_sitter())[:, 200:]])
    picture = play([key.frame, *25 * [frame]], key, models)[-1]
    green = (np.abs(picture - np.array(MARK)).max(axis=2) < 60).astype(np.uint8)
    middles = sorted(cv2.connectedComponentsWithStats(green)[3][1:].tolist())
    assert len(middles) == 2
    assert np.abs(np.subtract(middles, [each @ [*CHEEK, 1] for each in (left, right)])).max() < 8


def test_a_live_frame_does_not_wait_for_recognition(key):
    allowed = threading.Event()
    models = TrackingModels(people=lambda: None, dinov2=lambda: allowed.wait(60) and load_dinov2())
    engine, style, back = LiveEngine(Background(), models), Style({1: key}), pose(90, 0, 0.8)
    try:
        assert np.array_equal(engine.stylize(key.frame, style).image, key.painting)
        assert not wears_it(engine.stylize(scene(back), style).image, back)
    finally:
        allowed.set()
    wait_for(lambda: wears_it(engine.stylize(scene(back), style).image, back))


def test_without_any_model_it_still_tracks(key):
    poses = [pose(2 * i, 0.3 * i) for i in range(16)]
    nothing = TrackingModels(people=lambda: None, dinov2=lambda: None)
    picture = play([scene(each) for each in poses], key, nothing)[-1]
    assert distance(at(picture, CHEEK, poses[-1]), MARK) < 25


def test_an_open_mouth_and_a_hand_show_and_go(key):
    mouth = cv2.ellipse(key.frame.copy(), MOUTH, (13, 7), 0, 0, 360, (30, 10, 10), -1)
    pictures = play([key.frame, key.frame, mouth, key.frame, key.frame], key)
    assert at(pictures[2], MOUTH).mean() < 0.5 * at(key.painting, MOUTH).mean()
    assert distance(pictures[-1], key.painting) < 0.2
    hands = [key.frame.copy() for _ in range(30)]
    for i, frame in enumerate(hands):
        cv2.line(frame, (400 - 14 * i, 150), (400 - 14 * i, 300), (215, 165, 140), 50)
    pictures = play([key.frame, *hands, *8 * [key.frame]], key)
    assert distance(at(pictures[17], CHEEK), MARK) > 60
    assert wears_it(pictures[-1], pose())


def test_a_painted_sitter_on_bare_paper_stays_painted_and_leaves_no_dab(key):
    key, moved = replace(key, mask=OUTLINE), [pose(x) for x in range(0, 121, 8)]
    frames = [scene(each) for each in moved]
    cv2.circle(frames[-1], (40, 60), 20, (220, 110, 60), -1)
    picture, outline = play(frames, key)[-1], cv2.warpAffine(OUTLINE, moved[-1], SIZE)
    assert distance(at(picture, CHEEK, moved[-1]), MARK) < 25
    bare = cv2.dilate(outline, np.ones((17, 17), np.uint8)) == 0
    assert np.array_equal(picture[bare], frames[-1][bare])


@pytest.mark.parametrize("engine", ["live", "patch"])
def test_a_frame_gives_its_own_painting_and_a_cut_is_survived(key, engine):
    back, second = pose(90, 0, 0.8), key.painting[..., ::-1].copy()
    frames = [key.frame, scene(pose(6))]
    made = list(wetpaint.stylize(frames, {0: key.painting, 1: second}, engine, train_steps=1))
    assert np.array_equal(made, [key.painting, second])
    frames = [key.frame, key.frame, *2 * [scene(back, light=0.6)]]
    *_, last = wetpaint.stylize(frames, {0: key.painting}, engine, train_steps=1)
    assert wears_it(last, back)


def test_a_frame_between_tracked_ones_is_carried_along_unless_it_jumps(key):
    engine, style = LiveEngine(), Style({1: key}, stride=2)
    poses = [pose(1.5 * n) for n in range(20)]
    painted = [engine.stylize(scene(each), style) for each in poses]
    carried = [n for n in range(8, 20) if painted[n].tracking is painted[n - 1].tracking]
    assert len(carried) == 6

    def mark_in(n):
        return np.nonzero(np.abs(painted[n].image - np.array(MARK)).max(axis=2) < 60)[1].mean()

    assert np.mean([mark_in(n) - mark_in(n - 1) for n in carried]) == pytest.approx(1.5, abs=0.5)
    jumps = [engine.stylize(scene(pose(x)), style) for x in (45, 60, 75)]
    assert len({id(each.tracking) for each in jumps}) == 3


def test_a_calm_sitter_is_tracked_in_one_frame_of_three(key):
    engine, style = LiveEngine(), Style({1: key}, stride=2)
    painted = [engine.stylize(scene(pose(0.3 * n)), style) for n in range(20)]
    assert len({id(each.tracking) for each in painted[8:]}) in (4, 5)
    assert wears_it(painted[-1].image, pose(0.3 * 19))
