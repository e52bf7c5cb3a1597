"""The matte against a known one. With `live`, what each backdrop adds to a frame's cost."""

import json
import subprocess
import sys

import numpy as np
from common import DATA, RUNS, SHARED, baseline_fps, chosen, medians
from laid_sitters import ROOMS, SITTERS, laid

import wetpaint

CASES = "faithful/turns", "moving/sitter", "drawn/visitor"
BACKDROPS = "room", "paper"
MIRROR = """
import json, pathlib, sys, mirror, wetpaint
class Studio(wetpaint.Studio):
    def __enter__(self):
        self.backdrop = sys.argv[2]
        return self
wetpaint.Studio = Studio
print(json.dumps(mirror.mirror(pathlib.Path(sys.argv[1]), None, False)))
"""


def overlaps(sitter: str, room: str) -> np.ndarray:
    """For each frame, in percent: of a transparent picture's alpha and the truth."""
    frames, truths = zip(*laid(sitter, room), strict=True)
    pictures = wetpaint.stylize(frames, {0: frames[0]}, train_steps=1, backdrop="transparent")
    pairs = ((p[..., 3] > 127, truth > 127) for p, truth in zip(pictures, truths, strict=True))
    return np.array([100 * (ours & truth).sum() / (ours | truth).sum() for ours, truth in pairs])


def judge_mattes() -> None:
    rooms = list(ROOMS) * 2
    for place, sitter in enumerate(chosen(SITTERS)):
        for room in rooms[place : place + 2]:
            found = overlaps(sitter, room)
            print(f"{sitter}, {room}: mean {found.mean():.1f}, worst {found.min():.1f}", flush=True)


def time_backdrops(case: str) -> None:
    runs = {backdrop: [] for backdrop in BACKDROPS}
    for _ in range(RUNS):
        for backdrop, reports in runs.items():
            command = [sys.executable, "-c", MIRROR, DATA / case, backdrop]
            reports.append(json.loads(subprocess.check_output(command, cwd=SHARED)))
    for backdrop, reports in runs.items():
        print(case, backdrop, medians(reports), flush=True)


if __name__ == "__main__":
    baseline_fps()
    if sys.argv[1:] == ["live"]:
        for case in chosen(CASES):
            time_backdrops(case)
    else:
        judge_mattes()
