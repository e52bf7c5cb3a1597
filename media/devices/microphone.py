"""Sound from a microphone, kept in step with the clock that times the pictures."""

import importlib
import time
from collections import deque
from typing import Any

import numpy as np

from ..errors import WetpaintError
from ..video.soundtrack import RATE

GAP_S, DRIFT_S, MOST_STRETCH = 0.15, 0.004, 0.003


class Microphone:
    def __init__(self, name: str = "") -> None:
        self.blocks: deque[tuple[np.ndarray, float]] = deque(maxlen=1000)
        """Mono float32 samples, each block with the time.monotonic() of its first."""
        try:
            sounddevice: Any = importlib.import_module("sounddevice")
            self._stream = sounddevice.InputStream(
                RATE, 1024, name or None, 1, "float32", callback=self._hear
            )
            self._stream.start()
        except Exception as error:  # OSError without PortAudio, its own type without a device.
            raise WetpaintError(
                f"No microphone answers ({error}), so the take is silent: plug one in."
            ) from error

    def _hear(self, samples: np.ndarray, count: int, times: Any, _status: object) -> None:
        age = times.currentTime - times.inputBufferAdcTime
        if not times.inputBufferAdcTime or not 0 <= age < 1:  # Some drivers give no times.
            age = count / RATE + self._stream.latency
        self.blocks.append((samples[:, 0].copy(), time.monotonic() - age))

    def close(self) -> None:
        self._stream.close()


class SoundClock:
    """A sound card's second is not the computer's, so left alone the two drift apart."""

    def __init__(self) -> None:
        self.written, self._lag = 0, 0.0

    def silence_until(self, seconds: float) -> np.ndarray:
        missing = max(0, round(seconds * RATE) - self.written)
        self.written += missing
        return np.zeros(missing, np.float32)

    def fit(self, samples: np.ndarray, seconds: float) -> np.ndarray:
        """The samples to write for a block heard at `seconds`: padded, cut or barely stretched."""
        lag, before = seconds - self.written / RATE, np.zeros(0, np.float32)
        if abs(lag) > GAP_S or not self.written:
            before, self._lag = self.silence_until(seconds), 0.0
            samples = samples[max(0, round(-lag * RATE)) :]
        else:
            self._lag += 0.02 * (lag - self._lag)
            if abs(self._lag) > DRIFT_S:
                count = round(len(samples) * (1 + np.sign(self._lag) * MOST_STRETCH))
                self._lag -= (count - len(samples)) / RATE
                places = np.linspace(0, len(samples) - 1, count)
                samples = np.interp(places, np.arange(len(samples)), samples).astype(np.float32)
        self.written += len(samples)
        return np.concatenate([before, samples])
