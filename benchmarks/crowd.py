"""Calling up one of 500 open visits, and what twenty phones cost the live picture."""

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import msgspec
import numpy as np
from booths import installation, painted, until
from common import DATA, baseline_fps

from wetpaint.calibration.sheet.layout import make_sheet
from wetpaint.client.gallery.flow import Gallery
from wetpaint.client.gallery.visits import Visits
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import resize, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.camera import WEBCAM, DeskCamera, View
from wetpaint.simulator.holding import Grip, Holding
from wetpaint.simulator.webcam import Webcam

PHONES = """
import http.client, sys, threading, time
host, path = sys.argv[1].removeprefix("http://").split("/", 1)
sizes, end = [], time.perf_counter() + float(sys.argv[2])
def fetch():
    while time.perf_counter() < end:
        (phone := http.client.HTTPConnection(host)).request("GET", f"/{path}take.mp4")
        sizes.append(len(phone.getresponse().read()))
phones = [threading.Thread(target=fetch) for _ in range(20)]
[phone.start() for phone in phones], [phone.join() for phone in phones]
print(len(sizes), "takes of", sizes[0] // 1000, "kB")
"""
CLIP = DATA / "webcam/clip.mkv"


def open_visits(project: Path, frame: np.ndarray) -> None:
    write_image(first := project / "keyframes/.frame.png", frame)
    visits = Visits(project / "visitors")
    for number in range(500):
        (folder := visits.begin("").path / "keyframes/001").mkdir(parents=True)
        shutil.copy(first, folder / "frame.png")
        layout = make_sheet(frame, identity=b"%d" % number).layout
        (folder / f"sheet-{layout.code}.json").write_bytes(msgspec.json.encode(layout))


def call_up(gallery: Gallery, number: int, camera: Webcam, frames: list[np.ndarray]) -> str:
    studio, visit = gallery.studio, gallery.visits.all()[number]
    camera.show(*frames)
    seconds = until(lambda: (picture := studio.pictures.item) and picture.revision)
    return f"{seconds:.2f} s" + " WRONG" * (gallery.visits.present is not visit)


def rate(gallery: Gallery, seconds: float) -> float:
    made = []
    gallery.studio.stylizer.on_picture.append(lambda: made.append(1))
    time.sleep(seconds)
    gallery.studio.stylizer.on_picture.clear()
    return len(made) / seconds


baseline_fps()
room = resize(open_footage(CLIP).frame(10)[60:420], (1280, 720))
art, desk = paint(room), np.full((1080, 1920, 3), 90, np.uint8)
with (
    tempfile.TemporaryDirectory() as scratch,
    closing(Webcam(room, rate=30)) as scene,
    closing(Webcam(desk, rate=8)) as paper,
):
    open_visits(Path(scratch), room)
    with installation(Path(scratch), 8) as booth:
        booth.studio.sources.choose_both(scene.address, paper.address)
        for turn in range(8):
            page = painted(booth.visits.all()[61 * turn], art)
            if turn % 2:
                hands = Holding(page, room, Grip())
                print(
                    "held up:", call_up(booth, 61 * turn, scene, [hands.frame() for _ in range(5)])
                )
            else:
                photo = DeskCamera(page.size, View(**WEBCAM)).photograph(page.image)
                print("on the desk:", call_up(booth, 61 * turn, paper, [photo]))
            scene.show(room)
            paper.show(desk)
            if turn < 7:
                booth.reset()
                until(lambda: booth.state == "attract" and not booth.studio.pictures.item.revision)
        paper.close()
        booth.studio.sources.choose_both(str(CLIP), "")
        visitor = booth.visits.present
        booth.press()
        until(lambda: booth.state == "review")
        booth.reset()
        until(lambda: booth.state == "attract")
        frame = open_footage(CLIP).frame(10)
        project = booth.studio.project
        painting = Document.of(paint(frame), np.full(frame.shape[:2], 255, "u1"))
        project.take_file(project.add_keyframe(frame), painting)
        time.sleep(6)
        for _ in range(2):
            alone = rate(booth, 12)
            with subprocess.Popen([sys.executable, "-c", PHONES, booth.visits.link(visitor), "12"]):
                print(f"{alone:.1f} fps alone, {rate(booth, 12):.1f} with twenty phones")
