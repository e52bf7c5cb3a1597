"""Carrying a video's sound over into a new file."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path

import av
from av.container import InputContainer, OutputContainer
from av.error import FFmpegError

RATE = 48_000
"""Samples a second, from the microphone and in a take."""


def _heard(
    container: InputContainer, stream: av.AudioStream, copied: bool
) -> Iterator[av.Packet | av.AudioFrame]:
    """Damaged sound is passed over, as a player does, so that it cannot spoil a finished film."""
    for packet in container.demux(stream):
        with suppress(FFmpegError):
            yield from [packet] if copied else stream.decode(packet)


def carry_sound(
    source: Path, start: float, end: float, target: OutputContainer
) -> Generator[None, float]:
    """Send it a time in the new file, and it writes the source's sound up to there.

    Priming it adds the stream. AAC is copied as it is, and anything else becomes AAC.
    """
    with av.open(str(source.resolve())) as container:
        if not (container.streams.audio and container.streams.audio[0].codec_context):
            while True:
                yield
        theirs = container.streams.audio[0]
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
