import itertools
import json

import numpy as np
import pytest
from helpers import run

from wetpaint.calibration.geometry.lens import lens_of
from wetpaint.calibration.sheet.layout import make_sheet
from wetpaint.calibration.sheet.pdf import render_pdf
from wetpaint.calibration.sources.desk import Desk
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import size_of, write_image
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.ordeal import misregistration
from wetpaint.simulator.page import Page

WIDE = {"size": (1280, 720), "barrel": 0.25}


@pytest.mark.slow
def test_a_wide_lens_is_measured_stored_and_used(tmp_path, frame):
    assert run("calibrate", "--board", tmp_path / "board.pdf").returncode == 0
    board, views = render_pdf((tmp_path / "board.pdf").read_bytes(), 2.5), tmp_path / "views"
    places = itertools.product((-0.65, -0.2, 0.2, 0.65), (-0.27, 0, 0.27))
    for i, shift in enumerate(places):
        view = View(turn=25 * i, tilt=(-20, 8, 25, -5, 15)[i % 5], fill=0.8, shift=shift, **WIDE)
        write_image(views / f"{i}.png", DeskCamera(size_of(board), view).photograph(board))
        if i == 2:
            assert "Move the board to the" in run("calibrate", views).stderr
            with pytest.raises(WetpaintError, match="no stored lens"):
                lens_of(str(views))
    result = run("calibrate", views, "--report", report := tmp_path / "report.json")
    assert result.returncode == 0, result.stderr
    assert json.loads(report.read_text())["error_px"] < 1
    page, desk = Page(make_sheet(frame)), Desk(lens_of(str(views)))
    camera = DeskCamera(page.size, View(fill=1.1, shift=(0.3, 0), turn=2, tilt=5, **WIDE))
    desk.observe(camera.photograph(page.image), [page.sheet])
    [reader] = desk.readers.values()
    assert np.percentile(misregistration(reader, page, camera), 95) < 0.5
