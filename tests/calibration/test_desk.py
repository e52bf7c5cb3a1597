from dataclasses import replace

import cv2
import numpy as np
import pytest
from helpers import overlap

from wetpaint.calibration.reading import advice
from wetpaint.calibration.sheet.layout import make_sheet
from wetpaint.calibration.sources.desk import Desk, scan_sheet
from wetpaint.media.pictures.images import resize
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import Ordeal, colour_error
from wetpaint.simulator.page import Page
from wetpaint.simulator.scene import Portrait, sample_picture
from wetpaint.simulator.troubles import Arm, troubled_photo

VIEW = View(size=(1280, 720), fill=0.92, turn=3)


class Table:
    """A sheet whose left half is painted, under a camera."""

    def __init__(self, keyframe, view=VIEW):
        self.sheet, self.desk = make_sheet(keyframe.frame), Desk()
        self.page, self.mask = Page(self.sheet), np.zeros_like(keyframe.mask)
        self.mask[20:220, 20:160] = 255
        self.page.lay_paint(keyframe.painting, self.mask)
        self.camera = DeskCamera(self.page.size, view)

    def photo(self, **troubles):
        return troubled_photo(self.page, self.camera, **troubles)

    def scans(self, count=1, **troubles):
        looks = [self.desk.observe(self.photo(**troubles), [self.sheet]) for _ in range(count)]
        return [scan for look in looks for scan in look.scans]

    def wrong(self, scan):
        """The share of a scan that is not what is on the paper."""
        error = colour_error(scan.painting, resize(self.page.artwork, (320, 240)))
        return (cv2.medianBlur(error, 5) > 12).mean()


@pytest.fixture
def table(keyframe):
    return Table(keyframe)


@pytest.mark.slow
def test_everything_at_once():
    frame = Portrait().frame(40)
    ordeal, desk, errors = Ordeal(frame, paint(frame), seed=4), Desk(), []
    for photo in ordeal.photos(rest=3):
        desk.observe(photo, [ordeal.sheet])
        errors.append(ordeal.misregistration(reader := desk.readers[ordeal.sheet.layout.code]))
    scan = reader.result()
    assert np.percentile(errors, 95) < 0.7 and overlap(scan.mask, ordeal.mask) > 0.9
    assert colour_error(scan.painting, ordeal.truth)[ordeal.mask > 0].mean() < 4


@pytest.mark.slow
@pytest.mark.parametrize(
    "arm",
    [
        Arm((90, 70)),
        Arm((160, 110), 100, (100, 66, 50), (235, 235, 232)),
        Arm((150, 80), 185, sleeve=(92, 66, 48), shadow_mm=(10, 45)),
        Arm((140, 150), 280, sleeve=(15, 15, 15)),
    ],
)
def test_a_resting_or_passing_hand_sends_nothing(table, arm):
    table.scans(10)
    assert table.scans(18, arm=arm) == []
    for step in range(6):
        assert table.scans(arm=replace(arm, tip_mm=np.add(arm.tip_mm, 9 * step))) == []
    assert table.scans(9) == []


def test_skin_coloured_paint_is_paint_even_over_the_markers(table):
    table.scans(10)
    cv2.circle(table.page.image, (960, 400), 130, (224, 172, 140), -1)
    cv2.circle(table.page.artwork, (960, 400) - table.page.corner, 130, (224, 172, 140), -1)
    assert table.scans(2)[0].mask[120, 290] and table.wrong(table.scans(8)[-1]) < 0.005


def test_a_stroke_shows_while_the_hand_works_elsewhere(table):
    table.scans(10)
    for layer in (table.page.picture, table.page.artwork):
        cv2.circle(layer, (600, 68), 40, (20, 160, 40), -1)
    [*_, scan] = table.scans(3, arm=Arm((90, 120), 110))
    assert scan.mask[28, 245] and table.wrong(scan) < 0.005


def test_a_quick_look_reads_a_new_stroke_and_nothing_else(table):
    *_, before = table.scans(10)
    for layer in (table.page.picture, table.page.artwork):
        cv2.circle(layer, (600, 68), 40, (20, 160, 40), -1)
    looks = [table.desk.observe(table.photo(), [table.sheet], whole=False) for _ in range(4)]
    [scan] = [scan for look in looks for scan in look.scans]
    assert scan.mask[28, 245] and table.wrong(scan) < 0.005
    assert not scan.changed[:, :200].any()
    assert np.array_equal(scan.painting[:, :180], before.painting[:, :180])


def test_a_faint_stroke_on_paint_does_not_wait_for_the_hand_to_rest(table):
    def touch(colour, radius):
        for layer in (table.page.picture, table.page.artwork):
            cv2.circle(layer, (200, 250), radius, colour, -1)

    touch((150, 120, 90), 90)
    *_, before = table.scans(10)
    touch((162, 132, 102), 15)
    photos = (table.photo(arm=Arm((200 + 9 * step, 150), 70)) for step in range(4))
    looks = [table.desk.observe(photo, [table.sheet], whole=False) for photo in photos]
    [scan] = [scan for look in looks for scan in look.scans]
    spot = np.s_[100:105, 80:85]
    assert (scan.painting[spot].astype(int) - before.painting[spot]).mean() > 8
    assert not scan.changed[:, 120:].any()


def test_a_single_photo_keeps_its_paint_and_not_the_hand_on_it(table):
    scan, _ = scan_sheet([table.photo(arm=Arm((140, 110), 40))], table.sheet)
    assert overlap(scan.mask, table.mask) > 0.85


@pytest.mark.slow
def test_an_untouched_sheet_sends_nothing_through_drift_glare_and_a_nudge(table):
    first, *_, settled = table.scans(10)
    truth = resize(table.page.artwork, (320, 240))
    assert colour_error(settled.painting, truth).mean() < colour_error(first.painting, truth).mean()
    for step in range(12):
        assert table.scans(gain=(1 - 0.02 * step, 1 - 0.025 * step, 1 - 0.035 * step)) == []
    assert all(table.wrong(scan) < 0.003 for scan in table.scans(9, glare_mm=(100, 100)))
    table.scans(18)
    table.camera = DeskCamera(table.page.size, replace(VIEW, turn=-6, shift=(0.05, 0)))
    assert all(table.wrong(scan) < 0.003 for scan in table.scans(9))


@pytest.mark.slow
def test_a_fresh_print_of_the_same_sheet_erases_nothing(table):
    table.scans(2)
    table.page = Page(table.sheet)
    assert table.scans(10) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    "view",
    [
        replace(VIEW, mirrored=True, turn=178),
        replace(VIEW, fill=1.28, tilt=5, turn=8),
        replace(VIEW, barrel=0.15, fill=1.1, lamp=(0.9, 0.7, 0.45), falloff=0.4),
        View((3024, 4032), turn=85, tilt=12, blur=1.5),
        View((3508, 2480), turn=0.4, tilt=0, fill=1.0, lamp=(1, 1, 1), falloff=0, noise=1),
    ],
    ids=["mirrored", "cut", "wide and warm", "phone", "flatbed"],
)
def test_one_photo_is_enough(keyframe, view):
    table = Table(keyframe, view)
    scan, said = scan_sheet([table.photo()], table.sheet)
    assert overlap(scan.mask, table.mask) > 0.95 and table.wrong(scan) < 0.01 and not said


@pytest.mark.slow
@pytest.mark.parametrize(
    ("view", "sentence"),
    [
        (replace(VIEW, lamp=(0.2, 0.2, 0.2), noise=1), advice.DARK),
        (replace(VIEW, lamp=(0.03, 0.03, 0.03)), advice.DARK),
        (replace(VIEW, fill=0.45), advice.CLOSER),
        (replace(VIEW, fill=0.18), advice.CLOSER),
        (replace(VIEW, blur=2.2), advice.BLURRED),
        (replace(VIEW, blur=7), advice.BLURRED),
    ],
)
def test_the_artist_is_told_what_to_do(keyframe, view, sentence):
    table = Table(keyframe, view)
    assert sentence in table.desk.observe(table.photo(), [table.sheet]).advice


def test_two_sheets_in_view_and_a_stranger(keyframe):
    frames = keyframe.frame, resize(sample_picture("coffee.png"), (320, 240))
    pages = [Page(make_sheet(frame)) for frame in frames]
    for page, colour in zip(pages, [(200, 0, 0), (0, 0, 200)], strict=True):
        page.picture[100:300, 100:300] = colour
    both, sheets = np.hstack([page.image for page in pages]), [page.sheet for page in pages]
    photo = DeskCamera(both.shape[1::-1], View(fill=0.9)).photograph(both)
    sighting = Desk().observe(photo, sheets)
    assert [scan.painting[80, 80].argmax() for scan in sighting.scans] == [
        0,
        2,
    ] and not sighting.advice
    sighting = Desk().observe(photo, sheets[1:])
    assert (sighting.codes, sighting.advice) == ([sheets[1].layout.code], advice.OTHER_SHEET)
