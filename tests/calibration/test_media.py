"""See-through media, real printers and consumer cameras."""

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask

from wetpaint.calibration.reading import advice
from wetpaint.calibration.sheet.layout import Sheet, lay_out, make_sheet
from wetpaint.calibration.sources.desk import Desk, scan_sheet
from wetpaint.client.painting.readings import Readings
from wetpaint.client.store.project import Project
from wetpaint.media.paintings.bare import on_paper
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import resize
from wetpaint.simulator.camera import WEBCAM, DeskCamera, View
from wetpaint.simulator.media import pencil, watercolour
from wetpaint.simulator.ordeal import colour_error, misregistration
from wetpaint.simulator.page import Page
from wetpaint.simulator.printer import OFFICE, Printer
from wetpaint.simulator.scene import Portrait
from wetpaint.simulator.troubles import Arm, troubled_photo

pytestmark = pytest.mark.slow
VIEW = View(size=(1280, 720), fill=0.95, turn=3, tilt=10)
CONSUMER = View(size=(1280, 720), fill=0.95, turn=3, tilt=10, **WEBCAM)


def read(page, view=VIEW):
    return scan_sheet([DeskCamera(page.size, view).photograph(page.image)], page.sheet)[0]


def error(scan, page):
    picture, _ = on_paper(scan.painting, scan.mask, "paper")
    both = (
        cv2.GaussianBlur(image, (0, 0), 2) for image in (picture, resize(page.artwork, (320, 240)))
    )
    return colour_error(*both)


@pytest.mark.parametrize("medium", [watercolour, pencil])
@pytest.mark.parametrize(
    ("under", "printer", "view", "most"),
    [("faint", None, VIEW, 5), ("faint", OFFICE, CONSUMER, 10), ("lines", OFFICE, CONSUMER, 10)],
    ids=["ideal", "office", "lines"],
)
def test_the_print_is_taken_out(frame, medium, under, printer, view, most):
    page = Page(make_sheet(frame, print=under), printer=printer)
    page.lay_wash(medium(frame))
    assert error(read(page, view), page).mean() < most


def test_gouache_beside_a_wash_gets_no_negative_ghost(keyframe):
    page, left = Page(make_sheet(keyframe.frame, print="grey")), 0 * keyframe.mask
    left[:, :150] = 255
    page.lay_wash(np.full_like(keyframe.frame, (250, 190, 120)))
    page.lay_paint(np.full_like(keyframe.frame, (60, 120, 90)), left)
    gaps = error(read(page), page)
    assert max(np.percentile(gaps[5:-5, part], 95) for part in (np.s_[5:125], np.s_[175:-5])) < 6


@pytest.mark.parametrize("under", ["faint", "lines", "grey"])
def test_a_blank_sheet_is_blank_from_a_bad_printer(frame, under):
    page = Page(make_sheet(frame, print=under), printer=Printer(0.2, (0.75, 1.15, 1), 0.2, 9, 3))
    assert (read(page, CONSUMER).mask > 0).mean() < 0.005


@pytest.mark.parametrize("watched", [False, True])
def test_a_faint_line_and_a_pale_wash_survive(frame, watched):
    page, desk = Page(make_sheet(frame)), Desk()
    camera = DeskCamera(page.size, VIEW)

    def scans(looks):
        photos = (camera.photograph(page.image) for _ in range(looks))
        return [scan for photo in photos for scan in desk.observe(photo, [page.sheet]).scans]

    assert not scans(3 * watched)
    marks = np.full_like(page.picture, 255)
    cv2.circle(marks, (200, 300), 90, (255, 246, 232), -1)
    cv2.line(marks, (450, 100), (700, 400), (215, 215, 215), 2, cv2.LINE_AA)
    page.lay_wash(marks)
    scan, drawn = scans(18 if watched else 1)[-1], resize(marks, (320, 240))
    line, wash = drawn[..., 0] < 243, (drawn[..., 0] == 255) & (drawn[..., 2] < 236)
    assert min(scan.mask[line].mean(), scan.mask[wash].mean()) > 0.85 * 255
    assert distance(np.median(scan.painting[wash], axis=0), (255, 246, 232)) < 4


def test_a_brush_left_lying_is_named_and_a_ruled_stroke_is_paint(frame):
    page, desk = Page(make_sheet(frame)), Desk()
    camera = DeskCamera(page.size, VIEW)
    desk.observe(camera.photograph(page.image), [page.sheet])
    cv2.line(page.picture, (80, 80), (700, 140), (30, 60, 170), 24)
    seen = desk.observe(camera.photograph(page.image), [page.sheet])
    assert seen.scans[0].mask.any() and not seen.advice
    cv2.line(page.picture, (100, 480), (520, 350), (150, 40, 30), 26)
    cv2.line(page.picture, (520, 350), (640, 313), (120, 120, 125), 24)
    seen = desk.observe(camera.photograph(page.image), [page.sheet])
    assert seen.advice == advice.TOOL and not seen.scans


def test_a_sunlit_hand_with_a_pen_leaves_nothing_on_a_blank_sheet(frame):
    page, desk = Page(make_sheet(frame), printer=OFFICE), Desk()
    camera, shares = DeskCamera(page.size, View((1280, 720), 3, 10, 0.9, lamp=(0.7,) * 3)), []
    for step in range(14):
        tip = np.array([80 + 7 * step, 80 + 2 * step])
        arm = Arm(tuple(tip), 55, (250, 235, 225), (240, 240, 238)) if 1 < step < 12 else None
        photo = troubled_photo(page, camera, arm, tuple(tip + 42) if arm else None)
        shares += [(scan.mask > 0).mean() for scan in desk.observe(photo, [page.sheet]).scans]
    assert max(shares, default=0) < 0.005 and desk.readers


def test_the_cameras_finer_detail_is_kept_for_prints(tmp_path, frame):
    project, desk = Project(tmp_path), Desk()
    page = Page(project.stencils.issue(project.add_keyframe(frame)))
    page.picture[:] = 190, 60, 40
    page.picture[:, np.arange(page.picture.shape[1]) % 5 < 2] = 120, 30, 20
    camera = DeskCamera(page.size, View(fill=1, turn=0, tilt=0, blur=0.4, noise=1))
    for _ in range(10):
        for scan in desk.observe(camera.photograph(page.image), [page.sheet]).scans:
            Readings(project).take_scan(scan)
    project.close()
    key = (project := Project(tmp_path)).keyframes[1]
    fine = key.finest().painting[20:-20, 20:-20, 0]
    assert fine.shape[1] > 2 * 320 and fine.std() > 1.15 * key.painting[10:-10, 10:-10, 0].std()
    project.take_file(1, Document.of(frame, full_mask(frame)))
    project.close()
    assert not list(tmp_path.rglob("grain.png"))


@pytest.mark.parametrize("version", [1, 2])
def test_opaque_paint_that_follows_the_grey_print_is_not_bleached(frame, version):
    page = Page(Sheet(lay_out((320, 240), "A4", b"1", "grey", version), frame))
    tones = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY)[..., None] / 255
    painting = ((20, 30, 110) + tones * (215, 170, 10)).astype(np.uint8)
    page.lay_paint(painting, full_mask(frame))
    assert error(read(page), page).mean() < 3


def test_a_deeply_rippled_sheet_is_not_taken_for_a_bowed_one():
    page, desk = Page(make_sheet(Portrait().frame(0)), 5), Desk()
    camera = DeskCamera(page.size, View(buckle=0.005))
    desk.observe(camera.photograph(page.image), [page.sheet])
    assert np.percentile(misregistration(*desk.readers.values(), page, camera), 95) < 0.5
