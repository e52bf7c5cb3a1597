"""People who play. Arguments are passed on to `wetpaint stylize`.

With `live`, the cases go through the studio at their own frame rate instead, and with `live busy`,
beside a process that keeps one core busy.
"""

import subprocess
import sys
from contextlib import ExitStack

from common import PLAY, baseline_fps, chosen, play_and_judge, stylize_and_judge

baseline, words = baseline_fps(), sys.argv[1:]
with ExitStack() as stack:
    if words == ["live", "busy"]:
        stack.callback(subprocess.Popen([sys.executable, "-c", "while True: pass"]).kill)
    for name in chosen(PLAY):
        if words[:1] == ["live"]:
            play_and_judge("play", name)
        else:
            stylize_and_judge("play", name, baseline, words)
