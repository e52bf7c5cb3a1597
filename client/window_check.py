"""Finding out whether a window can open, without letting Qt abort the program."""

import importlib.util
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ..media.installation import from_installer
from ..media.processes import python_module

PROBE = "from PyQt6.QtWidgets import QApplication; QApplication([])"


def missing_libraries() -> list[str]:
    """Those of Linux's own that the window needs."""
    found = importlib.util.find_spec("PyQt6")
    home = Path(found.origin or "").parent / "Qt6" if found else Path()
    files = [home / "plugins/platforms/libqxcb.so", home / "lib/libQt6PrintSupport.so.6"]
    with suppress(OSError):
        listing = subprocess.run(["ldd", *files], capture_output=True, text=True).stdout
        return sorted(set(re.findall(r"(\S+) => not found", listing)))
    return []


def display_problem() -> str:
    """Why no window can open, in a sentence. Empty if one can."""
    if sys.platform != "linux":
        return ""
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "There is no display for the window: run this from a desktop."
    if subprocess.run([*python_module()[:2], "-c", PROBE], capture_output=True).returncode:
        if missing := missing_libraries():
            return (
                f"The window cannot open: install this system's packages of {', '.join(missing)}."
            )
        if from_installer():
            return "The window cannot open: check the display, or install Wetpaint again."
        return (
            "The window cannot open: check the display, and run `python bootstrap.py` "
            "to install Qt's system libraries."
        )
    return ""
