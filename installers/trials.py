"""What is tried on every installed copy."""

import os
from collections.abc import Callable
from pathlib import Path

from ..media.pictures.images import write_image
from ..simulator.artist import paint
from ..simulator.scene import Portrait

COMMANDS = [
    "models",
    "stencil clip/video/0.png -o sheet.pdf",
    "stylize clip --engine patch -o patch.mp4",
    "stylize clip --train-steps 20 -o live.mp4",
    "face clip/video --style clip/keys/0.png -o face.mp4",
    "demo --headless --seconds 20 --report demo.json",
]


def older_installers() -> list[Path]:
    """One that WETPAINT_OVER names is installed first, so that an upgrade is tried."""
    return [Path(name).resolve() for name in [os.environ.get("WETPAINT_OVER")] if name]


def try_commands(wetpaint: Callable[..., bool], folder: Path) -> bool:
    """`wetpaint` runs a command in the folder, and says whether it passed."""
    scene = Portrait((320, 240))
    for index in range(6):
        write_image(folder / f"clip/video/{index}.png", scene.frame(index))
    write_image(folder / "clip/keys/0.png", paint(scene.frame(0)))
    passed = [wetpaint(*line.split()) for line in COMMANDS]
    print((folder / "demo.json").read_text() if passed[-1] else "")
    return all(passed)


def verdict(results: dict[str, bool]) -> int:
    for name, good in results.items():
        print(f"{name}: {'passed' if good else 'FAILED'}")
    return int(not all(results.values()))
