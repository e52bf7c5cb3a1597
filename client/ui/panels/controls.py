"""The artist's controls over the live picture."""

from dataclasses import replace

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QGridLayout, QSlider, QWidget

from ....stylizers.engines import ENGINES
from ...studio import Studio
from ..actions import Actions
from ..theme import button, label
from .style_picker import StylePicker

SLIDERS = {
    "stroke_size": ("Stroke size", "Copy small dabs of the painting, or long strokes."),
    "faithfulness": ("Faithfulness", "Keep to the painting, or follow the scene closely."),
    "likeness": ("Likeness", "Keep to the portrait, or look more like the sitter."),
    "boil": ("Tremble", "Let the strokes tremble, as in hand-drawn animation."),
}
COMPOSITIONS = ["The whole person", "The face, on the video", "The whole painting, alive"]


class ControlPanel(QWidget):
    def __init__(self, studio: Studio, jobs: Actions) -> None:
        super().__init__()
        self._studio, self._jobs = studio, jobs
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        self.engine = QComboBox()
        self.engine.addItems([title for title, _ in ENGINES.values()])
        self.engine.setPlaceholderText("Painted sphere (model)")
        self.engine.activated.connect(self._choose_engine)
        self.engine.setToolTip("How the live picture is painted")
        self._titles: dict[str, QWidget] = {}
        self.sliders: dict[str, QSlider] = {}
        for row, (name, (title, tip)) in enumerate(SLIDERS.items(), 1):
            self.sliders[name] = slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(0, 20)
            slider.setValue(round(20 * getattr(studio.stylizer.controls, name)))
            slider.setToolTip(tip)
            slider.valueChanged.connect(self._slide)
            self._titles[name] = label(title)
            grid.addWidget(self._titles[name], row, 0)
            grid.addWidget(slider, row, 1)
        self.suggestion = button("", lambda: jobs.later(studio.freezer.freeze_suggestion))
        grid.addWidget(self.suggestion, len(SLIDERS) + 1, 0, 1, 2)
        self.composition, self.picker = QComboBox(), StylePicker(studio, jobs)
        self.composition.addItems(COMPOSITIONS)
        controls = studio.stylizer.controls
        self.composition.setCurrentIndex(2 if controls.whole else 0 if controls.person else 1)
        self.composition.currentIndexChanged.connect(self._slide)
        for row, widget in enumerate((self.composition, self.picker), len(SLIDERS) + 2):
            grid.addWidget(widget, row, 0, 1, 2)

    def _choose_engine(self, index: int) -> None:
        self._jobs.later(lambda: self._studio.sources.choose_engine(list(ENGINES)[index]))

    def _slide(self) -> None:
        values = {name: slider.value() / 20 for name, slider in self.sliders.items()}
        chosen = self.composition.currentIndex()
        self._studio.stylizer.controls = replace(
            self._studio.stylizer.controls, person=chosen == 0, whole=chosen == 2, **values
        )

    def refresh(self) -> None:
        engine, needs = self._studio.engine_host.name, self._studio.engine_host.engine.needs
        if not ((choices := self.engine.view()) and choices.isVisible()):
            self.engine.setCurrentIndex(list(ENGINES).index(engine) if engine in ENGINES else -1)
        self.engine.setEnabled(engine in ENGINES)
        for name, slider in self.sliders.items():
            for widget in (slider, self._titles[name]):
                widget.setVisible(name in needs.controls)
        self.composition.setVisible("whole" in needs.controls)
        self.picker.setVisible(needs.portrait)
        if needs.portrait:
            self.picker.refresh()
        found = self._studio.stylizer.next_pose.suggestion
        self.suggestion.setVisible(needs.adapts and found is not None)
        self.suggestion.setEnabled(found is not None)
        if found:
            self.suggestion.setText(f"Freeze the pose to paint next ({found.uncovered:.0%} new)")
