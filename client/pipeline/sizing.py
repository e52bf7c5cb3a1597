"""The size at which the live picture is drawn, and the one at which it is handed on."""

from ...media.pictures.images import Size
from ...media.pictures.sizes import LARGEST, fitted, size_named
from .governor import Governor

AUTO = "auto"
SIZES = {
    AUTO: "As large as it is shown",
    "1280x720": "HD",
    "1920x1080": "Full HD",
    "3840x2160": "4K",
}
"""Those that the window offers, with their titles."""


def check_size(name: str | Size) -> str:
    """From its name, or from a width and a height."""
    name = "x".join(map(str, name)) if isinstance(name, tuple | list) else str(name)
    return name if name == AUTO else "{}x{}".format(*size_named(name))


class Sizing:
    def __init__(self, governor: Governor) -> None:
        self._governor = governor
        self.displays: dict[str, Size] = {}
        """In device pixels: the room that each window has for the picture."""

    def promised(self, frame: Size, setting: str) -> Size | None:
        """The size that every picture has, if one was chosen."""
        return None if setting == AUTO else fitted(frame, size_named(setting))

    def drawn(self, frame: Size, setting: str) -> Size:
        """A small window does not make takes any smaller than the camera's picture."""
        promised, governor = self.promised(frame, setting), self._governor
        shown = max([frame, *(fitted(frame, room) for room in list(self.displays.values()))])
        governor.aim_at((promised or shown)[0] / frame[0], at_once=promised is not None)
        largest = promised or max(fitted(frame, box) for box in (LARGEST, (LARGEST[1], LARGEST[0])))
        width, height = (round(governor.zoom * side) for side in frame)
        return min(largest, (width, height))
