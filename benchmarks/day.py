"""A simulated day of 500 visits at tables, with kills and a full disk. It needs Linux.

Each visitor poses, and comes back twenty visitors later with a sheet of a colour of their own.
"""

import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
import psutil
from booths import installation, painted, until

from wetpaint.client.gallery import flow
from wetpaint.client.gallery.visit import Visit
from wetpaint.client.gallery.visits import Visits
from wetpaint.media.devices.sources import Playback
from wetpaint.media.pictures.images import read_image
from wetpaint.media.video.footage import InMemory, open_footage
from wetpaint.simulator.scene import Portrait

VISITS, AT_TABLES, KILLS, FULL_EVERY = 500, 20, 6, 60
FRAME = Portrait((320, 240)).frame(0)


def colour_of(visit: Visit) -> list[int]:
    return random.Random(visit.record.token).sample([30, 110, 190], 3)


def come_back(gallery: flow.Gallery, visit: Visit, full: bool) -> None:
    studio, me = gallery.studio, psutil.Process()
    page = painted(visit, np.full_like(FRAME, colour_of(visit)), 2.5)
    if full:  # With this limit every write to a file fails.
        me.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
        threading.Timer(3, me.rlimit, (psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)).start()
    studio.paper.plug(Playback(InMemory([page.image])))
    until(lambda: gallery.visits.present is visit and studio.pictures.item.revision)
    studio.paper.watch(None, "")
    gallery.press()
    until(lambda: gallery.state in ("review", "attract"))
    print("kept", visit.path.name, visit.take and visit.take.name, flush=True)
    gallery.reset()


def serve(folder: Path) -> None:
    flow.BOUNCE_S = 0
    with installation(folder, 0.2) as gallery:
        gallery.studio.scene.plug(Playback(InMemory([FRAME])))
        gallery.reset()
        time.sleep(0.5)
        done, me = 0, psutil.Process()
        while True:
            until(lambda: gallery.state == "attract")
            everyone = gallery.visits.all()
            waiting = [
                v for v in everyone if v.tickets and not v.take and v not in gallery.tickets._spent
            ]
            if len(everyone) < VISITS:
                gallery.press()
                gallery.press()
                until(lambda: not gallery._wishes)
                time.sleep(0.1)
                until(lambda: gallery.state == "attract")
            elif not any(v.tickets and not v.take for v in everyone):
                return
            if waiting and (len(waiting) > AT_TABLES or len(everyone) == VISITS):
                come_back(gallery, waiting[0], full=(done := done + 1) % FULL_EVERY == 0)
                use = [
                    (p.memory_info().rss >> 20, p.num_fds(), p.num_threads())
                    for p in [me, *me.children()]
                ]
                print("use", *np.sum(use, axis=0), flush=True)


def watch(folder: Path) -> None:
    kept, rng = {}, random.Random(0)
    for life in range(KILLS + 1):
        use = []
        with subprocess.Popen(
            [sys.executable, __file__, folder], stdout=subprocess.PIPE, text=True
        ) as booth:
            for kind, *words in map(str.split, booth.stdout):
                kept |= {words[0]: words[1]} if kind == "kept" else {}
                use += [list(map(int, words))] if kind == "use" else []
                if life < KILLS and len(use) == 5:
                    time.sleep(rng.uniform(0, 1.5))
                    booth.kill()
    visits, lost = {visit.path.name: visit for visit in Visits(folder / "visitors").all()}, 0
    for name, take in kept.items():
        visit = visits[name]
        pictures = [read_image(visit.keyframe.painting_file)]
        pictures += [open_footage(visit.path / take).frame(0)] if take != "None" else []
        lost += any(np.abs(p.mean(axis=(0, 1)) - colour_of(visit)).max() > 25 for p in pictures)
    print(
        f"{len(visits)} visits, {sum(bool(v.take) for v in visits.values())} with a "
        f"take, {lost} lost or mixed"
    )
    for part in np.array_split(np.array(use), 5):
        print("MB, handles, threads:", np.median(part, axis=0))


if sys.argv[1:]:
    serve(Path(sys.argv[1]))
else:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with tempfile.TemporaryDirectory() as scratch:
        watch(Path(scratch))
