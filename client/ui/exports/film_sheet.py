"""The export sheet: one for takes and for unpainted videos."""

from concurrent.futures import Future
from pathlib import Path

import numpy as np
from msgspec.structs import replace
from PyQt6.QtWidgets import QCheckBox, QComboBox, QDoubleSpinBox, QWidget

from ....media.devices.sources import Playback
from ....media.errors import WetpaintError
from ....media.pictures.images import shrink, size_of, within
from ....media.pictures.shapes import PLAIN, SHAPES, SIDE_BY_SIDE, Crop, Layout
from ...exports.films import length_of
from ...exports.framing import Framing
from ...exports.orders import Edit, FilmOrder
from ...exports.takes import Clip, Take
from ...pipeline.picture import Picture
from ...studio import Studio
from ..panels.scrubber import clock
from ..theme import label, show_symbol, tool
from ..views import GuidedView, on_chequers
from .finishing import Choice, FinishingSheet, meanwhile, row_of
from .player import Screening
from .progress import ask_where
from .trim_strip import THUMBNAILS, TrimStrip

FORMATS = {
    "MP4, for phones and the web": (".mp4", False),
    "ProRes, for an editor": (".mov", False),
    "ProRes with transparency": (".mov", True),
    "GIF, with no sound": (".gif", False),
    "PNG frames": ("", None),
}
"""Each one's suffix, and whether it is transparent."""
SIZES = {None: "Usual", 480: "480", 720: "720", 1080: "1080", 2160: "4K"}
FINE = "Every frame is painted anew, in all the painting's detail."
UNPAINTED = "It is painted as it is exported."
THUMBNAIL_PIXELS = 160 * 90


def _thumbnails(clip: Clip) -> list[np.ndarray]:
    times = (np.arange(THUMBNAILS) + 0.5) * clip.seconds / THUMBNAILS
    frames = map(clip.footage.frame, clip.indices(times).tolist())
    return [shrink(frame, within(size_of(frame), THUMBNAIL_PIXELS)) for frame in frames]


class FilmSheet(FinishingSheet):
    def __init__(self, parent: QWidget, studio: Studio, path: Path) -> None:
        studio.exports.save()
        take = Take(path, studio.project.path)
        layout = take.layout
        super().__init__(parent, studio, f"Export {path.name}", "Export…")
        self._take = take
        source = studio.scene.source
        self._live = isinstance(source, Playback) and source.footage.path == path
        """Whether the studio itself is painting this video, and so gives the preview."""
        self._live &= not take.painted
        scene = studio.scene if self._live else None
        self._screening = Screening(take.whole.footage, path, scene)
        self.finished.connect(lambda: self._screening.close())
        self._picture: Picture | None = None
        self._place = take.place
        self._crops: tuple[np.ndarray, list[Crop]] | None = None
        self._following: Future[tuple[np.ndarray, list[Crop]]] | None = None
        self._followed: object = None
        """What those were asked for."""
        self._coming_thumbnails = meanwhile(lambda: _thumbnails(take.whole))
        self._error = ""
        self._set_stage()
        self._set_choices(layout)
        self._changed()

    def _set_stage(self) -> None:
        take = self._take
        self.view = GuidedView()
        self.view.placed.connect(self._placed)
        self.strip = TrimStrip(take.file.seconds)
        self.strip.trimmed.connect(self._changed)
        self.strip.sought.connect(self._seek)
        self.play = tool("pause", "Play or pause", self._toggle)
        self.time = label(role="quiet")
        self.ends = [QDoubleSpinBox(), QDoubleSpinBox()]
        for end, box in enumerate(self.ends):
            box.setRange(0, take.file.seconds)
            box.setSingleStep(0.1)
            box.setSuffix(" s")
            box.setKeyboardTracking(False)
            box.valueChanged.connect(lambda seconds, end=end: self.strip.set_end(end, seconds))
        row = row_of(
            self.play, self.time, label("From "), self.ends[0], label(" to "), self.ends[1]
        )
        row.insertStretch(2)
        self.stage.addWidget(self.view, 1)
        self.stage.addWidget(self.strip)
        self.stage.addLayout(row)

    def _set_choices(self, layout: Layout) -> None:
        take = self._take
        titles = {PLAIN: "All", **{name: name for name in SHAPES}}
        titles |= {SIDE_BY_SIDE: "Pair"} if layout == SIDE_BY_SIDE else {}
        self.shape = Choice(titles, layout, self._changed)
        self.follow = QCheckBox("Follow the sitter, or drag the frame")
        self.follow.setChecked(self._place is None)
        self.add("Shape", self.shape, self.follow)
        self.quality = Choice({False: "As recorded", True: "Fine"}, not take.painted, self._changed)
        self.about_quality = label(role="quiet", wrap=True)
        if take.painted:
            self.add("Paint", self.quality, self.about_quality)
        self.short_side = Choice(SIZES, None, self._changed)
        self.format = QComboBox()
        self.format.addItems(FORMATS)
        self.format.setCurrentIndex(2 * take.transparent)
        self.format.currentIndexChanged.connect(self._changed)
        self.add("File", self.format, self.short_side)
        self.loop = QCheckBox("Seamless loop")
        self.making_of = QCheckBox("Begin with the making-of")
        self.add("Extras", self.loop, self.making_of)
        for tick in (self.follow, self.loop, self.making_of):
            tick.clicked.connect(self._changed)

    @property
    def edit(self) -> Edit:
        start, end = self.strip.ends
        place = "follow" if self.follow.isChecked() else 0.5 if self._place is None else self._place
        return Edit(
            (start, end), self.shape.value, place, self.short_side.value,  # pyright: ignore
            self.quality.value, self.loop.isChecked(), self.making_of.isChecked(),
            FORMATS[self.format.currentText()][1],
        )  # fmt: skip

    @property
    def _suffix(self) -> str:
        return FORMATS[self.format.currentText()][0]

    @property
    def _framing(self) -> Framing:
        return Framing(self._take, self.edit, self._suffix == ".gif")

    def _toggle(self) -> None:
        self._screening.playback.paused = not self._screening.playback.paused

    def _index_at(self, seconds: float) -> int:
        return int(self._take.whole.indices(np.array([seconds]))[0])

    def _seek(self, seconds: float) -> None:
        self._screening.playback.paused = True
        self._screening.playback.seek(self._index_at(seconds))

    def _placed(self, place: float) -> None:
        self._place = place
        self.follow.setChecked(False)
        self._changed()

    def _changed(self) -> None:
        start, end = self.strip.ends
        for box, seconds in zip(self.ends, self.strip.ends, strict=True):
            box.blockSignals(True)
            box.setValue(seconds)
            box.blockSignals(False)
        self._screening.playback.span = range(self._index_at(start), self._index_at(end) + 1)
        reason = self._take.why_not_fine(end)
        self.quality.buttons[True].setEnabled(not reason or self.quality.value)
        framing = self._framing
        if framing.fine:
            self.quality.buttons[True].setChecked(True)
        self.about_quality.setText(reason or (FINE if framing.fine else "Ready in seconds."))
        self.follow.setEnabled(framing.crop.slides)
        try:
            width, height = framing.size
            seconds = length_of(framing) / framing.rate
            self.summary.setText(f"{width} by {height} pixels, {seconds:.1f} seconds")
            self._error = ""
        except WetpaintError as error:
            self._error = str(error)
        self.message.setText(self._error or UNPAINTED * (not (self._take.painted or self._live)))

    def _check_open(self, _done: float) -> None:
        if self.closed.is_set():
            raise WetpaintError("The sheet was closed.")

    def _crop_at(self, seconds: float) -> Crop:
        """The sitter is looked for meanwhile."""
        framing = self._framing
        if not framing.follows or self._error:
            return framing.crop
        if self._following and self._following.done():
            self._crops = None if self._following.exception() else self._following.result()
            self._following = None
        wanted = replace(Edit(), trim=framing.edit.trim, shape=framing.layout, fine=framing.fine)
        if wanted != self._followed and not self._following:
            self._followed = wanted
            times = framing.times()
            self._following = meanwhile(lambda: (times, framing.crops(times, self._check_open)))
        if not self._crops or not np.isclose(
            np.divide(*self._crops[1][0][2:]), np.divide(*framing.crop[2:])
        ):
            return framing.crop
        times, crops = self._crops
        return crops[min(int(np.searchsorted(times, seconds)), len(crops) - 1)]

    def _show_picture(self) -> None:
        image = self._screening.fresh()
        if self._live:
            last, self._picture = self._picture, self.studio.pictures.item
            image = on_chequers(self._picture) if self._picture not in (None, last) else None  # pyright: ignore
        if image is not None:
            self.view.show_live(image, None)

    @property
    def ready(self) -> bool:
        return not self._error

    def refresh(self) -> None:
        super().refresh()
        self._show_picture()
        playback = self._screening.playback
        seconds = float(self._take.whole.times[min(playback.position, len(playback.footage) - 1)])
        self.view.guide = self._crop_at(seconds)
        show_symbol(self.play, "play" if playback.paused else "pause")
        if seconds != self.strip.playhead or not self.time.text():
            self.strip.playhead = seconds
            self.strip.update()
            self.time.setText(clock(seconds, tenths=True))
        if (coming := self._coming_thumbnails) and coming.done():
            self._coming_thumbnails = None
            self.strip.show_thumbnails([] if coming.exception() else coming.result())

    def begin(self) -> Future[Path] | None:
        take, suffix, project = self._take, self._suffix, self.studio.project.path
        kinds = f"{self.format.currentText()} (*{suffix})"
        name = f"{take.path.stem}{'' if take.painted else '-painted'}{suffix}"
        if not (path := ask_where(self, project, name, kinds)):
            return None
        self._screening.playback.paused = not self._live or self._screening.playback.paused
        output = str(path) if suffix else f"{path}/"
        return self.studio.exports.film(FilmOrder(str(take.path), str(project), output, self.edit))
