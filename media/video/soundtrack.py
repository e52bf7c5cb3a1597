"""Carrying a video's sound over into a new file."""

from collections.abc import Generator
from contextlib import ExitStack, closing, suppress
from pathlib import Path

import av
from av.container import OutputContainer
from av.stream import Disposition

from .encoding import SoundStream
from .sounds import RATE, Sound, heard, opened

BLOCK = 1024


def _carry_mixed(
    sound: Sound, start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """Players play only the first track."""
    ours = SoundStream(target, 2)
    ours.stream.disposition = Disposition.default
    at = 0
    until = yield
    with closing(sound):
        while not sound.ended and at / RATE < end - start:
            while at / RATE > until:
                until = yield
            ours.write(sound.read(round(start * RATE) + at, BLOCK))
            at += BLOCK
    ours.flush()
    while True:
        yield


def _carry_track(
    source: Path, index: int, start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """AAC is copied as it is, and anything else becomes AAC."""
    with opened(source) as container:
        theirs = container.streams.audio[index]
        copied = theirs.codec_context.name == "aac" and target.format.name != "avi"
        ours = target.add_stream_from_template(theirs) if copied else target.add_stream("aac", RATE)
        assert isinstance(ours, av.AudioStream)
        last = None
        until = yield
        for item in heard(container, theirs, copied):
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
    sound = Sound(source)
    carriers = [_carry_mixed(sound, start, end, target)] if len(sound.tracks) > 1 else []
    carriers += [_carry_track(source, index, start, end, target) for index in sound.tracks]
    with ExitStack() as stack:
        for carrier in carriers:
            next(stack.enter_context(closing(carrier)))
        for stream in target.streams.audio[1:]:
            stream.disposition = Disposition(0)
        while True:
            until = yield
            for carrier in carriers:
                carrier.send(until)
