"""Carrying a video's sound over into a new file."""

from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, suppress
from fractions import Fraction
from pathlib import Path

import av
import numpy as np
from av.container import InputContainer, OutputContainer
from av.error import FFmpegError
from av.stream import Disposition

from .decoding import ANY_TAGS

RATE = 48_000
"""Samples a second, from the microphone and in a take."""
BLOCK = 1024


def _heard(
    container: InputContainer, stream: av.AudioStream, copied: bool
) -> Iterator[av.Packet | av.AudioFrame]:
    """Damaged sound is passed over, as a player does, so that it cannot spoil a finished film."""
    for packet in container.demux(stream):
        with suppress(FFmpegError):
            yield from [packet] if copied else stream.decode(packet)


def _open(source: Path) -> InputContainer:
    return av.open(str(source.resolve()), metadata_errors=ANY_TAGS)


def _in_stereo(source: Path, index: int, start: float) -> Iterator[tuple[int, np.ndarray]]:
    """Blocks of (2, N) samples, each with its place from `start`."""
    with _open(source) as container:
        resampler, place = av.AudioResampler("fltp", "stereo", RATE), None
        for frame in _heard(container, container.streams.audio[index], copied=False):
            assert isinstance(frame, av.AudioFrame)
            tagged = round(((frame.time or 0) - start) * RATE)
            place = tagged if place is None or abs(tagged - place) > RATE / 10 else place
            with suppress(ValueError):  # Its channels or its rate changed on the way.
                for block in resampler.resample(frame):
                    yield place, block.to_ndarray()
                    place += block.samples


def _carry_mixed(
    source: Path, indices: list[int], start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """Players play only the first track, and a camera may have its microphone on another."""
    ours, at = target.add_stream("aac", RATE, layout="stereo"), 0
    ours.disposition = Disposition.default
    tracks = [_in_stereo(source, index, start) for index in indices]
    coming, until = [next(track, None) for track in tracks], (yield)
    while any(coming) and at / RATE < end - start:
        while at / RATE > until:
            until = yield
        mix = np.zeros((2, BLOCK), np.float32)
        for n, track in enumerate(tracks):
            while (item := coming[n]) and item[0] < at + BLOCK:
                place, samples = item
                part = samples[:, max(0, at - place) : at + BLOCK - place]
                mix[:, max(0, place - at) :][:, : part.shape[1]] += part
                if place + samples.shape[1] > at + BLOCK:
                    break
                coming[n] = next(track, None)
        frame = av.AudioFrame.from_ndarray(mix.clip(-1, 1), "fltp", "stereo")
        frame.sample_rate, frame.pts, frame.time_base = RATE, at, Fraction(1, RATE)
        target.mux(ours.encode(frame))
        at += BLOCK
    target.mux(ours.encode())
    while True:
        yield


def _carry_track(
    source: Path, index: int, start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """AAC is copied as it is, and anything else becomes AAC."""
    with _open(source) as container:
        theirs = container.streams.audio[index]
        copied = theirs.codec_context.name == "aac" and target.format.name != "avi"
        ours = (
            target.add_stream_from_template(theirs) if copied else target.add_stream("aac", 48_000)
        )
        assert isinstance(ours, av.AudioStream)
        last = None
        until = yield
        for item in _heard(container, theirs, copied):
            if item.pts is None or item.time_base is None:
                continue
            at = float(item.pts * item.time_base) - start
            if not -0.05 < at < end - start:
                continue
            while at > until:
                until = yield
            item.pts -= round(start / item.time_base)
            if last is not None and item.pts <= last:
                continue  # Joined recordings repeat times, which no container accepts.
            last = item.pts
            if isinstance(item, av.Packet):
                item.dts, item.stream = item.pts, ours
                target.mux(item)
            else:
                with suppress(ValueError):  # Its channels or its rate changed on the way.
                    target.mux(ours.encode(item))
        if not copied:
            target.mux(ours.encode())
    while True:
        yield


def carry_sound(
    source: Path, start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """Send it a time in the new file, and it writes the source's sound up to there.

    Priming it adds the streams: each of the source's, after their mix if there are several.
    """
    with _open(source) as container:
        indices = [n for n, stream in enumerate(container.streams.audio) if stream.codec_context]
    carriers = [_carry_mixed(source, indices, start, end, target)] if len(indices) > 1 else []
    carriers += [_carry_track(source, index, start, end, target) for index in indices]
    with ExitStack() as stack:
        for carrier in carriers:
            next(stack.enter_context(closing(carrier)))
        for stream in target.streams.audio[1:]:
            stream.disposition = Disposition(0)
        while True:
            until = yield
            for carrier in carriers:
                carrier.send(until)
