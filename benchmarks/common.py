"""What the benchmarks share: the baseline, and running commands for their reports."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import torch

from wetpaint.unet.architectures import build
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import PAPER, Preset
from wetpaint.unet.weights import save_weights

SHARED = Path(__file__).resolve().parents[2] / "shared"
DATA = SHARED / "data"
CORES = torch.get_num_threads()
RUNS = int(os.environ.get("RUNS", "5"))
"""How many runs a median is taken of."""
MOVING = "sitter", "turning", "returning", "stranger", "lynx"
PLAY = "hurried", "lively", "mouth", "wave", "group", "corgi", "dancer"
FAITHFUL = "turns", "children", "kneels", "costume"
DRAWN = "long-hair", "short-hair", "sun-hat", "wash", "visitor"
KINDS = {
    name: kind
    for kind, names in {
        "faithful": FAITHFUL,
        "moving": MOVING,
        "play": PLAY,
        "drawn": DRAWN,
    }.items()
    for name in names
}


def seconds_each(job: Callable[[], object], times: int) -> float:
    """The median, after one run to warm up."""
    job()
    spans = []
    for _ in range(times):
        started = time.perf_counter()
        job()
        spans.append(time.perf_counter() - started)
    return float(np.median(spans))


def network_fps(preset: Preset, times: int, dtype: torch.dtype | None = None) -> float:
    network = Network(save_weights(build(preset), preset), torch.device("cpu"), dtype)
    frame = np.random.default_rng(0).integers(256, size=(480, 640, 3), dtype=np.uint8)
    return 1 / seconds_each(lambda: network.stylize(frame), times)


def baseline_fps() -> float:
    """The published network at 640x480 in fp32, against which every speed is stated."""
    threads = torch.get_num_threads()
    torch.set_num_threads(CORES)
    fps = network_fps(PAPER, 1, torch.float32)
    torch.set_num_threads(threads)
    print(f"paper preset, fp32, 640x480: {fps:.3f} fps")
    return fps


def report_of(*arguments: object, first: str = "") -> dict[str, float]:
    """`first` is Python to run before the command."""
    start = ["-c", f"{first}; from wetpaint.cli.main import main; main()"] if first else None
    with tempfile.TemporaryDirectory() as scratch:
        report = Path(scratch) / "report.json"
        words = [*map(str, arguments), "--report", report]
        command = [sys.executable, *(start or ["-m", "wetpaint"]), *words]
        subprocess.run(command, check=True, capture_output=True)
        return json.loads(report.read_text())


def chosen(names: Iterable[str]) -> list[str]:
    """CASES in the environment names only some."""
    return [name for name in names if name in os.environ.get("CASES", name).split()]


def scores_of(kind: str, name: str, output: str) -> dict[str, float]:
    judge = [sys.executable, SHARED / f"judge_{kind}.py", output, DATA / kind / name]
    return json.loads(subprocess.check_output(judge))


def stylize_and_judge(kind: str, name: str, baseline: float, options: list[str]) -> None:
    case = DATA / kind / name
    with tempfile.TemporaryDirectory() as out:
        line = case / "clip.mp4", "--keys", case / "keys", "-o", f"{out}/"
        fps = report_of("stylize", *line, *options)["stylize_fps"]
        speed = f"{fps:.1f} fps, {fps / baseline:.0f} times"
        print(f"{name}: {speed}", scores_of(kind, name, out), flush=True)


def play_and_judge(kind: str, name: str) -> None:
    with tempfile.TemporaryDirectory() as out:
        playing = [sys.executable, SHARED / "play_live.py", DATA / kind / name, out]
        shown = float(subprocess.check_output(playing))
        print(f"{name}: {shown:.0%} of the frames", scores_of(kind, name, out), flush=True)


def medians(reports: list[dict[str, float]]) -> dict[str, float]:
    """Of each figure, over the runs that have it."""
    columns = {key: [r[key] for r in reports if r[key] is not None] for key in reports[0]}
    return {key: round(float(np.median(found)), 3) for key, found in columns.items() if found}
