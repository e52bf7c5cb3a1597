"""A gallery's own colours, font and logo, for its screen and its sheets."""

import functools
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QFontDatabase, QImage, QPainter

from ....media.errors import WetpaintError
from ...config import Branding
from ...phone.addresses import qr_code
from ..views import to_array, to_qimage

WRAP = Qt.TextFlag.TextWordWrap
PALE = 215
"""A logo that is all lighter than this would not show on paper."""


@functools.cache
def _family(font: str) -> str:
    if Path(font).suffix.lower() not in (".ttf", ".otf", ".ttc"):
        return font
    if (number := QFontDatabase.addApplicationFont(font)) < 0:
        raise WetpaintError(f"Cannot read the font {font}: check look.font in the configuration.")
    return QFontDatabase.applicationFontFamilies(number)[0]


@functools.lru_cache(4)
def qr_image(text: str) -> QImage:
    return to_qimage(qr_code(text))


def set_size(painter: QPainter, size: float) -> None:
    font = painter.font()
    font.setPixelSize(max(1, round(size)))
    painter.setFont(font)


class Look:
    def __init__(self, look: Branding) -> None:
        self.ground, self.ink, self.accent = map(QColor, (look.background, look.text, look.accent))
        self.plate = QColor(self.ink)
        self.plate.setAlpha(38)
        self._family, self.logo = _family(look.font), QImage(look.logo) if look.logo else None
        if self.logo is not None and self.logo.isNull():
            raise WetpaintError(f"Cannot read the logo {look.logo}: give a PNG or JPEG picture.")

    @property
    def logo_is_pale(self) -> bool:
        assert self.logo
        pixels = to_array(self.logo)
        seen = pixels[pixels[..., 3] > 127][:, :3]
        return len(seen) < pixels[..., 3].size and bool((seen.min(axis=1) > PALE).mean() > 0.3)

    def letter(self, painter: QPainter) -> None:
        if self._family:
            font = painter.font()
            font.setFamily(self._family)
            painter.setFont(font)
