"""Whether PyTorch could have more to offer than the CPU, without loading it."""

import importlib.util
import os
import runpy
import sys
from pathlib import Path

DEVICE_VARIABLE = "WETPAINT_DEVICE"


def may_be_accelerated() -> bool:
    """False for a build that knows no GPU. Loading one takes seconds, and 300 MB.

    A Mac's one GPU is the trainer's: the live network would queue behind each of its steps.
    """
    if (wanted := os.environ.get(DEVICE_VARIABLE, "auto")) != "auto":
        return wanted not in ("cpu", "mps")
    spec = importlib.util.find_spec("torch")
    if sys.platform == "darwin" or not (spec and spec.origin):
        return False
    build = runpy.run_path(str(Path(spec.origin).with_name("version.py")))
    return bool(build.get("cuda") or build.get("hip"))
