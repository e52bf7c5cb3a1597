"""Keeping an installation's process alive, and the pulse by which it shows that it is."""

import logging
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...media.pictures.images import encode_image
from ...media.processes import python_module
from ..threads import stuck_stages

PULSE_S, HUNG_S, STARTING_S, RETRY_S = 1.0, 8.0, 300.0, 3.0
STUCK_S, RESTARTING_S = 20.0, 40.0

log = logging.getLogger(__name__)


def pulse(image: np.ndarray | None, folder: Path) -> None:
    """Call this from the window's thread. It stays silent while any stage is stuck."""
    if stuck := stuck_stages(STUCK_S):
        log.error("Stuck: %s", ", ".join(stuck))
        return
    os.utime(folder)  # Unlike a write, this works on a full disk.
    with suppress(OSError):
        if image is None:  # With the camera out, the last picture is of somebody who has gone.
            (folder / "last.jpg").unlink()
        else:
            (folder / "next.jpg").write_bytes(encode_image(image, suffix=".jpg"))
            (folder / "next.jpg").replace(folder / "last.jpg")


class Supervisor:
    """Runs `wetpaint ARGUMENTS --pulse FOLDER`, and again whenever it crashes or hangs."""

    def __init__(self, arguments: list[str], folder: Path) -> None:
        self._command = [*python_module(), *arguments, "--pulse", str(folder)]
        self._folder, self._ever_ran = folder, False
        self._start()

    def _start(self) -> None:
        self._stamp, self._heard_at = self._folder.stat().st_mtime_ns, time.monotonic()
        self.running = False
        """Whether the process has its window up."""
        self._process = subprocess.Popen(self._command, stdin=subprocess.PIPE)

    def poll(self) -> int | None:
        """The exit status, once a technician has left or if the very first start was refused."""
        now, status = time.monotonic(), self._process.poll()
        if (stamp := self._folder.stat().st_mtime_ns) != self._stamp:
            self._stamp, self._heard_at = stamp, now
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
