"""People who play. Arguments are passed on to `wetpaint stylize`.

With `live`, the cases go through the studio at their own frame rate instead, and with `live busy`,
beside a process that keeps one core busy. CASES in the environment names only some.
"""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack

from common import DATA, PLAY, SHARED, baseline_fps, report_of

baseline, words = baseline_fps(), sys.argv[1:]
with ExitStack() as stack:
    if words == ["live", "busy"]:
        stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
    for name in os.environ.get("CASES", "").split() or PLAY:
        case = DATA / "play" / name
        with tempfile.TemporaryDirectory() as out:
            if words[:1] == ["live"]:
                shown = subprocess.check_output(
                    [sys.executable, SHARED / "play_live.py", case, out]
                )
                speed = f"{float(shown):.0%} of the frames shown"
            else:
                line = case / "clip.mp4", "--keys", case / "keys", "-o", f"{out}/"
                fps = report_of("stylize", *line, *words)["stylize_fps"]
                speed = f"{fps:.1f} fps, {fps / baseline:.0f} times"
            scores = subprocess.check_output([sys.executable, SHARED / "judge_play.py", out, case])
            print(f"{name}: {speed}", json.loads(scores), flush=True)
