"""A film's sound, played by a process of its own, for the same reasons as `listener`.

`python -m THIS FILE ZERO` plays until its input closes. ZERO is the time.perf_counter() at which
the film would have begun, so that the time which starting takes puts nothing out of step.
"""

import importlib
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import av
import numpy as np

from ..lifeline import when_parent_ends
from ..processes import UNSEEN, python_module
from ..video.sounds import RATE, Sound

IN_STEP_S = 0.25
"""Once the pictures are further than this from the sound, that starts again."""


def _play(file: str, zero: float) -> None:
    sounddevice: Any = importlib.import_module("sounddevice")
    with av.open(file) as film, sounddevice.OutputStream(RATE, channels=2) as out:
        resampler, begun = av.AudioResampler("flt", "stereo", RATE), False
        film.seek(max(0, int((time.perf_counter() - zero) * av.time_base)))
        for frame in film.decode(film.streams.audio[0]):
            early = zero + (frame.time or 0) - time.perf_counter() - out.latency
            if not begun and early > 0:
                begun = True
                out.write(np.zeros((int(early * RATE), 2), np.float32))
            for block in resampler.resample(frame) if begun else ():
                out.write(block.to_ndarray().reshape(-1, 2))


class Speaker:
    def __init__(self, file: Path) -> None:
        sound = Sound(file)
        self._file = sound.file if sound.tracks else None
        self._playing: tuple[subprocess.Popen[bytes], float] | None = None

    @property
    def failed(self) -> bool:
        return bool(self._playing and self._playing[0].poll())

    def follow(self, seconds: float | None) -> None:
        """The time in the film of the picture that is shown now. None while it is paused."""
        zero = None if seconds is None else time.perf_counter() - seconds
        if self._playing and (zero is None or abs(zero - self._playing[1]) > IN_STEP_S):
            (process, _), self._playing = self._playing, None
            process.kill()
            process.communicate()
        if self._file and zero is not None and not self._playing:
            command = [*python_module(__name__), str(self._file.resolve()), repr(zero)]
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, creationflags=UNSEEN
            )
            self._playing = process, zero


if __name__ == "__main__":
    when_parent_ends(lambda: os._exit(0))
    try:
        _play(sys.argv[1], float(sys.argv[2]))
        os._exit(0)
    finally:
        os._exit(1)
