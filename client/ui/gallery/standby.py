"""The supervisor's window, which lies under the installation's and shows when that is gone."""

from contextlib import suppress
from pathlib import Path

from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QApplication

from ....media.errors import WetpaintError
from ....media.pictures.images import read_image
from ...config import Display
from ...gallery.supervisor import Supervisor
from ..application import application, run_application
from .full_screen import FullScreen


def run_standby(supervisor: Supervisor, display: Display, folder: Path) -> int:
    """Returns the installation's last exit status."""
    application()
    window, timer, stamp = FullScreen(display, QColor("black")), QTimer(), 0

    def poll() -> None:
        nonlocal stamp
        if (status := supervisor.poll()) is not None:
            QApplication.exit(status)
        if window.images and not (folder / "last.jpg").exists():
            window.show_image(None)
        with suppress(OSError, WetpaintError):
            if stamp != (stamp := (folder / "last.jpg").stat().st_mtime_ns):
                image = read_image(folder / "last.jpg")
                window.show_image(image[:, ::-1] if display.mirror else image)

    timer.timeout.connect(poll)
    timer.start(100)
    return run_application()
