"""Paintings that keep to their photo. Arguments are passed on to `wetpaint stylize`."""

import sys

from common import FAITHFUL, baseline_fps, chosen, stylize_and_judge

baseline = baseline_fps()
for name in chosen(FAITHFUL):
    stylize_and_judge("faithful", name, baseline, sys.argv[1:])
