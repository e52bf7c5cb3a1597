import os
import shutil
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
import torch
from helpers import WETPAINT, full_mask
from hypothesis import settings

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import Portrait
from wetpaint.simulator.webcam import Webcam
from wetpaint.stylizers.network.presets import LEAN
from wetpaint.trainer.learner import Learner

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
torch.set_num_threads(1)
# Tests run two at a time, and a command's idle threads would otherwise spin on the other's core.
os.environ["OMP_WAIT_POLICY"] = "PASSIVE"
os.environ.pop("WETPAINT_MODELS", None)


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    for name in ("XDG_STATE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        os.environ[name] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="session")
def display():
    if sys.platform != "linux":
        yield
        return
    assert shutil.which("Xvfb"), "Install Xvfb, or run `python bootstrap.py test`."
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    server = subprocess.Popen([*command, "-terminate"], stdout=subprocess.PIPE, text=True)
    os.environ.update(DISPLAY=f":{server.stdout.readline().strip()}", QT_QPA_PLATFORM="xcb")
    from PyQt6.QtWidgets import QApplication

    # Xvfb ends when its last client does. Stopping it sooner would make Qt abort the run.
    yield QApplication.instance() or QApplication([])


@pytest.fixture(scope="session")
def qapp_args(display):
    return []


@pytest.fixture(scope="session")
def frame():
    return Portrait((320, 240)).frame(0)


@pytest.fixture(scope="session")
def keyframe(frame):
    return Keyframe(1, frame, paint(frame), full_mask(frame), 1)


@pytest.fixture(scope="session")
def weights(keyframe):
    learner = Learner(LEAN, torch.device("cpu"))
    learner.put(keyframe)
    learner.train(0, steps=200)
    return learner.weights()


@pytest.fixture
def serve():
    """Starts real trainers, and kills them after the test."""
    started = []

    def start(address, *arguments):
        command = [*WETPAINT, "serve", "--bind", address, *arguments]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        assert "Listening" in started[-1].stdout.readline()
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """Headless Chromium at a phone's size, which can reach nothing but loopback."""
    from selenium import webdriver

    names = ("chromium", "chromium-browser", "google-chrome")
    program, driver = (
        next(filter(None, map(shutil.which, names)), None),
        shutil.which("chromedriver"),
    )
    if not (program and driver):
        assert not shutil.which("apt-get"), "Install Chromium, or run `python bootstrap.py test`."
        pytest.skip("Chromium and its driver are not on the path.")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = """headless disable-gpu disable-quic no-first-run disable-background-networking
        disable-component-update disable-sync no-proxy-server""".split()  # noqa: SIM905
    flags += ["no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    flags += ["host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
    for flag in [*flags, f"user-data-dir={tmp_path_factory.mktemp('chromium')}"]:
        options.add_argument(f"--{flag}")
    phone = {"deviceMetrics": {"width": 360, "height": 740, "pixelRatio": 2}}
    options.add_experimental_option("mobileEmulation", phone)
    options.ignore_local_proxy_environment_variables()
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.fixture
def webcam(frame):
    with closing(Webcam(frame)) as camera:
        yield camera


@pytest.fixture
def mediapipe(monkeypatch):
    folder = Path(sys.prefix) / "test-models"
    assert folder.is_dir(), "Run `python bootstrap.py test`, which unpacks MediaPipe's models."
    monkeypatch.setenv("WETPAINT_MODELS", str(folder))
