"""People who play. Arguments are passed on to `wetpaint stylize`.

With `live`, the cases go through the studio at their own frame rate instead, and with `live busy`,
beside a process that keeps one core busy.
"""

import subprocess
import sys
import tempfile
from contextlib import ExitStack

from common import DATA, PLAY, SHARED, baseline_fps, chosen, scores_of, stylize_and_judge

baseline, words = baseline_fps(), sys.argv[1:]
with ExitStack() as stack:
    if words == ["live", "busy"]:
        stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
    for name in chosen(PLAY):
        if words[:1] != ["live"]:
            stylize_and_judge("play", name, baseline, words)
            continue
        with tempfile.TemporaryDirectory() as out:
            playing = [sys.executable, SHARED / "play_live.py", DATA / "play" / name, out]
            shown = float(subprocess.check_output(playing))
            print(f"{name}: {shown:.0%} of the frames", scores_of("play", name, out), flush=True)
