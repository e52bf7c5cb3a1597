"""Makes the manual's pictures from the real window, with the demo's sitter. It needs a display.

xvfb-run -s "-screen 0 1366x768x24" python docs/pictures/make.py [FOLDER]
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QWidget

from wetpaint.brushes.tools import PALETTE
from wetpaint.client.config import Recording
from wetpaint.client.studio import Studio
from wetpaint.client.ui.application import application
from wetpaint.client.ui.window import Window
from wetpaint.media.devices.sources import Playback
from wetpaint.simulator.scene import Portrait

FOLDER = Path(sys.argv[1] if sys.argv[1:] else Path(__file__).parent)
PATIENCE_S = 120


def until(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError("The window never got there.")
        QTest.qWait(50)


def shoot(widget: QWidget, name: str, after_s: float = 0.6) -> None:
    QTest.qWait(round(1000 * after_s))
    widget.grab().save(str(FOLDER / f"{name}.jpg"), quality=82)


def first_sitting(studio: Studio) -> None:
    (window := Window(studio)).show()
    shoot(window, "welcome")
    studio.project.remember(setup="screen")
    studio.recorder.settings = Recording(microphone="off")
    studio.scene.plug(Playback(Portrait()))
    until(studio.engine_host.settled.is_set)
    window.steps[3].click()
    until(lambda: studio.project.keyframes)
    height, width = studio.project.keyframes[1].mask.shape
    for name, (x0, y0, x1, y1) in {"Ultramarine": (4, 20, 26, 10), "Lemon": (8, 5, 22, 36)}.items():
        ends = (x0 * width / 100, y0 * height / 100, 1), (x1 * width / 100, y1 * height / 100, 0.6)
        studio.stroke(1, ends, colour=PALETTE[name], size=width / 16)
    window.starter.media["oil"].trigger()
    until(lambda: studio.project.keyframes[1].finished and not studio.easel.laying_in)
    shoot(window, "painting", 4)
    window.steps[3].click()
    for _ in range(2):
        window.record.click()
        QTest.qWait(1500)
    shoot(window, "takes", 1)
    window.close()


application()
with tempfile.TemporaryDirectory() as scratch, Studio(Path(scratch) / "Wetpaint") as studio:
    first_sitting(studio)
