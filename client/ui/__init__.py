"""The Qt view of the studio."""

import importlib
import sys
from contextlib import suppress

if sys.platform == "win32":
    # Once Qt has loaded its own C++ runtime, PyTorch's DLLs fail to start (PyTorch's issue 166628).
    with suppress(ImportError, OSError):
        importlib.import_module("torch")
