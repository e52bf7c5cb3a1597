import time

import numpy as np
import pytest

from wetpaint.client.demo.meter import Meter
from wetpaint.client.demo.stroke_timer import StrokeTimer
from wetpaint.client.pipeline.feed import Frame
from wetpaint.client.pipeline.picture import Picture
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.protocol.messages import Status
from wetpaint.simulator.sitting import Mark

WHITE = np.full((40, 60, 3), 255, np.uint8)
RED = (200, 30, 30)


def watched(statuses, details=None):
    meter = Meter(StrokeTimer([], lambda places: places))
    for status, detail in zip(statuses, details or [1.0] * len(statuses), strict=True):
        time.sleep(0.002)
        meter.shown(Picture(WHITE, Frame(WHITE, time.perf_counter()), 1, None, detail), status)
    return meter.report()


@pytest.mark.parametrize("status", [None, Status(1, {}, "waiting"), Status(1, {}, "training")])
def test_a_trainer_that_takes_no_step_gives_no_rate(status):
    report = watched([status] * 20)
    assert (report["fps"], report["fps_idle"], report["train_steps"]) == (None, None, 0)
    assert report["latency_ms_p95"] >= 0


def test_steps_add_up_over_a_trainer_that_restarts():
    report = watched([Status(1, {}, "training", steps=n) for n in [*range(10), *range(6)]])
    assert report["fps"] > 0 and report["train_steps"] == 9 + 5


def test_the_lowest_detail_is_reported():
    assert watched([None] * 3, [1.0, 0.62, 0.8])["detail_min"] == 0.62


def stroke(x, uncovered_at):
    places = np.array([(x, y) for y in (0.3, 0.5, 0.7)])
    colours = np.full((3, 3), 255.0), np.tile(RED, (3, 1)).astype(float)
    return Mark(places, *colours, uncovered_at - 0.5, uncovered_at)


def scan(revision, columns, colour=RED):
    painting, mask = WHITE.copy(), np.zeros(WHITE.shape[:2], np.uint8)
    painting[:, :columns], mask[:, :columns] = colour, 255
    return Keyframe(1, WHITE, painting, mask, revision)


def timer_of(marks):
    return StrokeTimer(marks, lambda places: np.tile(RED, (len(places), 1)))


def test_a_stroke_that_never_shows_is_missed_and_counts_in_the_slowest():
    timer = timer_of([stroke(0.1, 10), stroke(0.3, 10), stroke(0.9, 10), stroke(0.8, 19)])
    timer.scanned(scan(5, 30), 10.1)
    timer.shown(4, 10.2)
    timer.shown(5, 10.3)
    report = timer.report(20)
    assert (report["strokes_timed"], report["strokes_missed"]) == (3, 1)
    assert report["stroke_to_screen_s"] == pytest.approx(0.3)
    assert report["stroke_to_screen_p95_s"] > 9


@pytest.mark.parametrize("colour, photographed", [(RED, 9.0), ((240, 240, 255), 10.1)])
def test_older_paint_or_another_colour_is_not_the_stroke(colour, photographed):
    timer = timer_of([stroke(0.1, 10)])
    timer.scanned(scan(5, 30, colour), photographed)
    timer.shown(5, 10.3)
    assert timer.report(20)["strokes_missed"] == 1
