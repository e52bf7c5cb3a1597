"""Where a frame's processor time goes, beside merely copying and remapping a frame."""

import time
from collections import Counter
from statistics import median

import cv2
import numpy as np
from cases import case, live_fps
from common import RUNS, baseline_fps, seconds_each

from wetpaint.stylizers.cutouts.bending import Bending
from wetpaint.stylizers.drafting.guide import Guide
from wetpaint.stylizers.live import engine
from wetpaint.stylizers.live.mending import Mending
from wetpaint.tracking.old import redetection
from wetpaint.tracking.scene import Scenes
from wetpaint.tracking.tracker import Tracker

STAGES = {
    "flow and people": [(Scenes, "next")],
    "recognise": [(redetection, "recognise")],
    "carry": [(Tracker, "follow")],
    "judge": [(Tracker, "judge")],
    "bend": [(Bending, "stock"), (Bending, "draw")],
    "draft": [(Guide, "see"), (Guide, "draft")],
    "mend": [(Mending, "choose"), (Mending, "draw")],
    "shade": [(engine, "shade")],
}
spent: Counter[str] = Counter()


def time_calls(title: str, owner: object, name: str) -> None:
    function = getattr(owner, name)

    def timed(*arguments: object, **keywords: object) -> object:
        started = time.thread_time()
        result = function(*arguments, **keywords)
        spent[title] += time.thread_time() - started
        return result

    setattr(owner, name, timed)


baseline_fps()
for title, places in STAGES.items():
    for place in places:
        time_calls(title, *place)
for name, size in [("sitter", (640, 480)), ("sitter", (1920, 1080)), ("lynx", (1920, 1080))]:
    (frames, style), runs = case(name, size), []
    for _ in range(RUNS):
        spent.clear()
        started = time.process_time()
        live_fps(frames, style)
        whole = time.process_time() - started
        runs.append({**spent, "the rest": whole - spent.total(), "all": whole})
    each = {title: median(run[title] for run in runs) / len(frames) for title in runs[0]}
    frame = frames.frame(0)
    y, x = np.indices(frame.shape[:2], np.float32) + np.float32(0.3)
    each["a copy"] = seconds_each(frame.copy, 50)
    each["a remap"] = seconds_each(lambda f=frame, x=x, y=y: cv2.remap(f, x, y, 1), 20)
    print(name, frames.size, {title: round(1000 * s, 1) for title, s in each.items()}, flush=True)
