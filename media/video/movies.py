"""Video files."""

import itertools
import logging
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import cached_property
from pathlib import Path
from typing import cast

import av
import numpy as np
from av.container import InputContainer
from av.error import FFmpegError, InvalidDataError

from ..errors import WetpaintError
from ..pictures.images import flattened, ground_for, size_of, stacked
from ..pictures.unread import refuse_unread
from .apertures import crop_of
from .decoding import ANY_TAGS, Shape, fitted, in_rgb, progressive
from .frames import DEFAULT_RATE, MAX_FRAME_PIXELS, Footage, check_length

TRIED = 24
"""Frames that are decoded to see whether the packets can be trusted to number the rest."""
KNOWN = b"\x1aE\xdf\xa3", b"RIFF", b"\x06\x0e+4", b"\0\0\1\xba", b"FLV", b"OggS"
"""How Matroska, AVI, MXF, MPEG, Flash and Ogg begin. Only a known kind can be called damaged."""
WITH_ALPHA = {"vp8": "libvpx", "vp9": "libvpx-vp9"}
"""FFmpeg's own decoders pass over a WebM file's alpha."""

log = logging.getLogger(__name__)


class Video(Footage):
    def __init__(self, path: Path) -> None:
        self.path, self._by_order = path, False
        try:
            with self._open() as container:
                stream = container.streams.video[0]
                claimed = [float(r) for r in (stream.average_rate, stream.guessed_rate) if r]
                self.rate = next((rate for rate in claimed if rate <= 1000), DEFAULT_RATE)
                self._kind, self._end = container.format.name, 0
                if stream.codec_context is None:
                    raise WetpaintError(f"{path} has a codec that is not read: export it as H.264.")
                self._tick = float(stream.time_base or 0)
                self._pixel_shape = float(stream.sample_aspect_ratio or 1)
                width, height = stream.width, stream.height
                if not width:  # FFmpeg forgets a size that it refuses to decode.
                    with av.open(
                        str(path.resolve()), options={"skip_frame": "all"}, metadata_errors=ANY_TAGS
                    ) as header:
                        width, height = (bare := header.streams.video[0]).width, bare.height
                if width * max(1, self._pixel_shape) * height > MAX_FRAME_PIXELS:
                    raise WetpaintError(
                        f"{path} is past the limit of {MAX_FRAME_PIXELS // 10**6} megapixels "
                        "a frame: export it smaller."
                    )
                check_length(path, stream.frames)
                stamps = self._survey(container, stream)
            stamps = self._shown(stamps)
        except IndexError:
            raise WetpaintError(f"{path} holds no pictures: choose a video.") from None
        except FFmpegError as error:
            raise self._unreadable() from error
        self.numbers, known = list(range(len(stamps))), {s for s in stamps if s is not None}
        self._stamps = sorted(known) if len(known) == len(stamps) else []
        if len(self._stamps) > 1 and self._tick:
            # Headers give field rates, clock rates and averages that count frames which are cut.
            rate = (len(stamps) - 1) / (self.time_of(len(stamps) - 1) - self.time_of(0))
            self.rate = next((each for each in claimed if abs(each / rate - 1) < 0.04), rate)

    def _shown(self, packets: list[int | None]) -> list[int | None]:
        """The times of the frames that give a picture, and the first one's shape and size.

        A lossless cut begins with packets that give none. Fields may have a packet each.
        """
        with closing(self._decoded()) as frames:
            first = next(frames, None)
            if first is None:
                raise self._unreadable()
            crop = crop_of(self.path, self._kind, (first.width, first.height))
            self._shape = Shape.of(first, self._pixel_shape)._replace(crop=crop)
            self.size = size_of(self._shape.shown(in_rgb(first)))
            seen = [first.pts, *(frame.pts for frame in itertools.islice(frames, TRIED))]
            if len(seen) > TRIED and None not in [*packets, *seen]:
                later = sorted(s for s in packets if s is not None and s >= (first.pts or 0))
                if later[: len(seen)] == seen:
                    return [*later]
            seen += [frame.pts for frame in frames]
        in_order = None not in seen and seen == sorted(cast(list[int], seen))
        self._by_order = (
            not in_order
        )  # As in AVI, whose times follow the packets and not the pictures.
        whole = None not in packets and len(packets) == len(seen)
        return seen if in_order else packets if whole else [None] * len(seen)

    def _open(self) -> InputContainer:
        return av.open(
            str(self.path.resolve()),
            options={"max_pixels": str(2 * MAX_FRAME_PIXELS)},
            metadata_errors=ANY_TAGS,
        )

    def _survey(self, container: InputContainer, stream: av.VideoStream) -> list[int | None]:
        """Each frame's time. A file that holds less than its header promises is refused."""
        stamps, count, end, torn = [], 0, 0.0, False
        for packet in container.demux():
            if packet.pts is not None:
                end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
            if packet.size and packet.stream.index == stream.index:
                count, torn = count + 1, packet.is_corrupt
                if packet.pts is not None and not packet.is_discard:
                    self._end = max(self._end, packet.pts + (packet.duration or 0))
                stamps += [] if packet.is_discard else [packet.pts]
                check_length(self.path, len(stamps))
        if "mov" in container.format.name and stream.duration:
            # Its packets' lengths go by the order of decoding, so only the track knows the last.
            self._end = (stream.start_time or 0) + stream.duration
        promised = (container.duration or 0) / av.time_base
        if "matroska" in container.format.name:
            short = end < promised - 0.05 - 2 / self.rate
        elif container.format.name == "avi":
            short = torn or end < (stream.frames - 2) * self._tick
        else:  # An edit list may hide frames, so both the count and the time must fall short.
            short = stream.frames > 0 and (
                torn or (count < stream.frames and end < promised - 1e-3)
            )
        if short:
            raise WetpaintError(f"{self.path} is cut short: copy or export it again.")
        return stamps

    def time_of(self, index: int) -> float:
        if not self._stamps:
            return index / self.rate
        if index < len(self):
            return self._stamps[index] * self._tick
        last = self._stamps[-1]
        return self._end * self._tick if self._end > last else last * self._tick + 1 / self.rate

    def _unreadable(self) -> WetpaintError:
        with self.path.open("rb") as file:
            refuse_unread(self.path, signature := file.read(16))
        known = signature.startswith(KNOWN) or signature[4:8] in (
            b"ftyp",
            b"moov",
            b"mdat",
            b"wide",
        )
        why = "damaged, cut short or not a video" if known else "not a video of a kind that is read"
        return WetpaintError(
            f"Cannot read {self.path}, which is {why if signature else 'empty'}: "
            "export it again as MP4."
        )

    def _decoded(self, seek_to: int | None = None, alpha: bool = False) -> Generator[av.VideoFrame]:
        with self._open() as container:
            stream = container.streams.video[0]
            decoder, tags = stream.codec_context, {name.lower() for name in stream.metadata}
            if alpha and "alpha_mode" in tags and decoder.name in WITH_ALPHA:
                decoder = cast(
                    av.VideoCodecContext, av.CodecContext.create(WITH_ALPHA[decoder.name], "r")
                )
            if seek_to is not None:
                container.seek(seek_to, stream=stream)
            for packet in container.demux(stream):
                try:
                    yield from decoder.decode(packet)
                except InvalidDataError:
                    continue  # As a player does.

    def _from(self, start: int, alpha: bool) -> Iterator[av.VideoFrame]:
        """One frame for each number. The one before stands in for any that does not decode."""
        if self._by_order or not self._stamps:
            yield from itertools.islice(progressive(self._decoded(alpha=alpha)), start, len(self))
            return
        frames = progressive(self._decoded(self._stamps[start] if start else None, alpha))
        coming = next(frames, None)
        if start and (coming is None or (coming.pts or 0) > self._stamps[start]):
            # Some containers seek past the frame that was asked for.
            coming = next(frames := progressive(self._decoded(alpha=alpha)), None)
        shown, warned = coming, False
        for index in range(start, len(self)):
            while coming is not None and (coming.pts or 0) <= self._stamps[index]:
                shown, coming = coming, next(frames, None)
            if shown is None:
                raise self._unreadable()
            if shown.pts != self._stamps[index] and not warned:
                log.warning(
                    "Frame %d of %s is damaged, so the one before is repeated.", index, self.path
                )
                warned = True
            yield shown

    def _images(
        self, start: int, convert: Callable[[av.VideoFrame], np.ndarray], alpha: bool = False,
        chosen: Iterable[bool] = itertools.repeat(True),
    ) -> Generator[np.ndarray]:  # fmt: skip
        try:
            for frame in itertools.compress(self._from(start, alpha), chosen):
                yield fitted(self._shape.shown(convert(frame)), self.size)
        except FFmpegError as error:
            raise self._unreadable() from error

    def frames(self, start: int = 0) -> Generator[np.ndarray]:
        if not self.transparent:
            return self._images(start, in_rgb)
        first = next(self._from(0, alpha=True))
        ground = ground_for(in_rgb(first), _alpha(first))
        return self._images(start, lambda f: flattened(in_rgb(f), _alpha(f), ground), True)

    def with_alpha(self, start: int = 0) -> Generator[np.ndarray]:
        if not self.transparent:
            return self._images(start, lambda frame: in_rgb(frame, exact=True))
        return self._images(start, lambda frame: stacked(in_rgb(frame), _alpha(frame)), True)

    def some(self, indices: list[int]) -> Iterator[np.ndarray]:
        if self.transparent or not indices:
            return super().some(indices)
        wanted = set(indices)
        chosen = (index in wanted for index in range(indices[0], indices[-1] + 1))
        return self._images(indices[0], in_rgb, chosen=chosen)

    @cached_property
    def transparent(self) -> bool:  # pyright: ignore[reportIncompatibleMethodOverride]
        """Whether it has an alpha channel."""
        with closing(self._decoded(alpha=True)) as frames:
            return any(part.is_alpha for part in next(frames).format.components)

    @cached_property
    def _cut_out(self) -> bool:
        return self.transparent and any(_alpha(f).min() < 128 for f in self._from(0, alpha=True))

    def mattes(self, start: int = 0) -> Generator[np.ndarray]:
        return self._images(start, _alpha, True) if self._cut_out else super().mattes(start)


def _alpha(frame: av.VideoFrame) -> np.ndarray:
    return frame.to_ndarray(format="rgba")[..., 3].copy()
