"""How this copy of Wetpaint came here, so that a remedy can fit it."""

import os
import shlex
import sys
from pathlib import Path

RUNTIME = "wetpaint-runtime"
"""The one folder that an installer writes, and the one that it ever deletes."""
BUNDLE = "org.wetpaint.studio"


def from_installer() -> bool:
    """Such a copy has no pip and no bootstrap.py, and its command is not on the PATH."""
    return Path(sys.prefix).name == RUNTIME


def from_mac_application() -> bool:
    """macOS names the application that it started. From a terminal, that is the terminal."""
    return os.environ.get("__CFBundleIdentifier") == BUNDLE  # noqa: SIM112


def command() -> str:
    if not from_installer():
        return "wetpaint"
    if sys.platform == "win32":
        path = str(Path(sys.prefix).with_name("wetpaint.cmd"))
        return f'"{path}"' if " " in path else path
    return shlex.quote(str(Path(sys.prefix).with_name("wetpaint")))


def with_own_command(text: str) -> str:
    """A message, with each `wetpaint …` in it as the user would have to type it."""
    return text.replace("`wetpaint ", f"`{command()} ")
