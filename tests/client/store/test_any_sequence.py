"""Strokes, pins, coats, files, scans, undo, restarts, kills and a full disk, in any order."""

import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

LIVES = int(os.environ.get("WETPAINT_LIVES", 6))


@pytest.mark.slow
@pytest.mark.timeout(60 * LIVES)
@pytest.mark.skipif(sys.platform == "win32", reason="It fills the disk by a resource limit.")
def test_every_state_comes_back_and_a_kill_leaves_one_that_it_had(tmp_path):
    rng, steps = np.random.default_rng(0), Counter()
    possible = [{"state": {}}]
    for seed in range(LIVES):
        command = [sys.executable, Path(__file__).with_name("sitting.py"), tmp_path, str(seed)]
        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        with subprocess.Popen(command, text=True, **pipes) as life:
            print(json.dumps(possible), file=life.stdin, flush=True)
            lines = [life.stdout.readline() for _ in range(rng.integers(60, 200))]
            time.sleep(rng.uniform(0, 0.05))
            life.kill()
            lines += life.stdout.readlines()
            assert not (complaint := life.stderr.read()), complaint
        told = [json.loads(line) for line in lines if line.endswith("\n")]
        last_save = max(n for n, each in enumerate(told) if each["kind"] == "saved")
        possible = told[last_save + 1 :] or told[last_save:]
        steps.update(each["step"] for each in told if "step" in each)
        if not any(each["state"] == told[last_save]["state"] for each in possible):
            possible.append(told[last_save])
    assert len(steps) >= 10 and steps["undo"] > 20
