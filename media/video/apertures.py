"""The crop that a container asks players to make. FFmpeg reads it, but PyAV does not pass it on."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

Crop = tuple[int, int, int, int]
"""Pixels off the left, top, right and bottom."""
NO_CROP: Crop = (0, 0, 0, 0)
TO_SAMPLE_ENTRIES = b"mdia", b"minf", b"stbl", b"stsd"
ENTRY_FIELDS = 78
"""Bytes of a visual sample entry, before its own boxes."""
SEGMENT, CLUSTER, TRACKS, TRACK, VIDEO = 0x18538067, 0x1F43B675, 0x1654AE6B, 0xAE, 0xE0
PIXEL_CROPS = 0x54CC, 0x54BB, 0x54DD, 0x54AA

Span = tuple[int, int]


def _boxes(file: BinaryIO, span: Span) -> Iterator[tuple[bytes, Span]]:
    at, end = span
    while at + 8 <= end:
        file.seek(at)
        size, name = struct.unpack(">I4s", file.read(8))
        size = int.from_bytes(file.read(8)) if size == 1 else size or end - at
        yield name, (file.tell(), at + size)
        at += max(size, 8)


def _box(file: BinaryIO, span: Span, *names: bytes) -> Span:
    for name in names:
        span = next((inner for found, inner in _boxes(file, span) if found == name), (0, 0))
    return span


def _clean_aperture(file: BinaryIO, whole: Span, size: tuple[int, int]) -> Crop:
    for name, track in _boxes(file, _box(file, whole, b"moov")):
        file.seek(_box(file, track, b"mdia", b"hdlr")[0] + 8)
        if name != b"trak" or file.read(4) != b"vide":
            continue
        start, end = _box(file, track, *TO_SAMPLE_ENTRIES)
        _, (start, end) = next(_boxes(file, (start + 8, end)))
        if not (start := _box(file, (start + ENTRY_FIELDS, end), b"clap")[0]):
            break
        file.seek(start)
        width, height, x, y = (a / b for a, b in struct.iter_unpack(">iI", file.read(32)))
        left, top = int((size[0] - width) / 2 + x), int((size[1] - height) / 2 + y)
        return left, top, size[0] - left - round(width), size[1] - top - round(height)
    return NO_CROP


def _elements(file: BinaryIO, span: Span) -> Iterator[tuple[int, Span]]:
    def number() -> tuple[int, int]:
        first = file.read(1)
        length = 9 - first[0].bit_length()
        return int.from_bytes(first + file.read(length - 1)), 1 << 7 * length

    at, end = span
    while at < end:
        file.seek(at)
        (name, _), (size, mark) = number(), number()
        if name == CLUSTER:  # The pictures begin here.
            return
        at = min(end, file.tell() + size - mark)
        yield name, (file.tell(), at)


def _pixel_crop(file: BinaryIO, span: Span, way: tuple[int, ...]) -> Crop | None:
    if way:
        inner = [each for name, each in _elements(file, span) if name == way[0]]
        return next(filter(None, (_pixel_crop(file, each, way[1:]) for each in inner)), None)
    found = {name: file.read(min(end - start, 8)) for name, (start, end) in _elements(file, span)}
    left, top, right, bottom = (int.from_bytes(found.get(name, b"")) for name in PIXEL_CROPS)
    return left, top, right, bottom


def crop_of(path: Path, container: str, size: tuple[int, int]) -> Crop:
    """Of the first video track, whose frames have this size. One that cannot be is passed over."""
    crop, whole = NO_CROP, (0, path.stat().st_size)
    with (
        suppress(struct.error, IndexError, ZeroDivisionError, StopIteration),
        path.open("rb") as file,
    ):
        if "mov" in container:
            crop = _clean_aperture(file, whole, size)
        elif "matroska" in container:
            crop = _pixel_crop(file, whole, (SEGMENT, TRACKS, TRACK, VIDEO)) or NO_CROP
    fits = min(crop) >= 0 and crop[0] + crop[2] < size[0] and crop[1] + crop[3] < size[1]
    return crop if fits else NO_CROP
