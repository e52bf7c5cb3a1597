"""Whatever a release stored opens whole."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from helpers import distance

import wetpaint
from wetpaint.calibration.geometry.lens import load_lens
from wetpaint.calibration.sheet.pdf import read_stencil, render_pdf
from wetpaint.client.config import read_config
from wetpaint.client.store.history import History
from wetpaint.client.store.project import Project
from wetpaint.media.pictures.images import read_image
from wetpaint.protocol import pairing
from wetpaint.stylizers.model.bundle import Bundle
from wetpaint.stylizers.model.viewer import Viewer
from wetpaint.stylizers.model.views import Pose
from wetpaint.stylizers.style import Controls
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import preset_name

V1 = Path(__file__).parent / "v1"
FRAME = read_image(V1 / "project/keyframes/001/frame.png")
PAINTING = read_image(V1 / "project/keyframes/001/painting.png")


@pytest.fixture
def project(tmp_path):
    opened = Project(shutil.copytree(V1 / "project", tmp_path / "project"))
    yield opened
    opened.close()


@pytest.fixture
def settings(tmp_path, monkeypatch):
    folder = shutil.copytree(V1 / "settings", tmp_path / "settings")
    monkeypatch.setattr("platformdirs.user_config_path", lambda _: folder)
    return folder


def test_a_project_with_its_history(project):
    stored, [key] = project.settings, project.keyframes.values()
    assert not project.notices
    assert (stored.source, stored.paper, stored.paper_size) == ("clip.mp4", "screen", "Letter")
    assert (stored.engine, stored.controls) == ("network", Controls(0.25, 0.75, 0.1, 0.6, True))
    assert np.array_equal(key.frame, FRAME) and np.array_equal(key.painting, PAINTING)
    region = project.snapshot(1).document.region
    assert key.mask.all() and not region[:8].any() and region[8:].all()
    assert list(project.stencils.by_code) == ["440ad47deb837be8"]
    History(project).undo(1)
    assert project.keyframes[1].mask.mean() == 127.5
    assert project.add_keyframe(FRAME) == 3  # The removed keyframe keeps its number.


def test_weights_paint_what_they_painted(project):
    picture = Network(project.weights.data, torch.device("cpu"), torch.float32).stylize(FRAME)
    assert distance(picture, read_image(V1 / "network-picture.png")) < 0.5


def test_a_stencil_scans():
    sheet = read_stencil(V1 / "stencil.pdf")
    assert sheet.layout.code == "440ad47deb837be8"
    page = render_pdf((V1 / "stencil.pdf").read_bytes(), 5)
    x, y, width, height = (round(5 * mm) for mm in sheet.layout.picture_box_mm)
    page[y : y + height, x : x + width // 2] = 200, 30, 40
    scanned = wetpaint.scan(page, V1 / "stencil.pdf")
    assert distance(scanned[4:-4, 4:44], (200, 30, 40, 255)) < 4
    assert not scanned[:, 60:, 3].any()


def test_a_lens(settings):
    lens = load_lens("desk camera")
    assert (lens.size, lens.focal, lens.centre) == ((1280, 720), (900, 901), (640, 360))
    assert lens.distortion == [-0.2, 0.05, 0, 0, 0]


def test_a_pairing_and_its_invitation(settings):
    kept = pairing.pairing_for("tcp://127.0.0.1:7531")
    assert kept.secret.startswith("dummy0secret") and kept.trainer.startswith("dummy0trainer")
    shutil.rmtree(settings)
    assert pairing.pairing_for(pairing.join(V1 / "invitation.json")) == kept


def test_a_preset():
    assert preset_name(str(V1 / "preset.json")) == "lean-p32-b12-r1.0-d2"


def test_a_model_bundle():
    viewer = Viewer(bundle := Bundle(V1 / "model.zip"))
    assert distance(viewer.paint(Pose()), bundle.painting) < 3
    assert distance(viewer.paint(Pose(10)), bundle.painting) < 20


def test_a_configuration():
    config = read_config(V1 / "gallery.toml")
    assert (config.visitors.paint_s, config.display.leave_key) == (300, "Ctrl+Shift+Q")
    assert (config.texts.record, config.outputs.listen) == ("Move! {seconds}", "127.0.0.1")
