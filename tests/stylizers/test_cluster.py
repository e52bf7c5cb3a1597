import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pytest
from helpers import WETPAINT, free_address, run, wait_for

from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import write_image
from wetpaint.scheduling import cluster

pytestmark = pytest.mark.slow


@pytest.fixture
def dask(tmp_path):
    """Starts a scheduler and a worker that has no models."""
    with ExitStack() as stack:

        def start(*words, **env):
            command = [
                sys.executable,
                "-P",
                "-m",
                "dask",
                *words,
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
            process = subprocess.Popen(
                command, stderr=subprocess.DEVNULL, cwd=tmp_path, env=os.environ | env
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        def both():
            address, nowhere = free_address(), str(tmp_path / "nothing")
            scheduler = start("scheduler", "--host", address)
            worker = start(
                "worker",
                address,
                "--host",
                "127.0.0.1",
                "--nthreads",
                "1",
                "--no-nanny",
                HF_HUB_CACHE=nowhere,
                WETPAINT_MODELS=nowhere,
            )
            return address, scheduler, worker

        yield both


@pytest.fixture
def clip(tmp_path, keyframe):
    for index in range(40):
        write_image(
            tmp_path / f"clip/video/{index}.png",
            np.roll(keyframe.frame[::2, ::2], 3 * index, axis=1),
        )
    write_image(tmp_path / "clip/keys/0.png", keyframe.painting[::2, ::2].copy())
    return tmp_path / "clip"


def test_with_no_worker_left_a_job_says_so_and_ends(dask, monkeypatch, caplog):
    address, _, worker = dask()
    with (
        pytest.raises(WetpaintError, match="No worker is left"),
        cluster.workers_at(address) as workers,
    ):
        monkeypatch.setattr(cluster, "WORKER_WAIT_S", 1)
        for _ in workers.in_order([(time.sleep, 0.2)] * 9):
            worker.kill()
    assert "Waiting" in caplog.text


@pytest.mark.usefixtures("without_recognition")
def test_a_film_goes_on_after_its_scheduler_was_killed(dask, clip, tmp_path):
    address, scheduler, _ = dask()
    line = [
        "stylize",
        clip,
        "--engine",
        "patch",
        "-o",
        tmp_path / "a.mp4",
        "--report",
        tmp_path / "a.json",
    ]
    with subprocess.Popen(
        [*WETPAINT, *line, "--cluster", address], stderr=subprocess.PIPE, text=True
    ) as job:
        wait_for(lambda: len([*tmp_path.glob(".a.mp4*/*.part")]) > 5, 120)
        scheduler.kill()
        said = job.communicate()[1]
    assert job.returncode == 1 and "has stopped" in said and "Traceback" not in said
    assert run(*line).returncode == 0
    assert 0 < json.loads((tmp_path / "a.json").read_text())["steps_painted"] < 40


@pytest.mark.usefixtures("without_recognition")
def test_tuning_needs_no_model_on_a_worker_and_no_dinov2_here(dask, clip, tmp_path):
    limits = "--trials", 1, "--train-seconds", 0.1, "--inference-ms", 9999
    done = run("tune", clip, "-o", tmp_path / "a.json", *limits, "--cluster", dask()[0])
    assert done.returncode == 0 and (tmp_path / "a.json").exists(), done.stderr
