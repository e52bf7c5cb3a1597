"""Keeping fewer of a painting's earlier states the older they are."""

from contextlib import suppress
from pathlib import Path

HOUR_S, DAY_S = 3600, 86_400
SPACING = ((30 * DAY_S, DAY_S), (7 * DAY_S, HOUR_S), (DAY_S, 60))
"""Beyond each age, the last state of each span of so many seconds stays."""


def thin_histories(project: Path, now: float) -> None:
    """A painting's newest state always stays."""
    places = "keyframes/*/history", "removed/*/history", "visitors/visit-*/keyframes/*/history"
    for folder in (folder for place in places for folder in project.glob(place)):
        kept = set()
        for file in sorted(folder.glob("[0-9]*.png"), reverse=True):
            with suppress(OSError):  # Its visitor may be called up, or delete it, at any moment.
                made = file.stat().st_mtime
                span = next((span for age, span in SPACING if now - made > age), 0)
                if span and (span, made // span) in kept:
                    file.unlink()
                kept.add((span, made // (span or 1)))
