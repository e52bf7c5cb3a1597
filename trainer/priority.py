"""Leaving the processor to a live picture on the same machine."""

import os
import sys
import threading

import psutil
import torch

CORES_FOR_CLIENT = 2


def yield_processor() -> None:
    """Call this on the training thread. It lasts as long as the process."""
    torch.set_num_threads(max(1, torch.get_num_threads() - CORES_FOR_CLIENT))
    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        # Linux keeps a priority for each thread, so there the socket thread stays prompt.
        who = threading.get_native_id() if sys.platform == "linux" else 0
        os.setpriority(os.PRIO_PROCESS, who, max(12, os.getpriority(os.PRIO_PROCESS, who)))
