"""The network alone, and the whole demo while it trains. Its window needs a display."""

import tempfile
from pathlib import Path

import cv2
import torch
from common import DATA, RUNS, baseline_fps, medians, network_fps, report_of

from wetpaint.media.pictures.images import resize
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import video_writer
from wetpaint.stylizers.unet.presets import LEAN

FULL_DETAIL = "from wetpaint.client.pipeline import governor as g; g.Governor.detail = 1.0"


def measure(title: str, *options: object, first: str = "") -> None:
    runs = [report_of("demo", "--seconds", 30, *options, first=first) for _ in range(RUNS)]
    demo = medians(runs)
    print(f"{title}: {demo['fps'] / baseline:.0f} times the baseline", demo, flush=True)


baseline = baseline_fps()
for name, dtype in [("fastest precision", None), ("fp32", torch.float32)]:
    fps = network_fps(LEAN, 100, dtype)
    print(f"lean preset, {name}: {fps:.1f} fps, {fps / baseline:.0f} times the baseline")
clip = open_footage(DATA / "moving/sitter/clip.mp4")
with tempfile.TemporaryDirectory() as scratch:
    with video_writer(wide := Path(scratch, "wide.mp4"), (1280, 720), clip.rate) as write:
        for frame in clip.frames():
            upright = resize(frame, (540, 720))  # Stretched, it would have no face to find.
            write(cv2.copyMakeBorder(upright, 0, 0, 370, 370, cv2.BORDER_REPLICATE))
    measure("headless, 1280x720", "--source", wide, "--headless")
    recording = "--source", wide, "--record", Path(scratch, "film.mp4")
    measure("window, 1280x720, recording, held at full detail", *recording, first=FULL_DETAIL)
