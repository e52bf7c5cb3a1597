"""Putting Wetpaint in the system's menu."""

import io
import os
import plistlib
import re
import shlex
import subprocess
import sys
from pathlib import Path
from platform import machine

import platformdirs

from .. import __version__
from ..media.errors import WetpaintError
from ..media.files import write_atomically
from ..media.installation import BUNDLE
from ..media.processes import python_module
from .icon import icon

MAKE_LINK = """
$ErrorActionPreference = 'Stop'
$link = (New-Object -ComObject WScript.Shell).CreateShortcut($env:WETPAINT_LINK)
$link.TargetPath = $env:WETPAINT_PROGRAM; $link.Arguments = $env:WETPAINT_ARGUMENTS
$link.IconLocation = $env:WETPAINT_ICON; $link.Save()
"""
"""Paths come through the environment, so that none is ever read as PowerShell."""


def write_icon(path: Path) -> Path:
    icon(512 if path.suffix == ".icns" else 256).save(data := io.BytesIO(), path.suffix[1:])
    write_atomically(path, data.getvalue())
    return path


def _desktop_text(text: str) -> str:
    return text.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r")


def _on_linux(arguments: list[str]) -> Path:
    home = platformdirs.user_data_path()
    words = (re.sub(r'(["`$\\])', r"\\\1", w).replace("%", "%%") for w in arguments)
    entry = {
        "Type": "Application",
        "Name": "Wetpaint",
        "Comment": "Paint on paper and watch live video turn into your painting",
        "Exec": " ".join(f'"{word}"' for word in words),
        "Icon": str(write_icon(home / "wetpaint" / "wetpaint.png")),
        "Categories": "Graphics;",
        "StartupWMClass": "wetpaint",
    }
    lines = ["[Desktop Entry]", *(f"{key}={_desktop_text(v)}" for key, v in entry.items()), ""]
    write_atomically(path := home / "applications/wetpaint.desktop", os.fsencode("\n".join(lines)))
    return path


def write_application(path: Path, command: str) -> Path:
    """A Mac's, which runs a line of shell."""
    contents = path / "Contents"
    description = {
        "CFBundleName": "Wetpaint",
        "CFBundleIdentifier": BUNDLE,
        "CFBundleShortVersionString": __version__,
        "CFBundlePackageType": "APPL",
        "CFBundleExecutable": "wetpaint",
        "CFBundleIconFile": write_icon(contents / "Resources/wetpaint.icns").name,
        # A script has no architecture, and macOS would take it for Intel's and ask for Rosetta.
        "LSArchitecturePriority": [machine()],
        "NSHighResolutionCapable": True,
        # Without these, macOS ends the program when it opens a camera.
        "NSCameraUsageDescription": "Wetpaint paints what the camera sees.",
        "NSMicrophoneUsageDescription": "Wetpaint records sound with a take.",
        "NSLocalNetworkUsageDescription": "Wetpaint shows a page to your phone.",
    }
    write_atomically(contents / "Info.plist", plistlib.dumps(description))
    script = f"#!/bin/sh\nexec {command}\n"
    write_atomically(program := contents / "MacOS/wetpaint", os.fsencode(script))
    program.chmod(0o755)
    return path


def _on_macos(arguments: list[str]) -> Path:
    return write_application(Path.home() / "Applications/Wetpaint.app", shlex.join(arguments))


def _on_windows(arguments: list[str]) -> Path:
    link = Path(os.environ["APPDATA"]) / "Microsoft/Windows/Start Menu/Programs/Wetpaint.lnk"
    link.parent.mkdir(parents=True, exist_ok=True)
    values = {
        "WETPAINT_LINK": str(link),
        "WETPAINT_PROGRAM": str(Path(arguments[0]).with_name("pythonw.exe")),
        "WETPAINT_ARGUMENTS": subprocess.list2cmdline(arguments[1:]),
        "WETPAINT_ICON": str(write_icon(platformdirs.user_data_path("wetpaint") / "wetpaint.ico")),
    }
    command = ["powershell", "-NoProfile", "-NonInteractive", "-Command", MAKE_LINK]
    subprocess.run(command, env=os.environ | values, check=True, capture_output=True)
    return link


def make_launcher(project: Path | None, platform: str = sys.platform) -> Path:
    make = {"win32": _on_windows, "darwin": _on_macos}.get(platform, _on_linux)
    try:
        return make(
            [
                *python_module("wetpaint.cli.desktop"),
                "studio",
                *([str(project.resolve())] if project else []),
            ]
        )
    except (OSError, subprocess.CalledProcessError) as error:
        raise WetpaintError(
            f"The launcher could not be made ({error}): start Wetpaint with `wetpaint studio`."
        ) from error
