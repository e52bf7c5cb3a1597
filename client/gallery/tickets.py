"""Noticing when a sheet is newly shown to a camera."""

from collections.abc import Iterable, Set

from .visit import Visit
from .visits import FEWEST_MARKERS, Visits

AWAY_S, STRANGE_S = 2.5, 0.8
"""How long a sheet must be out of sight before it counts again, and an unknown one in sight."""


class Tickets:
    def __init__(self, visits: Visits) -> None:
        self._visits = visits
        self._spent: dict[Visit, float] = {}
        """Sheets that have had their turn and still lie about, and when each was last seen."""
        self._known: dict[Set[int], list[Visit]] = {}
        self._strange_since: float | None = None
        self.expired = False
        """Whether a sheet is in view that belongs to no visit."""

    def spend(self, visit: Visit, now: float) -> None:
        self._spent[visit], self._known = now, {}

    def shown(self, views: Iterable[Set[int]], now: float) -> Visit | None:
        """`views` are the markers that each camera sees."""
        known, views = self._known, [ids for ids in views if len(ids) >= FEWEST_MARKERS]
        self._known = {
            ids: known[ids] if ids in known else self._visits.by_sheet(ids) for ids in views
        }
        seen = [visit for found in self._known.values() for visit in found if not visit.deleted]
        self._spent = {
            visit: now if visit in seen else last
            for visit, last in self._spent.items()
            if visit in seen or now - last < AWAY_S
        }
        strange = not seen and any(len(ids) >= 2 * FEWEST_MARKERS for ids in views)
        self._strange_since = (self._strange_since or now) if strange else None
        self.expired = now - (self._strange_since or now) > STRANGE_S
        return next((visit for visit in seen if visit not in self._spent), None)
