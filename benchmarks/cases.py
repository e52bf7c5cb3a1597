"""The shared clips at other sizes, each with a trained style."""

import functools
from pathlib import Path

import torch
from common import DATA, KINDS

from wetpaint.media.paintings.key_files import read_keys
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import Size, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.frames import InMemory
from wetpaint.stylizers.engines import compile_kernels, share_cores
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.recognising import load_dinov2
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LEAN


@functools.cache
def _trained(name: str) -> tuple[Keyframe, Network]:
    [key] = read_keys(DATA / KINDS[name] / name / "keys", open_footage(clip_of(name)))
    learner = Learner(LEAN.for_live(), torch.device("cpu"))
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(8)
    return key, Network(learner.weights())


def clip_of(name: str) -> Path:
    return DATA / KINDS[name] / name / "clip.mp4"


def case(name: str, size: Size) -> tuple[InMemory, Style]:
    """An upright clip stays upright."""
    clip, (key, network) = open_footage(clip_of(name)), _trained(name)
    size = size if clip.size[0] > clip.size[1] else size[::-1]
    share_cores(LiveEngine())
    compile_kernels("live")
    load_dinov2()
    frames = InMemory([resize(frame, size) for frame in clip.frames()])
    return frames, Style({key.number: key.resized(size)}, network)
