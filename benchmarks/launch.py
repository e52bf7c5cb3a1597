"""From starting `wetpaint studio` to what its window shows, as seen on the screen.

Needs a display.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import mss
import numpy as np
from common import DATA, RUNS, baseline_fps

from wetpaint.client.store.project import Project
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import read_image
from wetpaint.media.video.footage import open_footage

CASE = DATA / "moving/sitter"


def colour_on(screen: mss.MSS) -> np.ndarray:
    """The mean of a patch that the live picture covers, wherever on a laptop's screen it is."""
    patch = screen.grab({"left": 430, "top": 300, "width": 60, "height": 60})
    return np.asarray(patch)[..., 2::-1].mean(axis=(0, 1))


def launch(folder: Path, screen: mss.MSS) -> tuple[float, float]:
    started, live = time.perf_counter(), None
    command = [sys.executable, "-m", "wetpaint", "studio", folder, "--source", CASE / "clip.mp4"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as studio:
        try:
            while (now := time.perf_counter() - started) < 120:
                red, green, blue = colour_on(screen)
                live = live or (now if max(red, green, blue) > 70 else None)
                if live and green > red + 60:
                    return live, now
                time.sleep(0.02)
            raise TimeoutError("The painting never showed.")
        finally:
            studio.terminate()


baseline_fps()
with tempfile.TemporaryDirectory() as scratch, mss.MSS() as screen:
    project = Project(Path(scratch) / "project")
    number = project.add_keyframe(open_footage(CASE / "clip.mp4").frame(0))
    painting = read_image(CASE / "keys/000.png") // 3 + np.array(
        [0, 150, 0], np.uint8
    )  # Easy to spot.
    project.take_file(number, Document.of(painting, np.full(painting.shape[:2], 255, np.uint8)))
    project.close()
    launch(project.path, screen)  # The first start on a machine compiles.
    live, styled = np.median([launch(project.path, screen) for _ in range(RUNS)], axis=0)
    print(f"live picture after {live:.2f} s, saved style after {styled:.2f} s")
