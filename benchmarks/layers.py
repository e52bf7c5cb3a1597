"""The network engine with neither auxiliary layer, with each, and with both."""

import subprocess
import sys
import tempfile

import torch
from common import CORES, DATA, SHARED

from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.runners.trained import Trained
from wetpaint.stylizers.style import Controls
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS, PAINTING
from wetpaint.unet.presets import LEAN

for name in sys.argv[1:] or ["turning", "returning"]:
    clip = open_footage((case := DATA / "moving" / name) / "clip.mp4")
    [key] = read_keys(case / "keys", clip)
    for layers in [(), (GAUSSIANS,), (PAINTING,), (GAUSSIANS, PAINTING)]:
        torch.set_num_threads(CORES)
        learner = Learner(LEAN, torch.device("cpu"))
        learner.use_layers(layers)
        learner.put(key)
        learner.train(16)
        job = Trained(("network", bool(layers), True), {0: key}, learner.weights(), Controls())
        with tempfile.TemporaryDirectory() as out:
            for index, (_, picture, _) in enumerate(job.pictures(clip, clip.span(None))):
                write_image(f"{out}/{index:05}.png", picture)
            print(name, " and ".join(layers) or "neither", end=": ", flush=True)
            subprocess.run([sys.executable, SHARED / "judge_moving.py", out, case], check=True)
