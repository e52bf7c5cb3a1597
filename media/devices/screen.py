"""The screen as a source."""

import importlib
import re
import sys

import cv2
import mss
import numpy as np

from ..errors import WetpaintError
from ..pacing import Metronome
from . import quartz

RATE = 6


def names_screen(name: str) -> bool:
    return name == "screen" or name.startswith("screen:")


class Screen:
    """All displays as "screen", or a region of them as "screen:X,Y,WIDTH,HEIGHT"."""

    def __init__(self, name: str = "screen", rate: float = RATE) -> None:
        match = re.fullmatch(r"screen(?::(-?\d+),(-?\d+),([1-9]\d*),([1-9]\d*))?", name)
        if not match:
            raise WetpaintError(f'"{name}" is no region: write it as screen:X,Y,WIDTH,HEIGHT.')
        sides = ("left", "top", "width", "height")
        self.region = dict(zip(sides, map(int, match.groups()), strict=True)) if match[1] else None
        self.desktop: dict[str, int] = {}
        """All displays' extent as of the last read, in the units of a region."""
        self._metronome = Metronome(rate)

    def read(self) -> np.ndarray:
        self._metronome.wait()
        if sys.platform == "darwin" and not quartz.may_read_screen():
            raise WetpaintError(
                "macOS hides the screen from Wetpaint: allow Screen Recording in System Settings, "
                "Privacy & Security, and start Wetpaint again."
            )
        if sys.platform == "win32":  # With this flag, each grab makes the cursor flicker.
            importlib.import_module("mss.windows.gdi").CAPTUREBLT = 0  # pyright: ignore
        try:
            # A grabber belongs to the thread that made it, and displays come and go.
            with mss.MSS() as grabber:
                self.desktop = grabber.monitors[0]
                shot = grabber.grab(self.region or self.desktop)
        except mss.ScreenShotError as error:
            raise WetpaintError(
                "The screen cannot be read there: choose a region on it, allow screen recording, "
                "and on Linux use an X11 session."
            ) from error
        image = cv2.cvtColor(np.asarray(shot), cv2.COLOR_BGRA2RGB)
        return quartz.in_srgb(image) if sys.platform == "darwin" else image

    def close(self) -> None:
        """Nothing is held between reads."""
