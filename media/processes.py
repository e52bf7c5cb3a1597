"""Starting other processes, from a checkout or from an installed copy."""

import subprocess
import sys

UNSEEN: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
"""Creation flags. On Windows a child of a program with no console would open one."""


def python_module(name: str = "wetpaint") -> list[str]:
    """-P keeps files in the user's working folder from shadowing modules."""
    return [sys.executable, "-P", "-m", name]
