"""Keeping a laptop from sleeping, or from slowing Wetpaint down, while nobody touches it."""

import ctypes
import functools
import importlib
import sys
from contextlib import AbstractContextManager
from typing import Any

POWER_THROTTLING, THROTTLING_VERSION = 4, 1
EXECUTION_SPEED, IGNORE_TIMER_RESOLUTION = 0x1, 0x4
THIS_PROCESS = ctypes.c_void_p(-1)


def awake(screen: bool) -> AbstractContextManager[object]:
    """Painting on paper, posing and waiting for a film all look idle to the system."""
    import wakepy

    return (wakepy.keep.presenting if screen else wakepy.keep.running)(on_fail="pass")


def refuse_throttling() -> None:
    """For each process. Windows rounds its short waits up to 16 ms, and once its window is covered
    moves it to the slow cores.
    """
    if sys.platform == "win32":
        ctypes.WinDLL("winmm").timeBeginPeriod(1)
        inform = ctypes.WinDLL("kernel32").SetProcessInformation
        # Windows 10 refuses the flag that it does not know, and the other one with it.
        for flags in (EXECUTION_SPEED, EXECUTION_SPEED | IGNORE_TIMER_RESOLUTION):
            state = (ctypes.c_uint32 * 3)(THROTTLING_VERSION, flags, 0)
            inform(THIS_PROCESS, POWER_THROTTLING, state, ctypes.sizeof(state))


@functools.cache
def refuse_app_nap() -> object:
    """macOS slows a covered application, unless it holds such an activity as the cache does."""
    if sys.platform != "darwin":
        return None
    foundation: Any = importlib.import_module("Foundation")
    options = foundation.NSActivityUserInitiatedAllowingIdleSystemSleep
    return foundation.NSProcessInfo.processInfo().beginActivityWithOptions_reason_(
        options | foundation.NSActivityLatencyCritical, "Painting live video"
    )
