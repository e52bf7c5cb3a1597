import sys
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from wetpaint.media.devices import cameras
from wetpaint.media.devices.cameras import CameraInfo
from wetpaint.media.devices.sources import lasting_name, open_source
from wetpaint.media.errors import WetpaintError

EXPOSURE, FOCUS = cv2.CAP_PROP_AUTO_EXPOSURE, cv2.CAP_PROP_AUTOFOCUS
MANUAL, AUTO = 1, 3


@pytest.fixture
def bus(monkeypatch):
    """Virtual devices behind the calls of cv2.VideoCapture. Each shows its port's number in red."""

    class Device:
        room, stale_exposure = 2, False

        def __init__(self, number, backend):
            self.info = next(info for info in self.plugged if info.number == number)

        def set(self, name, value):
            self.settings[name] = value
            return True

        def get(self, name):
            return self.settings[name]

        def isOpened(self):
            return True

        def grab(self):
            if len(self.running) < self.room:
                self.running.add(self)
            return self.info in self.plugged and self in self.running

        def retrieve(self):
            dark = self.stale_exposure and self.settings.get(EXPOSURE) == MANUAL
            return True, np.full((9, 9, 3), (0, 10 if dark else 100, int(self.info.port)), np.uint8)

        def release(self):
            self.running.discard(self)

    Device.settings, Device.running = {}, set()
    Device.plugged = [CameraInfo(0, "Twin Cam", "1"), CameraInfo(2, "Twin Cam", "2")]
    monkeypatch.setattr(cameras, "BACKEND", cv2.CAP_V4L2)
    monkeypatch.setattr(cv2, "VideoCapture", Device)
    monkeypatch.setattr(cameras, "list_cameras", lambda: Device.plugged)
    yield Device
    cameras._open_cameras.clear()


def test_a_camera_is_remembered_by_identity_and_comes_back(bus):
    scene, paper = open_source("twin"), open_source("2")
    assert bus.settings[cv2.CAP_PROP_FOURCC] == cv2.VideoWriter.fourcc(*"MJPG")
    name = lasting_name("2", paper)
    bus.plugged.pop()
    for words in ("gives no picture", 'no camera "Twin Cam"'):
        with pytest.raises(WetpaintError, match=words):
            paper.read()  # Its twin is in use, and is not taken for it.
    bus.plugged.insert(0, CameraInfo(7, "Twin Cam", "2"))
    assert (scene.read()[0, 0, 0], paper.read()[0, 0, 0]) == (1, 2)
    paper.close()
    bus.plugged[0] = CameraInfo(4, "Twin Cam", "3")
    assert open_source(name).read()[0, 0, 0] == 3


def test_a_full_usb_bus_is_explained(bus):
    bus.room = 1
    first = open_source("0")
    with pytest.raises(WetpaintError, match="USB bus"):
        open_source("2")
    first.close()


@pytest.mark.parametrize("stale", [False, True])
def test_automatics_are_held_unless_the_picture_jumps_and_are_given_back(bus, stale):
    bus.stale_exposure, camera = stale, open_source("0")
    camera.hold = True
    grabs, grab = [], bus.grab
    bus.grab = lambda self: grabs.append(1) or grab(self)
    assert [camera.read() for _ in range(80)][-1][0, 0, 1] == 100
    assert len(grabs) == 80  # None was swallowed.
    assert bus.settings[FOCUS] == 0
    assert bus.settings[EXPOSURE] == (AUTO if stale else MANUAL)
    camera.close()
    assert (bus.settings[FOCUS], bus.settings[EXPOSURE]) == (1, AUTO)


def test_a_camera_that_closes_during_the_trial_gets_its_automatics_back(bus):
    camera = open_source("0")
    camera.hold = True
    while bus.settings.get(EXPOSURE) != MANUAL:
        camera.read()
    camera.close()
    assert bus.settings[EXPOSURE] == AUTO


def test_centre_stage_is_turned_off_once_the_application_may(bus, monkeypatch):
    calls = []
    device = SimpleNamespace(
        setCenterStageControlMode_=calls.append, setCenterStageEnabled_=calls.append
    )
    monkeypatch.setitem(sys.modules, "AVFoundation", SimpleNamespace(AVCaptureDevice=device))
    monkeypatch.setattr(cameras, "sys", SimpleNamespace(platform="darwin"))
    open_source("0")
    assert calls == [1, False]


def test_directshow_neither_spins_nor_loses_its_white_balance(bus, monkeypatch):
    """Its grab only asks whether the camera is still there. A change shows five frames later."""
    monkeypatch.setattr(cameras, "BACKEND", cv2.CAP_DSHOW)
    grabs, exposures = [], []

    def retrieve(self):
        exposures.append(self.settings.get(EXPOSURE, 1))
        return True, np.full((9, 9, 3), 100 if exposures[-5:][0] else 10, np.uint8)

    bus.grab, bus.retrieve = lambda self: grabs.append(1) or True, retrieve
    camera = open_source("0", rate=200)
    camera.hold = True
    assert [camera.read() for _ in range(80)][-1].min() == 100
    assert len(grabs) == len(exposures) and cv2.CAP_PROP_AUTO_WB not in bus.settings


def test_on_a_mac_exposure_and_white_balance_are_undone_in_software(bus, monkeypatch, frame):
    monkeypatch.setattr(cameras, "BACKEND", cv2.CAP_AVFOUNDATION)
    shown = [frame]
    bus.retrieve = lambda self: (True, shown[-1])
    camera = open_source("0")
    camera.hold = True
    before = [camera.read() for _ in range(30)][-1]
    shown.append((frame * np.array([0.7, 0.8, 0.9])).astype(np.uint8))
    shown[-1][:, 100:220] = frame[::-1, 100:220]
    after = [camera.read() for _ in range(10)][-1]
    assert np.abs(after[:, :100].astype(int) - before[:, :100]).mean() < 2
