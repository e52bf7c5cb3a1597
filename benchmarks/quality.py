"""Stylize the reference clips and score them. Arguments are passed on to `wetpaint stylize`."""

import sys
import tempfile

from common import CLIPS, DATA, baseline_fps, judged, report_of

baseline = baseline_fps()
for name, (clip, _, _) in CLIPS.items():
    footage, keys = DATA / name / clip, DATA / name / "keys"
    with tempfile.TemporaryDirectory() as out:
        report = report_of("stylize", footage, "--keys", keys, "-o", f"{out}/", *sys.argv[1:])
        times = report["stylize_fps"] / baseline
        print(f"{name}: {times:.0f} times the baseline", report, judged(out, name), flush=True)
