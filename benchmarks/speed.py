"""The network alone, and the whole demo. Arguments are passed on to `wetpaint demo`."""

import sys

import torch
from common import DATA, baseline_fps, network_fps, report_of

from wetpaint.stylizers.network.presets import LEAN

baseline = baseline_fps()
for name, dtype in [("fastest precision", None), ("fp32", torch.float32)]:
    fps = network_fps(LEAN, 100, dtype)
    print(f"lean preset, {name}: {fps:.1f} fps, {fps / baseline:.0f} times the baseline")
demo = report_of("demo", "--source", DATA / "webcam/clip.mkv", *(sys.argv[1:] or ["--headless"]))
print(f"demo: {demo['fps'] / baseline:.0f} times the baseline", demo)
