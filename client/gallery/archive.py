"""What is kept of past visitors, for how long, and in how much space."""

import shutil
import time
from pathlib import Path

from ..config import Visitors


def prune(folder: Path, settings: Visitors, present: Path | None) -> None:
    """Delete the visits that are too old, and then the oldest until the rest fit."""
    visits = [path for path in folder.glob("visit-*") if path != present]
    room = settings.keep_gb * 1e9
    for visit in sorted(visits, key=lambda path: path.stat().st_mtime, reverse=True):
        room -= sum(file.stat().st_size for file in visit.rglob("*"))
        if room < 0 or time.time() - visit.stat().st_mtime >= 3600 * settings.keep_hours:
            shutil.rmtree(visit)
