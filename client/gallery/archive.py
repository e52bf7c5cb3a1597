"""What is kept of past visitors, for how long, and in how much space."""

import time
from collections.abc import Container
from contextlib import suppress
from pathlib import Path

from ..config import Visitors

OPEN_HOURS = 24
"""With keep_hours at 0 a visit is deleted as it ends. One that never ends goes after this long."""


def overdue(
    folder: Path, settings: Visitors, present: Path | None, still_open: Container[Path] = ()
) -> list[Path]:
    """The visits that are too old, and then the oldest until the rest fit. Open ones go last."""
    found, room, late = [], settings.keep_gb * 1e9, []
    for visit in set(folder.glob("visit-*")) - {present}:
        with suppress(FileNotFoundError):  # A visitor may delete theirs at any moment.
            size = sum(file.stat().st_size for file in visit.rglob("*"))
            found.append(
                (visit not in still_open, time.time() - visit.stat().st_mtime, size, visit)
            )
    for ended, age, size, visit in sorted(found):
        hours = settings.keep_hours or (0 if ended else OPEN_HOURS)
        room -= size * (age < 3600 * hours)
        if room < 0 or age >= 3600 * hours:
            late.append(visit)
    return late
