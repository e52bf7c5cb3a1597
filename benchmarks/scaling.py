"""The live engine's time a frame against picture size and number of keyframes."""

import time

import numpy as np
import torch
from common import DATA, baseline_fps

from wetpaint.media.paintings.keyframes import Keyframe, read_keys
from wetpaint.media.pictures.images import Size, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.engines import compile_kernels, make_engine, share_cores
from wetpaint.stylizers.network.inference import Network
from wetpaint.stylizers.network.presets import LEAN
from wetpaint.stylizers.style import Style
from wetpaint.trainer.learner import Learner


def measure(name: str, frames: list[np.ndarray], keys: list[Keyframe], size: Size) -> None:
    frames, engine = [resize(frame, size) for frame in frames], make_engine("live")
    style = Style({key.number: key.resized(size) for key in keys}, network)
    share_cores(engine)
    started = time.perf_counter()
    for frame in frames:
        engine.stylize(frame, style, [])
    fps = len(frames) / (time.perf_counter() - started)
    print(f"{name} {size}, {len(keys)} keyframes: {fps:.1f} fps, {fps / baseline:.0f} times")


baseline, clip = baseline_fps(), open_footage(DATA / "webcam/clip.mkv")
webcam, [key] = list(clip.frames()), read_keys(DATA / "webcam/keys", clip)
learner = Learner(LEAN, torch.device("cpu"))
learner.put(key)
learner.train(8)
network = Network(learner.weights())
compile_kernels("live")
for size in [(640, 480), (1280, 720), (1920, 1080)]:
    measure("webcam", webcam, [key], size)
more = [Keyframe(i, webcam[i], paint(webcam[i], i), key.mask) for i in range(20, 109, 10)]
measure("webcam", webcam, [key, *more], (640, 480))
clip = open_footage(DATA / "lynx/frames")
lynx = list(clip.frames())
measure(
    "lynx, hand-held", 4 * (lynx + lynx[::-1]), read_keys(DATA / "lynx/keys", clip), (1280, 720)
)
