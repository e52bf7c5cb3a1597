import itertools
import time

import numpy as np
import pytest

from wetpaint.client.pipeline.governor import STRIDE, FrameTime, Governor
from wetpaint.client.pipeline.next_pose import NextPose, hatched
from wetpaint.client.pipeline.sizing import Sizing
from wetpaint.media.pacing import Allowance


def run(governor, cost, start, seconds, drawn=0.8):
    """`drawn` is the share of the cost that is drawing, at the camera's size."""
    now, details = start, []
    while now < start + seconds:
        area = (governor.detail * governor.zoom) ** 2
        spent = FrameTime(0, cost * (1 - drawn), cost * drawn * (0.2 + 0.8 * area))
        now += max(spent)
        governor.record(spent, now)
        details.append(governor.detail)
    return details


def test_the_size_follows_the_machine_in_small_steps_and_without_hunting():
    governor = Governor()
    assert set(run(governor, 0.04, 0, 60)) == {1.0}
    slow = run(governor, 0.15, 60, 600)
    assert slow[-1] < 0.7 and slow == sorted(slow, reverse=True)
    back = run(governor, 0.02, 660, 60)
    assert back[-1] == 1.0 and np.abs(np.diff(np.log(slow + back))).max() < 0.16


def test_the_held_pose_that_is_least_covered_is_suggested(frame):
    coach, little, much = NextPose(), np.zeros((10, 10), np.uint8), np.zeros((10, 10), np.uint8)
    little[:1], much[:3] = 255, 255
    held = frame[::-1].copy()
    for now, (image, mask) in enumerate(
        [(frame, little), (frame, little), (held, much), (held, much), (frame, much)]
    ):
        coach.watch(image, mask, 1, now)
    assert coach.suggestion.frame is held and coach.suggestion.uncovered == 0.3
    coach.watch(held, 0 * much, 2, 5)
    assert coach.suggestion is None
    marked = (hatched(frame, much) != frame).any(axis=2)
    assert marked[:60].mean() > 0.2 and not marked[80:].any()


def test_a_short_burst_of_slow_frames_costs_no_detail():
    governor = Governor()
    assert set(
        run(governor, 0.03, 0, 2) + run(governor, 0.1, 2, 2) + run(governor, 0.03, 4, 9)
    ) == {1}


def test_an_allowance_is_saved_up_to_its_limit_and_can_be_overdrawn():
    allowance, now = Allowance(0.25, 1.0), time.perf_counter()
    assert allowance.left(now + 100) == 1
    allowance.spend(1.5)
    assert [allowance.left(now + s) for s in (100, 102, 104)] == pytest.approx([-0.5, 0, 0.5])


def test_detail_that_would_buy_no_speed_is_never_given_up():
    assert set(run(Governor(), 0.1, 0, 600, drawn=0.2)) == {1}


def test_tracking_gives_way_first_then_the_trainer_then_the_size_and_they_return_in_turn():
    governor, states = Governor(), []
    for second, cost in enumerate([0.12] * 30 + [0.01] * 60):
        run(governor, cost, second, 1)
        states.append((governor.stride > STRIDE, governor.trainer_share < 1, governor.detail < 1))
    given_up = [sum(state) for state, _ in itertools.groupby(states)]
    assert given_up == [0, 1, 2, 3, 2, 1, 0]
    assert all(list(state) == sorted(state, reverse=True) for state in states)


def test_a_slow_camera_leaves_time_for_slow_frames():
    governor = Governor()
    for count in range(300):
        governor.record(FrameTime(0, 0, 0.06), count / 15, period=1 / 15)
    assert (governor.stride, governor.trainer_share, governor.detail) == (STRIDE, 1, 1)


def test_the_picture_follows_the_display_as_far_as_the_frame_rate_allows():
    sizing = Sizing(governor := Governor())
    sizing.displays["wall"] = 3840, 2160
    assert sizing.drawn((1280, 720), "auto") == (1280, 720)
    run(governor, 0.016, 0, 30)
    assert sizing.drawn((1280, 720), "auto") == (1920, 1080)
    run(governor, 0.004, 30, 30)
    assert sizing.drawn((1280, 720), "auto") == (3840, 2160)
    sizing.displays["wall"] = 400, 300
    assert sizing.drawn((1280, 720), "auto") == (1280, 720)
    assert sizing.drawn((640, 480), "1920x1080") == (1440, 1080)
