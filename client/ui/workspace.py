"""Where the canvas, the live picture and their panels lie, on a wide screen or a tall one."""

from collections.abc import Mapping, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from .painting.toolbox import Toolbox
from .theme import label

SIDE_WIDTH, LOW = 320, 520
"""Pixels. In a lower workspace, the shelves make way for the canvas."""
NARROWEST_CHOICE = 60


class Workspace(QWidget):
    def __init__(
        self, toolbox: Toolbox, view: QWidget, choices: Mapping[str, QWidget],
        switches: Sequence[QWidget], side: QWidget, shelves: QWidget,
    ) -> None:  # fmt: skip
        """The titled `choices` and the `switches` always stay under the live picture."""
        super().__init__()
        self._toolbox, self._grid = toolbox, QGridLayout(self)
        self._arranged: tuple[bool, bool, bool] | None = None
        self._live, self._side, self._shelves = QWidget(), QScrollArea(), QWidget()
        column, row, shelf = QVBoxLayout(self._live), QHBoxLayout(), QVBoxLayout(self._shelves)
        for title, widget in choices.items():
            widget.setMinimumWidth(NARROWEST_CHOICE)
            row.addWidget(label(title, "quiet"))
            row.addWidget(widget)
        self._scrubber = switches[0]
        self._scrubber_places = QHBoxLayout(), QHBoxLayout()
        """Beside the choices, and above them while the canvas leaves too little room."""
        row.addLayout(self._scrubber_places[0], 10)
        row.addStretch(1)
        for widget in switches[1:]:
            row.addWidget(widget)
        column.addWidget(view, 1)
        column.addLayout(self._scrubber_places[1])
        column.addLayout(row)
        self._scrubber_places[0].addWidget(self._scrubber)
        shelf.addWidget(shelves)
        self._side.setWidget(side)
        self._side.setWidgetResizable(True)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setMinimumWidth(SIDE_WIDTH)
        self._grid.setSpacing(10)
        for layout in (self._grid, column, shelf):
            layout.setContentsMargins(0, 0, 0, 0)

    def arrange(self, painting: bool) -> None:
        tall, low = self.height() > self.width(), self.height() < LOW
        if (painting, tall, low) == self._arranged:
            return
        self._arranged, grid = (painting, tall, low), self._grid
        toolbox, colours, live, side = self._toolbox, self._toolbox.colours, self._live, self._side
        for place in self._scrubber_places:
            place.removeWidget(self._scrubber)
        self._scrubber_places[painting and not tall].addWidget(self._scrubber)
        # Each place is a row, a column, and how many of each it spans.
        if painting and tall:
            places = {live: (0, 0, 1, 2), toolbox: (1, 0, 1, 2), colours: (2, 1, 1, 1)}
            shelf, rows, columns = (2, 0, 1, 1), (4, 5, 0), (1, 1)
        elif painting:
            places = {toolbox: (0, 0, 2 + low, 1), live: (0, 1, 1, 1), colours: (1, 1, 2, 1)}
            shelf, rows, columns = (2, 0, 1, 1), (1, 0, 0), (5, 3)
        elif tall:
            places = {live: (0, 0, 1, 2), side: (1, 0, 1, 2)}
            shelf, rows, columns = (2, 0, 1, 2), (1, 1, 0), (1, 1)
        else:
            places = {live: (0, 0, 2, 1), side: (0, 1, 3, 1)}
            shelf, rows, columns = (2, 0, 1, 1), (1, 0, 0), (1, 0)
        places |= {} if painting and low else {self._shelves: shelf}
        for widget in (toolbox, colours, live, side, self._shelves):
            grid.removeWidget(widget)
            grid.addWidget(widget, *places.get(widget, (0, 0, 1, 1)))
            widget.setVisible(widget in places)
        for index, stretch in enumerate(rows):
            grid.setRowStretch(index, stretch)
        for index, stretch in enumerate(columns):
            grid.setColumnStretch(index, stretch)
