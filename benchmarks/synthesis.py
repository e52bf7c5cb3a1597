"""`wetpaint synth` beside ebsynth, whose CPU binary is the argument. Whole commands are timed.

The patch error is the mean, over sampled output patches, of the least weighted squared difference
from any source patch in style and guides. It is found by exhaustive search, from the files alone.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import cv2
import numpy as np
from common import DATA
from numpy.lib.stride_tricks import sliding_window_view

SAMPLES = 3000
CASES = {
    "facestyle": ("painting", {"Gapp": 0.5, "Gseg": 1.5, "Gpos": 10}, 5, 3500),
    "texbynum": ("photo", {"segment": 1}, 3, 1000),
}


def features(files: list[Path], weights: list[float]) -> np.ndarray:
    pictures = [cv2.imread(str(file)).astype(np.float32) - 128 for file in files]
    return np.dstack(
        [p * np.float32(np.sqrt(w / 3)) for p, w in zip(pictures, weights, strict=True)]
    )


def patch_error(source: np.ndarray, target: np.ndarray, patch: int) -> float:
    theirs, ours = (sliding_window_view(x, (patch, patch), (0, 1)) for x in (source, target))
    rng = np.random.default_rng(0)
    asked = ours[tuple(rng.integers(side, size=SAMPLES) for side in ours.shape[:2])]
    asked, least = asked.reshape(SAMPLES, -1), np.full(SAMPLES, np.inf)
    for top in range(0, len(theirs), 8):
        rows = theirs[top : top + 8].reshape(-1, asked.shape[1])
        nearest = rows[(np.square(rows).sum(1) / 2 - asked @ rows.T).argmin(1)]
        least = np.minimum(least, np.square(nearest - asked).sum(1))
    return float(least.mean())


for name, (style, guides, patch, uniformity) in CASES.items():
    folder, weights = DATA / "synthesis" / name, [1, *guides.values()]
    sources = [folder / f"source_{part}.png" for part in (style, *guides)]
    targets = [folder / f"target_{part}.png" for part in guides]
    words = ["-style", sources[0], "-patchsize", patch, "-uniformity", uniformity]
    for source, target, weight in zip(sources[1:], targets, weights[1:], strict=True):
        words += ["-guide", source, target, "-weight", weight]
    tools = [("wetpaint", [sys.executable, "-m", "wetpaint", "synth"], 4)]
    for tool, command, runs in tools + [("ebsynth", [path], 1) for path in sys.argv[1:]]:
        with tempfile.TemporaryDirectory() as scratch:
            output, spans = Path(scratch) / "output.png", []
            for _ in range(runs):
                started = time.perf_counter()
                line = [*command, *map(str, words), "-output", output]
                subprocess.run(line, check=True, capture_output=True)
                spans.append(time.perf_counter() - started)
            made = features([output, *targets], weights)
        error = patch_error(features(sources, weights), made, patch)
        print(f"{name}, {tool}: {np.median(spans[-3:]):.2f} s, patch error {error:.0f}", flush=True)
