"""The QR code that leads a phone to the painter's page."""

from typing import TYPE_CHECKING

import cv2
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtGui import QPixmap
from PyQt6.QtWidgets import QDialog, QVBoxLayout, QWidget

from ...phone.addresses import qr_code, reaches_phones
from ..theme import button, label
from ..views import to_qimage

if TYPE_CHECKING:
    from ...phone.studio_page import StudioPage

HOW = (
    "Point your phone's camera at this code, and {} on the page that opens. "
    "The phone must be on the same Wi-Fi as this computer. If a firewall asks, allow it."
)
ONLY_HERE = "This address works only on this computer: join a network, or change listen."


class PhoneDialog(QDialog):
    """It closes by itself when a photo has arrived."""

    def __init__(self, parent: QWidget, page: "StudioPage", has_sheets: bool = True) -> None:
        super().__init__(parent)
        self.setWindowTitle("Use my phone")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.code, self.address = label(), label(page.address, "quiet")
        modules, density = qr_code(page.address), self.devicePixelRatioF()
        zoom = round(320 * density / len(modules))
        image = cv2.resize(modules, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_NEAREST)
        (pixmap := QPixmap.fromImage(to_qimage(image))).setDevicePixelRatio(density)
        self.code.setPixmap(pixmap)
        self.address.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        column = QVBoxLayout(self)
        for widget in (self.code, self.address):
            column.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addWidget(
            label(
                HOW.format(
                    "photograph your sheet" if has_sheets else "paint with a finger or a pen"
                ),
                wrap=True,
            )
        )
        if not reaches_phones(page.address):
            column.addWidget(label(ONLY_HERE, "advice", wrap=True))
        column.addWidget(button("Close", self.accept))
        before, timer = page.received, QTimer(self)
        timer.timeout.connect(lambda: page.received > before and self.accept())
        timer.start(200)
