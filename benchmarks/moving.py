"""Real paintings on subjects that move. Arguments are passed on to `wetpaint stylize`."""

import sys

from common import MOVING, baseline_fps, chosen, stylize_and_judge

baseline = baseline_fps()
for name in chosen(MOVING):
    stylize_and_judge("moving", name, baseline, sys.argv[1:])
