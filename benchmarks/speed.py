"""The network alone, and the whole demo while it trains. Its window needs a display."""

import tempfile
from pathlib import Path

import torch
from common import DATA, RUNS, baseline_fps, medians, network_fps, report_of

from wetpaint.unet.presets import LEAN


def measure(title: str, *options: object) -> None:
    runs = [report_of("demo", "--seconds", 30, *options) for _ in range(RUNS)]
    demo = medians(runs)
    print(f"{title}: {demo['fps'] / baseline:.0f} times the baseline", demo, flush=True)


baseline = baseline_fps()
for name, dtype in [("fastest precision", None), ("fp32", torch.float32)]:
    fps = network_fps(LEAN, 100, dtype)
    print(f"lean preset, {name}: {fps:.1f} fps, {fps / baseline:.0f} times the baseline")
SOURCE = "--source", DATA / "faithful/turns/clip.mp4"
measure("headless, 1280x720", *SOURCE, "--headless")
with tempfile.TemporaryDirectory() as scratch:
    measure("window, 1280x720, recording", *SOURCE, "--record", Path(scratch, "film.mp4"))
