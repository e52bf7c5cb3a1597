"""From the pen to the canvas and to the live picture, and a new user's first painting.

It drives the real window at 1280x720, so it needs a display.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import DATA, baseline_fps
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtTest import QTest

from wetpaint.client.studio import Studio
from wetpaint.client.ui.application import application
from wetpaint.client.ui.window import Window
from wetpaint.media.devices.sources import Playback
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.frames import InMemory

STROKES, POINTS, PEN_MS = 20, 40, 8
LOOKING_MS = 4000
"""The painter looks at the first coat for so long."""
LEFT = Qt.MouseButton.LeftButton


def measure(studio: Studio, footage: InMemory) -> None:
    began, shown, laid, drawn = time.perf_counter(), [], [], studio.easel.draw
    window = Window(
        studio, lambda picture: shown.append((picture.revision or 0, time.perf_counter()))
    )
    window.show()
    studio.scene.plug(Playback(footage))
    window.refresh()  # That enables the button.
    window.starter.media["oil"].click()
    while not (
        (key := studio.project.keyframes.get(1)) and key.finished and shown[-1][0] >= key.revision
    ):
        QTest.qWait(20)
    print(f"from opening the window to moving in paint: {time.perf_counter() - began:.1f} s")
    while studio.easel.laying_in:
        QTest.qWait(20)
    print(f"and to the finished first coat: {time.perf_counter() - began:.1f} s")
    QTest.qWait(LOOKING_MS)

    def timed(*arguments: object) -> object:
        at, done = time.perf_counter(), drawn(*arguments)
        done.add_done_callback(
            lambda _: laid.append((at, time.perf_counter(), studio.project.keyframes[1].revision))
        )
        return done

    studio.easel.draw, canvas, rng = timed, window.toolbox.canvas, np.random.default_rng(0)
    for _ in range(STROKES):
        path = rng.uniform((300, 150), (900, 550)) + np.outer(range(POINTS), rng.normal(0, 4, 2))
        places = [canvas.to_widget().map(QPointF(*point)).toPoint() for point in path]
        QTest.mousePress(canvas, LEFT, pos=places[0])
        for place in places[1:]:
            QTest.mouseMove(canvas, place)
            QTest.qWait(PEN_MS)
        QTest.mouseRelease(canvas, LEFT, pos=places[-1])
        QTest.qWait(400)
    live = [next(when for seen, when in shown if seen >= revision) - at for at, _, revision in laid]
    for title, delays in (
        ("painting", [done - at for at, done, _ in laid]),
        ("live picture", live),
    ):
        print(f"pen to {title}: median and p95 {np.percentile(delays, [50, 95]).round(3)} s")
    print(f"{studio.stylizer.fps:.0f} fps at detail {studio.stylizer.governor.detail}")
    window.close()


baseline_fps()
application()
with tempfile.TemporaryDirectory() as scratch:
    footage = InMemory(list(open_footage(DATA / "faithful/turns/clip.mp4").frames()))
    with Studio(Path(scratch) / "project", engine=(sys.argv[1:] or ["live"])[0]) as studio:
        measure(studio, footage)
