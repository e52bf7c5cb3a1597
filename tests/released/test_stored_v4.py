"""Whatever the fourth release stored opens whole, and every release's history comes along."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np
import pytest
from helpers import distance

from wetpaint.client.config import read_config
from wetpaint.client.outputs.paintings import save_painting
from wetpaint.client.painting.easel import Easel
from wetpaint.client.store.history import History
from wetpaint.client.store.keyframe_folder import KeyframeFolder
from wetpaint.client.store.project import Project
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.document import PAINT
from wetpaint.media.pictures.images import read_image, read_with_alpha, size_of
from wetpaint.unet.inference import Network

V4 = Path(__file__).parent / "v4"
SAVED = json.loads((V4 / "saved.json").read_text())
KILLED = """
import os, sys
from pathlib import Path
from wetpaint.client.store.project import Project
left = int(sys.argv[2])
def hook(event, _):
    global left
    if event in ("os.rename", "sqlite3.connect/handle") and not (left := left - 1):
        os.kill(os.getpid(), 9)
sys.addaudithook(hook)
Project(Path(sys.argv[1])).close()
"""


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(V4 / "project", tmp_path / "project")


def as_saved(project, number):
    save_painting(project, number, file := project.path.parent / "saved.png")
    colours, alpha = read_with_alpha(file)
    digest = hashlib.sha256(np.dstack([colours, alpha]).tobytes()).hexdigest()
    return {"size": list(size_of(alpha)), "sha256": digest}


def test_paint_and_pins_are_what_that_release_saved(folder):
    for _ in range(2):
        with closing(Project(folder)) as project:
            assert not project.notices
            assert {str(n): as_saved(project, n) for n in project.keyframes} == SAVED
            pins = project.keyframes[1].pins
            assert {name: pin.shown for name, pin in pins.items()} == {"wall": False, "head": True}
    assert json.loads((folder / "project.json").read_text())["format"] == 2


def test_its_first_coat_can_be_swapped_under_the_painters_stroke(folder):
    with closing(Project(folder)) as project:
        before = project.keyframes[1].painting
        Easel(project).start_off(1, "ink", "moonlight")
        after = project.keyframes[1].painting
    assert np.array_equal(after[27, 20:70], before[27, 20:70]) and distance(after, before) > 10


@pytest.mark.parametrize(
    "old", sorted(V4.parent.glob("v?/project/keyframes/*")), ids=lambda p: p.parts[-4] + p.name
)
def test_undo_goes_through_each_stored_state_and_keeps_the_size(tmp_path, old):
    shutil.copytree(old, tmp_path / "keyframes" / old.name)
    frame, number = read_image(old / "frame.png"), int(old.name)
    states = [cv2.copyTo(*read_with_alpha(f), frame.copy()) for f in sorted(old.glob("history/*"))]
    with closing(Project(tmp_path)) as project:
        history, present = History(project), project.snapshot(number).document.layer(PAINT).read()
        for state in reversed(states):
            assert np.array_equal(project.keyframes[number].composite(), state)
            assert project.snapshot(number).document.layer(PAINT).size == size_of(present)
            history.undo()
        assert not project.keyframes[number].painted
        with pytest.raises(WetpaintError, match="nothing to undo"):
            history.undo()
        for _ in states:
            history.redo()
        assert np.array_equal(project.snapshot(number).document.layer(PAINT).read(), present)


def test_a_film_reads_it_and_writes_nothing(folder):
    before = sorted(folder.rglob("*"))
    _, document = KeyframeFolder(folder / "keyframes/001").read(pytest.fail)
    assert list(document.size) == SAVED["1"]["size"] and sorted(folder.rglob("*")) == before


@pytest.mark.parametrize("name", ["layers.json", "painting/20-1-3.png"])
@pytest.mark.parametrize("harm", [os.unlink, lambda file: file.write_bytes(b"{")])
def test_a_damaged_part_is_told_and_the_rest_keeps_its_size(folder, name, harm):
    harm(folder / "keyframes/001/layers" / name)
    with closing(Project(folder)) as project:
        assert "damaged" in project.damage[1] and as_saved(project, 1)["size"] == SAVED["1"]["size"]
        painting = read_image(V4 / "project/keyframes/001/painting.png")
        assert np.array_equal(project.keyframes[1].painting, painting)
    assert (folder / "keyframes/001/before-0.5/layers/head").is_dir()


@pytest.mark.slow
@pytest.mark.parametrize("moment", [1, 2, 3, 6, 9, 10, 14])
def test_a_migration_that_is_killed_loses_nothing(folder, moment):
    assert subprocess.run([sys.executable, "-P", "-c", KILLED, folder, str(moment)]).returncode
    with closing(Project(folder)) as project:
        assert {str(n): as_saved(project, n) for n in project.keyframes} == SAVED
        assert [len(line.path()) for line in project.journal.timelines.values()] == [4, 2]
        assert not project.notices


def test_weights_paint_what_they_painted():
    network = Network((V4 / "project/style.safetensors").read_bytes())
    picture = network.paint(read_image(V4 / "project/keyframes/001/frame.png"))[..., :3]
    assert network.preset.live and distance(picture, read_image(V4 / "network-picture.png")) < 0.5


def test_a_configuration():
    assert read_config(V4 / "gallery.toml").texts.keep_painting == "Keep painting"
