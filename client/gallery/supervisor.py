"""Keeping an installation's process alive, and the pulse by which it shows that it is."""

import logging
import struct
import subprocess
import time
import zlib

import numpy as np

from ...media.pictures.images import encode_image
from ...media.processes import python_module
from ...media.shared_memory import SharedMemory
from ..threads import stuck_stages

PULSE_S, HUNG_S, STARTING_S, RETRY_S = 1.0, 8.0, 300.0, 3.0
STUCK_S, RESTARTING_S = 20.0, 40.0
HEADER = struct.Struct("<QII")
"""The count of beats, and the length and the checksum of the JPEG that follows."""

log = logging.getLogger(__name__)


class Pulse:
    """It lies in memory that has no file, so no picture outlasts the two processes."""

    def __init__(self, handle: str | None = None) -> None:
        self.memory = SharedMemory(handle)

    @property
    def beats(self) -> int:
        return HEADER.unpack_from(self.memory.bytes.data)[0]

    def beat(self, image: np.ndarray | None) -> None:
        """Call this from the window's thread. It stays silent while any stage is stuck.

        With the camera out there is no `image`, since the last is of somebody who has gone.
        """
        if stuck := stuck_stages(STUCK_S):
            log.error("Stuck: %s", ", ".join(stuck))
            return
        data = b"" if image is None else encode_image(image, suffix=".jpg")
        message = HEADER.pack(self.beats + 1, len(data), zlib.crc32(data)) + data
        self.memory.bytes[: len(message)] = np.frombuffer(message, np.uint8)

    def picture(self) -> bytes | None:
        """The last beat's JPEG. It is empty if that had none, and None during a beat."""
        _, length, checksum = HEADER.unpack_from(self.memory.bytes.data)
        data = self.memory.bytes[HEADER.size : HEADER.size + length].tobytes()
        return data if zlib.crc32(data) == checksum else None


class Supervisor:
    """Runs `wetpaint ARGUMENTS --pulse HANDLE`, and again whenever it crashes or hangs."""

    def __init__(self, arguments: list[str]) -> None:
        self.pulse = Pulse()
        self._command = [*python_module(), *arguments, "--pulse", self.pulse.memory.handle]
        self._ever_ran = False
        self._start()

    def _start(self) -> None:
        self._beats = self.pulse.beats
        self._heard_at = time.perf_counter()
        self.running = False
        """Whether the process has its window up."""
        self._process = subprocess.Popen(
            self._command, stdin=subprocess.PIPE, pass_fds=self.pulse.memory.descriptors
        )

    def poll(self) -> int | None:
        """The exit status, once a technician has left or if the very first start was refused."""
        now, status = time.perf_counter(), self._process.poll()
        if (beats := self.pulse.beats) != self._beats:
            self._beats, self._heard_at = beats, now
            self.running = self._ever_ran = True
        if status is None:
            patience = HUNG_S if self.running else RESTARTING_S if self._ever_ran else STARTING_S
            if now - self._heard_at > patience:
                self._process.kill()
        elif status == 0 or (status > 0 and not self._ever_ran):
            return status
        elif self.running:
            log.error("The installation ended with status %s, and starts again.", status)
            self.close()
            self._start()
        elif now - self._heard_at > RETRY_S:
            self.close()
            self._start()
        return None

    def close(self) -> None:
        """Closing its standard input asks it to save and end."""
        if self._process.stdin:
            self._process.stdin.close()
        try:
            self._process.wait(HUNG_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
