"""A sitting with one camera: a phone's photo, a sheet held up, and the cost of watching for one."""

import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import numpy as np
import psutil
from common import DATA, baseline_fps
from PIL import Image

from wetpaint.client.studio import Studio
from wetpaint.media.pictures.images import read_image, resize
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import WEBCAM, DeskCamera, View
from wetpaint.simulator.holding import Grip, Holding
from wetpaint.simulator.page import Page
from wetpaint.simulator.printer import OFFICE
from wetpaint.simulator.webcam import Webcam


def until_shown(studio: Studio, start: Callable[[], object]) -> float:
    before, started = (
        max(k.revision for k in studio.project.keyframes.values()),
        time.perf_counter(),
    )
    start()
    next(picture for picture in studio.live() if (picture.revision or 0) > before)
    return time.perf_counter() - started


def watching_share(studio: Studio) -> float:
    thread = next(
        stage._thread for stage in studio.watched if stage._thread.name == "sheet watcher"
    )

    def spent() -> float:
        return sum(sum(t[1:]) for t in psutil.Process().threads() if t.id == thread.native_id)

    before = spent()
    time.sleep(6)
    return (spent() - before) / 6


def sitting(medium: str, grip: Grip, folder: Path, room: np.ndarray) -> None:
    with closing(Webcam(room, rate=30)) as camera, Studio(folder) as studio:
        studio.choose_source(camera.address)
        page = Page(studio.project.stencils.issue(studio.freeze()), 8, OFFICE)
        if medium == "oil":
            page.lay_paint(paint(room), np.full(room.shape[:2], 255, np.uint8))
        else:
            page.lay_wash(resize(read_image(DATA / f"paper/{medium}-truth.png"), (1280, 720)))
        hands = Holding(page, room, grip)
        frames = [hands.frame() for _ in range(9)]
        photo = DeskCamera(page.size, View((3024, 4032), turn=85, **WEBCAM)).photograph(page.image)
        Image.fromarray(photo).save(folder / "photo.jpg", quality=92)
        share = watching_share(studio)
        held = until_shown(studio, lambda: camera.show(*frames))
        camera.show(room)
        time.sleep(3)
        phone = until_shown(studio, lambda: studio.loader.load_sheets(folder / "photo.jpg"))
        print(f"{medium}: held {held:.2f} s; photo {phone:.2f} s; watch {share:.1%}")


baseline_fps()
scene = resize(open_footage(DATA / "webcam/clip.mkv").frame(10)[60:420], (1280, 720))
grips = Grip(), Grip(bow_mm=-30, mirrored=True, skin=(110, 70, 50)), Grip(fill=0.75, shake=3)
for case in zip(("oil", "watercolour", "pencil"), grips, strict=True):
    with tempfile.TemporaryDirectory() as scratch:
        sitting(*case, Path(scratch), scene)
