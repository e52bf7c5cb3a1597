"""A laptop's habits: sleeping, throttling, syncing and refusing. Other systems are stand-ins."""

import contextlib
import ctypes
import io
import os
import sys
from types import SimpleNamespace

import cv2
import pytest
import torch
import wakepy

from wetpaint import Studio
from wetpaint.cli import main
from wetpaint.cli.reporting import progress_bar
from wetpaint.client import checks
from wetpaint.client.painting.programs import paint_program
from wetpaint.client.store import places
from wetpaint.installers.inspection import check_cpp_runtime
from wetpaint.media import power, shared_memory, windows_refusals
from wetpaint.media.errors import WetpaintError
from wetpaint.media.helpers import Helper
from wetpaint.protocol.messages import Heartbeat
from wetpaint.trainer import session
from wetpaint.trainer.learner import Learner
from wetpaint.unet import accelerators, architectures, trial

WINDOWS, MAC = SimpleNamespace(platform="win32"), SimpleNamespace(platform="darwin")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("USERPROFILE", str(tmp_path))
    monkeypatch.setattr("platformdirs.user_documents_path", lambda: tmp_path / "OneDrive/Documents")
    return tmp_path


def test_a_new_project_is_not_uploaded_and_an_old_one_still_opens_with_a_warning(home):
    assert not places.synced_to(places.default_project())
    with Studio(old := home / "OneDrive/Documents/Wetpaint") as studio:
        assert [notice for notice in studio.project.notices if "OneDrive uploads" in notice]
    assert places.default_project() == old


def test_a_macs_documents_count_as_synced_only_if_icloud_has_them(home, monkeypatch):
    monkeypatch.setattr(places, "sys", MAC)
    assert not places.synced_to(home / "Documents/a")
    (home / places.ICLOUD_DRIVE / "Documents").mkdir(parents=True)
    assert places.synced_to(home / "Documents/a") == "iCloud"


@pytest.mark.parametrize(
    "file",
    [
        "programs/Krita (x64)/bin/krita.exe",
        "local/Programs/GIMP 3/bin/gimp-3.0.exe",
        "Applications/krita.app/Contents/MacOS/krita",
        ".local/share/flatpak/exports/bin/org.gimp.GIMP",
    ],
)
def test_a_paint_program_is_found_where_its_installer_puts_it(home, monkeypatch, file):
    for name, folder in {
        "PATH": "none",
        "ProgramFiles": "programs",
        "LOCALAPPDATA": "local",
    }.items():
        monkeypatch.setenv(name, str(home / folder))
    (program := home / file).parent.mkdir(parents=True)
    program.touch(0o755)
    assert paint_program() == str(program)


@pytest.fixture
def kept_awake(monkeypatch):
    held = []

    @contextlib.contextmanager
    def keep(name):
        held.append(name)
        yield
        held.remove(name)

    for name in ("running", "presenting"):
        monkeypatch.setattr(wakepy.keep, name, lambda on_fail, name=name: keep(name))
    return held


def test_a_long_command_keeps_the_laptop_running(kept_awake):
    with progress_bar("Painting"):
        assert kept_awake == ["running"]
    assert not kept_awake


def test_any_window_keeps_the_screen_on(kept_awake, monkeypatch):
    from wetpaint.client.ui import application

    monkeypatch.setattr(application.signal, "signal", lambda *_: None)
    monkeypatch.setattr(application, "application", lambda: SimpleNamespace(exec=kept_awake.copy))
    assert application.run_application() == ["presenting"] and not kept_awake


def test_windows_is_asked_for_fine_timers_and_full_speed(monkeypatch):
    asked = []
    library = SimpleNamespace(
        timeBeginPeriod=asked.append,
        SetProcessInformation=lambda _, kind, state, size: asked.append((kind, *state, size)),
    )
    monkeypatch.setattr(power, "sys", WINDOWS)
    monkeypatch.setattr(ctypes, "WinDLL", lambda _: library, raising=False)
    power.refuse_throttling()
    assert asked == [1, (4, 1, 1, 0, 12), (4, 1, 5, 0, 12)]


@pytest.mark.parametrize(("runtime", "words"), [(False, "Visual C"), (True, "Smart App Control")])
def test_a_library_that_windows_refuses_gets_its_true_cause(monkeypatch, runtime, words):
    def refuse(*_, **__):
        raise ImportError("DLL load failed while importing _pywrap: Das Modul fehlt.")

    registry = SimpleNamespace(
        HKEY_LOCAL_MACHINE=0, OpenKey=lambda *_: io.BytesIO(), QueryValueEx=lambda *_: (1, 4)
    )
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setitem(sys.modules, "ai_edge_litert.interpreter", None)
    monkeypatch.setattr(windows_refusals, "sys", WINDOWS)
    monkeypatch.setattr(windows_refusals, "load_cpp_runtime", lambda: runtime)
    with pytest.raises(WetpaintError, match=words):
        checks.check_compute()
    monkeypatch.setattr(main, "app", refuse)
    monkeypatch.setattr(main, "keep_freed_memory", lambda: None)
    with pytest.raises(SystemExit, match=words):
        main.main()


def test_an_installer_without_the_cpp_runtime_is_not_built(tmp_path):
    (tmp_path / "VCRUNTIME140.dll").touch()
    (tmp_path / "vcruntime140_1.dll").touch()
    with pytest.raises(WetpaintError, match=r"without msvcp140\.dll:"):
        check_cpp_runtime(tmp_path)


def test_a_helpers_opencv_has_one_thread_whatever_the_environment_says(monkeypatch):
    monkeypatch.setenv("OPENCV_FOR_THREADS_NUM", "8")
    helper = Helper("counter")
    assert helper.submit(cv2.getNumThreads).result() == 1
    helper.retire().result()


@pytest.mark.skipif(sys.platform != "linux", reason="It looks into /proc.")
def test_a_macs_shared_frames_are_in_memory_and_have_no_name(monkeypatch):
    monkeypatch.setattr(shared_memory, "sys", MAC)
    memory = shared_memory.SharedMemory()
    shared_memory.SharedMemory(memory.handle).bytes[-1] = 7
    target = os.readlink(f"/proc/self/fd/{memory.handle}")
    memory.close_descriptors()
    assert memory.bytes[-1] == 7 and target.startswith("/dev/shm/") and "(deleted)" in target


def test_a_macs_gpu_is_left_to_the_trainer(monkeypatch):
    monkeypatch.setattr(accelerators, "sys", MAC)
    for wanted in ("auto", "mps"):
        monkeypatch.setenv(accelerators.DEVICE_VARIABLE, wanted)
        assert not accelerators.may_be_accelerated()


@pytest.mark.parametrize(("same_machine", "goes_on"), [(True, False), (False, True)])
def test_a_trainer_on_a_gpu_keeps_to_its_share(monkeypatch, keyframe, same_machine, goes_on):
    cpu, ticks = torch.device("cpu"), iter(range(1000))
    monkeypatch.setattr(session, "Learner", lambda preset, _, *rest: Learner(preset, cpu, *rest))
    monkeypatch.setattr(session, "time", SimpleNamespace(perf_counter=lambda: next(ticks) / 100))
    ours = session.Session(torch.device("mps"), "lean", None)
    ours.take_keyframe(keyframe)
    held = {keyframe.number: keyframe.revision}
    ours.answer(Heartbeat(1, 0, held, same_machine=same_machine, share=0.05, live=True))
    assert ours.work() and ours.work() == goes_on


def test_a_card_that_fails_only_the_live_network_is_not_used(monkeypatch):
    honest, cpu = trial.first_step, torch.device("cpu")

    def step(network, device):
        output, slopes = honest(network, cpu)
        wrong = device != cpu and isinstance(network, architectures.LiveNet)
        return [output, slopes.roll(int(wrong))]

    monkeypatch.setattr(trial, "first_step", step)
    assert "differ" in trial.trouble_with(torch.device("cuda:7"))
