"""The studio's window. It only shows a Studio and passes wishes on to it."""

from collections.abc import Callable

from PyQt6.QtCore import QTimer, pyqtSignal
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QHBoxLayout, QMainWindow, QVBoxLayout, QWidget

from ...protocol.messages import Status
from ..first_steps import TITLES, next_step
from ..pipeline.next_pose import hatched
from ..pipeline.picture import Picture
from ..pipeline.turntable import Turntable
from ..studio import Studio
from .actions import Actions
from .application import application, run_application
from .menus import add_menus
from .orbit import Orbit
from .panels.controls import ControlPanel
from .panels.films_and_prints import FilmsAndPrintsBar
from .panels.side import SidePanel
from .panels.strip import KeyframeStrip
from .theme import STYLE, button, label
from .views import SplitView

REFRESH_MS = 125
WAYS_TO_PAINT = (
    "Paint on the printed sheet under the paper camera, drop a painting file on the keyframe, "
    "or choose Edit in my paint program from the Keyframe menu."
)


def describe(status: Status | None) -> str:
    if status is None:
        return "Waiting for the trainer"
    doing = {"waiting": "Ready for paint", "training": "Learning", "idle": "Style learnt"}
    steps = f" · {status.steps} steps" if status.steps else ""
    return f"{doing[status.state]}{steps} · {status.preset} on {status.device}"


class Window(QMainWindow):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(self, studio: Studio, on_shown: Callable[[Picture], None] | None = None) -> None:
        super().__init__()
        self.studio, self._on_shown = studio, on_shown
        self._picture: Picture | None = None
        self.jobs = jobs = Actions(self, studio)
        self.view = SplitView("Your painting will move here.")
        self.side, self.strip = SidePanel(studio), KeyframeStrip()
        self.hint, self.state = label(), label(role="quiet")
        self.notice = label(role="notice", wrap=True)
        self.compare = button("Before / after", lambda: None)
        self.compare.setCheckable(True)
        self.overlay = button("Show what is not painted yet", lambda: None)
        self.overlay.setCheckable(True)
        self.controls = ControlPanel(studio, jobs)
        self.side.column.addWidget(self.controls)
        self.films_and_prints = FilmsAndPrintsBar(studio, jobs, self.strip)
        self.side.column.addWidget(self.films_and_prints)
        self.record = button("Record", lambda: jobs.later(studio.recorder.toggle))
        self.save = button("Save it as PDF…", self.on_keyframe(jobs.save_stencil))
        steps = [
            lambda: jobs.attempt(jobs.choose_cameras),
            lambda: jobs.later(studio.freeze),
            self.on_keyframe(jobs.print_stencil),
            lambda: jobs.tell(WAYS_TO_PAINT),
        ]
        self.steps = [button(f"{i + 1}  {TITLES[i]}", step) for i, step in enumerate(steps)]
        self._arrange()
        add_menus(self, studio, jobs, self.on_keyframe)
        Orbit(self.view, self._turn)
        self.strip.dropped.connect(jobs.load_painting)
        self.picture_ready.connect(self._show_picture)
        studio.on_picture.append(listener := self.picture_ready.emit)
        self._listener = listener
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(REFRESH_MS)
        jobs.reopen_cameras()
        self.refresh()

    def _arrange(self) -> None:
        self.setWindowTitle(f"Wetpaint: {self.studio.project.path.name}")
        self.setStyleSheet(STYLE)
        self.resize(1280, 820)
        top, left, middle, bottom = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for widget in (*self.steps[:3], self.save, self.steps[3]):
            top.addWidget(widget)
        top.addWidget(self.record)
        top.addStretch()
        top.addWidget(self.overlay)
        top.addWidget(self.compare)
        left.addWidget(self.view, 1)
        left.addWidget(self.strip)
        middle.addLayout(left, 1)
        middle.addWidget(self.side)
        middle.setSpacing(10)
        bottom.addWidget(self.hint, 1)
        bottom.addWidget(self.state)
        page = QWidget()
        column = QVBoxLayout(page)
        column.addLayout(top)
        column.addLayout(bottom)
        column.addWidget(self.notice)
        column.addLayout(middle, 1)
        self.setCentralWidget(page)

    def on_keyframe(self, job: Callable[[int], object]) -> Callable[[], None]:
        """A job for whichever keyframe is selected when it is called."""

        def run() -> None:
            if (number := self.strip.selected) is None:
                self.jobs.tell("There is no keyframe yet: freeze a frame first.")
            else:
                self.jobs.attempt(lambda: job(number))

        return run

    def _turn(self, yaw: float, pitch: float, zoom: float) -> None:
        if isinstance(source := self.studio.scene.source, Turntable) and not self.view.before:
            source.turn(yaw, pitch, zoom)

    def _show_picture(self) -> None:
        picture = self.studio.pictures.item
        if picture is None or picture is self._picture:
            return
        self._picture = picture
        marks = picture.uncovered if self.overlay.isChecked() else None
        after = picture.image if marks is None else hatched(picture.image, marks)
        self.view.show_live(after, picture.frame.image if self.compare.isChecked() else None)
        if self._on_shown:
            self._on_shown(picture)

    def refresh(self) -> None:
        studio = self.studio
        self.side.refresh()
        if self.record.text() != (text := "● Recording" if studio.recorder.recording else "Record"):
            self.record.setText(text)
            self.record.setStyleSheet("background: #d21414" if studio.recorder.recording else "")
        self.controls.refresh()
        self.films_and_prints.refresh()
        self.overlay.setEnabled(studio.engine.needs.adapts)
        self.strip.show_keyframes(studio.project.keyframes)
        studio.paper.selected = self.strip.selected
        step, hint = next_step(studio, self.strip.selected)
        self.hint.setText(hint)
        for index, widget in enumerate(self.steps):
            if widget.property("next") != (index == step):
                widget.setProperty("next", index == step)
                widget.setStyleSheet("")  # Makes Qt look at the property again.
        self.steps[1].setEnabled(studio.scene.source is not None)
        self.record.setEnabled(studio.scene.source is not None or studio.recorder.recording)
        for widget in (*self.steps[2:], self.save):
            widget.setEnabled(self.strip.selected is not None)
        doing = describe(studio.training) if studio.learning else "No training needed"
        doing = (studio.learning and studio.learning.errand.progress) or doing
        self.state.setText(f"{doing} · {studio.fps:.0f} fps")
        self.notice.setText("\n".join(filter(None, [self.jobs.notice, *studio.problems])))
        self.notice.setVisible(bool(self.notice.text()))

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        if self._listener in self.studio.on_picture:
            self.studio.on_picture.remove(self._listener)
        self._timer.stop()
        self.jobs.finish()


def run_window(
    studio: Studio, seconds: float | None = None, on_shown: Callable[[Picture], None] | None = None
) -> None:
    """Show the window until it is closed, interrupted or `seconds` have passed."""
    application()
    window = Window(studio, on_shown)
    window.show()
    if seconds:
        QTimer.singleShot(round(1000 * seconds), window.close)
    run_application()
    window.close()
