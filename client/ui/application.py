"""Qt's application object."""

import signal
from functools import cache

from PyQt6.QtCore import QCoreApplication
from PyQt6.QtGui import QIcon
from PyQt6.QtWidgets import QApplication

from ..icon import icon


@cache
def application() -> QCoreApplication:
    made = QApplication.instance() or QApplication(["wetpaint"])
    QApplication.setStyle("Fusion")
    picture = icon().toqpixmap()
    QApplication.setWindowIcon(QIcon(picture))
    QApplication.setDesktopFileName("wetpaint")
    return made


def run_application() -> int:
    """Run until the windows close or the process is asked to end."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QApplication.exit(0))
    return application().exec()
