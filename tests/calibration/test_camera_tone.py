"""Cameras whose curves the reader does not know."""

import cv2
import numpy as np
import pytest
from helpers import full_mask
from sitters import pose, scene

from wetpaint.calibration.sheet.known import sheets_of
from wetpaint.calibration.sheet.layout import Sheet, lay_out, make_sheet
from wetpaint.calibration.sources.desk import scan_sheet
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import colour_error
from wetpaint.simulator.page import Page
from wetpaint.simulator.printer import OFFICE

PHOTO = scene(pose())
PAINTING = paint(PHOTO)
SINE = tuple(255 * (0.65 * np.linspace(0, 1, 33) + 0.175 * (1 - np.cos(np.linspace(0, np.pi, 33)))))


def error(sheet, **camera):
    page = Page(sheet, 6, OFFICE)
    page.lay_paint(PAINTING, full_mask(PHOTO))
    scan, _ = scan_sheet([DeskCamera(page.size, View(**camera)).photograph(page.image)], sheet)
    return colour_error(*(cv2.blur(each, (5, 5)) for each in (scan.painting, PAINTING))).mean()


@pytest.mark.parametrize(
    "camera",
    [{}, {"sharpening": 0.7}, {"curve": SINE, "saturation": 1.1},
     {"curve": SINE, "saturation": 1.1, "sharpening": 0.5}],
)  # fmt: skip
def test_paint_keeps_its_colours(camera):
    assert error(make_sheet(PHOTO), **camera) < 4.5


def test_a_sheet_of_the_last_format_is_still_known_by_its_markers_and_read():
    sheet = Sheet(lay_out((400, 300), "A4", PHOTO.tobytes(), "faint", 2), PHOTO)
    assert [each.layout for each in sheets_of(PHOTO, set(sheet.layout.markers))] == [sheet.layout]
    assert error(sheet) < 4.5
