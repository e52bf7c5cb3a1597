"""Colour profiles for pictures of over 8 bits, which Pillow's colour engine cannot take."""

import struct
from dataclasses import dataclass

import cv2
import numpy as np

LEVELS = np.linspace(0, 1, 65536)
FROM_XYZ = np.array(
    [[3.1339, -1.6169, -0.4906], [-0.9788, 1.9161, 0.0335], [0.0719, -0.2290, 1.4052]]
)
"""From a profile's D50 to linear sRGB."""


@dataclass(frozen=True, eq=False)
class Profile:
    curves: np.ndarray
    """(3, 65536) float32: the light of each 16-bit level."""
    matrix: np.ndarray

    @classmethod
    def of_gamma(cls, gamma: float) -> "Profile":
        return cls(np.tile(LEVELS**gamma, (3, 1)).astype(np.float32), np.eye(3))

    def light(self, deep: np.ndarray) -> np.ndarray:
        """(H, W, 3) linear sRGB from uint16."""
        planes = [curve.take(deep[..., c]) for c, curve in enumerate(self.curves)]
        return cv2.transform(cv2.merge(planes), self.matrix)


def _curve(tag: bytes) -> np.ndarray:
    if tag.startswith(b"curv"):
        table = np.frombuffer(tag, ">u2", int.from_bytes(tag[8:12]), 12)
        if len(table) < 2:
            return LEVELS ** (table[0] / 256 if len(table) else 1)
        return np.interp(LEVELS, np.linspace(0, 1, len(table)), table / 65535)
    kind = int.from_bytes(tag[8:10])
    given = np.frombuffer(tag, ">i4", (1, 3, 4, 5, 7)[kind], 12) / 65536
    g, a, b, c, d, e, f = [*given, *(1, 1, 0, 0, 0, 0, 0)[len(given) :]]
    power = (a * LEVELS + b).clip(0) ** g
    return power + c if kind < 3 else np.where(d <= LEVELS, power + e, c * LEVELS + f)


def read_profile(data: bytes) -> Profile | None:
    """A grey or RGB profile of curves and a matrix. None for one of tables, or a damaged one."""
    try:
        entries = struct.iter_unpack(">4sII", data[132 : 132 + 12 * int.from_bytes(data[128:132])])
        tags = {name: data[start : start + length] for name, start, length in entries}
        if b"kTRC" in tags:
            return Profile(np.tile(_curve(tags[b"kTRC"]), (3, 1)).astype(np.float32), np.eye(3))
        names = b"r", b"g", b"b"
        primaries = np.array([np.frombuffer(tags[n + b"XYZ"], ">i4", 3, 8) / 65536 for n in names])
        curves = np.array([_curve(tags[n + b"TRC"]) for n in names], np.float32)
    except (struct.error, KeyError, IndexError, ValueError):
        return None
    return Profile(curves, FROM_XYZ @ primaries.T)
