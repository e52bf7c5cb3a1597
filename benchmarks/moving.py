"""Real paintings on subjects that move. Arguments are passed on to `wetpaint stylize`.

CASES in the environment names only some.
"""

import json
import os
import subprocess
import sys
import tempfile

from common import DATA, MOVING, SHARED, baseline_fps, report_of

baseline = baseline_fps()
for name in os.environ.get("CASES", "").split() or MOVING:
    case = DATA / "moving" / name
    with tempfile.TemporaryDirectory() as out:
        line = case / "clip.mp4", "--keys", case / "keys", "-o", f"{out}/"
        fps = report_of("stylize", *line, *sys.argv[1:])["stylize_fps"]
        scores = subprocess.check_output([sys.executable, SHARED / "judge_moving.py", out, case])
        print(f"{name}: {fps:.1f} fps, {fps / baseline:.0f} times", json.loads(scores), flush=True)
