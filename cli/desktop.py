"""Starting from a menu, where nobody would see a message. If Wetpaint fails, a window says why.

It needs only Python's own library, so that it works when nothing else does.
"""

import ctypes
import locale
import os
import signal
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path

from ..media.installation import command
from ..media.processes import UNSEEN, python_module

TITLE, LINES_SHOWN = "Wetpaint has stopped", 4
ADVICE = (
    "Start it again. If that fails too, install Wetpaint again, which keeps your work. "
    f"For a bug report, run: {command()} doctor --bundle report.zip"
)
IN_QT = """
import sys
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QApplication, QMessageBox
application, box = QApplication([]), QMessageBox(QMessageBox.Icon.Warning, *sys.argv[1:])
box.setTextFormat(Qt.TextFormat.PlainText)
box.exec()
"""
WARNING_IN_FRONT = 0x30 | 0x10000
"""MB_ICONWARNING and MB_SETFOREGROUND."""


def explained(status: int, lines: list[str]) -> str:
    """One of our own messages has its remedy in it."""
    last = lines[-1] if lines else ""
    if status == 1 and last.endswith(".") and not any(line.startswith(" ") for line in lines[-3:]):
        return last
    return "\n".join([ADVICE, "", *lines[-LINES_SHOWN:], f"(status {status})"])


def show(text: str) -> None:
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, TITLE, WARNING_IN_FRONT)
        return
    alert = "on run words", "display alert (item 1 of words) message (item 2 of words)", "end run"
    for words in (
        [*python_module()[:2], "-c", IN_QT, TITLE, text],
        ["osascript", *(word for line in alert for word in ("-e", line)), TITLE, text],
        ["zenity", "--warning", "--no-markup", f"--title={TITLE}", f"--text={text}"],
        ["kdialog", "--title", TITLE, "--sorry", text],
        ["xmessage", "-center", f"{TITLE}\n{text}"],
        ["notify-send", "--", TITLE, text],
    ):
        with suppress(OSError):
            if not subprocess.call(words, stderr=subprocess.DEVNULL):
                return
    print(text, file=sys.stderr)


def main(arguments: list[str]) -> int:
    python, *rest = python_module()
    if os.name == "nt":  # Its hidden console serves all its children, so that none opens one.
        python = str(Path(python).with_name("python.exe"))
    nothing, lines = subprocess.DEVNULL, deque[bytes](maxlen=50)
    process = subprocess.Popen(
        [python, *rest, *arguments],
        stdin=nothing,
        stdout=nothing,
        stderr=subprocess.PIPE,
        creationflags=UNSEEN,
    )
    (reader := threading.Thread(target=lines.extend, args=[process.stderr], daemon=True)).start()
    signal.signal(signal.SIGTERM, lambda *_: process.terminate())
    status = process.wait()
    reader.join(2)
    if status not in (0, -signal.SIGTERM):
        said = [
            line.decode(locale.getpreferredencoding(), errors="replace").rstrip()
            for line in list(lines)
        ]
        show(explained(status, [line for line in said if line]))
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
