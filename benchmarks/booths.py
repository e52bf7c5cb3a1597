"""What the benchmarks of a crowd share: an installation with no window, and its visitors."""

import socket
import time
from collections.abc import Callable, Generator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np

from wetpaint.calibration.sheet.layout import Sheet
from wetpaint.client.config import Config, Outputs, Recording, Visitors
from wetpaint.client.gallery.connections import run_gallery
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.sheets import Press
from wetpaint.client.gallery.visit import Visit
from wetpaint.client.studio import Studio
from wetpaint.client.ui.dialogs.printing import print_unasked
from wetpaint.media.pictures.images import read_image
from wetpaint.simulator.page import Page


def until(condition: Callable[[], object], seconds: float = 60) -> float:
    started = time.perf_counter()
    while not condition():
        if time.perf_counter() - started > seconds:
            raise TimeoutError
        time.sleep(0.01)
    return time.perf_counter() - started


@contextmanager
def installation(
    folder: Path, record_s: float, printer: str = "off", microphone: str = "off"
) -> Generator[Gallery]:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        outputs = Outputs(phone_port=probe.getsockname()[1])
    visitors = Visitors("tables", 60, 0, 0, record_s=record_s, reset_s=0, printer=printer)
    with Studio(folder) as studio, ExitStack() as stack:
        studio.recorder.settings = Recording(microphone=microphone)
        gallery = Gallery(studio, Config(visitors=visitors, outputs=outputs), Press(print_unasked))
        run_gallery(gallery, stack)
        yield gallery


def painted(visit: Visit, painting: np.ndarray, per_mm: float = 4) -> Page:
    folder = visit.keyframe
    page = Page(Sheet(folder.layouts(print)[0], read_image(folder.frame_file)), per_mm)
    page.lay_paint(painting, np.full(painting.shape[:2], 255, np.uint8))
    return page
