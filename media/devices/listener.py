"""A process that holds a microphone. When a sound server dies, PortAudio may hang or abort, and it
never sees a device that came after it started.

`python -m THIS RATE NAME` writes blocks to its output until its input closes. With a third argument
it only looks for the device, and does not listen. It loads little, so that it starts quickly.
"""

import importlib
import os
import queue
import struct
import sys
import time
from contextlib import suppress
from typing import Any

from ..lifeline import when_parent_ends

BLOCK = 1024
HEAD = struct.Struct("d")
"""Before each block's mono float32 samples: the time.perf_counter() of its first."""


def _devices(sounddevice: Any, name: str) -> list[int | None]:
    """Windows lists a microphone once for each sound system, and cuts its name short in one."""
    if not name:
        return [None] * (sounddevice.default.device[0] >= 0)
    words, usual = name.lower().split(), sounddevice.default.hostapi
    found = [
        device for device in sounddevice.query_devices()
        if device["max_input_channels"] and all(word in device["name"].lower() for word in words)
    ]  # fmt: skip
    found.sort(
        key=lambda device: (device["name"].lower() != name.lower(), device["hostapi"] != usual)
    )
    return [device["index"] for device in found]


def _listen(sounddevice: Any, device: int | None, rate: int) -> None:
    blocks = queue.SimpleQueue[bytes]()

    def hear(samples: Any, count: int, times: Any, _status: object) -> None:
        age = times.currentTime - times.inputBufferAdcTime
        if not times.inputBufferAdcTime or not 0 <= age < 1:  # Some drivers give no times.
            age = count / rate + stream.latency
        blocks.put(HEAD.pack(time.perf_counter() - age) + bytes(samples))

    stream = sounddevice.RawInputStream(rate, BLOCK, device, 1, "float32", callback=hear)
    stream.start()
    when_parent_ends(lambda: os._exit(0))
    while True:
        sys.stdout.buffer.write(blocks.get())
        sys.stdout.buffer.flush()


def main(rate: str, name: str, only_look: str = "") -> int:
    sounddevice: Any = importlib.import_module("sounddevice")
    for device in _devices(sounddevice, name):
        if only_look:
            return 0
        with suppress(sounddevice.PortAudioError):
            _listen(sounddevice, device, int(rate))
    return 1


if __name__ == "__main__":
    try:
        os._exit(main(*sys.argv[1:]))
    finally:
        os._exit(1)  # PortAudio's own tidying up is what hangs.
