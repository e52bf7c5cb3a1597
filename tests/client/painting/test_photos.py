import numpy as np
import pytest
from helpers import distance
from PIL import Image

import wetpaint
from wetpaint.calibration.layout import make_sheet
from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.page import Page


@pytest.mark.slow
@pytest.mark.parametrize("name", ["photo.jpg", "scan.pdf"])
def test_a_photo_of_a_sheet_goes_to_its_own_keyframe(tmp_path, keyframe, name):
    def photograph(page):
        photo = DeskCamera(page.size, View((1200, 1600), turn=88, tilt=8)).photograph(page.image)
        Image.fromarray(photo).save(tmp_path / name, quality=95)
        return tmp_path / name

    with wetpaint.Studio(tmp_path / "project", engine="face") as studio:
        project = studio.project
        first, second = map(project.add_keyframe, (keyframe.frame, keyframe.frame[::-1].copy()))
        page = Page(project.sheet_for(first))
        with pytest.raises(wetpaint.WetpaintError, match="no paint"):
            studio.load_painting(first, photograph(page))
        page.lay_paint(keyframe.painting, keyframe.mask)
        studio.load_painting(second, photograph(page))
        assert distance(project.keyframes[first].painting, keyframe.painting) < 8
        with pytest.raises(wetpaint.WetpaintError, match="another project"):
            studio.load_painting(
                second, photograph(Page(make_sheet(np.rot90(keyframe.frame).copy())))
            )
        assert not project.keyframes[second].painted
