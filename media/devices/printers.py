"""What the system says is wrong with a printer."""

import os
import re
import subprocess
import sys

from ..processes import UNSEEN

ABSENT, JAMMED, NO_PAPER, NO_INK = "absent", "jammed", "out of paper", "out of ink"
OPEN, FULL, STOPPED = "open", "full", "stopped"
OFF, REJECTING, STUCK = "off or out of reach", "rejecting jobs", "not printing its job"
CONNECTING = "connecting"
"""No trouble, unless it lasts."""
CUPS_REASONS = {
    "media-jam": JAMMED, "media-empty": NO_PAPER, "media-needed": NO_PAPER,
    "input-tray-missing": NO_PAPER, "toner-empty": NO_INK, "marker-supply-empty": NO_INK,
    "door-open": OPEN, "cover-open": OPEN, "output-area-full": FULL, "offline": ABSENT,
    "timed-out": ABSENT, "shutdown": ABSENT, "paused": STOPPED,
    "connecting-to-device": CONNECTING,
}  # fmt: skip
"""The keywords of RFC 8011's printer-state-reasons, and CUPS's own offline."""
WINDOWS_STATES = {4: NO_PAPER, 6: NO_INK, 7: OPEN, 8: JAMMED, 9: ABSENT, 10: STOPPED, 11: FULL}
"""Win32_Printer's DetectedErrorState."""
ANSWER_S = 8
ASK_WINDOWS = """
Get-CimInstance Win32_Printer |
Where-Object { $_.Name -eq $env:WETPAINT_PRINTER -or ($_.Default -and !$env:WETPAINT_PRINTER) } |
ForEach-Object { "$($_.DetectedErrorState) $($_.WorkOffline)" }
"""


def _ask(command: list[str], name: str) -> str | None:
    try:
        env = os.environ | {"WETPAINT_PRINTER": name}
        answer = subprocess.run(
            command, env=env, capture_output=True, timeout=ANSWER_S, creationflags=UNSEEN
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return None
    return answer.decode(errors="replace")


def _by_cups(name: str) -> str | None:
    # Unlike lpstat's, these words are never translated.
    if (answer := _ask(["lpoptions", *(["-p", name] if name else [])], name)) is None:
        return None
    if not (found := re.search(r"(?:^| )printer-state-reasons=(\S*)", answer)):
        return ABSENT
    # Being out of paper arrives as a mere warning.
    reasons = {
        re.sub("-(error|report|warning)$", "", word) for word in found[1].strip("'").split(",")
    }
    stopped = STOPPED if re.search(r"(?:^| )printer-state=5", answer) else ""
    if "printer-is-accepting-jobs=false" in answer:
        return REJECTING
    return next((trouble for word, trouble in CUPS_REASONS.items() if word in reasons), stopped)


def _by_windows(name: str) -> str | None:
    command = ["powershell", "-NoProfile", "-NonInteractive", "-Command", ASK_WINDOWS]
    if (answer := _ask(command, name)) is None:
        return None
    if not answer.strip() or "True" in answer:
        return ABSENT
    state = answer.split()[0]
    return WINDOWS_STATES.get(int(state), "") if state.isdecimal() else ""


def printer_trouble(name: str, platform: str = sys.platform) -> str | None:
    """A word or three about the named or default printer. Empty if it is well, None if unknown."""
    return _by_windows(name) if platform == "win32" else _by_cups(name)
