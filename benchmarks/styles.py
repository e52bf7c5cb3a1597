"""Real artists' drawings, saved as styles, on other people in other rooms."""

import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from common import DATA, SHARED, baseline_fps, chosen, report_of

import wetpaint
from wetpaint.media.video.footage import open_footage
from wetpaint.synthesis.masks import grown, where
from wetpaint.tracking.mattes.stills import matte_in

sys.path.append(str(SHARED))
from judge_drawn import ink, mush

STYLES = "long-hair", "short-hair", "sun-hat", "wash"
CLIPS = "faithful/turns", "play/wave", "webcam/visitor.mkv"
FRAMES = 90
JUDGED_EVERY = 15
INKED = 0.25
"""The darkness, from paper's 0 to black's 1, that counts as ink."""
MARGIN = 0.02
"""Of the frame's width: a drawn outline may lie so far beyond the sitter."""
SWITCHES = 12


def clip_of(name: str) -> Path:
    return DATA / name if "." in name else DATA / name / "clip.mp4"


def judge(style: Path, clip: Path) -> str:
    with tempfile.TemporaryDirectory() as out:
        footage = open_footage(clip)
        last = min(FRAMES, len(footage)) - 1
        words = "--style", style, "--frames", f"0:{last}", "-o", f"{out}/"
        fps = report_of("stylize", clip, *words)["stylize_fps"]
        scores = []
        for index, path in list(enumerate(sorted(Path(out).iterdir())))[::JUDGED_EVERY]:
            dark = ink(wetpaint.read_image(path))
            sitter = where(cv2.resize(matte_in(footage.frame(index)), dark.shape[::-1]) > 127)
            beyond = grown(sitter, MARGIN * dark.shape[1]) == 0
            scores.append((mush(dark), 100 * np.mean(dark[beyond] > INKED)))
    flat, stray = np.mean(scores, axis=0)
    return f"{fps:.0f} fps, mush {flat:.1f}, ink beyond the sitter {stray:.2f}%"


def seconds_to_show(studio: wetpaint.Studio, style: Path | str) -> float:
    """Until the first painted picture of a frame that came after the switch."""
    began = time.perf_counter()
    studio.use_style(style)
    switched = time.perf_counter()
    next(p for p in studio.live() if p.revision and p.frame.captured_at > switched)
    return time.perf_counter() - began


def time_switches(styles: list[Path], folder: Path) -> None:
    with wetpaint.Studio(folder) as studio:
        studio.choose_source(clip_of(CLIPS[0]))
        studio.engine_host.settled.wait()
        print("opening each file, s:", [round(seconds_to_show(studio, s), 2) for s in styles])
        studio.recorder.start()
        spans = []
        for count in range(SWITCHES):
            time.sleep(1)
            spans.append(seconds_to_show(studio, styles[count % len(styles)].stem))
        print(f"a switch in a take, s: median {np.median(spans):.2f}, worst {max(spans):.2f}")


if __name__ == "__main__":
    baseline_fps()
    with tempfile.TemporaryDirectory() as scratch:
        saved = [Path(scratch) / f"{name}.wetstyle" for name in chosen(STYLES)]
        for style in saved:
            case = DATA / "drawn" / style.stem
            words = "--keys", case / "keys", "--frames", 0, "-o", style.with_suffix(".png")
            report_of("stylize", case / "clip.mp4", *words, "--save-style", style)
            print(f"{style.name}: {style.stat().st_size / 1e6:.1f} MB")
            for name in CLIPS:
                print(f"  {name}: {judge(style, clip_of(name))}", flush=True)
        time_switches(saved, Path(scratch) / "project")
