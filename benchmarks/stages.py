"""Where a frame's processor time goes, for a frame that is tracked."""

import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from statistics import median

from cases import case
from common import RUNS, baseline_fps

from wetpaint.compositing.layers import Compositor
from wetpaint.rendering.draw_list import Drawing, DrawList
from wetpaint.stylizers.live import engine
from wetpaint.stylizers.live.drafting import Drafter
from wetpaint.stylizers.live.pieces import PieceSearch
from wetpaint.stylizers.live.sketching import Sketcher
from wetpaint.tracking.anchors.tracker import ThingTracker
from wetpaint.tracking.crowd import HELPER
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.scene import Scene
from wetpaint.tracking.tracker import Tracker

STEPS = {
    "shrink and flow": [(Scene, "__init__"), (Scene, "after")],
    "people": [(PeopleTracker, "see")],
    "follow": [(Tracker, "follow"), (ThingTracker, "follow")],
    "network": [(Sketcher, "sketch")],
    "draft": [(Drafter, "draft"), (Drafter, "underpainted"), (Compositor, "paint")],
    "pieces": [(PieceSearch, "search")],
    "render": [(DrawList, "draw"), (Drawing, "picture")],
}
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
for title, places in STEPS.items():
    for place in places:
        time_calls(title, *place)
for name, size in CASES.items():
    (frames, style), runs = case(name, size), []
    for _ in range(RUNS):
        spent.clear()
        live, started = engine.LiveEngine(), time.process_time()
        for frame in frames.frames():
            live.stylize(frame, style, [])
        whole = time.process_time() - started
        runs.append({**spent, "analysis and the rest": whole - spent.total(), "all": whole})
    each = {title: median(run[title] for run in runs) / len(frames) for title in runs[0]}
    print(name, {title: round(1000 * s, 1) for title, s in each.items()}, flush=True)
