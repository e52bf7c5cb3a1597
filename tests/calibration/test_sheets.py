import cv2
import numpy as np
import pytest
from helpers import distance, overlap

from wetpaint.calibration.geometry.markers import detect_markers
from wetpaint.calibration.sheet.layout import PAPERS, make_sheet
from wetpaint.calibration.sheet.pdf import read_stencil, stencil_pdf
from wetpaint.calibration.sources.desk import Desk, scan_sheet
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import resize
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import misregistration
from wetpaint.simulator.page import Page
from wetpaint.simulator.scene import Portrait


@pytest.mark.parametrize("paper", PAPERS)
@pytest.mark.parametrize("size", [(333, 251), (90, 160), (400, 40)])
def test_the_pdf_carries_its_sheet_and_prints_a_readable_ring(tmp_path, frame, paper, size):
    sheet = make_sheet(resize(frame, size), paper)
    (tmp_path / "a.pdf").write_bytes(stencil_pdf(sheet))
    back, page = read_stencil(tmp_path / "a.pdf"), Page(sheet)
    assert back.layout == sheet.layout and np.array_equal(back.frame, sheet.frame)
    assert sorted(detect_markers(page.image).ids) == sorted(sheet.layout.markers)
    assert page.picture.min() > 140


@pytest.mark.slow
@pytest.mark.parametrize(
    ("turn", "fill"), [(0, 0.9), (47, 0.95), (90, 0.9), (180, 0.6), (290, 0.9)]
)
def test_registration_is_sub_pixel_with_markers_covered(turn, fill):
    sheet = make_sheet(Portrait().frame(0))
    page, desk = Page(sheet), Desk()
    page.image[:300, :500] = (200, 150, 120)
    camera = DeskCamera(page.size, View(turn=turn, fill=fill, noise=5))
    sighting = desk.observe(camera.photograph(page.image), [sheet])
    assert len(sighting.outlines) <= len(sheet.layout.markers) - 6
    assert np.percentile(misregistration(desk.readers[sheet.layout.code], page, camera), 95) < 0.5


@pytest.mark.slow
@pytest.mark.parametrize("toner", [0.7, 1.0, 1.4])
def test_paint_is_told_from_print_whatever_the_printer(keyframe, toner):
    sheet = make_sheet(keyframe.frame)
    page = Page(sheet)
    page.picture[:] = 255 - (255 - page.picture) * toner
    camera = DeskCamera(page.size, View())
    assert not scan_sheet([camera.photograph(page.image)], sheet)[0].mask.any()
    mask = cv2.circle(np.zeros_like(keyframe.mask), (150, 110), 80, 255, -1)
    page.lay_paint(keyframe.painting, mask)
    scan, _ = scan_sheet([camera.photograph(page.image)], sheet)
    assert overlap(scan.mask, mask) > 0.95
    assert distance(scan.painting[mask > 0], keyframe.painting[mask > 0]) < 6


def test_sheets_are_told_apart(frame):
    sheets = [make_sheet(frame, identity=b"%d" % i) for i in range(300)]
    photo = Page(sheets[7]).image
    assert Desk().observe(photo, sheets).codes == [sheets[7].layout.code]
    with pytest.raises(WetpaintError, match="another project"):
        scan_sheet([photo], sheets[8])
