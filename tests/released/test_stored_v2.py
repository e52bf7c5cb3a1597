"""Whatever the second release stored opens whole, and older weights paint as they did."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import torch
from helpers import distance

import wetpaint
from wetpaint.calibration.sheet.pdf import read_stencil, render_pdf
from wetpaint.client.config import read_config
from wetpaint.client.gallery.visits import Visits
from wetpaint.client.store.project import Project
from wetpaint.client.store.recent import recent_projects
from wetpaint.media.pictures.images import read_image
from wetpaint.stylizers.network.engine import NetworkEngine
from wetpaint.stylizers.style import Controls, Style
from wetpaint.unet.inference import Network

V2 = Path(__file__).parent / "v2"
FRAME = read_image(V2 / "project/keyframes/001/frame.png")
PAINTING = read_image(V2 / "project/keyframes/001/painting.png")


@pytest.fixture
def project(tmp_path):
    opened = Project(shutil.copytree(V2 / "project", tmp_path / "project"))
    yield opened
    opened.close()


def test_a_project_with_its_view(project):
    stored, [key] = project.settings, project.keyframes.values()
    assert not project.notices and project.snapshot(1).document.clarity == 7.5
    assert (stored.print, stored.bare, stored.setup) == ("lines", "paper", "one")
    assert (stored.mirror, stored.loop) == (True, False)
    assert stored.controls == Controls(0.25, 0.75, 0.1, 0.6, person=True)
    assert np.array_equal(key.frame, FRAME) and np.array_equal(key.painting, PAINTING)
    assert list(project.stencils.by_code) == ["50fdb109502f0063"]


@pytest.mark.parametrize(
    ("weights", "layer"),
    [("v1-gaussians/style.safetensors", "gaussians"), ("v2/project/style.safetensors", "painting")],
)
def test_weights_get_their_own_layer_and_paint_what_they_painted(project, weights, layer):
    network = Network((V2.parent / weights).read_bytes(), torch.device("cpu"), torch.float32)
    painted = read_image(V2.parent / Path(weights).parts[0] / "network-picture.png")
    picture = NetworkEngine().stylize(FRAME, Style(project.in_use, network), []).image
    assert network.layers == (layer,) and distance(picture, painted) < 0.5
    assert distance(network.stylize(FRAME), painted) > 2


def test_a_stencil_scans():
    layout = read_stencil(V2 / "stencil.pdf").layout
    assert (layout.code, layout.format, layout.print) == ("50fdb109502f0063", 2, "lines")
    page = render_pdf((V2 / "stencil.pdf").read_bytes(), 5)
    x, y, width, height = (round(5 * mm) for mm in layout.picture_box_mm)
    page[y : y + height, x : x + width // 2] = 200, 30, 40
    scanned = wetpaint.scan(page, V2 / "stencil.pdf")
    assert distance(scanned[4:-4, 4:44], (200, 30, 40, 255)) < 4
    assert not scanned[:, 60:, 3].any()


def test_a_visit_is_found_by_its_link_and_its_sheet(project):
    visits = Visits(project.path / "visitors")
    visit = visits.by_token("dummy0token0dummy0token")
    assert visit.on_wall and visit.record.language == "de"
    assert visits.by_sheet(visit.tickets[0]) == [visit]
    number = project.adopt_keyframe(visit.keyframe.path)
    assert np.array_equal(project.keyframes[number].painting, PAINTING)
    assert project.stencils.by_code["260ae14af0ec6819"][0] == number


def test_a_configuration():
    config = read_config(V2 / "gallery.toml")
    assert (config.visitors.flow, config.visitors.return_s) == ("booth", 45)
    assert (config.look.accent, config.texts.delete) == ("#f2a541", "Delete mine")


def test_the_recent_projects(monkeypatch):
    monkeypatch.setattr("platformdirs.user_config_path", lambda _: V2 / "settings")
    monkeypatch.chdir(V2)
    assert recent_projects() == [Path("project")]
