import subprocess
import wave

import numpy as np
import pytest
from helpers import wait_for
from servers import Sound

from wetpaint.media.devices.speaker import Speaker
from wetpaint.media.video.soundtrack import RATE

PITCH = 1500


@pytest.fixture
def take(tmp_path):
    tone = 12_000 * np.sin(2 * np.pi * PITCH * np.arange(60 * RATE) / RATE)
    with wave.open(str(tmp_path / "sound.wav"), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(tone.astype("<i2").tobytes())
    return tmp_path


@pytest.mark.slow
def test_a_take_is_heard_until_it_is_paused(take, start):
    start(Sound)
    listen = "parec", "-d", "room.monitor", "--channels=1", f"--rate={RATE}", "--latency-msec=50"
    with subprocess.Popen(listen, stdout=subprocess.PIPE) as room:

        def heard():
            samples = np.frombuffer(room.stdout.read(RATE // 5), "<i2")
            return abs(np.fft.rfft(samples)[PITCH // 10]) / len(samples) > 1000

        try:
            assert not heard()
            (speaker := Speaker(take)).follow(0.0)
            wait_for(heard)
            speaker.follow(None)
            wait_for(lambda: not heard())
        finally:
            room.kill()
