from dataclasses import replace

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask, painted_page

from wetpaint.calibration.geometry.glance import ring_in
from wetpaint.calibration.reading.advice import OTHER_SHEET
from wetpaint.calibration.reading.merging import merged
from wetpaint.calibration.reading.state import Scan
from wetpaint.calibration.sheet.layout import make_sheet
from wetpaint.calibration.sources.held import CLOSER, DONE, HOLD_STILL, HeldSheet
from wetpaint.simulator.holding import Grip, Holding
from wetpaint.simulator.ordeal import colour_error
from wetpaint.simulator.scene import Portrait, sample_picture


@pytest.fixture(scope="module")
def room():
    return Portrait((1280, 720)).frame(0)


@pytest.fixture(scope="module")
def page(keyframe):
    return painted_page(make_sheet(keyframe.frame), keyframe.painting)


@pytest.mark.slow
@pytest.mark.parametrize(
    "grip", [Grip(thumb_mm=58), Grip(bow_mm=-30, thumb_mm=58, mirrored=True, skin=(110, 70, 50))]
)
def test_a_bent_sheet_is_read_once_and_without_its_thumbs(room, page, keyframe, grip):
    hands, held = Holding(page, room, grip), HeldSheet(lambda _: [page.sheet])
    sightings = [held.observe(hands.frame(), i / 10) for i in range(14)]
    assert (sightings[0].advice, sightings[-1].advice) == (HOLD_STILL, DONE)
    [scan] = [scan for sighting in sightings for scan in sighting.scans]
    soft = (cv2.GaussianBlur(image, (0, 0), 1) for image in (scan.painting, keyframe.painting))
    error = colour_error(*soft)[cv2.erode(scan.mask, None, iterations=2) > 0]
    assert error.mean() < 12 and (error > 45).mean() < 0.001
    assert 0.93 < (scan.mask > 0).mean() < 0.998


def read_in_hand(hands, sheet):
    held = HeldSheet(lambda _: [sheet])
    return next(scan for i in range(30) for scan in held.observe(hands.frame(), i / 10).scans)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("overshoot_mm", "grip", "hidden"),
    [
        (3, Grip(thumb_mm=16, bow_mm=10), 0.001),
        (3, Grip(thumb_mm=50, skin=(110, 70, 50)), 0.06),
        (0, Grip(nail=(190, 20, 60)), 0.03),
        (0, Grip(thumb_mm=48, nail=(190, 20, 60)), 0.06),
        (0, Grip(thumb_mm=45, bow_mm=-29, skin=(245, 208, 185)), 0.06),
    ],
)
def test_fingers_and_nails_are_left_out_and_paint_over_the_edge_is_neither(
    room, overshoot_mm, grip, hidden
):
    painting = np.full((360, 640, 3), (40, 110, 150), np.uint8)
    page = painted_page(make_sheet(room[::2, ::2].copy()), painting)
    page.overshoot(overshoot_mm)
    scan = read_in_hand(Holding(page, room, grip, look={}), page.sheet)
    error = colour_error(scan.painting, painting)[4:-4, 4:-4][scan.mask[4:-4, 4:-4] > 0]
    assert (error > 25).mean() < 0.0005 and error.mean() < 3
    assert (scan.mask == 0).mean() < hidden


def test_a_far_sheet_a_foreign_one_and_none(room, page):
    def advice(grip, sheets):
        return HeldSheet(lambda _: sheets).observe(Holding(page, room, grip).frame(), 0).advice

    assert advice(Grip(fill=0.4), [page.sheet]) == CLOSER
    assert advice(Grip(), [make_sheet(room)]) == OTHER_SHEET
    assert ring_in(room) is None and ring_in(sample_picture("coffee.png")) is None


def test_a_worse_view_adds_its_new_paint_and_nothing_else(keyframe):
    painting, mask = keyframe.painting, full_mask(keyframe.frame)
    dull = cv2.convertScaleAbs(cv2.GaussianBlur(painting, (0, 0), 1.2), alpha=0.92, beta=6)
    worse = Scan("", dull, mask, mask, clarity=0.1)
    assert merged(painting, mask, 0.3, worse) is None
    assert np.array_equal(merged(dull, mask, 0.05, replace(worse, painting=painting))[0], painting)
    dull[100:130, 40:90] = (250, 20, 20)
    result, _ = merged(painting, mask, 0.3, worse)
    assert distance(result[104:126, 44:86], (250, 20, 20)) < 20
    assert np.array_equal(result[:, 110:], painting[:, 110:])
