"""A film from one keyframe at 960x540: its time a frame, and how busy it keeps Dask's workers."""

import tempfile
from statistics import median

from common import DATA, RUNS, baseline_fps, report_of
from distributed import Client, LocalCluster, get_task_stream

CASE, WORKERS = DATA / "moving/lynx", 2


def seconds_a_frame(*options: object) -> float:
    with tempfile.TemporaryDirectory() as out:
        line = CASE / "clip.mp4", "--keys", CASE / "keys", "--engine", "patch", "-o", f"{out}/"
        return 1 / report_of("stylize", *line, *options)["stylize_fps"]


if __name__ == "__main__":
    baseline_fps()
    print(f"here: {median(seconds_a_frame() for _ in range(RUNS)):.2f} s a frame", flush=True)
    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=WORKERS, **settings) as cluster, Client(cluster) as client:
        with get_task_stream(client) as stream:
            each = seconds_a_frame("--cluster", cluster.scheduler_address)
        spans = [
            (task["worker"], part["start"], part["stop"])
            for task in stream.data
            for part in task["startstops"]
            if part["action"] == "compute"
        ]
    whole = max(stop for *_, stop in spans) - min(start for _, start, _ in spans)
    busy = [
        sum(stop - start for name, start, stop in spans if name == worker) / whole
        for worker in {name for name, *_ in spans}
    ]
    print(f"{WORKERS} workers: {each:.2f} s a frame, busy", *(f"{share:.0%}" for share in busy))
