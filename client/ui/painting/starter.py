"""The button that has the simulated artist, or a saved style, lay a frame in."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future
from functools import partial

import numpy as np
from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QAction
from PyQt6.QtWidgets import (
    QButtonGroup,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSlider,
    QToolButton,
    QVBoxLayout,
    QWidget,
    QWidgetAction,
)

from ....brushes.catalogue import MEDIA
from ....simulator.palettes import PALETTES, preview
from ...painting.coat_samples import CoatSamples
from ...painting.easel import LIVE
from ...studio import Studio
from ...styles.library import kept_styles
from ..actions import Actions
from ..theme import icon, label
from ..views import plain_icon

TITLE = "Start me off"
PALETTE_SIDE = 64
MEDIUM_SIDE = 96
CAPTION = 34
NOTCHES = 4


def _row(buttons: Iterable[QWidget]) -> QHBoxLayout:
    row = QHBoxLayout()
    for each in buttons:
        row.addWidget(each)
    return row


def _swatch(name: str, side: int) -> QToolButton:
    made = QToolButton()
    made.setObjectName("palette")
    made.setText(name.capitalize())
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
    made.setIconSize(QSize(side, side))
    made.setFixedSize(MEDIUM_SIDE + 12, side + CAPTION)
    return made


class Starter(QPushButton):
    def __init__(self, studio: Studio, jobs: Actions, prepare: Callable[[], None]) -> None:
        """`prepare` sees to it that there is a keyframe, or soon will be."""
        super().__init__(icon("start"), TITLE)
        self._studio = studio
        self._jobs = jobs
        self._prepare = prepare
        self._wanted: Callable[[int], object] | None = None
        self._number: int | None = None
        self._samples: CoatSamples | None = None
        self._coming: dict[str, Future[np.ndarray]] = {}
        self.setIconSize(QSize(18, 18))
        self.setToolTip(
            "A simulated artist lays a first coat under your own strokes, in a few seconds. "
            "Choose again to swap it."
        )
        self._menu = QMenu(self)
        self.setMenu(self._menu)
        self.palettes = {name: _swatch(name, PALETTE_SIDE) for name in PALETTES}
        self.media = {name: _swatch(name, MEDIUM_SIDE) for name in MEDIA}
        self.detail = QSlider(Qt.Orientation.Horizontal)
        (page := QWidgetAction(self._menu)).setDefaultWidget(self._page())
        self._menu.addAction(page)
        self.live = QAction(icon("play"), "From the live picture", self)
        self.live.triggered.connect(lambda: self._choose_medium(LIVE))
        self._menu.addAction(self.live)
        self.styles = QMenu("In a saved style", self)
        self._menu.addMenu(self.styles)
        self._menu.aboutToShow.connect(self._show_sitter)

    def _page(self) -> QWidget:
        group = QButtonGroup(self)
        for index, each in enumerate(self.palettes.values()):
            each.setCheckable(True)
            each.setChecked(not index)
            group.addButton(each)
        group.buttonClicked.connect(self._paint_samples)
        for name, each in self.media.items():
            each.setIcon(icon(name))
            each.clicked.connect(partial(self._choose_medium, name))
        self.detail.setRange(0, NOTCHES)
        self.detail.setValue(NOTCHES // 2)
        self.detail.setAccessibleName("From loose to fine")
        self.detail.valueChanged.connect(self._paint_samples)
        column = QVBoxLayout(page := QWidget())
        column.addWidget(label("Choose the colours", "heading"))
        column.addLayout(_row(self.palettes.values()))
        column.addLayout(_row([label("Loose"), self.detail, label("Fine")]))
        column.addWidget(label("Then click a medium", "heading"))
        column.addLayout(_row(self.media.values()))
        return page

    @property
    def _manner(self) -> tuple[str, float]:
        palette = next(name for name, each in self.palettes.items() if each.isChecked())
        return palette, self.detail.value() / NOTCHES

    def _paint_samples(self) -> None:
        for coming in self._coming.values():
            coming.cancel()
        if samples := self._samples:
            paint = partial(samples.of, *self._manner, 3 * MEDIUM_SIDE)
            self._coming = {name: self._jobs.aside(partial(paint, name)) for name in MEDIA}

    def _show_sitter(self) -> None:
        studio = self._studio
        key = studio.project.snapshots.get(self._number or 0)
        frame = studio.scene.frames.item
        if (photo := key.frame if key else frame.image if frame else None) is not None:
            for name, each in self.palettes.items():
                each.setIcon(plain_icon(preview(photo, name, 2 * PALETTE_SIDE)))
            if not (self._samples and self._samples.photo is photo):
                self._samples = CoatSamples(photo)
                self._paint_samples()
        self.styles.clear()
        own = (each for each in studio.styles.all if studio.project.painted_in(each))
        others = [
            each.name for each in own if not studio.project.is_at_hand(self._number or 0, each)
        ]
        for name in dict.fromkeys([*others, *kept_styles()]):
            action = QAction(name.replace("&", "&&"), self.styles)
            action.triggered.connect(partial(self._choose_style, name))
            self.styles.addAction(action)
        self.styles.setEnabled(not self.styles.isEmpty())

    def _choose(self, job: Callable[[int], object]) -> None:
        self._menu.close()
        self._wanted = job
        self._prepare()

    def _choose_medium(self, medium: str, *_: object) -> None:
        easel, (palette, detail) = self._studio.easel, self._manner
        self._choose(lambda number: easel.start_off(number, medium, palette, detail=detail))

    def _choose_style(self, name: str, *_: object) -> None:
        styles = self._studio.styles
        self._choose(lambda number: styles.start_off(number, styles.take_in(name)))

    def refresh(self, number: int | None) -> None:
        easel, self._number = self._studio.easel, number
        if self._wanted and number is not None and not self._studio.project.style.travelled:
            job, self._wanted = self._wanted, None
            self._jobs.later(partial(job, number))
        for name in [name for name, coming in self._coming.items() if coming.done()]:
            self.media[name].setIcon(plain_icon(self._coming.pop(name).result()))
        self.live.setVisible(easel.offers_live_coat(number))
        self.setEnabled(self._studio.scene.source is not None and not easel.laying_in)
