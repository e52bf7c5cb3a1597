"""Files that are written as things happen, and still play if the writing stops at any moment."""

import os
import time
import wave
from contextlib import suppress
from pathlib import Path

import av
import numpy as np
from av.error import FFmpegError

from ..errors import WetpaintError
from ..files import replacing
from ..pictures.images import Size, encode_image
from .encoding import PictureStream, SoundStream, live_options, prores_options
from .sounds import BESIDE_FRAMES, RATE

FLUSH_S = 0.5
FRAGMENTED = {
    "movflags": "delay_moov+empty_moov+default_base_moof",
    "frag_duration": "500000",
    "flush_packets": "1",
    "max_interleave_delta": "500000",
}


def _marker(path: Path) -> Path:
    return path.with_name(f".{path.name}.unfinished")


class MovieTake:
    """H.264 if `path` ends in .mp4, ProRes if in .mov. It is written in half-second fragments."""

    def __init__(
        self, path: Path, size: Size, channels: int, rate: float, quantiser: int = 19,
        alpha: bool = False, steady: bool = True,
    ) -> None:  # fmt: skip
        """If it is `steady`, a picture is repeated where others were dropped."""
        mp4 = path.suffix == ".mp4"
        self._path = path
        self._rate = rate
        self._steady = steady
        self.count = 0
        _marker(path).touch()
        self._file = path.open("xb", buffering=0)
        self._flushed_at = 0.0
        self._container = av.open(
            self._file, "w", path.suffix[1:], container_options=dict(FRAGMENTED)
        )
        options = live_options(quantiser) if mp4 else prores_options(alpha)
        codec = "libx264" if mp4 else "prores"
        self._video = PictureStream(self._container, size, rate, options, codec)
        self._audio = SoundStream(self._container, channels, not mp4) if channels else None

    def picture(self, image: np.ndarray, place: float) -> None:
        """`place` is in frames."""
        for skipped in range(self.count, int(place)) if self._steady else ():
            self._video.write(None if skipped else image, skipped / self._rate)
        self._video.write(image, place / self._rate)
        self.count = int(place) + 1
        if time.perf_counter() - self._flushed_at > FLUSH_S:
            os.fsync(self._file.fileno())
            self._flushed_at = time.perf_counter()

    def sound(self, samples: np.ndarray) -> None:
        if self._audio:
            self._audio.write(samples)

    def close(self) -> None:
        with self._file:
            # After a failed write the encoders' last frames are lost too, and `finish` cuts there.
            with suppress(OSError, FFmpegError):
                self._video.flush()
                if self._audio:
                    self._audio.flush()
            with suppress(OSError, FFmpegError):
                self._container.close()
        finish(self._path)


def _whole_length(path: Path) -> int:
    """Where the last complete fragment ends."""
    size, at, whole = path.stat().st_size, 0, 0
    with path.open("rb") as file:
        while len(header := file.read(8)) == 8:
            at += (length := int.from_bytes(header[:4]))
            if length < 8 or at > size:
                break
            whole = whole if header[4:] == b"moof" else at
            file.seek(at)
    return whole


def finish(path: Path) -> None:
    """Cut off a torn end, then rewrite the take as an ordinary file if there is room to."""
    with suppress(OSError, FFmpegError, WetpaintError):
        os.truncate(path, _whole_length(path))
        with (
            replacing(path) as scratch,
            av.open(str(path.resolve())) as source,
            av.open(
                str(scratch.resolve()), "w", container_options={"movflags": "faststart"}
            ) as target,
        ):
            streams = {
                s.index: target.add_stream_from_template(s, opaque=True) for s in source.streams
            }
            for stream in source.streams.video:  # Without its tag, any ProRes is called HQ.
                streams[stream.index].codec_context.codec_tag = stream.codec_context.codec_tag
            for packet in source.demux():
                if packet.dts is not None:
                    packet.stream = streams[packet.stream.index]
                    target.mux(packet)
    _marker(path).unlink(missing_ok=True)


def unfinished_takes(folder: Path) -> list[Path]:
    return [marker.with_name(marker.stem[1:]) for marker in folder.rglob(".*.unfinished")]


def finished_takes(folder: Path) -> list[Path]:
    """The painted movies in a folder, oldest first."""
    movies = [p for p in folder.glob("take-*") if p.suffix in (".mp4", ".mov")]
    whole = [p for p in movies if not p.stem.endswith("-raw") and not _marker(p).exists()]
    whole = [p for p in whole if p.stat().st_size > 100]  # One cut off at once holds nothing.
    return sorted(whole, key=lambda path: path.stem)


class FramesTake:
    """Numbered PNG frames at a steady rate, in which a frame repeats where others were dropped."""

    def __init__(self, path: Path, channels: int) -> None:
        path.mkdir()
        self._path = path
        self.count = 0
        self._data = b""
        self._wave = None
        if channels:
            self._wave_file = (path / BESIDE_FRAMES).open("xb", buffering=0)
            self._wave = wave.Wave_write(self._wave_file)
            self._wave.setparams((channels, 2, RATE, 0, "NONE", ""))

    def picture(self, image: np.ndarray, place: float) -> None:
        alpha = image[..., 3].copy() if image.shape[2] == 4 else None
        data = encode_image(np.ascontiguousarray(image[..., :3]), alpha)
        index = int(place)
        while self.count <= index:
            with replacing(self._path / f"{self.count:06}.png") as scratch:
                scratch.write_bytes(self._data if self._data and self.count < index else data)
            self.count += 1
        self._data = data

    def sound(self, samples: np.ndarray) -> None:
        if self._wave:
            self._wave.writeframes((samples.T.clip(-1, 1) * 32767).astype("<i2").tobytes())

    def close(self) -> None:
        if self._wave:
            with self._wave_file, suppress(OSError):
                self._wave.close()
