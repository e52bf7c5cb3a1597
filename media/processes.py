"""Starting other processes, from a checkout or from an installed copy."""

import subprocess
import sys

UNSEEN: int = getattr(subprocess, "CREATE_NO_WINDOW", 0)
"""Creation flags. On Windows a child of a program with no console would open one."""


def python_module(name: str = "wetpaint") -> list[str]:
    """Files in the user's working folder never shadow modules, and an installed copy sees none of
    the user's own Python.
    """
    return [sys.executable, "-I" if sys.flags.isolated else "-P", "-m", name]
