"""Windows, macOS and accelerators, through stand-ins that behave as their sources say."""

import asyncio
import importlib.util
import io
import os
import shutil
import subprocess
import sys
import tempfile
import threading
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import torch
from helpers import distance, run
from PIL import Image, ImageCms

from wetpaint.client import checks
from wetpaint.client.bug_report import write_bug_report
from wetpaint.client.checks import card_remedy
from wetpaint.client.threads import take_short_turns
from wetpaint.client.ui.gallery.full_screen import as_pressed
from wetpaint.media.devices import quartz, screen
from wetpaint.media.errors import WetpaintError
from wetpaint.media.files import check_output
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.unet import architectures, devices, trial

ROOT = Path(__file__).parent.parent


@pytest.fixture
def bootstrap(tmp_path):
    spec = importlib.util.spec_from_file_location("bootstrap", ROOT / "bootstrap.py")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    module.VENV, module.UNFINISHED = tmp_path / "v", tmp_path / "v/unfinished"
    module.PYTHON = Path(sys.executable)
    return module


@pytest.mark.parametrize(
    ("system", "refused", "torch_", "pinned"),
    [
        (("darwin", "arm64", 15, (3, 12)), False, True, True),
        (("darwin", "arm64", 14, (3, 12)), False, True, False),
        (("darwin", "arm64", 13, (3, 12)), False, False, False),
        (("darwin", "x86_64", 15, (3, 12)), False, False, False),
        (("darwin", "x86_64", 13, (3, 12)), True, False, False),
        (("win32", "amd64", 0, (3, 15)), False, False, False),
    ],
)
def test_what_each_system_gets(bootstrap, system, refused, torch_, pinned):
    system = bootstrap.System(*system)
    found = (
        bool(bootstrap.refusal(system)),
        not bootstrap.why_no_torch(system),
        bootstrap.pins_fit(system),
    )
    assert found == (refused, torch_, pinned)


@pytest.mark.skipif(not shutil.which("sh"), reason="The stand-in is a shell script.")
@pytest.mark.parametrize(
    ("name", "card", "build"),
    [
        ("win32", "8.6, 581.29", "cu130"),
        ("win32", "6.1, 581.29", "cu126"),
        ("win32", "8.6, 552.44", "cu126"),
        ("win32", "12.0, 572.16", "cu130"),
        ("win32", "3.5, 474.30", ""),
        ("win32", "Field compute_cap is not valid", ""),
        ("linux", "", "cpu"),
        ("linux", "6.1, 580.65.06", "cu126"),
        ("linux", "8.9, 580.65.06", ""),
    ],
)
def test_torch_is_chosen_by_the_card(bootstrap, monkeypatch, tmp_path, name, card, build):
    (tool := tmp_path / "nvidia-smi").write_text(f"#!/bin/sh\necho {card}")
    tool.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert bootstrap.torch_index("auto", bootstrap.System(name), False).rpartition("/")[2] == build


def test_the_owner_of_an_older_card_is_not_sent_for_a_driver(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "prefix", str(tmp_path / ".venv"))  # Trials run in an installed copy.
    assert "--torch cuda" in card_remedy("6.1", "13.0") and "driver" in card_remedy("8.6", "13.0")
    assert not card_remedy("3.5", None)


def test_a_failed_install_names_its_cause_and_the_next_starts_afresh(bootstrap, monkeypatch):
    made, logs, asked = [], ["ERROR: No matching distribution found for numba>=0.61"], []

    def pip(command, cwd):
        if "pip" not in command:
            return 0
        asked.extend(command)
        Path(command[command.index("--log") + 1]).write_text(log := logs.pop() if logs else "")
        return bool(log)

    monkeypatch.setattr(
        bootstrap.venv,
        "create",
        lambda path, **how: made.append(how["clear"]) or path.mkdir(exist_ok=True),
    )
    monkeypatch.setattr(bootstrap.subprocess, "call", pip)
    with pytest.raises(SystemExit, match="no package of numba"):
        bootstrap.install_python_packages("all", "none")
    for _ in range(2):
        bootstrap.install_python_packages("all")
    assert made == [True, True] and not [word for word in asked if word.startswith("torch")]


@pytest.mark.parametrize(("system", "whole_milliseconds"), [("win32", 1), ("linux", 0)])
def test_on_windows_the_wait_for_pythons_lock_is_not_rounded_to_nothing(system, whole_milliseconds):
    before = sys.getswitchinterval()
    try:
        sys.setswitchinterval(0.005)
        take_short_turns(system)
        assert round(1e6 * sys.getswitchinterval()) // 1000 == whole_milliseconds
    finally:
        sys.setswitchinterval(before)


def test_a_deep_folder_on_windows_is_noticed(bootstrap, monkeypatch):
    registry = SimpleNamespace(
        HKEY_LOCAL_MACHINE=0, OpenKey=lambda *_: io.BytesIO(), QueryValueEx=lambda *_: (0, 4)
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    bootstrap.sys = SimpleNamespace(platform="win32")
    for name, long in (("C:/Wetpaint/.venv", False), ("C:/" + 30 * "deep/", True)):
        bootstrap.VENV = Path(name)
        assert bootstrap.path_too_long() == long


@pytest.mark.slow
def test_films_and_brushwork_need_no_torch(tmp_path, keyframe):
    write_image(tmp_path / "0.png", keyframe.frame)
    write_image(tmp_path / "key.png", keyframe.painting)
    script = """
import sys; sys.modules["torch"] = None
import wetpaint
with wetpaint.Studio("project") as studio:
    studio.choose_source("0.png"); studio.load_painting(studio.freeze(), "key.png")
    assert next(p for p in studio.live() if p.revision) and not studio.problems
try: wetpaint.stylize("0.png", {0: "key.png"})
except wetpaint.WetpaintError as error: print(error)
import wetpaint.__main__
"""
    words = "stylize 0.png --keys key.png --engine patch -o out.png".split()  # noqa: SIM905
    said = subprocess.check_output([sys.executable, "-c", script, *words], cwd=tmp_path, text=True)
    assert (
        "needs PyTorch" in said
        and distance(read_image(tmp_path / "out.png"), keyframe.painting) < 2
    )


def test_an_accelerator_that_fails_or_differs_gives_way_to_the_cpu(monkeypatch):
    assert "does not work" in trial.trouble_with(torch.device("meta"))
    honest, card = trial.first_step, torch.device("cuda")
    monkeypatch.setattr(devices, "wanted_device", lambda name: card)
    for error, chosen in ((1.5, "cpu"), (float("nan"), "cpu"), (1.01, "cuda")):

        def step(network, device, error=error):
            return [
                t * (error if device == card else 1) for t in honest(network, torch.device("cpu"))
            ]

        monkeypatch.setattr(trial, "first_step", step)
        trial.trouble_with.cache_clear()
        assert devices.choose_device().type == chosen
    trial.trouble_with.cache_clear()


def test_metal_gets_one_thread_at_a_time_and_plain_layouts():
    metal, entered = torch.device("mps"), threading.Event()

    def enter():
        with devices.alone_on(metal):
            entered.set()

    with devices.alone_on(metal):
        threading.Thread(target=enter).start()
        assert not entered.wait(0.1)
    assert entered.wait(30) and architectures.layout_on(metal) == torch.contiguous_format


@pytest.mark.skipif(torch.cuda.is_available(), reason="The card is in use.")
def test_the_doctor_notices_an_unused_card(monkeypatch):
    monkeypatch.setattr(subprocess, "check_output", lambda *_, **__: "GeForce RTX 4060\n")
    with pytest.raises(WetpaintError, match="RTX 4060 is not used"):
        checks.check_compute()


@pytest.mark.slow
def test_windows_loads_its_own_cpp_runtime_before_qt_and_the_demo_takes_a_device():
    script = """
import sys, ctypes, wetpaint.client
ctypes.CDLL, sys.platform = lambda name: print(name, "PyQt6" in sys.modules), "win32"
import wetpaint.client.ui
print("torch" in sys.modules)
"""
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert lines[-2:] == ["msvcp140.dll False", "False"]
    assert 'no device "abacus"' in run("demo", "--device", "abacus").stderr


def test_an_unwritable_folder_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def refuse(*_, **__):
        tries.append(1)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(WetpaintError, match="Access is denied"):
        check_output(tmp_path / "a.png")
    assert tries == [1]


def test_the_doorkeeper_needs_no_loop_that_can_poll(monkeypatch):
    import zmq

    from wetpaint.protocol import transport

    monkeypatch.setattr(asyncio.SelectorEventLoop, "add_reader", None)
    monkeypatch.setattr(transport, "allowed_keys", lambda: {(public := keys[0].decode()): public})
    keys, context = zmq.curve_keypair(), zmq.Context()
    with context.socket(zmq.ROUTER) as trainer, context.socket(zmq.DEALER) as booth:
        transport._demand_keys(trainer)
        port = trainer.bind_to_random_port("tcp://127.0.0.1")
        booth.curve_publickey, booth.curve_secretkey = keys
        booth.curve_serverkey = transport.trainer_keys().public.encode()
        booth.connect(f"tcp://127.0.0.1:{port}")
        booth.send(b"hello")
        assert trainer.poll(30_000)


@pytest.fixture
def desktop(monkeypatch):
    class Grabber(io.BytesIO):
        monitors, shown = [{}], np.zeros((4, 4, 4), np.uint8)

        def grab(self, region):
            return self.shown

    monkeypatch.setattr(screen.mss, "MSS", Grabber)
    return Grabber


def test_a_macs_screen_needs_permission_and_comes_in_its_own_colours(desktop, monkeypatch, frame):
    plain = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    # With two primaries swapped, this display is as far from sRGB as any.
    odd = plain.replace(b"rXYZ", b"----").replace(b"gXYZ", b"rXYZ").replace(b"----", b"gXYZ")
    on_display = ImageCms.profileToProfile(
        Image.fromarray(frame), io.BytesIO(plain), io.BytesIO(odd)
    )
    desktop.shown = np.array(on_display.convert("RGBA"))[..., [2, 1, 0, 3]].copy()
    allowed = []
    monkeypatch.setattr(screen, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(quartz, "_function", lambda *_: lambda: bool(allowed))
    monkeypatch.setattr(quartz, "display_profile", lambda: odd)
    with pytest.raises(WetpaintError, match="Screen Recording"):
        screen.Screen().read()
    allowed.append(True)
    assert distance(on_display, frame) > 8 and distance(screen.Screen().read(), frame) < 1
    assert as_pressed("Ctrl+Shift+Q", "darwin") == "Meta+Shift+Q"


def test_windows_grabs_without_the_flag_that_flickers(desktop, monkeypatch):
    monkeypatch.setitem(
        sys.modules, "mss.windows.gdi", gdi := SimpleNamespace(CAPTUREBLT=0x40000000)
    )
    monkeypatch.setattr(screen, "sys", SimpleNamespace(platform="win32"))
    screen.Screen().read()
    assert gdi.CAPTUREBLT == 0


def test_a_bug_report_has_no_pictures_and_no_secrets(tmp_path, monkeypatch, frame):
    monkeypatch.setattr("platformdirs.user_log_path", lambda _: tmp_path)
    write_image(tmp_path / "last.png", frame)
    (tmp_path / "wetpaint.log").write_text(
        f"rtsp://me:hunter2@cam/a?key=hunter2 http://h/{22 * 'Z'}/ failed"
    )
    write_bug_report(tmp_path / "a.zip", ["ok cameras"])
    with zipfile.ZipFile(tmp_path / "a.zip") as archive:
        assert archive.namelist() == ["versions.txt", "devices.txt", "logs/wetpaint.log"]
        log = archive.read("logs/wetpaint.log").decode()
        assert "failed" in log and "hunter2" not in log and "ZZZ" not in log
        assert b"numpy==" in archive.read("versions.txt")
