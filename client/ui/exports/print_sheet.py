"""The print's sheet: any moment, on any paper, with a look at its own dots."""

import threading
import time
from concurrent.futures import Future
from functools import partial
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QPointF, Qt
from PyQt6.QtWidgets import QComboBox, QDoubleSpinBox, QFileDialog, QSlider, QSpinBox, QWidget

from ....media.errors import WetpaintError
from ....media.pictures.images import read_with_alpha, size_of
from ....media.pictures.shapes import SHAPES
from ...exports.moments import Moment
from ...exports.pages import DPI, PAPERS, Page, PageLayout
from ...exports.takes import Take
from ...studio import Studio
from ..panels.scrubber import Scrubber
from ..theme import button, label
from .finishing import Choice, FinishingSheet, meanwhile, row_of
from .page_view import PageView
from .player import Screening
from .progress import ask_where

OWN_SIZE = "Another size"
SIDES_CM = 5, 180
USUAL_PAPER = "A4"
MOST_ZOOM = 4
NOTCHES = 10
"""For each time of it."""
REST_S = 0.4
"""A moment or a place is worked on once it has been left alone for so long."""
EYE = 0.38, 0.48
"""Across and down a head."""
WAITING = "Painting it large…"


def _heads_in(picture: np.ndarray) -> np.ndarray:
    from ....tracking.people.heads import HeadFinder  # It is slow to load.

    return HeadFinder()(picture)


class PrintSheet(FinishingSheet):
    def __init__(self, parent: QWidget, studio: Studio, path: Path | None) -> None:
        """With no take's `path`, it is the live picture as it is now."""
        studio.exports.save()
        take = path and Take(path)
        if take:
            moment = Moment.of(take, 0)
        elif picture := studio.pictures.item:
            repaints = not studio.engine_host.engine.needs.sphere and picture.revision is not None
            moment = Moment.live(picture, studio.project.path if repaints else None)
        else:
            raise WetpaintError("There is no picture to print: choose a camera or a video first.")
        super().__init__(parent, studio, "Make a print", "Save the print…")
        self._take = take
        self._moment: Moment | None = moment
        self._screen = moment.screen
        self._master: np.ndarray | None = None
        self._painting: tuple[Future[np.ndarray], threading.Event] | None = None
        self._changed_at = 0.0
        self._middle = self._spot = 0.5, 0.5
        """Of the crop and of the close look, in shares of the picture."""
        self._head: Future[np.ndarray] | None = None
        self._placed = False
        """Whether that was done by hand."""
        self._scan: tuple[np.ndarray, np.ndarray] | None = None
        self._looking: Future[np.ndarray] | None = None
        self._looked_at: object = None
        self.view = PageView()
        self.view.dragged.connect(self._drag)
        self.view.pointed.connect(self._point)
        self.stage.addWidget(self.view, 1)
        self._screening = take and Screening(take.whole.footage, take.path)
        self.scrubber = self._screening and Scrubber(self._screening.feed)
        if self._screening and self.scrubber:
            self._screening.playback.paused = True
            self.stage.addWidget(self.scrubber)
        self.finished.connect(self._stop)
        layout = take.layout if take else studio.recorder.guide.layout
        width, height = SHAPES.get(layout, size_of(moment.screen))
        self._set_choices(upright=height > width)
        self._choose_paper()

    def _set_choices(self, upright: bool) -> None:
        self.paper = QComboBox()
        self.paper.addItems([*PAPERS, OWN_SIZE])
        self.paper.setCurrentText(USUAL_PAPER)
        self.paper.setMaxVisibleItems(self.paper.count())
        self.paper.currentIndexChanged.connect(self._choose_paper)
        self.upright = Choice({True: "Upright", False: "Wide"}, upright, self._choose_paper)
        self.sides = [QDoubleSpinBox(), QDoubleSpinBox()]
        for box in self.sides:
            box.setRange(*SIDES_CM)
            box.setSuffix(" cm")
            box.setKeyboardTracking(False)
            box.valueChanged.connect(self._resize_paper)
        self.add("Paper", self.paper, self.upright, row_of(*self.sides))
        self.border = QSpinBox()
        self.border.setRange(0, 100)
        self.border.setSingleStep(5)
        self.border.setSuffix(" mm")
        self.add("White border", self.border)
        self.zoom = QSlider(Qt.Orientation.Horizontal)
        self.zoom.setRange(NOTCHES, MOST_ZOOM * NOTCHES)
        self.zoom.setAccessibleName("Crop closer")
        self.add("Crop", self.zoom, label("Drag the picture to move it.", "quiet"))
        self.close_up = button("Look at 100%", self._changed, "zoom", "Or double-click a place")
        self.close_up.setCheckable(True)
        tip = "If you have a finer scan of this painting, the print takes its grain from that."
        self.scan = button("Use a finer scan…", self._choose_scan, tip=tip)
        self.add("Detail", self.close_up, self.scan)
        self.border.valueChanged.connect(self._changed)
        self.zoom.valueChanged.connect(self._changed)

    @property
    def page_layout(self) -> PageLayout:
        across, down = (10 * box.value() for box in self.sides)
        zoom = self.zoom.value() / NOTCHES
        return PageLayout((across, down), self.border.value(), zoom, self._middle)

    @property
    def _page(self) -> Page | None:
        return None if self._master is None else Page(self._master, self.page_layout, self._scan)

    def _choose_paper(self) -> None:
        sides = PAPERS.get(self.paper.currentText()) or [10 * box.value() for box in self.sides]
        for box, mm in zip(self.sides, sorted(sides, reverse=not self.upright.value), strict=True):
            box.blockSignals(True)
            box.setValue(mm / 10)
            box.blockSignals(False)
        self._changed()

    def _resize_paper(self) -> None:
        self.upright.buttons[self.sides[1].value() >= self.sides[0].value()].setChecked(True)
        self.paper.setCurrentText(OWN_SIZE)
        self._changed()

    def _choose_scan(self) -> None:
        name = QFileDialog.getOpenFileName(self, "Choose the scan")[0]
        try:
            self._scan = read_with_alpha(name) if name else None
            self.scan.setText("With a finer scan" if name else "Use a finer scan…")
            self._looked_at = None
        except WetpaintError as error:
            self.message.setText(str(error))

    def _drag(self, step: QPointF) -> None:
        """In shares of what is printed."""
        crop = self.page_layout.crop(size_of(self._screen))
        shift = np.multiply((step.x(), step.y()), crop[2:])
        if self.close_up.isChecked():
            self._spot = (*np.clip(self._spot - shift, crop[:2], np.add(crop[:2], crop[2:])),)
        else:
            self._middle = (*(np.add(crop[:2], np.divide(crop[2:], 2)) - shift),)
        self._placed = True
        self._changed()

    def _point(self, place: QPointF) -> None:
        crop = self.page_layout.crop(size_of(self._screen))
        if not self.close_up.isChecked():
            self._spot = crop.left + place.x() * crop.width, crop.top + place.y() * crop.height
        self.close_up.click()

    def _spot_on_page(self) -> tuple[float, float]:
        crop = self.page_layout.crop(size_of(self._screen))
        return (self._spot[0] - crop.left) / crop.width, (self._spot[1] - crop.top) / crop.height

    def _changed(self) -> None:
        self._changed_at = time.perf_counter()
        self._looked_at = None
        layout = self.page_layout
        picture = self._screen if self._master is None else self._master
        self.view.show_page(
            picture, layout, self._spot_on_page() if self.close_up.isChecked() else None
        )
        self.summary.setText("{} by {} dots, {} to the inch".format(*layout.size, DPI))

    def _stop(self) -> None:
        if self._painting:
            self._painting[1].set()
        if self._screening:
            self._screening.close()

    def _follow_take(self) -> None:
        if not (self._take and self._screening and self.scrubber):
            return
        self.scrubber.refresh()
        playback = self._screening.playback
        if (image := self._screening.fresh()) is not None:
            self._screen = image
            self._moment = self._master = None
            if self._painting:
                self._painting[1].set()
            self._painting = None
            self._changed()
        elif not self._moment and playback.paused and self._rested:
            self._moment = Moment.of(self._take, float(self._take.whole.times[playback.position]))

    @property
    def _rested(self) -> bool:
        return time.perf_counter() - self._changed_at > REST_S

    def _paint_large(self) -> None:
        if not self._moment or self._master is not None:
            return
        if not self._painting:
            stop = threading.Event()
            self._painting = meanwhile(partial(self._moment.master, stop)), stop
            self._head = meanwhile(partial(_heads_in, self._moment.frame))
            self.message.setText(WAITING)
        elif (painting := self._painting[0]).done():
            error = painting.exception()
            self._master = self._moment.screen if error else painting.result()
            self.message.setText(f"It is printed as it was shown. {error}" if error else "")
            self._changed()

    def _look_closely(self) -> None:
        page = self._page
        wanted = page and self.close_up.isChecked() and (self.view.pixels(), self._changed_at)
        if self._looking and self._looking.done():
            looking, self._looking = self._looking, None
            if wanted == self._looked_at and not looking.exception():
                self.view.show_close_up(looking.result())
        if page and wanted and wanted != self._looked_at and self._rested and not self._looking:
            self._looked_at = wanted
            self._looking = meanwhile(partial(page.close_up, self._spot_on_page(), wanted[0]))

    @property
    def ready(self) -> bool:
        return self._master is not None

    def refresh(self) -> None:
        super().refresh()
        if (head := self._head) and head.done():
            self._head = None
            if not (head.exception() or self._placed) and len(heads := head.result()):
                corner, extent = heads[0, :2], heads[0, 2:] - heads[0, :2]
                self._middle = (*(corner + extent / 2),)
                self._spot = (*(corner + EYE * extent),)
                self._changed()
        self._follow_take()
        self._paint_large()
        self._look_closely()

    def begin(self) -> Future[Path] | None:
        page = self._page
        path = ask_where(self, self.studio.project.path, "print.tif", "Picture (*.tif *.png)")
        return self.studio.exports.print(page, path) if page and path else None
