"""Cameras attached to this machine."""

import sys
from dataclasses import dataclass

import cv2
import numpy as np
from cv2_enumerate_cameras import enumerate_cameras

from .errors import WetpaintError
from .images import Size

BACKEND = {"win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}.get(sys.platform, cv2.CAP_V4L2)


@dataclass(frozen=True)
class CameraInfo:
    number: int
    name: str
    path: str


def list_cameras() -> list[CameraInfo]:
    return [CameraInfo(c.index, c.name, c.path or "") for c in enumerate_cameras(BACKEND)]


def find_camera(name: str) -> CameraInfo:
    """The camera with this number, path or name, or else with this in its name."""
    cameras = list_cameras()
    exact = [c for c in cameras if name in (str(c.number), c.path, c.name)]
    if found := exact or [c for c in cameras if name.casefold() in c.name.casefold()]:
        return found[0]
    others = ", ".join(f"{c.number} ({c.name})" for c in cameras)
    remedy = f"choose one of {others}" if cameras else "plug one in, or choose a video file"
    raise WetpaintError(f'There is no camera "{name}": {remedy}.')


class Camera:
    def __init__(self, name: str, size: Size) -> None:
        self._name, self._size = name, size
        self._capture: cv2.VideoCapture | None = None
        self.read()

    def _open(self) -> cv2.VideoCapture:
        capture = cv2.VideoCapture(find_camera(self._name).number, BACKEND)
        capture.set(cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG"))
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, self._size[0])
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self._size[1])
        return capture

    def read(self) -> np.ndarray:
        if self._capture is None:
            self._capture = self._open()
        arrived, frame = self._capture.read()
        if not arrived:
            self.close()
            raise WetpaintError(
                f'The camera "{self._name}" gives no picture: close other programs that use it, '
                "and allow Wetpaint to use cameras."
            )
        return cv2.cvtColor(frame, cv2.COLOR_BGR2RGB)

    def close(self) -> None:
        if self._capture is not None:
            self._capture.release()
            self._capture = None
