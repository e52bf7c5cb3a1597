"""A few seconds of a sitter, which play back and forth."""

from pathlib import Path

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...media.video.movies import Video
from ...media.video.writers import video_writer

RATE, SECONDS = 24, 4


class Loop:
    """The frames are held as JPEG, which takes a thirtieth of the memory."""

    def __init__(self) -> None:
        self._frames: list[np.ndarray] = []

    @classmethod
    def load(cls, path: Path) -> "Loop":
        loop = cls()
        for frame in Video(path).frames():
            loop.add(frame, len(loop) / RATE)
        return loop

    def __len__(self) -> int:
        return len(self._frames)

    def add(self, frame: np.ndarray, seconds: float) -> None:
        """A frame is repeated if the camera is slower than the loop, and dropped if it is
        faster.
        """
        if (missing := min(round(seconds * RATE) + 1, RATE * SECONDS) - len(self)) > 0:
            packed = cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, 92])[1]
            self._frames += [packed] * missing

    def frame(self, index: int) -> np.ndarray:
        return np.asarray(cv2.imdecode(self._frames[index], cv2.IMREAD_COLOR))

    def at(self, seconds: float) -> np.ndarray:
        last = len(self) - 1
        return self.frame(last - abs(round(seconds * RATE) % max(1, 2 * last) - last))

    def save(self, path: Path) -> None:
        with video_writer(path, size_of(self.frame(0)), RATE, live=True) as write:
            for index in range(len(self)):
                write(self.frame(index))
