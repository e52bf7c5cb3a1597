"""Qt's application object."""

import signal
import threading
from functools import cache

from PyQt6.QtCore import QCoreApplication
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from ...media.power import awake
from ..icon import icon

asked_to_end = threading.Event()
"""By the system. No other window is to follow."""


@cache
def application() -> QCoreApplication:
    made = QApplication.instance() or QApplication(["wetpaint"])
    QApplication.setStyle("Fusion")
    picture = icon().toqpixmap()
    QApplication.setWindowIcon(QIcon(picture))
    QApplication.setDesktopFileName("wetpaint")
    return made


def _end(*_: object) -> None:
    asked_to_end.set()
    QApplication.exit(0)


def run_application() -> int:
    """Run until the windows close or the process is asked to end."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _end)
    with awake(screen=True):
        return application().exec()
