"""The Qt view of the studio."""

import sys

from ...media.windows_refusals import load_cpp_runtime

if sys.platform == "win32":
    # Once Qt has loaded its own C++ runtime, PyTorch's DLLs fail to start (PyTorch's issue 166628).
    # Windows loads a DLL's name only once, so the ones that PyTorch would load come first.
    load_cpp_runtime()
