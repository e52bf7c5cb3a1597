"""The steps that `stylize` trains for, alone and beside programs that each keep a core busy."""

import subprocess
import sys
import tempfile
from contextlib import ExitStack

from common import DATA, report_of

CASE = DATA / "lynx"
for others in 0, 1, 4:
    with ExitStack() as stack, tempfile.TemporaryDirectory() as out:
        for _ in range(others):
            stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
        inputs = CASE / "frames", "--keys", CASE / "keys"
        report = report_of("stylize", *inputs, "--train-seconds", 10, "-o", f"{out}/")
        print(f"beside {others}: {report['train_steps']} steps", flush=True)
