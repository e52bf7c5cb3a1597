"""The paper reader, in a process of its own. It would hold Python's lock for whole frames."""

import functools
import time
from collections.abc import Mapping

import cv2
import numpy as np

from ...calibration.geometry.lens import Lens
from ...calibration.sheet.layout import Sheet
from ...calibration.sources.desk import Desk, Sighting
from ...media.helpers import Helper, Resident
from ...synthesis.cores import HALF_THE_CORES

HELPER = Helper("paper reader")


class _Reader:
    def __init__(self, lens: Lens | None) -> None:
        cv2.setNumThreads(HALF_THE_CORES)
        self._desk = Desk(lens)
        self._sheets: dict[str, Sheet] = {}

    def keep(self, codes: list[str], new: Mapping[str, Sheet]) -> list[str]:
        """Forget all other sheets. Returns the codes of those that it lacks."""
        known = self._sheets | dict(new)
        self._sheets = {code: known[code] for code in codes if code in known}
        self._desk.keep_only(self._sheets)
        return [code for code in codes if code not in known]

    def observe(self, photo: np.ndarray, whole: bool) -> tuple[Sighting, float]:
        started = time.process_time()
        sighting = self._desk.observe(photo, list(self._sheets.values()), whole)
        return sighting, time.process_time() - started


class RemoteDesk:
    def __init__(self, lens: Lens | None = None) -> None:
        self._reader = Resident(HELPER, functools.partial(_Reader, lens))

    def observe(
        self, photo: np.ndarray, sheets: Mapping[str, Sheet], whole: bool
    ) -> tuple[Sighting, float]:
        """As `Desk.observe`, and the processor time that it took. A sheet is sent only once."""
        if lacking := self._reader.submit(_Reader.keep, list(sheets), {}).result():
            self._reader.submit(_Reader.keep, list(sheets), {c: sheets[c] for c in lacking})
        return self._reader.submit(_Reader.observe, photo, whole).result()
