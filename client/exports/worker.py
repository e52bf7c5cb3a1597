"""Having an order carried out by a process of its own, so that the live picture never waits.

It writes a line of JSON for each step: the share done, or why it has failed. It gives up once its
input closes.
"""

import subprocess
import threading
from collections.abc import Callable

import msgspec

from ...media.errors import WetpaintError
from ...media.processes import UNSEEN, python_module
from .orders import Order

MARK = b"wetpaint:"
"""Before each of its lines. A library may write others."""
GIVING_UP_S = 20.0
"""It has so long to clear its files away."""


def report_line(news: float | str) -> bytes:
    return MARK + msgspec.json.encode(news) + b"\n"


def carried_out(order: Order, tell: Callable[[float], None], stop: threading.Event) -> None:
    """It ends early once `stop` is set."""
    command = [*python_module(), "carry-out"]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, creationflags=UNSEEN) as process:
        assert process.stdin and process.stdout
        orders = process.stdin

        def watch() -> None:
            while process.poll() is None and not stop.wait(0.1):
                pass
            orders.close()
            try:
                process.wait(GIVING_UP_S)
            except subprocess.TimeoutExpired:
                process.kill()

        orders.write(msgspec.json.encode(order) + b"\n")
        orders.flush()
        threading.Thread(target=watch, name="export's watch", daemon=True).start()
        for line in process.stdout:
            news = msgspec.json.decode(line.removeprefix(MARK)) if line.startswith(MARK) else None
            if isinstance(news, str):
                raise WetpaintError(news)
            if news is not None:
                tell(news)
    if process.returncode and not stop.is_set():
        raise WetpaintError(
            f"The export stopped (status {process.returncode}): "
            "close other programs, or choose a smaller size, and try it again."
        )
