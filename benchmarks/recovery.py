"""How soon an installation's live picture is back after a fault. It needs a display."""

import signal
import sys
import tempfile
import time
from pathlib import Path

sys.path += [
    str(Path(__file__).parents[1] / folder) for folder in ("tests", "tests/client/gallery")
]

from test_faults import GREEN, Booth

from wetpaint.simulator.scene import Portrait

with tempfile.TemporaryDirectory() as scratch:
    booth = Booth(Path(scratch), Portrait((320, 240)).frame(0))
    try:
        booth.press(until="pose")
        booth.press(until="paint")
        booth.paint(GREEN)
        for name in ["trainer killed", "client killed", "client killed", "client hung"]:
            time.sleep(6)
            victim = booth.client.children()[0] if name.startswith("trainer") else booth.client
            started = time.perf_counter()
            victim.send_signal(signal.SIGSTOP if name.endswith("hung") else signal.SIGKILL)
            while victim.is_running():
                time.sleep(0.02)
            gone = time.perf_counter()
            booth.shows(GREEN)
            print(f"{name}: gone after {gone - started:.1f} s,", end=" ")
            print(f"and painted frames flow {time.perf_counter() - gone:.1f} s after that")
    finally:
        booth.supervisor.terminate()
        booth.supervisor.wait()
