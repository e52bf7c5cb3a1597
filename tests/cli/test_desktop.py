import subprocess
import sys

import psutil
import pytest
from helpers import run, wait_for

import wetpaint
from wetpaint.cli.desktop import explained


def test_the_version_is_told():
    assert run("--version").stdout == f"Wetpaint {wetpaint.__version__}\n"


def test_our_own_message_is_shown_alone_and_a_crash_gets_advice():
    assert explained(1, ["INFO: noise", "It is open: close it."]) == "It is open: close it."
    crash = explained(1, ["Traceback", '  File "a.py"', "ImportError: DLL load failed."])
    assert "install Wetpaint again" in crash and "DLL load failed" in crash
    assert "status -11" in explained(-11, [])


@pytest.mark.skipif(sys.platform != "linux", reason="It finds the window through X11.")
def test_a_failure_at_start_opens_a_window(display, tmp_path):
    (tmp_path / "holiday.txt").touch()
    command = [sys.executable, "-P", "-m", "wetpaint.cli.desktop", "studio", tmp_path]
    search = ["xdotool", "search", "--onlyvisible", "--name", "Wetpaint has stopped"]
    with subprocess.Popen(command) as launcher:
        window = wait_for(lambda: subprocess.run(search, capture_output=True).stdout).split()[0]
        subprocess.run(["xdotool", "windowfocus", "--sync", window, "key", "Return"], check=True)
    assert launcher.returncode == 1


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no request to stop.")
def test_a_request_to_stop_reaches_wetpaint():
    command = [sys.executable, "-P", "-m", "wetpaint.cli.desktop", "serve"]
    with subprocess.Popen([*command, "--bind", "tcp://127.0.0.1:*"]) as launcher:
        [child] = wait_for(psutil.Process(launcher.pid).children)
        wait_for(lambda: child.memory_info().rss > 50 * 2**20)
        launcher.terminate()
    assert not child.is_running()
