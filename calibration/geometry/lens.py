"""A camera's measured lens, stored once for each camera."""

import hashlib
from pathlib import Path

import cv2
import msgspec
import numpy as np
import platformdirs

from ...media.errors import WetpaintError
from ...media.files import write_atomically
from ...media.pictures.images import Size

FORMAT = 1


class Lens(msgspec.Struct, frozen=True):
    format: int
    size: Size
    focal: tuple[float, float]
    centre: tuple[float, float]
    distortion: list[float]
    """OpenCV's k1, k2, p1, p2, k3."""

    def fits(self, size: Size) -> bool:
        """Another shape of picture is another crop of the sensor, which this does not describe."""
        return abs(size[0] * self.size[1] / (size[1] * self.size[0]) - 1) < 0.01

    def _matrix(self, size: Size) -> np.ndarray:
        zoom = size[0] / self.size[0]
        (fx, fy), (cx, cy) = np.multiply(self.focal, zoom), np.add(self.centre, 0.5) * zoom - 0.5
        return np.array([[fx, 0, cx], [0, fy, cy], [0, 0, 1]])

    def straighten(self, points: np.ndarray, size: Size) -> np.ndarray:
        """(..., 2) photo pixels to where a perfect lens would have put them."""
        flat = points.astype(float)
        for _ in range(30):  # OpenCV's own five steps fall short on a wide lens.
            flat = flat + points - self.bend(flat, size)
        return flat

    def bend(self, points: np.ndarray, size: Size) -> np.ndarray:
        matrix = self._matrix(size)
        rays = (points.reshape(-1, 2) - matrix[:2, 2]) / matrix.diagonal()[:2]
        rays, still = np.column_stack([rays, np.ones(len(rays))]), np.zeros(3)
        bent, _ = cv2.projectPoints(rays, still, still, matrix, np.array(self.distortion))
        return bent.reshape(points.shape)


def lens_file(camera: str) -> Path:
    name = hashlib.sha256(camera.encode()).hexdigest()[:16]
    return platformdirs.user_config_path("wetpaint") / "lenses" / f"{name}.json"


def save_lens(camera: str, lens: Lens) -> None:
    write_atomically(lens_file(camera), msgspec.json.encode(lens))


def load_lens(camera: str) -> Lens | None:
    """The lens stored for a source's lasting name, if it was calibrated."""
    try:
        lens = msgspec.json.decode(lens_file(camera).read_bytes(), type=Lens)
    except FileNotFoundError:
        return None
    except (OSError, msgspec.DecodeError):
        lens = None
    if lens is None or lens.format > FORMAT or len(lens.distortion) != 5:
        raise WetpaintError(f"Cannot read {lens_file(camera)}: run `wetpaint calibrate` again.")
    return lens


def lens_of(source: str) -> Lens:
    """The lens of a source as the user names it, which must have been calibrated."""
    from ...media.devices.cameras import find_camera  # The paper reader's process needs no FFmpeg.
    from ...media.devices.sources import lasting_name

    lens = load_lens(lasting_name(source))
    if lens is None and not Path(source).exists() and "://" not in source:
        lens = load_lens(find_camera(source).identity)
    if lens is None:
        raise WetpaintError(f"{source} has no stored lens: run `wetpaint calibrate` with it first.")
    return lens
