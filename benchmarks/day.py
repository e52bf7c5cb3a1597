"""A simulated day of 500 visits at tables, with real camera, print and sound servers, on Linux.

Each of those, and the printer, is killed and started again at random, and so is the booth. Each
visitor wears a number that the camera sees, and comes back with a sheet of a colour of their own.
VISITS in the environment makes a shorter day.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
import urllib.error
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np
import psutil
from booths import installation, painted, until

from wetpaint.client.gallery import flow
from wetpaint.client.gallery.visit import Visit
from wetpaint.client.gallery.visits import Visits
from wetpaint.media.devices.sources import Playback
from wetpaint.media.pictures.images import read_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.frames import InMemory
from wetpaint.simulator.scene import Portrait

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from servers import Camera, Cups, Printer, Sound

VISITS, AT_TABLES, KILLS, FULL_EVERY = int(os.environ.get("VISITS", "500")), 20, 3, 60
CALM_S, PATIENCE_S = (4, 20), 20
"""Between faults, and for the technician to be told of one."""
FRAME, BITS, CELL = Portrait((320, 240)).frame(0), 10, 16


def wearing(number: int) -> np.ndarray:
    frame = FRAME.copy()
    bits = number >> np.arange(BITS) & 1
    frame[:CELL, : BITS * CELL] = np.repeat(255 * bits, CELL)[:, None]
    return frame


def number_in(frame: np.ndarray) -> int:
    return int((frame[CELL // 2, CELL // 2 : BITS * CELL : CELL, 1] > 127) @ (1 << np.arange(BITS)))


def colour_of(visit: Visit) -> list[int]:
    return random.Random(visit.record.token).sample([30, 110, 190], 3)


def pose(gallery: flow.Gallery, sitter: Path) -> None:
    """They step up, and press the button whether or not the camera has seen them."""
    number, before = random.randrange(2**BITS), set(gallery.visits.all())
    until(lambda: psutil.Process().rlimit(psutil.RLIMIT_FSIZE)[0])
    os.truncate(sitter, number)
    with suppress(TimeoutError):
        until(lambda: number_in(gallery.studio.scene.frames.item.image) == number, 1)
    gallery.press()
    gallery.press()
    until(lambda: not gallery._wishes)
    time.sleep(0.06)
    until(lambda: gallery.state == "attract")
    for visit in set(gallery.visits.all()) - before:
        print("posed", visit.path.name, number, flush=True)


def come_back(gallery: flow.Gallery, visit: Visit, full: bool) -> None:
    studio, me = gallery.studio, psutil.Process()
    page = painted(visit, np.full_like(FRAME, colour_of(visit)), 2.5)
    if full:  # With this limit every write to a file fails.
        me.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
        threading.Timer(3, me.rlimit, (psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)).start()
    studio.paper.plug(Playback(InMemory([page.image])))
    until(lambda: gallery.visits.present is visit and gallery.painted)
    studio.paper.watch(None, "")
    gallery.press()
    until(lambda: not gallery._wishes)
    time.sleep(0.06)
    until(
        lambda: (
            gallery.state != "record"
            and (gallery.state != "paint" or gallery.camera_out or not full)
        )
    )
    gallery.reset()
    until(lambda: gallery.state == "attract")
    print("kept", visit.path.name, visit.take and visit.take.name, flush=True)


def serve(folder: Path, camera: str) -> None:
    flow.BOUNCE_S = 0
    with installation(folder / "project", 0.2, printer="Foyer", microphone="foyer") as gallery:
        gallery.studio.project.remember(loop=False)  # Filming each would take four seconds.
        gallery.studio.choose_source(camera, now=False)
        gallery.reset()
        until(lambda: gallery.studio.pictures.item and gallery.studio.engine_host.settled.is_set())
        print("up", flush=True)
        done, me = 0, psutil.Process()
        while True:
            until(lambda: gallery.state == "attract")
            everyone = gallery.visits.all()
            waiting = [
                v for v in everyone if v.tickets and not v.take and v not in gallery.tickets._spent
            ]
            if len(everyone) < VISITS:
                pose(gallery, folder / "sitter")
            elif not any(v.tickets and not v.take for v in everyone):
                return
            if waiting and (len(waiting) > AT_TABLES or len(everyone) == VISITS):
                come_back(gallery, waiting[0], full=(done := done + 1) % FULL_EVERY == 0)
                family = [
                    me,
                    gallery.studio.engine_host.learning
                    and psutil.Process(gallery.studio.engine_host.learning.embedded.process.pid),
                ]
                use = [
                    (p.memory_info().rss >> 20, p.num_fds(), p.num_threads())
                    for p in filter(None, family)
                ]
                print("use", *np.sum(use, axis=0), flush=True)


def problems(folder: Path) -> str:
    """As a museum's monitoring would ask."""
    try:
        answer = urllib.request.urlopen(
            (folder / "project/health.txt").read_text().strip(), timeout=5
        )
    except urllib.error.HTTPError as refusal:
        answer = refusal
    with answer:
        return " ".join(json.load(answer)["problems"])


def wreck(
    servers: dict[str, tuple[object, str]], folder: Path, up: threading.Lock, stop: threading.Event
) -> dict[str, list[float]]:
    """One fault at a time. Returns how long the technician took to be told of each."""
    delays, rng = {name: [] for name in servers}, random.Random(1)
    while True:
        for name in rng.sample(list(servers), len(servers)):
            if stop.wait(rng.uniform(*CALM_S)):
                return delays
            server, word = servers[name]
            with up, suppress(OSError):  # The day may end meanwhile.
                with suppress(TimeoutError):
                    until(lambda word=word: time.sleep(0.2) or word not in problems(folder), 45)
                if name == "printer" and len([*folder.glob("*/visitors/*")]) > VISITS - AT_TABLES:
                    continue  # CUPS learns that one is off only from a job, and few are to come.
                server.kill()
                try:
                    delays[name].append(
                        until(
                            lambda word=word: time.sleep(0.2) or word in problems(folder),
                            PATIENCE_S,
                        )
                    )
                except TimeoutError:
                    delays[name].append(np.inf)
                finally:
                    server.start()


def run_day(folder: Path, camera: str, up: threading.Lock) -> dict[str, list[list[str]]]:
    said = {"posed": [], "kept": [], "use": []}
    for life in range(KILLS + 1):
        said["use"], command = [], [sys.executable, __file__, folder, camera]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as booth:
            for kind, *words in map(str.split, booth.stdout):
                said.get(kind, []).append(words)
                if kind == "up":
                    up.release()
                if life < KILLS and len(said["use"]) >= 5 and up.acquire(blocking=False):
                    time.sleep(random.uniform(0, 1.5))
                    booth.kill()
        if booth.returncode == 0:
            return said
    raise RuntimeError("The booth broke down.")


def audit(folder: Path, said: dict[str, list[list[str]]]) -> None:
    visits = {visit.path.name: visit for visit in Visits(folder / "project/visitors").all()}
    gone = [name for name, _ in said["posed"] if name not in visits]
    if lost := len(gone):
        print("Gone:", *gone)
    others = sum(
        number_in(read_image(visits[name].keyframe.frame_file)) != int(number)
        for name, number in said["posed"]
        if name in visits
    )
    for name, take in said["kept"]:
        visit = visits[name]
        pictures = [read_image(visit.keyframe.painting_file)]
        pictures += open_footage(visit.path / take).frames() if take != "None" else []
        colours = [picture.mean(axis=(0, 1)).round() for picture in pictures]
        if any(np.abs(colour - colour_of(visit)).max() > 25 for colour in colours):
            lost += 1
            print(f"{name} painted {colour_of(visit)}, and its painting and take are", *colours)
    takes = sum(bool(visit.take) for visit in visits.values())
    print(f"{len(visits)} visits, {takes} filmed, {lost} lost or mixed, {others} with a wrong face")
    for part in np.array_split(np.array(said["use"], int), 5):
        print("MB, handles, threads:", np.median(part, axis=0))


def watch(folder: Path) -> None:
    (sitter := folder / "sitter").touch()  # Its length is their number.
    with ExitStack() as stack:
        camera = stack.enter_context(Camera(lambda: wearing(sitter.stat().st_size)))
        cups, sound, printer = stack.enter_context(Cups()), stack.enter_context(Sound()), Printer()
        printer.start()
        cups.add("Foyer", printer.address)
        os.environ |= cups.env | sound.env | {"XDG_CONFIG_HOME": str(folder)}
        servers = {
            "camera server": (camera, "camera"),
            "print server": (cups, "printer is absent"),
            "printer": (printer, "printer is off"),
            "sound server": (sound, "microphone"),
        }
        (up := threading.Lock()).acquire()
        with ThreadPoolExecutor(1) as beside:
            wrecking = beside.submit(wreck, servers, folder, up, stop := threading.Event())
            try:
                said = run_day(folder, camera.address, up)
            finally:
                stop.set()
        audit(folder, said)
        for name, delays in wrecking.result().items():
            print(f"{name}: {len(delays)} faults, told of within {max(delays, default=0):.1f} s")


if sys.argv[1:]:
    serve(Path(sys.argv[1]), sys.argv[2])
else:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        watch(Path(scratch))
