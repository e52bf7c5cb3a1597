import configparser
import plistlib
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import run
from PIL import Image

from wetpaint.client.launcher import make_launcher

AWKWARD = "my 'best' 100% $HOME"


@pytest.mark.skipif(sys.platform != "linux", reason="It would write into the real menu.")
def test_the_menu_entry_names_the_project_as_text(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert run("shortcut", tmp_path / AWKWARD).returncode == 0
    (entry := configparser.RawConfigParser()).read(tmp_path / "applications/wetpaint.desktop")
    assert entry["Desktop Entry"]["Exec"].endswith("/my 'best' 100%% \\\\$HOME\"")
    assert Image.open(entry["Desktop Entry"]["Icon"]).size == (256, 256)


def test_the_mac_application_may_use_the_camera(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    contents = make_launcher(tmp_path / AWKWARD, "darwin") / "Contents"
    assert plistlib.loads((contents / "Info.plist").read_bytes())["NSCameraUsageDescription"]
    assert shlex.split((contents / "MacOS/wetpaint").read_text())[-1] == str(tmp_path / AWKWARD)


def test_powershell_gets_paths_only_through_its_environment(tmp_path, monkeypatch):
    calls = []
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(subprocess, "run", lambda command, env, **_: calls.append((command, env)))
    assert make_launcher(tmp_path / AWKWARD, "win32").name == "Wetpaint.lnk"
    [(command, env)] = calls
    assert AWKWARD in env["WETPAINT_ARGUMENTS"] and AWKWARD not in " ".join(command)
