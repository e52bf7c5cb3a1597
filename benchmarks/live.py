"""The studio at the camera's rate, by the shared mirror.py: the medians of several runs."""

import json
import subprocess
import sys

from common import DATA, RUNS, SHARED, baseline_fps, medians

baseline_fps()
for options in [], ["--size", "1920x1080"], ["--busy"]:
    command = [sys.executable, SHARED / "mirror.py", DATA / "faithful/turns", *options]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(RUNS)]
    print(options, medians(runs), "shown:", [run["shown"] for run in runs], flush=True)
