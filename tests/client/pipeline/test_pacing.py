import time

import numpy as np
import pytest

from wetpaint.client.pipeline.governor import Governor
from wetpaint.client.pipeline.next_pose import NextPose, hatched
from wetpaint.client.pipeline.sizing import Sizing
from wetpaint.media.pacing import Allowance


def run(governor, cost, start, seconds):
    now, details = start, []
    while now < start + seconds:
        now += (spent := cost * (0.2 + 0.8 * governor.detail**2))
        governor.record(spent, now)
        details.append(governor.detail)
    return details


def test_the_working_size_follows_the_machine_without_hunting():
    governor = Governor()
    assert set(run(governor, 0.03, 0, 60)) == {1.0}
    slow = run(governor, 0.1, 60, 600)
    assert slow[-1] < 0.7 and len(set(slow)) == 2 and slow == sorted(slow, reverse=True)
    assert run(governor, 0.02, 660, 60)[-1] == 1.0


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
    allowance, now = Allowance(0.25, 1.0), time.monotonic()
    assert allowance.left(now + 100) == 1
    allowance.spend(1.5)
    assert [allowance.left(now + s) for s in (100, 102, 104)] == pytest.approx([-0.5, 0, 0.5])


def test_detail_that_buys_no_speed_is_given_back():
    governor = Governor()
    details = [governor.record(0.08, n * 0.08) or governor.detail for n in range(600)]
    assert min(details) < 1 and np.mean(np.equal(details, 1)) > 0.85


def test_the_trainers_time_goes_before_any_size_and_comes_back_last():
    governor = Governor()
    assert set(run(governor, 0.1, 0, 6)) == {1} and governor.trainer_share < 0.5
    assert run(governor, 0.1, 6, 6)[-1] < 1
    run(governor, 0.01, 12, 80)
    assert governor.detail == governor.trainer_share == 1


def test_the_picture_follows_the_display_as_far_as_the_frame_rate_allows():
    sizing = Sizing(governor := Governor())
    sizing.displays["wall"] = 3840, 2160
    assert sizing.drawn((1280, 720), "auto") == (1280, 720)
    run(governor, 0.024, 0, 5)
    assert sizing.drawn((1280, 720), "auto") == (1920, 1080)
    run(governor, 0.005, 5, 9)
    assert sizing.drawn((1280, 720), "auto") == (3840, 2160)
    sizing.displays["wall"] = 400, 300
    assert sizing.drawn((1280, 720), "auto") == (1280, 720)
    assert sizing.drawn((640, 480), "1920x1080") == (1440, 1080)
