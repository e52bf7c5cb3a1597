"""The trainer that a client starts for itself."""

import subprocess

from ...media.errors import WetpaintError
from ...media.processes import UNSEEN, python_module


class EmbeddedTrainer:
    """A `wetpaint serve` child. It ends when its standard input closes, as it does if we die."""

    def __init__(self) -> None:
        self._start()

    def _start(self) -> None:
        command = [*python_module(), "serve", "--embedded"]
        self.process = subprocess.Popen(
            [*command, "--bind", "tcp://127.0.0.1:*"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            creationflags=UNSEEN,
        )
        assert self.process.stdout
        words = self.process.stdout.readline().split()
        if not words:
            raise WetpaintError("The trainer did not start: run `wetpaint serve` to see why.")
        self.address = words[-1]

    def keep_alive(self) -> str:
        """Start it again if it has died, and return where it listens."""
        if self.process.poll() is not None:
            self.close()
            self._start()
        return self.address

    def close(self) -> None:
        self.process.kill()  # It holds nothing that the project folder does not.
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            if pipe:
                pipe.close()
