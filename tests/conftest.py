import os

# Tests run two at a time, and idle threads would otherwise spin on the other's core.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", OPENCV_FOR_THREADS_NUM="1")

import shutil
import subprocess
import sys
from contextlib import ExitStack, closing

import pytest
import torch
from filelock import FileLock
from helpers import WETPAINT, free_port, full_mask
from hypothesis import settings

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.pretrained.catalogue import RESNET18, find
from wetpaint.pretrained.dinov2 import Dinov2
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import Portrait
from wetpaint.simulator.webcam import Webcam
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.presets import LEAN

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ.pop("WETPAINT_MODELS", None)
os.environ["CUPS_SERVER"] = f"127.0.0.1:{free_port()}"  # No test prints on a real printer.


def pytest_collection_modifyitems(items):
    """Files of slow tests go first, so that the workers end together."""
    slow = {}
    for item in items:
        slow.setdefault(item.path, []).append("slow" in item.keywords)
    items.sort(key=lambda item: -sum(slow[item.path]) / len(slow[item.path]))


@pytest.fixture(scope="session", autouse=True)
def private_home(tmp_path_factory):
    for name in ("XDG_STATE_HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"):
        os.environ[name] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(scope="session", autouse=True)
def remembered_looks():
    """Most tests show DINOv2 the same few pictures, and it takes half a second over each."""
    look, seen = Dinov2.__call__, {}

    def remembering(model, image):
        key = model._like.dtype, image.shape, hash(image.tobytes())
        seen[key] = seen.get(key) or look(model, image)
        return seen[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Dinov2, "__call__", remembering)
        yield


@pytest.fixture
def new_machine(tmp_path, monkeypatch):
    """Nothing from the hub, which does not answer."""
    monkeypatch.setenv("HF_HUB_CACHE", str(tmp_path / "hub"))
    monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{free_port()}")


@pytest.fixture
def without_recognition(tmp_path_factory, monkeypatch, request):
    """For commands whose test is about something else. It saves each of them several seconds."""
    folder = tmp_path_factory.mktemp("models")
    (place := folder / "timm/resnet18.a1_in1k").mkdir(parents=True)
    shutil.copy(find(RESNET18), place)
    monkeypatch.setenv("WETPAINT_MODELS", str(folder))
    request.getfixturevalue("new_machine")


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
def weights(keyframe, tmp_path_factory, worker_id):
    """The live network's, as the studio trains them. Trained once for all workers."""
    own = tmp_path_factory.getbasetemp()
    path = (own if worker_id == "master" else own.parent) / "weights"
    with FileLock(path.with_suffix(".lock")):
        if not path.exists():
            learner = Learner(LEAN.for_live(), torch.device("cpu"))
            learner.use_layers((GAUSSIANS,))
            learner.put(keyframe)
            learner.train(0, steps=300)
            path.write_bytes(learner.weights())
    return path.read_bytes()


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
def start(monkeypatch):
    """Starts one of the real servers, and points this process at it."""
    with ExitStack() as stack:

        def start(kind, *arguments, **options):
            if not kind.found():
                pytest.skip(f"{kind.program} is not installed: see CONTRIBUTING.md.")
            server = stack.enter_context(kind(*arguments, **options))
            for name, value in server.env.items():
                monkeypatch.setenv(name, value)
            return server

        yield start


@pytest.fixture
def phones_on_loopback(monkeypatch):
    """The tests' phones are this computer, so visitors get codes for it."""
    monkeypatch.setattr("wetpaint.client.gallery.visits.reaches_phones", bool)
