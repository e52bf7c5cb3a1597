"""What a stroke costs as a painting grows in strokes and in size, and how soon a project opens.

Another release can be run as the baseline. Linux only.
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import cv2
import numpy as np
import psutil

import wetpaint

CASE = Path(__file__).resolve().parents[2] / "shared/data/faithful/turns"
MEASURED = 100
"""Strokes, at the end of each count."""
KEYFRAMES = 30
OPENING = """
import sys, time, wetpaint
def peak():
    return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) // 1024
wetpaint.Studio
began = time.perf_counter()
with wetpaint.Studio(sys.argv[1]) as studio:
    print(f"open in {time.perf_counter() - began:.2f} s and {peak()} MB", end=", ")
    studio.choose_source(sys.argv[2])
    next(picture for picture in studio.live() if picture.revision)
    print(f"live in paint by {time.perf_counter() - began:.1f} s and {peak()} MB")
"""
PAINTING_ON = """
import itertools, sys, time, wetpaint
studio = wetpaint.Studio(sys.argv[1])
studio.choose_source(sys.argv[2])
next(picture for picture in studio.live() if picture.revision)
for n in itertools.count():
    studio.stroke(1, [(n * 37 % 600, n * 53 % 350, 1), (300, 200, 1)], colour=(n % 255, 9, 99))
    print(time.time(), flush=True)
"""
KILLS = 5


def with_painting(folder: Path, frame_width: int, width: int) -> wetpaint.Studio:
    frame = cv2.VideoCapture(str(CASE / "clip.mp4")).read()[1]
    art = cv2.imread(str(CASE / "keys/000.png"))
    art = cv2.resize(art, (width, width * 9 // 16), interpolation=cv2.INTER_CUBIC)
    cv2.imwrite(str(folder / "frame.png"), cv2.resize(frame, (frame_width, frame_width * 9 // 16)))
    cv2.imwrite(str(folder / "art.bmp"), art)
    studio = wetpaint.Studio(folder / "project", engine="face")
    studio.choose_source(str(folder / "frame.png"))
    next(studio.live())
    studio.load_painting(studio.freeze(), folder / "art.bmp")
    return studio


def stroke(studio: wetpaint.Studio, number: int, rng: np.random.Generator, zoom: float) -> None:
    """240 by 30 of the painting's own pixels, whatever its size."""
    start = rng.uniform((40, 40), (500, 300))
    points = [(*point, 0.8) for point in np.linspace(start, start + np.array([240, 0]) / zoom, 20)]
    studio.stroke(number, points, colour=tuple(rng.integers(0, 255, 3).tolist()), size=30 / zoom)


def folder_bytes(folder: Path) -> int:
    return sum(
        file.stat().st_size for file in folder.rglob("*") if not file.name.endswith("journal")
    )


def measure_strokes(width: int, counts: tuple[int, ...]) -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        with_painting(Path(scratch), 640, width) as studio,
    ):
        studio.scene.plug(None)
        rng, done, process = np.random.default_rng(0), 0, psutil.Process()
        for count in counts:
            for _ in range(count - done - 2 * MEASURED):
                stroke(studio, 1, rng, width / 640)
            done = count
            time.sleep(3)
            stored, written = folder_bytes(Path(scratch)), process.io_counters().write_chars
            spent = time.process_time()
            for _ in range(MEASURED):
                stroke(studio, 1, rng, width / 640)
            time.sleep(1.2)
            spent = time.process_time() - spent
            written = process.io_counters().write_chars - written
            stored = folder_bytes(Path(scratch)) - stored
            peaks = []
            for _ in range(MEASURED):
                tracemalloc.start()
                stroke(studio, 1, rng, width / 640)
                peaks.append(tracemalloc.get_traced_memory()[1])
                tracemalloc.stop()
            print(
                f"{width} wide, {count} strokes: {1000 * spent / MEASURED:.1f} ms of processor, "
                f"{np.median(peaks) / 1e6:.2f} MB allocated, {written / MEASURED / 1e3:.0f} kB "
                f"written and {stored / MEASURED / 1e3:.0f} kB kept for each",
                flush=True,
            )


def measure_opening(frame_width: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        rng = np.random.default_rng(0)
        with with_painting(Path(scratch), frame_width, 1920) as studio:
            for number in range(1, KEYFRAMES + 1):
                if number > 1:
                    studio.load_painting(studio.freeze(), Path(scratch) / "art.bmp")
                stroke(studio, number, rng, 3)
        print(f"{KEYFRAMES} keyframes {frame_width} wide: ", end="", flush=True)
        subprocess.run(
            [sys.executable, "-P", "-c", OPENING, f"{scratch}/project", f"{scratch}/frame.png"],
            check=True,
            stderr=subprocess.DEVNULL,
        )


def measure_kill(after_s: float) -> float:
    """How long before a kill the first stroke that was lost had been painted, beside live video."""
    with tempfile.TemporaryDirectory() as scratch:
        with_painting(Path(scratch), 1280, 1920).close()
        words = "-P", "-c", PAINTING_ON, f"{scratch}/project", CASE / "clip.mp4"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        with subprocess.Popen([sys.executable, *words], **pipes) as painter:
            times = [float(painter.stdout.readline())]
            time.sleep(after_s)
            painter.kill()
            killed = time.time()
            times += [*map(float, painter.stdout), killed]
        kept = -2  # The freezing and the file are steps too.
        with wetpaint.Studio(f"{scratch}/project", engine="face") as studio:
            while studio.project.keyframes:
                studio.undo()
                kept += 1
        return killed - times[min(kept, len(times) - 1)]


measure_strokes(1920, (200, 2000))
measure_strokes(6000, (200,))
measure_opening(640)
measure_opening(1280)
if hasattr(wetpaint.Studio, "undo"):
    lost = [measure_kill(4 + 0.77 * n) for n in range(KILLS)]
    print(f"a kill while painting without a pause loses {min(lost):.2f} to {max(lost):.2f} s")
