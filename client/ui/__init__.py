"""The Qt view of the studio."""

import ctypes
import sys
from contextlib import suppress

if sys.platform == "win32":
    # Once Qt has loaded its own C++ runtime, PyTorch's DLLs fail to start (PyTorch's issue 166628).
    # Windows loads a DLL's name only once, so the ones that PyTorch would load come first.
    for _name in ("vcruntime140.dll", "vcruntime140_1.dll", "msvcp140.dll"):
        with suppress(OSError):
            ctypes.CDLL(_name)
