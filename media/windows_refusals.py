"""Why Windows will not load a library. Its own message is translated, and names no cause."""

import ctypes
import sys
from contextlib import suppress

CPP_RUNTIME = "vcruntime140.dll", "vcruntime140_1.dll", "msvcp140.dll"
POLICY_KEY = r"SYSTEM\CurrentControlSet\Control\CI\Policy"
ENFORCED = 1
NOT_LOADED = 126, 4551
"""Windows's errors for a library that needs a missing one, and for one that a policy blocks."""
NO_RUNTIME = (
    "Microsoft's Visual C++ runtime is missing: install it from "
    "https://aka.ms/vs/17/release/vc_redist.x64.exe, and start Wetpaint again."
)
BLOCKED = (
    "Smart App Control refuses Wetpaint's libraries, which are not signed, and has no Run anyway: "
    "turn it off in Windows Security, under App & browser control, or use another computer."
)


def load_cpp_runtime() -> bool:
    """Whether all of it is there."""
    try:
        for name in CPP_RUNTIME:
            ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _only_signed_programs_run() -> bool:
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, POLICY_KEY) as key:
            return winreg.QueryValueEx(key, "VerifiedAndReputablePolicyState")[0] == ENFORCED
    return False


def why_refused() -> str:
    """For when a library has failed to load. Empty if Windows is not to blame."""
    if sys.platform == "win32" and not load_cpp_runtime():
        return NO_RUNTIME
    return BLOCKED * _only_signed_programs_run()
