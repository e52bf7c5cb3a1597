"""The studio at the camera's rate, by the shared mirror.py: the medians of several runs.

An argument names a folder that holds another version as `wetpaint`, which then runs in turn.
"""

import json
import os
import subprocess
import sys

from common import DATA, RUNS, SHARED, baseline_fps, chosen, medians

CASES = {
    "turns": "faithful/turns",
    "pen": "faithful/turns --pen",
    "busy": "faithful/turns --busy",
    "pen-1080p": "faithful/turns --pen --size 1920x1080",
    "visitor": "drawn/visitor",
    "sitter": "moving/sitter",
    "wave": "play/wave",
    "group": "play/group",
}
VERSIONS = {"this": {}} | {folder: {"PYTHONPATH": folder} for folder in sys.argv[1:]}

baseline_fps()
for name in chosen(CASES):
    case, *options = CASES[name].split()
    command = [sys.executable, SHARED / "mirror.py", DATA / case, *options]
    runs = {version: [] for version in VERSIONS}
    for _ in range(RUNS):
        for version, settings in VERSIONS.items():
            report = subprocess.check_output(command, env=os.environ | settings)
            runs[version].append(json.loads(report))
    for version, reports in runs.items():
        print(name, version, medians(reports), [each["frame_ms"] for each in reports], flush=True)
