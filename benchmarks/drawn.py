"""Real artists' pencil drawings. Arguments are passed on to `wetpaint stylize`.

With `live`, the cases go through the studio at their own frame rate instead.
"""

import sys

from common import DRAWN, baseline_fps, chosen, play_and_judge, stylize_and_judge

baseline = baseline_fps()
for name in chosen(DRAWN):
    if sys.argv[1:] == ["live"]:
        play_and_judge("drawn", name)
    else:
        stylize_and_judge("drawn", name, baseline, sys.argv[1:])
