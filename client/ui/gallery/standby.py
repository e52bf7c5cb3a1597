"""The supervisor's window, which lies under the installation's and shows when that is gone."""

import io

import numpy as np
from PIL import Image
from PyQt6.QtCore import QTimer
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QApplication

from ...config import Display
from ...gallery.supervisor import Supervisor
from ..application import application, run_application
from .full_screen import FullScreen


def run_standby(supervisor: Supervisor, display: Display) -> int:
    """Returns the installation's last exit status."""
    application()
    window = FullScreen(display, QColor("black"))
    timer = QTimer()
    shown = 0

    def poll() -> None:
        nonlocal shown
        if (status := supervisor.poll()) is not None:
            QApplication.exit(status)
        beats = supervisor.pulse.beats
        if beats == shown or (data := supervisor.pulse.picture()) is None:
            return
        shown = beats
        image = np.asarray(Image.open(io.BytesIO(data))) if data else None
        window.show_image(image[:, ::-1] if display.mirror and image is not None else image)

    timer.timeout.connect(poll)
    timer.start(100)
    status = run_application()
    timer.stop()
    window.close()
    return status
