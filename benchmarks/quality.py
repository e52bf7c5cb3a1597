"""Stylize the reference clips and score them. Arguments are passed on to `wetpaint stylize`."""

import subprocess
import sys
import tempfile

from common import DATA, SHARED, baseline_fps, report_of

CLIPS = [("lynx", "frames", "000.jpg", 0), ("webcam", "clip.mkv", "010.png", 10)]

baseline = baseline_fps()
for name, clip, key, index in CLIPS:
    footage, keys = DATA / name / clip, DATA / name / "keys"
    with tempfile.TemporaryDirectory() as out:
        report = report_of("stylize", footage, "--keys", keys, "-o", f"{out}/", *sys.argv[1:])
        print(
            f"{name}: {report['stylize_fps'] / baseline:.0f} times the baseline", report, flush=True
        )
        inputs = ["--footage", footage, "--painting", keys / key, "--key-frame", str(index)]
        judge = [sys.executable, SHARED / "judge.py", out, *inputs]
        subprocess.run([*judge, "--reference", DATA / name / "reference"], check=True)
