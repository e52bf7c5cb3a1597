import cv2
import numpy as np
import pytest
from helpers import distance, run, wait_for

from wetpaint import Studio, WetpaintError, read_image, write_image


@pytest.fixture
def fine(keyframe, tmp_path):
    """Three times the frame's size, with coloured hairlines that the frame's size cannot hold."""
    painting = cv2.resize(keyframe.painting, None, fx=3, fy=3, interpolation=cv2.INTER_CUBIC)
    painting[::7], painting[:, ::11] = (0, 0, 0), (255, 0, 40)
    write_image(tmp_path / "frame.png", keyframe.frame)
    write_image(tmp_path / "0.png", painting)
    return painting


def test_the_live_picture_has_a_loaded_paintings_own_detail_after_a_restart_too(tmp_path, fine):
    for first in (True, False):
        with Studio(tmp_path / "project") as studio:
            studio.choose_source(str(tmp_path / "frame.png"))
            if first:
                studio.size = "{}x{}".format(*fine.shape[1::-1])
                studio.load_painting(studio.freeze(), tmp_path / "0.png")
                with pytest.raises(WetpaintError, match="3840x2160"):
                    studio.size = "9000x9000"
            wait_for(lambda s=studio: s.pictures.item and s.pictures.item.revision)
            assert distance(studio.pictures.item.image, fine) < 1.5


@pytest.mark.parametrize("engine", ["live", "patch"])
def test_a_file_is_painted_at_the_size_asked_for_with_bars_if_need_be(tmp_path, fine, engine):
    height, width = fine.shape[:2]
    line = tmp_path / "frame.png", "--keys", tmp_path / "0.png", "-o", tmp_path / "out.png"
    options = "--engine", engine, "--train-steps", 1, "--size", f"{width + 200}x{height}"
    assert "bars" in run("stylize", *line, *options).stdout
    made = read_image(tmp_path / "out.png")
    assert distance(made[:, 100:-100], fine) < 1.5 and not np.any(made[:, :100])
