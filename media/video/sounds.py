"""A file's sound as samples, from any time on."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer
from av.error import FFmpegError

from .decoding import ANY_TAGS

RATE = 48_000
"""Samples a second, from the microphone and in all that is written."""
RUN_UP_S = 0.3
"""A decoder needs the packets before the first that is wanted."""
BESIDE_FRAMES = "sound.wav"

Block = tuple[int, np.ndarray]
"""The place of its first sample on the file's clock, and (2, N) samples."""


def opened(source: Path) -> InputContainer:
    return av.open(str(source.resolve()), metadata_errors=ANY_TAGS)


def heard(
    container: InputContainer, stream: av.AudioStream, copied: bool
) -> Iterator[av.Packet | av.AudioFrame]:
    """Damaged sound is passed over, as a player does, so that it cannot spoil a finished film."""
    for packet in container.demux(stream):
        with suppress(FFmpegError):
            yield from [packet] if copied else stream.decode(packet)


def _blocks(source: Path, index: int, start: float) -> Generator[Block]:
    with opened(source) as container:
        stream = container.streams.audio[index]
        if start > RUN_UP_S:
            with suppress(FFmpegError):  # It is then read from its beginning.
                container.seek(round((start - RUN_UP_S) * av.time_base))
        # FFmpeg would lower one channel by 3 dB to make two.
        layout = "mono" if stream.channels == 1 else "stereo"
        resampler = av.AudioResampler("fltp", layout, RATE)
        place = None
        for frame in heard(container, stream, copied=False):
            assert isinstance(frame, av.AudioFrame)
            tagged = round((frame.time or 0) * RATE)
            place = tagged if place is None or abs(tagged - place) > RATE / 10 else place
            with suppress(ValueError):  # Its channels or its rate changed on the way.
                for block in resampler.resample(frame):
                    yield place, np.broadcast_to(block.to_ndarray(), (2, block.samples))
                    place += block.samples


class Sound:
    """All its tracks are mixed, since a camera may have its microphone on any."""

    def __init__(self, source: Path) -> None:
        """A folder of frames has its sound beside them."""
        self.source = source
        self.file = source / BESIDE_FRAMES if source.is_dir() else source
        self.tracks: list[int] = []
        """Empty if it is silent."""
        with suppress(FFmpegError, OSError), opened(self.file) as container:
            self.tracks = [
                n for n, each in enumerate(container.streams.audio) if each.codec_context
            ]
        self._readers: list[Generator[Block]] = []
        self._coming: list[Block | None] = []
        self._at: int | None = None

    @property
    def ended(self) -> bool:
        return self._at is not None and not any(self._coming)

    def read(self, at: int, count: int) -> np.ndarray:
        """(2, count) samples from this place on the file's clock. Going straight on is quickest."""
        if at != self._at:
            self.close()
            self._readers = [_blocks(self.file, index, at / RATE) for index in self.tracks]
            self._coming = [next(reader, None) for reader in self._readers]
        self._at = end = at + count
        mix = np.zeros((2, count), np.float32)
        for track, reader in enumerate(self._readers):
            while (block := self._coming[track]) and block[0] < end:
                place, samples = block
                part = samples[:, max(0, at - place) : end - place]
                mix[:, max(0, place - at) :][:, : part.shape[1]] += part
                if place + samples.shape[1] > end:
                    break
                self._coming[track] = next(reader, None)
        return mix.clip(-1, 1)

    def close(self) -> None:
        for reader in self._readers:
            reader.close()
        self._at = None
