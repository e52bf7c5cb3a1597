"""The window's look: dark and neutral, so that the painting supplies the colour."""

from collections.abc import Callable

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QIcon, QImage, QPixmap
from PyQt6.QtWidgets import QLabel, QPushButton, QWidget

from ..symbols import symbol

PANEL, WELL, RAISED = "#1f2023", "#121214", "#34363b"
TEXT, DIM, ACCENT, GOOD = "#ececec", "#9a9ca3", "#f2a541", "#3ddc84"
RECORDING = "#d21414"
SYMBOL_SIDE, ON_ACCENT = 72, (27, 20, 8)
"""Pixels that a symbol is drawn with, for the densest screen, and its colour on the accent."""

STYLE = f"""
QWidget {{ background: {PANEL}; color: {TEXT}; font-size: 13px; }}
QPushButton, QComboBox, QLineEdit {{
    background: {RAISED}; border: none; border-radius: 5px; padding: 7px 10px;
}}
QPushButton:hover, QMenu::item:selected, QMenuBar::item:selected {{ background: #464950; }}
QPushButton:disabled, QMenu::item:disabled {{ color: #6b6d73; }}
QPushButton:checked {{ background: #5a4a2e; }}
QPushButton[next="true"] {{ background: {ACCENT}; color: #1b1408; }}
QLabel#heading {{ color: {DIM}; font-weight: bold; }}
QToolButton {{ background: {WELL}; border: 2px solid {WELL}; border-radius: 8px; padding: 8px;
    font-size: 16px; }}
QToolButton:hover, QToolButton:focus {{ border-color: {ACCENT}; }}
QFileDialog QToolButton {{ background: #d8d9dd; color: {WELL}; border: none; padding: 4px; }}
QFileDialog QToolButton:disabled {{ background: {RAISED}; }}
QAbstractSpinBox {{ background: {RAISED}; min-height: 26px; }}
QPushButton[next="true"]:disabled {{ background: {RAISED}; color: #6b6d73; }}
QLabel#title {{ font-size: 24px; padding: 14px; }}
QScrollArea {{ border: none; }}
QTextBrowser {{ background: white; color: #1b1b1b; font-size: 15px; padding: 12px; }}
QLabel#quiet {{ color: {DIM}; }}
QLabel#advice {{ color: {ACCENT}; }}
QLabel#notice {{ background: #7a2c22; border-radius: 5px; padding: 9px 14px; }}
QLabel#notice[kind="News"] {{ background: #1f5135; }}
QLabel#notice[kind="Advice"] {{ background: {RAISED}; border-left: 4px solid {ACCENT}; }}
QComboBox {{ combobox-popup: 0; }}
QComboBox QAbstractItemView {{ background: {RAISED}; selection-background-color: #5a4a2e; }}
QPushButton#tool {{ padding: 6px; }}
QPushButton#brush {{ background: transparent; padding: 2px 4px; text-align: left; }}
QPushButton#brush:hover {{ background: {RAISED}; }}
QPushButton#brush:checked {{ background: #5a4a2e; }}
QToolButton#palette {{ padding: 3px; font-size: 12px; }}
QToolButton#palette:checked {{ border-color: {ACCENT}; }}
QCheckBox::indicator, QListWidget::indicator {{
    width: 12px; height: 12px; border: 2px solid {DIM}; border-radius: 4px;
}}
QCheckBox::indicator:checked, QListWidget::indicator:checked {{
    background: {ACCENT}; border-color: {TEXT};
}}
QCheckBox:disabled {{ color: #6b6d73; }}
QToolTip {{ background: {TEXT}; color: {WELL}; border: none; padding: 4px; }}
QMenu {{ border: 1px solid {RAISED}; }}
QMenu::item {{ padding: 6px 22px 6px 10px; }}
QPushButton[recording="true"] {{ background: {RECORDING}; color: white; }}
QPushButton::menu-indicator {{ subcontrol-position: right center; left: -4px; }}
QTabWidget::pane {{ border: none; }}
QTabBar::tab {{ border: none; background: {PANEL}; color: {DIM}; padding: 3px 12px; }}
QTabBar::tab:selected {{ color: {TEXT}; background: {WELL}; }}
QListWidget {{ background: {WELL}; border: none; outline: none; }}
QListWidget::item {{ border: 2px solid transparent; border-radius: 4px; color: {DIM}; }}
QListWidget::item:selected {{ border-color: {ACCENT}; color: {TEXT}; background: {WELL}; }}
QProgressBar {{ background: {WELL}; border: none; border-radius: 5px; text-align: center; }}
QProgressBar::chunk {{ background: #5a4a2e; border-radius: 5px; }}
QSlider::groove:horizontal {{ height: 4px; background: {RAISED}; border-radius: 2px; }}
QSlider::handle:horizontal {{
    background: {ACCENT}; width: 14px; margin: -5px 0; border-radius: 7px;
}}
"""


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """A label that never reads its text as markup, since file and camera names end up in it."""
    made = QLabel(text)
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setObjectName(role)
    made.setWordWrap(wrap)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Set a property that the style sheet goes by."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.setStyleSheet("")  # Makes Qt look at the property again.


def icon(name: str, on_accent: bool = False) -> QIcon:
    pixels = symbol(name, SYMBOL_SIDE, ON_ACCENT) if on_accent else symbol(name, SYMBOL_SIDE)
    data = pixels.tobytes()
    image = QImage(data, SYMBOL_SIDE, SYMBOL_SIDE, QImage.Format.Format_RGBA8888)
    return QIcon(QPixmap.fromImage(image.copy()))


def show_symbol(widget: QPushButton, name: str) -> None:
    wanted = [name, bool(widget.property("next"))]
    if widget.property("symbol") != wanted:
        widget.setProperty("symbol", wanted)
        widget.setIcon(icon(name, bool(widget.property("next"))))
        widget.setIconSize(QSize(18, 18))


def button(text: str, action: Callable[[], object], sign: str = "", tip: str = "") -> QPushButton:
    """`sign` names its symbol."""
    made = QPushButton(text)
    made.clicked.connect(lambda: action())
    made.setToolTip(tip)
    made.setAccessibleName(text or tip)
    if sign:
        show_symbol(made, sign)
    return made


def tool(sign: str, tip: str, action: Callable[[], object]) -> QPushButton:
    """A symbol alone."""
    made = button("", action, sign, tip)
    made.setObjectName("tool")
    made.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # Space pans, and must press nothing.
    return made
