"""All of an installation's visits, found by their token or by their sheet. Any thread may ask."""

import hashlib
import os
import shutil
import threading
import time
from collections.abc import Callable, Set
from contextlib import suppress
from pathlib import Path

from ...calibration.sheet.layout import DIGITS
from ...media.errors import WetpaintError
from ...media.files import unused_name
from ..config import Visitors
from ..phone.addresses import new_token, reaches_phones
from ..store.visitors import new_visit_path
from .archive import overdue
from .visit import FORMAT, Record, Visit

FEWEST_MARKERS, LEAST_SHARE = 12, 0.75
"""A sheet must explain this many of the ring's places that are in view, and this share of them.
Another's explains each place by a chance of one in fifteen."""


def _key(token: str) -> bytes:
    """Looking up a hash takes no longer for a guess that is nearly right."""
    return hashlib.sha256(token.encode(errors="replace")).digest()


class Visits:
    def __init__(self, folder: Path) -> None:
        self.folder, self.lock = folder, threading.RLock()
        self.present: Visit | None = None
        """The one whose visitor is at the booth. It is never pruned."""
        self.address_of: Callable[[str], str] | None = None
        loaded = filter(None, map(Visit.load, sorted(folder.glob("visit-*"))))
        self._visits = {_key(visit.record.token): visit for visit in loaded}

    def all(self) -> list[Visit]:
        return list(self._visits.values())

    def by_token(self, token: str) -> Visit | None:
        return self._visits.get(_key(token))

    def by_code(self, typed: str) -> list[Visit]:
        """As someone reads it off a sheet."""
        code = typed.strip().lower().replace("o", "0").replace("l", "1")
        return [
            visit
            for visit in self.all()
            if len(code) >= 4 and any(each.startswith(code) for each in visit.codes)
        ]

    def by_sheet(self, ids: Set[int]) -> list[Visit]:
        """Those whose sheets these markers spell, with the one that is seen best first."""
        least = max(FEWEST_MARKERS, LEAST_SHARE * len({marker // DIGITS for marker in ids}))
        if len(ids) < least:
            return []
        counts = [(len(ticket & ids), visit) for visit in self.all() for ticket in visit.tickets]
        return [visit for count, visit in sorted(counts, key=lambda c: -c[0]) if count >= least]

    def link(self, visit: Visit) -> str:
        return self.address_of(visit.record.token) if self.address_of else ""

    def link_to_scan(self, visit: Visit) -> str:
        """Empty unless a phone could open it."""
        return link if reaches_phones(link := self.link(visit)) else ""

    def at(self, path: Path) -> Visit:
        """The one in a folder. It is given a record if it has none."""
        known = next((visit for visit in self.all() if visit.path == path), None)
        return known or self._open(Visit(path, Record(FORMAT, new_token(), time.time())))

    def _open(self, visit: Visit) -> Visit:
        visit.note()
        with self.lock:
            self.present = self._visits[_key(visit.record.token)] = visit
        return visit

    def begin(self, language: str, earlier: Visit | None = None) -> Visit:
        visitor = (earlier.record.visitor or earlier.path.name) if earlier else ""
        record = Record(FORMAT, new_token(), time.time(), language, visitor)
        visit = Visit(new_visit_path(self.folder), record)
        try:
            with self.lock:  # Pruning must not find its folder before it is known.
                return self._open(visit)
        except WetpaintError:
            self.delete(visit)
            raise

    def _remove(self, path: Path) -> None:
        """What a crash or an open file leaves of it goes at the next pruning."""
        with suppress(OSError):
            path = path.rename(unused_name(path.with_name(f".deleted-{path.name}")))
        shutil.rmtree(path, ignore_errors=True)
        with suppress(OSError):  # Windows keeps a take that a phone is still fetching.
            os.utime(path, (0, 0))

    def delete(self, visit: Visit) -> None:
        with self.lock:
            visit.deleted = True
            self._visits.pop(_key(visit.record.token), None)
            self._remove(visit.path)

    def delete_visitor(self, visit: Visit) -> None:
        """With every other photo that the same visitor had taken."""

        def visitor_of(each: Visit) -> str:
            return each.record.visitor or each.path.name

        with self.lock:
            others = [
                v for v in self.all() if v is not visit and visitor_of(v) == visitor_of(visit)
            ]
            for each in *others, visit:  # Should this be cut short, its page can still ask again.
                self.delete(each)

    def prune(self, settings: Visitors) -> None:
        for path in self.folder.glob(".deleted-*"):
            shutil.rmtree(path, ignore_errors=True)
        tables, started = settings.flow == "tables", time.time()
        still_open = {visit.path for visit in self.all() if tables and not visit.take}
        for path in overdue(self.folder, settings, self.present and self.present.path, still_open):
            with self.lock:
                visit = next((visit for visit in self.all() if visit.path == path), None)
                if (visit and visit is self.present) or not path.exists():
                    continue
                if path.stat().st_mtime < started:  # Else its visitor came back meanwhile.
                    self.delete(visit) if visit else self._remove(path)
