"""Takes of the demo's sitter, for the tests of films and prints."""

import time

import av
import cv2
import numpy as np
from helpers import wait_for

from wetpaint.media.video.encoding import FINE, PictureStream, SoundStream, container_for
from wetpaint.media.video.sounds import RATE

FPS = 25
FLASH = np.s_[4:20, 4:20]
"""It is white for one frame in each second, while the sound clicks."""


def clapped_video(path, frames, rate=FPS):
    """With a click on the left channel alone."""
    with container_for(path) as container:
        pictures = PictureStream(container, frames[0].shape[1::-1], rate, FINE)
        sound = SoundStream(container, 2)
        for index, frame in enumerate(frames):
            frame = frame.copy()
            frame[FLASH] = 255 * (index % rate == 10)
            samples = np.zeros((2, RATE // rate), np.float32)
            samples[0, :200] = 0.9 * (index % rate == 10)
            pictures.write(frame, index / rate)
            sound.write(samples)
        pictures.flush()
        sound.flush()
    return path


def flashes_and_clicks(path):
    with av.open(str(path)) as file:
        lit = [
            (f.time, f.to_ndarray(format="gray")[FLASH].mean() > 128) for f in file.decode(video=0)
        ]
    flashes = [at for (at, on), (_, was) in zip(lit[1:], lit, strict=False) if on and not was]
    clicks = []
    with av.open(str(path)) as file:
        resampler = av.AudioResampler("fltp", "stereo", RATE)
        for frame in (each for block in file.decode(audio=0) for each in resampler.resample(block)):
            left, right = frame.to_ndarray()
            assert right.max() < 0.2
            if left.max() > 0.4 and not (clicks and frame.time < clicks[-1] + 0.1):
                clicks.append(frame.time + (left > 0.4).argmax() / RATE)
    return flashes, clicks


def record(studio, seconds, meanwhile=lambda: None):
    take = studio.recorder.start()
    wait_for(lambda: studio.recorder.seconds > seconds / 2 or not studio.recorder.recording)
    assert studio.recorder.recording, studio.project.notices
    meanwhile()
    wait_for(lambda: studio.recorder.seconds > seconds)
    studio.recorder.stop()
    return take


def shown_since_now(studio):
    now = time.perf_counter()
    newest = max((key.revision for key in studio.project.in_use.values()), default=0)
    return next(
        each
        for each in studio.live()
        if each.revision is not None and each.revision >= newest and each.frame.captured_at > now
    )


def cie76(one, other):
    one = cv2.resize(one, other.shape[1::-1], interpolation=cv2.INTER_AREA)
    labs = [cv2.cvtColor(each.astype(np.float32) / 255, cv2.COLOR_RGB2LAB) for each in (one, other)]
    return float(np.linalg.norm(labs[0] - labs[1], axis=2).mean())
