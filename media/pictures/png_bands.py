"""A PNG file that is written again and again. Only the bands of rows that changed are packed."""

import struct
import zlib
from typing import NamedTuple

import numpy as np

BAND_ROWS = 16
SIGNATURE, ZLIB_HEADER, LAST_BLOCK = b"\x89PNG\r\n\x1a\n", b"\x78\x01", b"\x03\x00"
RGBA, SUB_FILTER, ADLER_PRIME = 6, 1, 65521


class _Band(NamedTuple):
    chunk: bytes
    adler: int
    length: int
    """The last two are of its filtered rows."""


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def _band(pixels: np.ndarray) -> _Band:
    levels = pixels.reshape(len(pixels), -1)
    filters = np.full((len(pixels), 1), SUB_FILTER, np.uint8)
    rows = np.hstack([filters, levels[:, :4], levels[:, 4:] - levels[:, :-4]]).tobytes()
    packer = zlib.compressobj(1, wbits=-zlib.MAX_WBITS, strategy=zlib.Z_RLE)
    packed = packer.compress(rows) + packer.flush(zlib.Z_FULL_FLUSH)
    return _Band(_chunk(b"IDAT", packed), zlib.adler32(rows), len(rows))


def _checksum(bands: list[_Band]) -> bytes:
    """Adler-32 of them all, from their own."""
    low, high = 1, 0
    for band in bands:
        its_high, its_low = divmod(band.adler, 1 << 16)
        high = (high + its_high + band.length * (low - 1)) % ADLER_PRIME
        low = (low + its_low - 1) % ADLER_PRIME
    return struct.pack(">HH", high, low)


class PngBands:
    def __init__(self) -> None:
        self._planes: tuple[np.ndarray, ...] = ()
        self._bands: list[_Band] = []

    def encode(self, *planes: np.ndarray) -> bytes:
        """From RGBA, or RGB and alpha. They are kept, and so must never change."""
        (height, width), bands = planes[0].shape[:2], []
        alike = [each.shape for each in planes] == [each.shape for each in self._planes]
        for number, top in enumerate(range(0, height, BAND_ROWS)):
            rows, pairs = np.s_[top : top + BAND_ROWS], zip(planes, self._planes, strict=True)
            same = alike and all(np.array_equal(new[rows], old[rows]) for new, old in pairs)
            pixels = (each[rows] for each in planes)
            bands.append(self._bands[number] if same else _band(np.dstack([*pixels])))
        self._planes, self._bands = planes, bands
        return b"".join([
            SIGNATURE, _chunk(b"IHDR", struct.pack(">II5B", width, height, 8, RGBA, 0, 0, 0)),
            _chunk(b"IDAT", ZLIB_HEADER), *(band.chunk for band in bands),
            _chunk(b"IDAT", LAST_BLOCK + _checksum(bands)), _chunk(b"IEND", b""),
        ])  # fmt: skip
