"""A kiosk with a simulated visitor each minute. It needs a display. The argument is the minutes."""

import os
import sys
import tempfile
import threading
import time
from contextlib import ExitStack
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import psutil
from PyQt6.QtCore import QMetaObject

from wetpaint.client.config import Config, Recording, Visitors
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.states import State
from wetpaint.client.pipeline.feed import Feed
from wetpaint.client.studio import Studio
from wetpaint.client.ui.application import application
from wetpaint.client.ui.gallery.kiosk import Kiosk
from wetpaint.media.devices.sources import Playback
from wetpaint.simulator.camera import View
from wetpaint.simulator.scene import Portrait
from wetpaint.simulator.sitting import Sitting

MINUTES, WARM_UP = int(sys.argv[1]) if sys.argv[1:] else 30, 5
config = Config(visitors=Visitors(print_s=1, record_s=5, review_s=3, reset_s=1, keep_hours=0.05))


def lay_sheet(*_: object) -> str:
    """It stands in for the printer."""
    sheet = studio.project.stencils.issue(gallery.booth.number)
    studio.paper.plug(Sitting(sheet, 15, View((1280, 720), fill=0.95)))
    return ""


def visit() -> bool:
    """Returns whether the visitor's paint reached the picture and the network."""
    while gallery.state != State.ATTRACT:
        time.sleep(0.1)
    for state, seconds in [(State.POSE, 1), (State.PAINT, 25)]:
        gallery.press()
        while gallery.state != state:
            time.sleep(0.1)
        time.sleep(seconds)
    styled = studio.pictures.item.revision is not None and studio.project.weights.data is not None
    studio.paper.plug(None)
    gallery.press()
    return styled


def visitors() -> None:
    rows, started, me = [], time.perf_counter(), psutil.Process()
    for minute in range(1, MINUTES + 1):
        styled = visit()
        time.sleep(max(10.0, started + 60 * minute - time.perf_counter()))
        family = [me, *me.children()]
        usage = [(p.memory_info().rss / 2**20, p.num_fds(), p.num_threads()) for p in family]
        rows.append(np.sum(usage, axis=0))
        print(
            f"minute {minute}: styled {styled}; MB, handles, threads", rows[-1].round(), flush=True
        )
    early, late = np.mean(rows[WARM_UP : WARM_UP + 3], axis=0), np.mean(rows[-3:], axis=0)
    print("growth after warm-up, in %:", (100 * (late / early - 1)).round(1), flush=True)
    QMetaObject.invokeMethod(application(), "quit")


with (
    tempfile.TemporaryDirectory() as scratch,
    Studio(Path(scratch) / "soak") as studio,
    ExitStack() as stack,
):
    application()
    studio.recorder.settings = Recording(microphone="off")
    studio.scene.plug(Playback(Portrait((1280, 720))))
    run_gallery(gallery := Gallery(studio, config, Press(lay_sheet)), stack)
    window = Kiosk(gallery, Feed("none", 1), None)
    threading.Thread(target=visitors, daemon=True).start()
    application().exec()
