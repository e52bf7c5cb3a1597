"""Finding out whether a window can open, without letting Qt abort the program."""

import os
import subprocess
import sys

PROBE = "from PyQt6.QtWidgets import QApplication; QApplication([])"


def display_problem() -> str:
    """Why no window can open, in a sentence. Empty if one can."""
    if sys.platform != "linux":
        return ""
    if not any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")):
        return "There is no display for the window: run this from a desktop."
    if subprocess.run([sys.executable, "-P", "-c", PROBE], capture_output=True).returncode:
        return (
            "The window cannot open: check the display, and run `python bootstrap.py` "
            "to install Qt's system libraries."
        )
    return ""
