import json
import subprocess
import sys
import time
from contextlib import ExitStack

import cv2
import numpy as np
import psutil
import pytest
import trimesh
from helpers import WETPAINT, distance, free_address, full_mask, run, wait_for

from wetpaint.media.pictures.images import read_image, read_with_alpha, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.stylizers.model.bundle import Bundle
from wetpaint.unet.presets import preset_name, preset_named

COUNT = 14


def view(image, index):
    return np.ascontiguousarray(image[40:168, 40 + 3 * index : 200 + 3 * index])


@pytest.fixture
def clip(tmp_path, keyframe):
    """A pan. Frame 2 is painted, and frame 11 with red and blue swapped."""
    for index in range(COUNT):
        write_image(tmp_path / f"in/{index}.png", view(keyframe.frame, index))
    write_image(tmp_path / "keys/2.png", view(keyframe.painting, 2))
    write_image(tmp_path / "keys/11.png", view(keyframe.painting[..., ::-1], 11))
    return ["stylize", tmp_path / "in", "--keys", tmp_path / "keys", "--engine", "patch"]


def film(command, folder, *more):
    result = run(*command, "-o", f"{folder}/", *more)
    assert result.returncode == 0, result.stderr
    return np.array(list(open_footage(folder).frames()))


@pytest.mark.slow
def test_a_film_passes_from_one_painting_to_the_next(clip, tmp_path, keyframe):
    frames = film(clip, tmp_path / "out")
    gaps = np.array(
        [
            [distance(frames[i], view(p, i)) for i in range(COUNT)]
            for p in (keyframe.painting, keyframe.painting[..., ::-1])
        ]
    )
    assert gaps[0, 2] == gaps[1, 11] == 0 and max(gaps[0, 0], gaps[1, 13]) < 2.5
    steps = np.diff(gaps[0, 2:12])
    assert steps.min() > -1 and steps.max() < 0.3 * steps.sum()
    assert np.array_equal(film(clip, tmp_path / "part", "--frames", "6:12"), frames[6:13])
    assert not list(tmp_path.glob(".*"))


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_a_killed_render_goes_on_where_it_stopped(clip, tmp_path):
    whole = film(clip, tmp_path / "whole", "--report", tmp_path / "a.json")
    with subprocess.Popen([*WETPAINT, *clip, "-o", f"{tmp_path}/out/"]) as render:
        wait_for(lambda: len(list(tmp_path.glob(".out*/*-*-*.part"))) >= 11)
        render.kill()
    assert np.array_equal(film(clip, tmp_path / "out", "--report", tmp_path / "b.json"), whole)
    steps = [json.loads((tmp_path / f"{n}.json").read_text())["steps_painted"] for n in "ab"]
    assert steps[1] <= steps[0] - 5


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_a_masked_layer_comes_out_on_transparency(clip, tmp_path, keyframe):
    (tmp_path / "keys/11.png").unlink()
    layer = cv2.circle(np.zeros((240, 320), np.uint8), (140, 100), 40, 255, -1)
    for index in range(COUNT):
        write_image(tmp_path / f"masks/{index}.png", view(layer, index))
    film(clip, tmp_path / "out", "--masks", tmp_path / "masks", "--alpha")
    paint, alpha = read_with_alpha(tmp_path / "out/00009.png")
    assert np.array_equal(alpha, view(layer, 9))
    assert distance(paint[alpha > 0], view(keyframe.painting, 9)[alpha > 0]) < 2


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_what_a_keyframe_leaves_bare_stays_video(clip, tmp_path, keyframe):
    (tmp_path / "keys/11.png").unlink()
    mask = full_mask(painting := view(keyframe.painting, 2))
    mask[64:] = 0
    write_image(tmp_path / "keys/2.png", painting, mask)
    last = film(clip, tmp_path / "out", "--frames", "5")[0]
    assert distance(last[70:], view(keyframe.frame, 5)[70:]) < 0.5
    assert distance(last[:58], view(keyframe.painting, 5)[:58]) < 3


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_a_cluster_gives_the_same_frames_though_a_worker_is_killed(clip, tmp_path, monkeypatch):
    address = free_address()
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path / "dask"))
    with ExitStack() as stack:

        def start(*words):
            process = psutil.Popen([sys.executable, "-P", *words], stderr=subprocess.DEVNULL)
            stack.callback(lambda: process.poll() is None and (process.kill(), process.wait()))
            return process

        quiet = "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        start("-m", "distributed.cli.dask_scheduler", "--host", address, *quiet)
        worker = "-m", "distributed.cli.dask_worker", address, "--host", "127.0.0.1", *quiet
        victim = start(*worker, "--no-nanny", "--nthreads", "1")
        render = start("-m", "wetpaint", *clip, "-o", f"{tmp_path}/far/", "--cluster", address)
        wait_for(lambda: len(list(tmp_path.glob(".far*/*-*-*.part"))) >= 5)
        victim.kill()
        time.sleep(0.5)
        assert render.poll() is None
        start(*worker, "--no-nanny", "--nthreads", "2")
        assert render.wait(120) == 0
        far = list(open_footage(tmp_path / "far").frames())
        assert np.array_equal(far, film(clip, tmp_path / "near"))

        network = [*clip[:-1], "network", "--train-steps", "5"]
        far = film(network, tmp_path / "far-net", "--cluster", address)
        assert np.array_equal(far, film(network, tmp_path / "near-net"))

        trimesh.creation.box().export(tmp_path / "box.obj")
        bake = "model", "bake", tmp_path / "box.obj", "--painting", tmp_path / "keys/2.png"
        for name, more in [("far.wpb", ["--cluster", address]), ("near.wpb", [])]:
            assert run(*bake, "--yaw=0:10", "-o", tmp_path / name, *more).returncode == 0
        fields = [Bundle(tmp_path / name).field((1, 0, 0)) for name in ("far.wpb", "near.wpb")]
        assert np.array_equal(*fields)


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_a_tuned_preset_can_be_trained_with(clip, tmp_path):
    preset, tune = tmp_path / "mine.json", ["tune", *clip[1:4], "--train-seconds", "0.3"]
    refused = run(*tune, "-o", preset, "--trials", "1", "--inference-ms", "0")
    assert "raise --inference-ms" in refused.stderr and not preset.exists()
    assert run(*tune, "-o", preset, "--trials", "2", "--inference-ms", "5000").returncode == 0
    saved = json.loads(preset.read_text())
    assert saved["measured"]["loss"] <= saved["measured"]["default_loss"]
    preset.write_text(json.dumps(saved | {"depth": 4, "patch": 48}))
    assert len(preset_named(preset_name(str(preset))).widths) == 4
    network = [*clip[:-1], "network", "--train-steps", "40", "--preset", preset, "--frames", "2"]
    made = film(network, tmp_path / "out")[0]
    assert distance(made, read_image(tmp_path / "in/2.png")) > 5
    preset.write_text(json.dumps(saved | {"batch": 10**6}))
    assert "as a preset" in run(*network, "-o", tmp_path / "a.png").stderr
