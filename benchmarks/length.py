"""A clip of ten times the length, with each engine: its time, and its memory."""

import itertools
import tempfile
from pathlib import Path

from common import DATA, baseline_fps, report_of

from wetpaint.media.pictures.images import read_image, resize, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import video_writer

CASE, SIZE, FRAMES = DATA / "moving/sitter", (240, 320), 120

baseline_fps()
there = [
    resize(frame, SIZE) for frame in open_footage(CASE / "clip.mp4").exactly(range(FRAMES // 2))
]
with tempfile.TemporaryDirectory() as scratch:
    write_image(key := Path(scratch, "0.png"), resize(read_image(CASE / "keys/000.png"), SIZE))
    for count in (FRAMES, 10 * FRAMES):
        with video_writer(Path(scratch, f"{count}.mp4"), SIZE, 30) as write:
            for frame in itertools.islice(itertools.cycle(there + there[::-1]), count):
                write(frame)
    for engine in ("live", "network", "patch", "face"):
        how = ["stylize", "--keys", key, "--engine", engine, "--train-steps", 20]
        how = ["face", "--style", key] if engine == "face" else how
        short, long = (
            report_of(*how, Path(scratch, f"{count}.mp4"), "-o", Path(scratch, "out.mp4"))
            for count in (FRAMES, 10 * FRAMES)
        )
        times = 10 * short["stylize_fps"] / long["stylize_fps"]
        memory = " and ".join(f"{each['peak_rss_mb']:.0f}" for each in (short, long))
        print(f"{engine}: {times:.1f} times as long, in {memory} MB", flush=True)
