"""Progress bars, and the measurements behind --report."""

import itertools
import json
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil

from ..media.files import check_output, write_atomically
from ..media.power import awake

COMPILING = "Preparing the brushes for this computer. This happens once, in about half a minute."


@contextmanager
def progress_bar(title: str, lines: bool = False) -> Generator[Callable[[float], None]]:
    """Yields a function that takes the share done. With `lines`, a log gets one for each tenth."""
    from rich.console import Console
    from rich.progress import Progress

    if not sys.stderr.isatty() and lines:
        told = -1

        def tell(done: float) -> None:
            nonlocal told
            if int(10 * done) > told:
                print(f"{title}: {10 * (told := int(10 * done))}%", file=sys.stderr, flush=True)

        with awake(screen=False):
            yield tell
        tell(1)
        return
    with (
        awake(screen=False),
        Progress(console=Console(stderr=True), refresh_per_second=3) as progress,
    ):
        task = progress.add_task(title, total=1)
        yield lambda done: progress.update(task, completed=done)
        progress.update(task, completed=1)


def _resident_bytes(family: list[psutil.Process]) -> int:
    total = 0
    for member in family:
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total


def _own_peak_bytes() -> int:
    """The system's own record, which catches a spike between two samples."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # There, getrusage would report the parent's peak too.
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


@contextmanager
def reporting(path: Path | None, others: Iterable[Path] = ()) -> Generator[dict[str, Any]]:
    """Yields the dict to fill. `others` are files that the report must not replace."""
    figures: dict[str, Any] = {}
    if path is None:
        yield figures
        return
    check_output(path, others)
    peak, stop = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        process, family = psutil.Process(), []
        for turn in itertools.count():
            if stop.wait(0.25):
                return
            if turn % 8 == 0:  # Finding the children reads every process of the machine.
                family = [process, *process.children(recursive=True)]
            peak = max(peak, _resident_bytes(family))

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield figures
    finally:
        stop.set()
    figures["peak_rss_mb"] = max(peak, _own_peak_bytes()) / 2**20
    rounded = {k: round(v, 3) if isinstance(v, float) else v for k, v in figures.items()}
    write_atomically(path, json.dumps(rounded, indent=2).encode() + b"\n")


@contextmanager
def while_compiling() -> Generator[None]:
    """Say why the block takes long, if Numba finds a kernel that is not in its cache."""
    from numba.core import event

    class Announcer(event.Listener):
        said = False

        def on_start(self, event: object) -> None:
            if not self.said:
                self.said = True
                print(COMPILING, file=sys.stderr, flush=True)

        def on_end(self, event: object) -> None:
            """The first start says it all."""

    with event.install_listener("numba:compile", Announcer()):
        yield


def compile_with_message(engine: str | None) -> None:
    from ..stylizers.engines import compile_kernels

    with while_compiling():
        compile_kernels(engine or "live")
