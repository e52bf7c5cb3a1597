"""Choosing what paint is pinned to, and hiding, moving or clearing what is pinned there."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import QComboBox, QHBoxLayout, QMenu, QWidget

from ....media.paintings.pins import HEAD, PINS, WALL
from ...studio import Studio
from ..actions import Actions
from ..theme import label, show_symbol, tool
from .canvas import Canvas

CHOICES = None, *sorted(PINS, key=lambda name: (PINS[name] != HEAD, PINS[name] == WALL))
ABOUT = (
    "Paint that is pinned has a layer of its own. It shows over every keyframe and every look, "
    "on whoever sits down. Left and right are the sitter's own."
)


class PinBar(QWidget):
    def __init__(self, studio: Studio, jobs: Actions, canvas: Canvas) -> None:
        super().__init__()
        self._layers, self._jobs, self._canvas = studio.pinned, jobs, canvas
        self.choice = QComboBox()
        self.choice.addItems([(name or "nothing").capitalize() for name in CHOICES])
        self.choice.setToolTip(ABOUT)
        self.choice.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.choice.currentIndexChanged.connect(self.refresh)
        self.hide_layer = tool("shown", "Hide or show this layer", self._toggle)
        self.move_layer = tool("move", "Pin this layer elsewhere", self._offer_moves)
        self.clear_layer = tool("clear", "Clear this layer", self._clear)
        self._menu = QMenu(self)
        self.moves = {name: QAction(f"To the {name}", self) for name in CHOICES if name}
        for name, action in self.moves.items():
            action.triggered.connect(lambda _, name=name: self._move(name))
            self._menu.addAction(action)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(3)
        for widget in (label("Pin to "), self.choice, *self._buttons):
            row.addWidget(widget)
        self.refresh()

    @property
    def _buttons(self) -> list[QWidget]:
        return [self.hide_layer, self.move_layer, self.clear_layer]

    def choose(self, pin: str | None) -> None:
        self.choice.setCurrentIndex(CHOICES.index(pin))

    def _toggle(self) -> None:
        if pin := self._canvas.pin:
            self._jobs.after_strokes(lambda: self._layers.show(pin, self._layers.hidden(pin)))

    def _clear(self) -> None:
        if pin := self._canvas.pin:
            self._jobs.after_strokes(lambda: self._layers.clear(pin))

    def _offer_moves(self) -> None:
        self._menu.popup(self.move_layer.mapToGlobal(self.move_layer.rect().bottomLeft()))

    def _move(self, to: str) -> None:
        if pin := self._canvas.pin:
            self._jobs.after_strokes(lambda: self._layers.move(pin, to))
            self.choose(to)

    def refresh(self) -> None:
        self._canvas.pin = pin = CHOICES[self.choice.currentIndex()]
        show_symbol(self.hide_layer, "hidden" if pin and self._layers.hidden(pin) else "shown")
        for widget in self._buttons:
            widget.setVisible(pin is not None)
            widget.setEnabled(bool(pin and self._layers.has(pin)))
        for name, action in self.moves.items():
            action.setVisible(name != pin)
