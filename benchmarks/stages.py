"""Where a frame's processor time goes, on one thread, beside each step's budget."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from statistics import median

from cases import case
from common import RUNS, baseline_fps

from wetpaint.compositing.layers import Compositor
from wetpaint.rendering.pieces import Pieces
from wetpaint.stylizers.live import engine
from wetpaint.stylizers.live.drafting import Drafter
from wetpaint.stylizers.live.sketching import Sketcher
from wetpaint.tracking.anchors.tracker import ThingTracker
from wetpaint.tracking.crowd import HELPER
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.scene import Scene
from wetpaint.tracking.tracker import Tracker

STEPS = {
    "shrink and flow": (3, [(Scene, "__init__"), (Scene, "after")]),
    "people": (8, [(PeopleTracker, "see")]),
    "follow": (6, [(Tracker, "follow")]),
    "network": (11, [(Sketcher, "sketch")]),
    "draft": (3, [(Drafter, "draft"), (Drafter, "underpainted")]),
    "carry": (5, [(Compositor, "draw"), (engine, "shade")]),
    "pieces": (5, [(Pieces, "lay")]),
    "things": (4, [(ThingTracker, "dress"), (engine, "lay_on")]),
}
"""Each one's budget in milliseconds, and its functions. No frame needs all of them."""
CASES = {"turns": (1280, 720), "sitter": (640, 480), "corgi": (480, 480), "group": (640, 480)}
spent: Counter[str] = Counter()


def time_calls(title: str, owner: object, name: str) -> None:
    function = getattr(owner, name)

    def timed(*arguments: object, **keywords: object) -> object:
        started = time.thread_time()
        result = function(*arguments, **keywords)
        spent[title] += time.thread_time() - started
        return result

    setattr(owner, name, timed)


def here(function: Callable[..., object], *arguments: object) -> Future[object]:
    """The helper's work is timed on this thread too."""
    (done := Future()).set_result(function(*arguments))
    return done


HELPER.submit = here
baseline_fps()
for title, (_, places) in STEPS.items():
    for place in places:
        time_calls(title, *place)
print("budget", {title: budget for title, (budget, _) in STEPS.items()})
for name, size in CASES.items():
    (frames, style), runs = case(name, size), []
    for _ in range(RUNS):
        spent.clear()
        live, started = engine.LiveEngine(), time.process_time()
        for frame in frames.frames():
            live.stylize(frame, style, [])
        whole = time.process_time() - started
        runs.append({**spent, "slow work and the rest": whole - spent.total(), "all": whole})
    each = {title: median(run[title] for run in runs) / len(frames) for title in runs[0]}
    print(name, {title: round(1000 * s, 1) for title, s in each.items()}, flush=True)
