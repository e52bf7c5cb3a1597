"""Colour profiles for pictures of over 8 bits, which Pillow's colour engine cannot take."""

from dataclasses import dataclass

import cv2
import imagecodecs
import numpy as np

LEVELS = np.linspace(0, 1, 65536)
PROBES = np.random.default_rng(0).integers(65536, size=(1, 64, 3), dtype=np.uint16)
MOST_WRONG = 0.004
"""In light, at those colours. A profile that curves and a matrix miss by more is one of tables."""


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


def read_profile(data: bytes) -> Profile | None:
    """A grey or RGB profile of curves and a matrix. None for one of tables, or a damaged one.

    Little CMS says what it makes of each channel. Pixel by pixel it takes 0.4 s a million.
    """
    grey = data[16:20] == b"GRAY"

    def light(levels: np.ndarray) -> np.ndarray:
        return imagecodecs.cms_transform(
            (levels[..., 0] if grey else levels).astype(np.float32),
            data, imagecodecs.cms_profile("linearrgb"),
            colorspace="gray" if grey else "rgb", outcolorspace="rgb", outdtype="f4",
            planar=False, outplanar=False, intent=imagecodecs.CMS.INTENT.RELATIVE_COLORIMETRIC,
        )  # fmt: skip

    try:
        matrix = np.eye(3) if grey else light(np.eye(3)[None])[0].T
        curves = np.linalg.solve(matrix, light(np.dstack([LEVELS] * 3))[0].T)
        profile = Profile(curves.astype(np.float32), matrix)
        wrong = 0 if grey else np.abs(profile.light(PROBES) - light(PROBES / 65535)).max()
    except (imagecodecs.CmsError, ValueError):
        return None
    return profile if wrong < MOST_WRONG else None
