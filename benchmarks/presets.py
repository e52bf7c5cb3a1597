"""How fine a picture `lean` and `large` paint at 1280x720, after the same number of steps.

A program draws thin pen lines on a wash, so every frame has its truth to the pixel. The argument
is the number of steps.
"""

import sys
import time

import cv2
import numpy as np
import torch
from common import DATA

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import palette
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LARGE, LEAN

PEN_SIGMA, PEN_LEVELS, FRAMES = 1.2, (0.6, 1.2), range(0, 72, 3)


def pen_and_wash(frame: np.ndarray) -> np.ndarray:
    tones = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY).astype(np.float32)
    fine, broad = (cv2.GaussianBlur(tones, (0, 0), k * PEN_SIGMA) for k in (1, 1.6))
    paper = np.interp(broad - fine, PEN_LEVELS, (1, 0.1))[..., None]
    return (cv2.GaussianBlur(palette(frame), (0, 0), 2) * paper).astype(np.uint8)


def detail(image: np.ndarray) -> float:
    return float(cv2.absdiff(image, cv2.GaussianBlur(image, (0, 0), 1)).mean())


clip = open_footage(DATA / "faithful/turns/clip.mp4")
frames = [frame for index, frame in enumerate(clip.exactly(range(FRAMES.stop))) if index in FRAMES]
truths = [pen_and_wash(frame) for frame in frames]
key = Keyframe(0, frames[0], truths[0], np.full(frames[0].shape[:2], 255, np.uint8))
for preset in LEAN, LARGE:
    learner, started = Learner(preset.for_live(), torch.device("cpu")), time.perf_counter()
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(0, int(sys.argv[1]) if sys.argv[1:] else 2000)
    seconds = time.perf_counter() - started
    engine, style = LiveEngine(), Style({0: key}, Network(learner.weights()))
    pairs = [(engine.stylize(f, style, []).image, t) for f, t in zip(frames, truths, strict=True)]
    decibels = np.mean([cv2.PSNR(*pair) for pair in pairs[8:]])
    sharpness = np.mean([detail(ours) / detail(truth) for ours, truth in pairs[8:]])
    print(
        f"{preset.name}: {seconds:.0f} s, {decibels:.1f} dB, {sharpness:.0%} of the finest detail"
    )
