"""The sheets that a project's keyframes have been printed on."""

import threading
from collections.abc import Callable

import numpy as np

from ...calibration.sheet.layout import Sheet, make_sheet
from .keyframe_folder import KeyframeFolder
from .settings import Settings

Finder = Callable[[int], tuple[KeyframeFolder, np.ndarray, Settings]]
"""For a keyframe's number: its folder, its frame, and the project's settings."""


class Stencils:
    def __init__(self, find: Finder, writing: threading.RLock) -> None:
        self._find = find
        self._writing = writing
        self.by_code: dict[str, tuple[int, Sheet]] = {}
        """With their keyframes' numbers. It is replaced and never changed, so needs no lock."""

    def take_in(self, number: int, sheets: list[Sheet]) -> None:
        self.by_code = self.by_code | {sheet.layout.code: (number, sheet) for sheet in sheets}

    def forget(self, number: int) -> None:
        self.by_code = {code: pair for code, pair in self.by_code.items() if pair[0] != number}

    def draft(self, number: int, footer: bool = False) -> Sheet:
        """The keyframe's sheet at the chosen paper size, of which nothing is kept yet."""
        folder, frame, settings = self._find(number)
        own = folder.salt_file.read_bytes() if folder.salt_file.exists() else b"%d" % number
        identity = frame.tobytes() + own + b"footer" * footer
        return make_sheet(frame, settings.paper_size, identity, settings.print, footer)

    def issue(self, number: int, footer: bool = False) -> Sheet:
        """The same, and the paper camera knows it from now on."""
        sheet = self.draft(number, footer)
        with self._writing:
            self._find(number)[0].add_layout(sheet.layout)
            self.take_in(number, [sheet])
        return sheet
