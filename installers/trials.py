"""What is tried on every installed copy."""

import json
import os
from collections.abc import Callable
from pathlib import Path

from ..media.pictures.images import write_image
from ..simulator.artist import paint
from ..simulator.scene import Portrait

DEMO_S = "90"
"""Well past the artist's last stroke, so that a trial judges the paint and not Wine's speed."""
COMMANDS = [
    "models",
    "stencil clip/video/0.png -o sheet.pdf",
    "stylize clip --engine patch -o patch.mp4",
    "stylize clip --train-steps 20 -o live.mp4",
    "face clip/video --style clip/keys/0.png -o face.mp4",
    f"demo --headless --seconds {DEMO_S} --report demo.json",
]
WINDOW = "demo", "--seconds", DEMO_S, "--report", "window.json"


def older_installers() -> list[Path]:
    """One that WETPAINT_OVER names is installed first, so that an upgrade is tried."""
    return [Path(name).resolve() for name in [os.environ.get("WETPAINT_OVER")] if name]


def paint_showed(report: Path) -> bool:
    """Whether most strokes reached the live picture. A demo ends well even if none did."""
    print(figures := json.loads(report.read_text()), flush=True)
    return figures["strokes_missed"] < figures["strokes_timed"] / 2


def try_commands(wetpaint: Callable[..., bool], folder: Path) -> bool:
    """`wetpaint` runs a command in the folder, and says whether it passed."""
    scene = Portrait((320, 240))
    for index in range(6):
        write_image(folder / f"clip/video/{index}.png", scene.frame(index))
    write_image(folder / "clip/keys/0.png", paint(scene.frame(0)))
    passed = [wetpaint(*line.split()) for line in COMMANDS]
    return all(passed) and paint_showed(folder / "demo.json")


def verdict(results: dict[str, bool]) -> int:
    for name, good in results.items():
        print(f"{name}: {'passed' if good else 'FAILED'}")
    return int(not all(results.values()))
