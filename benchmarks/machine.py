"""Checks and times Wetpaint on this machine's GPU and cores, in under five minutes.

It needs no footage, display, Qt or pretrained model. It prints one JSON object to send to us, which
holds nothing but the machine's kind and its figures, and it fails if any check does.
"""

import json
import platform
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import torch

import wetpaint
from wetpaint.media.devices.sources import Playback
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.video.frames import InMemory
from wetpaint.runners.footage import paint_in_relay
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import Portrait
from wetpaint.stylizers.engines import compile_kernels
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.synthesis.cores import CORES
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.devices import choose_device, device_trouble
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LARGE, LEAN, Preset

SIZE = 1280, 720
TRAINING_S = 10
STUDIO_S = 15
PEN_S = 0.1
"""Between strokes, as when someone is hatching."""
LEARNT = 0.7
"""The most that the network may be from the painting, in the photo's own distance from it."""
MOST_DRIFT = 2.0
"""Levels, on average, between a device's picture and the CPU's."""

Figures = dict[str, object]


def distance(one: np.ndarray, other: np.ndarray) -> float:
    return float(cv2.absdiff(*(cv2.blur(each, (9, 9)) for each in (one, other))).mean())


def of_preset(preset: Preset, key: Keyframe, frames: InMemory) -> Figures:
    device = choose_device()
    learner = Learner(preset.for_live(), device)
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(TRAINING_S)
    network = Network(weights := learner.weights(), device)
    picture = network.stylize(key.frame)
    error = distance(picture, key.painting) / distance(key.frame, key.painting)
    drift = distance(picture, Network(weights).stylize(key.frame))
    painted = paint_in_relay(LiveEngine(), Style({1: key}, network), frames, range(len(frames)))
    return {
        "steps_a_second": learner.steps / TRAINING_S,
        "error": error,
        "drift_from_cpu": drift,
        "engine_fps": len(frames) / sum(seconds for *_, seconds in painted),
        "passed": error < LEARNT and drift < MOST_DRIFT,
    }


def hatch(studio: wetpaint.Studio, done: threading.Event) -> None:
    rng = np.random.default_rng(0)
    while not done.wait(PEN_S):
        x, y = rng.uniform(0.1, 0.8, 2) * SIZE
        studio.stroke(1, [(x, y, 0.8), (x + 40, y + 20, 0.8)], size=8)


def of_studio(key: Keyframe, frames: InMemory) -> Figures:
    """At 1920x1080, with its own trainer, while someone paints."""
    with tempfile.TemporaryDirectory() as scratch, wetpaint.Studio(Path(scratch, "p")) as studio:
        wetpaint.write_image(painting := Path(scratch, "painting.png"), key.painting)
        studio.size = "1920x1080"
        studio.load_painting(studio.project.add_keyframe(key.frame), painting)
        studio.scene.plug(Playback(frames))
        studio.engine_host.settled.wait(60)
        time.sleep(TRAINING_S)
        painter = threading.Thread(target=hatch, args=(studio, done := threading.Event()))
        painter.start()
        delays, picture, end = [], None, time.perf_counter() + STUDIO_S
        while time.perf_counter() < end:
            if (fresh := studio.pictures.after(picture)) and (picture := fresh).revision:
                delays.append(time.perf_counter() - picture.frame.captured_at)
        done.set()
        painter.join()
        training = studio.engine_host.training
        return {
            "fps": len(delays) / STUDIO_S,
            "latency_ms_p95": 1000 * float(np.percentile(delays, 95)),
            "detail": picture.detail,
            "trainer": training and f"{training.preset} on {training.device}",
            "problems": studio.problems,
            "passed": bool(training and training.steps and not studio.problems),
        }


def tried(check: Callable[..., Figures], *arguments: object) -> Figures:
    """One that fails must not cost the figures of the others."""
    try:
        figures = check(*arguments)
    except Exception as error:
        traceback.print_exc()
        return {"passed": False, "error": repr(error)}
    return {name: round(v, 2) if isinstance(v, float) else v for name, v in figures.items()}


def main() -> int:
    began, device = time.perf_counter(), choose_device()
    images = list(Portrait(SIZE).frames())[:60]
    frames = InMemory(images + images[::-1])
    key = Keyframe(1, images[0], paint(images[0]), np.full(SIZE[::-1], 255, np.uint8), 1)
    compile_kernels("live")
    checks = {preset.name: tried(of_preset, preset, key, frames) for preset in (LEAN, LARGE)}
    checks["studio"] = tried(of_studio, key, frames)
    about = {
        "wetpaint": wetpaint.__version__,
        "system": f"{platform.system()} {platform.machine()}",
        "cores": CORES,
        "device": torch.cuda.get_device_name(device) if device.type == "cuda" else device.type,
        "device_trouble": device_trouble(),
        "seconds": round(time.perf_counter() - began),
    }
    print(json.dumps(about | checks, indent=1))
    return int(bool(device_trouble()) or not all(each["passed"] for each in checks.values()))


if __name__ == "__main__":
    sys.exit(main())
