"""Sound from a microphone, kept in step with the clock that times the pictures."""

import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ..errors import WetpaintError
from ..processes import UNSEEN, python_module
from ..video.sounds import RATE
from . import listener

GAP_S, DRIFT_S, MOST_STRETCH = 0.15, 0.004, 0.003
STARTING_S, SILENT_S, RETRY_S = 5.0, 1.5, 0.5
"""How long a microphone may take over its first block, and over any other."""
LOST = "The microphone has stopped answering, so the take is silent for now: check its cable."


def _command(name: str) -> list[str]:
    return [*python_module(listener.__name__), str(RATE), name]


def microphone_present(name: str) -> bool:
    """It is not opened."""
    with suppress(subprocess.TimeoutExpired):
        command = [*_command(name), "look"]
        return not subprocess.run(
            command, capture_output=True, timeout=STARTING_S, creationflags=UNSEEN
        ).returncode
    return False


class Microphone:
    def __init__(self, name: str = "", tell: Callable[[str], None] = lambda _: None) -> None:
        """Should it fail later, `tell` hears of that, and it is taken up again once it is back."""
        self.blocks: deque[tuple[np.ndarray, float]] = deque(maxlen=1000)
        """(1, N) float32 samples, each block with the time.perf_counter() of its first."""
        self._name, self._tell, self._heard_at = name, tell, 0.0
        self._closed, self._hearing = threading.Event(), threading.Event()
        if not self._connect():
            self._hang_up()
            which = f'called "{name}" ' if name else ""
            raise WetpaintError(
                f"No microphone {which}answers, so the take is silent: plug one in."
            )
        self._keeper = threading.Thread(target=self._keep, name="microphone")
        self._keeper.start()

    def _read(self, process: subprocess.Popen[bytes]) -> None:
        assert process.stdout
        size = listener.HEAD.size + 4 * listener.BLOCK
        while len(data := process.stdout.read(size)) == size:
            samples = np.frombuffer(data, np.float32, offset=listener.HEAD.size)
            self.blocks.append((samples[None], listener.HEAD.unpack_from(data)[0]))
            self._heard_at = time.perf_counter()
            self._hearing.set()

    def _connect(self) -> bool:
        self._hearing.clear()
        pipe, deadline = subprocess.PIPE, time.perf_counter() + STARTING_S
        self._process = subprocess.Popen(
            _command(self._name),
            stdin=pipe,
            stdout=pipe,
            stderr=subprocess.DEVNULL,
            creationflags=UNSEEN,
        )
        self._reader = threading.Thread(target=self._read, args=[self._process], name="hearing")
        self._reader.start()
        while not self._hearing.wait(0.02):
            if (
                self._closed.is_set()
                or not self._reader.is_alive()
                or time.perf_counter() > deadline
            ):
                return False
        return True

    def _hang_up(self) -> None:
        with self._process:
            self._process.kill()
            if self._process.stdin:  # Behind Windows's launcher, this is what ends it.
                self._process.stdin.close()
            self._reader.join()

    def _keep(self) -> None:
        answering = True
        while not self._closed.wait(RETRY_S):
            if not (self._reader.is_alive() and time.perf_counter() - self._heard_at < SILENT_S):
                if answering:
                    self._tell(LOST)
                self._hang_up()
                answering = self._connect()
        self._hang_up()

    def close(self) -> None:
        self._closed.set()
        self._keeper.join()


class SoundClock:
    """A sound card's second is not the computer's, so left alone the two drift apart."""

    def __init__(self, channels: int = 1, gap_s: float = GAP_S) -> None:
        self._gap_s = gap_s
        self._channels = channels
        self.written = 0
        self._lag = 0.0

    def silence_until(self, seconds: float) -> np.ndarray:
        missing = max(0, round(seconds * RATE) - self.written)
        self.written += missing
        return np.zeros((self._channels, missing), np.float32)

    def fit(self, samples: np.ndarray, seconds: float) -> np.ndarray:
        """The samples to write for a block heard at `seconds`: padded, cut or barely stretched."""
        lag = seconds - self.written / RATE
        before = samples[:, :0]
        length = samples.shape[1]
        if abs(lag) > self._gap_s or not self.written:
            before = self.silence_until(seconds)
            self._lag = 0.0
            samples = samples[:, max(0, round(-lag * RATE)) :]
        else:
            self._lag += 0.02 * (lag - self._lag)
            if abs(self._lag) > DRIFT_S:
                count = round(length * (1 + np.sign(self._lag) * MOST_STRETCH))
                self._lag -= (count - length) / RATE
                places = np.linspace(0, length - 1, count)
                stretched = [np.interp(places, np.arange(length), each) for each in samples]
                samples = np.array(stretched, np.float32)
        self.written += samples.shape[1]
        return np.hstack([before, samples])
