"""The nine clips of everyday trouble in `shared/data/files`, each by the measure in its cmd.txt."""

import tempfile
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
from common import DATA, chosen, report_of

from wetpaint.media.video.footage import open_footage

Measure = Callable[[np.ndarray, np.ndarray], float]
GREY = 0.299, 0.587, 0.114


def plain_sitter(clip: np.ndarray, out: np.ndarray) -> float:
    sitter = (clip[..., 1:2] < clip[..., ::2] + 40).any(axis=3)
    plain = (np.abs(clip - out).max(axis=3) <= 5).view(np.uint8)
    return max(
        (cv2.erode(a, np.ones((3, 3))) & b).sum() for a, b in zip(plain, sitter, strict=True)
    )


def shirt_orange(_: np.ndarray, out: np.ndarray) -> float:
    red, green, blue = out[39, :150].T
    return ((red > 220) & (green > 120) & (green < 195) & (blue < 130)).sum()


def stepped_sides(_: np.ndarray, out: np.ndarray) -> float:
    rows = out[39, 277:390] @ GREY
    steps = np.abs(rows[:, 6:] - rows[:, :-6])
    return float(np.mean([steps[:, x - 6 : x + 1].max(axis=1) > 25 for x in (126, 234)]))


def hat_green(_: np.ndarray, out: np.ndarray) -> float:
    box = out[36:, 55:100, 340:410]
    return (box[..., 1] > box[..., ::2].max(axis=3) + 40).sum(axis=(1, 2)).max()


def likeness(clip: np.ndarray, out: np.ndarray) -> float:
    return np.corrcoef((clip[25] @ GREY).ravel(), (out[25] @ GREY).ravel())[0, 1]


CASES: list[tuple[str, str, str, Measure]] = [
    ("cutout-key", "stylize", "plain pixels, under 500", plain_sitter),
    ("exposure-up", "stylize", "the lamp, over 225",
     lambda _, out: (out[:, 130:210, 110:180] @ GREY).mean(axis=(1, 2)).min()),
    ("hat-put-on", "face", "dark hair, over 0.5",
     lambda _, out: (out[[25, 39], 170:330, 80:105].max(axis=3) < 90).mean(axis=(1, 2)).min()),
    ("lid-tilt", "stylize", "orange pixels, under 500", shirt_orange),
    ("mains-bands", "stylize", "red, over 150", lambda _, out: out[39, 120:300, 480:630, 0].mean()),
    ("mains-bands", "stylize", "rows vary, under 1",
     lambda _, out: (out[:, 120:300, 480:630] @ GREY).mean(axis=2).std(axis=0).mean()),
    ("mirrored-key", "stylize", "correlation, over 0.9", likeness),
    ("mug", "stylize", "stepped rows, over 0.8", stepped_sides),
    ("mug", "face", "stepped rows, over 0.8", stepped_sides),
    ("passer-by", "stylize", "green pixels, under 50", hat_green),
    ("tv-behind", "face", "changed pixels, under 100",
     lambda _, out: (np.abs(out[30] - out[0]).max(axis=2) > 30)[34:176, 464:606].sum()),
]  # fmt: skip

for name, command, wanted, measure in (each for each in CASES if chosen(each[:1])):
    case = DATA / "files" / name
    paint = ("--keys", case / "keys", "--train-steps", 200)
    paint = paint if command == "stylize" else ("--style", case / "style.png", "--person")
    with tempfile.TemporaryDirectory() as scratch:
        report_of(command, case / "clip.mp4", *paint, "-o", f"{scratch}/")
        clip, out = (
            np.array([*open_footage(each).frames()], int)
            for each in (case / "clip.mp4", Path(scratch))
        )
    print(f"{name}, {command}: {measure(clip, out):.4g} ({wanted})", flush=True)
