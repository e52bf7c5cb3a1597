"""Whatever the third release stored opens whole."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import distance, wait_for

from wetpaint import Studio
from wetpaint.client.config import read_config
from wetpaint.client.outputs.originals import original_of
from wetpaint.client.store.project import Project
from wetpaint.media.pictures.images import read_image, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.stylizers.style import Controls
from wetpaint.unet.inference import Network

V3 = Path(__file__).parent / "v3"
FRAME = read_image(V3 / "project/keyframes/001/frame.png")
PAINTING = read_image(V3 / "project/keyframes/001/painting.png")


@pytest.fixture
def project(tmp_path, monkeypatch):
    settings = shutil.copytree(V3 / "settings", tmp_path / "settings")
    monkeypatch.setattr("platformdirs.user_config_path", lambda _: settings)
    opened = Project(shutil.copytree(V3 / "project", tmp_path / "project"))
    yield opened
    opened.close()


def test_settings_and_a_cameras_login(project):
    stored = project.settings
    assert not project.notices and (stored.size, stored.engine) == ("1920x1080", "live")
    assert stored.controls == Controls(person=True)
    assert stored.source == "rtsp://dummy:dummy0password@127.0.0.1:8554/scene"


def test_a_files_grain_and_a_cameras(project):
    fine, (loaded, read) = read_image(V3 / "fine.png"), project.keyframes.values()
    assert np.array_equal(loaded.painting, PAINTING)
    assert (
        distance(loaded.finest().painting, fine) < 1 < distance(resize(PAINTING, (192, 144)), fine)
    )
    below = np.s_[60:]
    assert distance(read.finest().painting[below], fine[below]) < distance(
        resize(read.painting, (192, 144))[below], fine[below]
    )


def test_screen_paint_remembers_the_sheet_beneath_it(project):
    key = project.keyframes[2]
    assert key.painting[20, 45].tolist() == [205, 21, 13]
    assert key.beneath.read()[20, 45].tolist() == [*PAINTING[20, 45], 255]
    assert not key.beneath.read()[40:, :, 3].any()


def test_a_take_has_its_original(project):
    original = open_footage(original_of(project.path / "takes/take-20261223-120000.mp4"))
    assert len(original) == 3 and distance(original.frame(2), FRAME) < 6


@pytest.mark.slow
def test_weights_whose_network_is_gone_are_set_aside_and_learnt_again(tmp_path):
    folder = shutil.copytree(V3 / "project", tmp_path / "project")
    old = (folder / "style.safetensors").read_bytes()
    with Studio(folder) as studio:
        wait_for(lambda: studio.project.weights.data not in (None, old))
        assert any("no longer has" in notice for notice in studio.project.notices)
    assert (folder / "style-set-aside.safetensors").read_bytes() == old
    assert Network((folder / "style.safetensors").read_bytes()).layers == ("gaussians",)


def test_a_configuration():
    config = read_config(V3 / "gallery.toml")
    assert (config.recording.originals_gb, list(config.outputs.allow)) == (5, [])
    assert (config.texts.step_in, config.studio.size) == ("Step into it", "")
