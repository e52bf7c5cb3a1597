"""A sheet's only photo, with a shadow on it, whitened by an app, or overexposed."""

import cv2
import numpy as np
import pytest

from wetpaint.calibration.reading.advice import SHADOW, WHITENED
from wetpaint.calibration.sheet.layout import make_sheet
from wetpaint.calibration.sources.desk import Desk, scan_sheet
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import colour_error, misregistration
from wetpaint.simulator.page import Page

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::RuntimeWarning")]
SIZE = 1600, 1200


@pytest.fixture(scope="module", params=["faint", "grey"])
def page(frame, request):
    page, art = Page(make_sheet(frame, print=request.param), 5), np.full_like(frame, 255)
    height, width = frame.shape[:2]
    cv2.circle(art, (width // 2, height // 3), height // 6, (240, 170, 110), -1)
    cv2.circle(art, (width // 8, height // 6), height // 10, (165, 165, 165), -1)
    bar = (width // 4, 3 * height // 4), (3 * width // 4, 3 * height // 4)
    page.lay_wash(cv2.line(art, *bar, (60, 110, 200), height // 14))
    return page


def photo_of(page, **view):
    return DeskCamera(page.size, View(SIZE, turn=3, tilt=8, fill=0.92, **view)).photograph(
        page.image
    )


def test_the_photographers_shadow_is_no_paint_and_grey_paint_stays(page):
    photo, shadow = photo_of(page), np.zeros(SIZE[::-1], np.float32)
    shadow[560:, 660:960] = 1
    shadow = cv2.GaussianBlur(shadow, (0, 0), 18)[..., None] * (0.37, 0.35, 0.32)
    plain, no_advice = scan_sheet([photo], page.sheet)
    shaded, advice = scan_sheet([(photo * (1 - shadow)).astype("u1")], page.sheet)
    assert (no_advice, advice) == ("", SHADOW)
    assert (shaded.mask != plain.mask).mean() < 0.005
    assert colour_error(shaded.painting, plain.painting)[plain.mask > 0].mean() < 3


@pytest.mark.parametrize("white", [0.85, 0.93, None])
def test_whitening_and_overexposure_are_named_or_do_no_harm(page, white):
    photo = photo_of(page)
    paper = cv2.blur(cv2.dilate(photo, np.ones((61, 61))), (61, 61)) * white if white else 150
    scan, advice = scan_sheet([(255 * (photo / paper).clip(0, 1)).astype("u1")], page.sheet)
    wrong = (scan.mask != scan_sheet([photo], page.sheet)[0].mask).mean()
    assert advice == WHITENED or wrong < 0.01


def test_rough_paper_is_followed_from_one_photo(page):
    camera, desk = DeskCamera(page.size, View(SIZE, fill=1.0, buckle=0.003)), Desk()
    desk.observe(camera.photograph(page.image), [page.sheet])
    errors = misregistration(desk.readers[page.sheet.layout.code], page, camera)
    assert np.percentile(errors, 95) < 0.4 * page.sheet.frame.shape[1] / 640
