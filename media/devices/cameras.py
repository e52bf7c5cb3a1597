"""Cameras attached to this machine."""

import importlib
import sys
import time
import weakref
from collections.abc import Generator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from cv2_enumerate_cameras import enumerate_cameras

from ..errors import WetpaintError
from ..installation import from_mac_application
from ..pictures.images import Size
from .steadying import Steadier

BACKEND = {"win32": cv2.CAP_DSHOW, "darwin": cv2.CAP_AVFOUNDATION}.get(sys.platform, cv2.CAP_V4L2)
AUTOMATICS = {
    cv2.CAP_V4L2: [
        (cv2.CAP_PROP_AUTO_EXPOSURE, 1, 3),
        (cv2.CAP_PROP_AUTOFOCUS, 0, 1),
        (cv2.CAP_PROP_AUTO_WB, 0, 1),
    ],
    cv2.CAP_DSHOW: [(cv2.CAP_PROP_AUTO_EXPOSURE, 0, 1), (cv2.CAP_PROP_AUTOFOCUS, 0, 1)],
    cv2.CAP_AVFOUNDATION: [],
}
"""What each backend can hold, with its values for manual and automatic.

DirectShow's white balance would jump to the camera's default. AVFoundation's setter knows none.
"""
SETTLING_FRAMES = 8
PREFIX = "camera:"
CONTROLLED_BY_APP = 1
"""AVCaptureCenterStageControlModeApp. It holds for this process alone."""


def permission(platform: str = sys.platform) -> str:
    asker = "Wetpaint" if from_mac_application() else "your terminal"
    return {
        "win32": "let desktop apps use cameras in Settings, Privacy",
        "darwin": f"let {asker} use cameras in System Settings, Privacy & Security",
    }.get(platform, "check that you are in the group video")


@dataclass(frozen=True)
class CameraInfo:
    number: int
    name: str
    port: str
    """Where it is plugged in, which tells two of one model apart."""
    usb_id: str = ""

    @property
    def model(self) -> str:
        return f"{PREFIX}{self.name}|{self.usb_id}|"

    @property
    def identity(self) -> str:
        """A name that outlasts restarts, which the number does not."""
        return self.model + self.port


def _port(path: str) -> str:
    links = sorted(Path("/dev/v4l/by-path").glob("*"))
    return next((link.name for link in links if str(link.resolve()) == path), path)


def list_cameras() -> list[CameraInfo]:
    return [
        CameraInfo(c.index, c.name, _port(c.path or ""), f"{c.vid or 0:04x}:{c.pid or 0:04x}")
        for c in enumerate_cameras(BACKEND)
    ]


def ask_permission() -> None:
    """On macOS, OpenCV can ask only from the main thread, which cameras are not read on."""
    if sys.platform == "darwin" and (cameras := list_cameras()):
        cv2.VideoCapture(cameras[0].number, BACKEND).release()


def _turn_centre_stage_off() -> None:
    """It pans and zooms after the sitter, so the room would slide under its paint."""
    device: Any = importlib.import_module("AVFoundation").AVCaptureDevice
    device.setCenterStageControlMode_(CONTROLLED_BY_APP)
    device.setCenterStageEnabled_(False)


def spoken(name: str) -> str:
    return name.removeprefix(PREFIX).split("|")[0]


def find_camera(name: str) -> CameraInfo:
    """By identity, number or device file; else by its model in another port, or by name."""
    cameras = list_cameras()
    found = [c for c in cameras if name in (c.identity, str(c.number), f"/dev/video{c.number}")]
    if not found and name.startswith(PREFIX):
        taken = {camera.name for camera in _open_cameras}
        found = [c for c in cameras if name.startswith(c.model) and c.identity not in taken]
    elif not found and not name.isdecimal():
        found = [c for c in cameras if name.casefold() in c.name.casefold()]
    if found:
        return found[0]
    others = ", ".join(f"{c.number} ({c.name})" for c in cameras)
    remedy = (
        f"plug it in, or choose one of {others}"
        if cameras
        else "plug one in, or choose a video file"
    )
    raise WetpaintError(f'There is no camera "{spoken(name)}": {remedy}.')


_open_cameras: "weakref.WeakSet[Camera]" = weakref.WeakSet()


class Camera:
    """Nothing is opened until the first read. `rate` spares decoding frames that nobody needs."""

    def __init__(self, name: str, size: Size, rate: float | None = None) -> None:
        self.name = name if name.startswith(PREFIX) else find_camera(name).identity
        self.hold = False
        """Any thread may set this, to fix exposure, focus and white balance as they are."""
        self._size, self._period, self._due = size, 1 / rate if rate else 0.0, 0.0
        self._capture: cv2.VideoCapture | None = None
        self._held: list[tuple[int, int, int]] = []
        self._steadier: Steadier | None = None
        self._fixing: Generator[None, np.ndarray] | None = None
        self._frames = 0

    def _open(self) -> cv2.VideoCapture:
        info = find_camera(self.name)
        if sys.platform == "darwin":
            _turn_centre_stage_off()
        capture, self.name = cv2.VideoCapture(info.number, BACKEND), info.identity
        capture.set(cv2.CAP_PROP_FRAME_WIDTH, self._size[0])
        capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self._size[1])
        # Uncompressed video from one camera can fill a whole USB bus. V4L2 keeps the size that
        # was asked for across a change of format, while DirectShow drops the format on a resize.
        capture.set(cv2.CAP_PROP_FOURCC, cv2.VideoWriter.fourcc(*"MJPG"))
        if capture.get(cv2.CAP_PROP_FRAME_WIDTH) != self._size[0] and BACKEND == cv2.CAP_V4L2:
            capture.set(cv2.CAP_PROP_FRAME_WIDTH, self._size[0])
            capture.set(cv2.CAP_PROP_FRAME_HEIGHT, self._size[1])
        return capture

    def _fix_automatics(
        self, capture: cv2.VideoCapture, before: np.ndarray
    ) -> Generator[None, np.ndarray]:
        """It is sent each frame. Some cameras jump to a stale manual value instead, and go back to
        automatic. Meanwhile the picture goes on, at the levels that it had.
        """
        held = self._held
        self._steadier = None if self._period else Steadier(before)  # Paper has its own meter.
        for setting in AUTOMATICS[BACKEND]:
            if not capture.set(setting[0], setting[1]):
                continue
            held.append(setting)
            after = yield from _settled(SETTLING_FRAMES)
            if not np.allclose(_look(after), _look(before), rtol=0.2, atol=0.5):
                capture.set(held.pop()[0], setting[2])
                yield from _settled(3 * SETTLING_FRAMES)
        if {cv2.CAP_PROP_AUTO_EXPOSURE, cv2.CAP_PROP_AUTO_WB} <= {each[0] for each in held}:
            self._steadier = None
        while True:
            yield

    def read(self) -> np.ndarray:
        capture = self._capture = self._capture or self._open()
        if BACKEND == cv2.CAP_DSHOW:  # It queues nothing, and only retrieving waits for a frame.
            time.sleep(max(0.0, self._due - time.perf_counter()))
        while (
            (grabbed := capture.grab())
            and time.perf_counter() < self._due
            and BACKEND != cv2.CAP_DSHOW
        ):
            pass
        self._due = time.perf_counter() + 0.9 * self._period
        arrived, frame = capture.retrieve() if grabbed else (False, None)
        if not arrived or frame is None:
            crowded = capture.isOpened() and not self._frames and len(_open_cameras) > 0
            self.close()
            remedy = f"close other programs that use it, and {permission()}"
            if crowded:
                remedy = "two cameras may be too much for one USB bus, so plug one in elsewhere"
            raise WetpaintError(f'The camera "{spoken(self.name)}" gives no picture: {remedy}.')
        _open_cameras.add(self)
        self._frames += 1
        if self._fixing:
            self._fixing.send(frame)
        elif self.hold and self._frames > 3 * SETTLING_FRAMES:
            self._fixing = self._fix_automatics(capture, frame)
            next(self._fixing)
        return cv2.cvtColor(self._steadier(frame) if self._steadier else frame, cv2.COLOR_BGR2RGB)

    def close(self) -> None:
        _open_cameras.discard(self)
        if self._capture is not None:
            for name, _, automatic in self._held:  # The camera would remember them.
                self._capture.set(name, automatic)
            self._capture.release()
        self._capture = self._fixing = None
        self._held = []
        self._frames = 0


def _settled(frames: int) -> Generator[None, np.ndarray, np.ndarray]:
    """The last of so many new frames."""
    for _ in range(frames - 1):
        yield
    return (yield)


def _look(frame: np.ndarray) -> list[float]:
    """Mean colour and sharpness."""
    small = cv2.resize(frame, (480, 270), interpolation=cv2.INTER_AREA)
    return [*cv2.mean(small)[:3], float(cv2.Laplacian(small, cv2.CV_32F).std())]
