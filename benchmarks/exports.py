"""A 20-second take of a real sitter, exported beside a live studio and by the command."""

import sys
import tempfile
import threading
import time
from pathlib import Path

import numpy as np
from common import DATA, baseline_fps, report_of

import wetpaint
from wetpaint.client.exports.moments import Moment
from wetpaint.client.exports.pages import PAPERS, Page, PageLayout
from wetpaint.client.exports.takes import Take
from wetpaint.media.video.footage import open_footage

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from takes import cie76, clapped_video, flashes_and_clicks, record

SECONDS = 20
LONG_SECONDS = 80
LEARNING_S = 16
MOMENTS_S = 2.5, 6.5, 9.7
SHAPED = "--shape", "4:5"


def sit(studio: wetpaint.Studio, video: Path) -> None:
    studio.choose_source(video)
    studio.engine_host.settled.wait()
    number = studio.project.add_keyframe(open_footage(video).frame(0))
    studio.lay_in(number, "oil")
    studio.stroke(number, [(80, 100, 1), (300, 160, 1)], colour=(20, 50, 200), size=60, pin="wall")
    studio.stroke(number, [(520, 150, 1), (700, 150, 1)], colour=(250, 220, 20), pin="head")
    time.sleep(LEARNING_S)


def beside_the_studio(studio: wetpaint.Studio, take: Path, out: Path, fine: bool) -> None:
    shown = []
    studio.stylizer.on_picture.append(listener := lambda: shown.append(1))
    started = time.perf_counter()
    studio.export(take, out, shape="4:5", fine=fine)
    seconds = time.perf_counter() - started
    studio.stylizer.on_picture.remove(listener)
    print(
        f"beside the studio, fine {fine}: {seconds:.1f} s, live at {len(shown) / seconds:.1f} fps"
    )


def prints(take: Path, out: Path) -> None:
    for seconds in MOMENTS_S:
        started = time.perf_counter()
        moment = Moment.of(Take(take), seconds)
        master = moment.master(threading.Event())
        ready = time.perf_counter()
        width = PAPERS["A3"][1]
        Page(master, PageLayout((width, width * 9 / 16))).write(out, lambda _: None)
        times = f"ready in {ready - started:.1f} s, written in {time.perf_counter() - ready:.1f}"
        error = cie76(wetpaint.read_image(out), moment.screen)
        print(f"a print 42 cm wide: {times}, CIE76 {error:.1f}")


baseline_fps()
with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch)
    frames = list(open_footage(DATA / "faithful/turns/clip.mp4").frames())[:240]
    video = clapped_video(folder / "clip.mp4", frames + frames[::-1], 30)
    del frames
    with wetpaint.Studio(folder / "project") as studio:
        sit(studio, video)
        takes = [record(studio, seconds) for seconds in (SECONDS, LONG_SECONDS)]
        for fine in (False, True):
            beside_the_studio(studio, takes[0], folder / "a.mp4", fine)
    for take in takes:
        for more in ((), ("--fine",)):
            print(
                *more, report_of("export", take, *SHAPED, *more, "-o", folder / "a.mp4"), flush=True
            )
    report_of("export", takes[0], "--trim", "3.37:17.1", "-o", folder / "b.mp4")
    flashes, clicks = flashes_and_clicks(folder / "b.mp4")
    print(
        "flash to click after a trim, ms:",
        np.round([1000 * min(abs(at - each) for each in clicks) for at in flashes], 1),
    )
    prints(takes[0], folder / "print.tif")
