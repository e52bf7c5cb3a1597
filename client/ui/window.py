"""The studio's window. It only shows a Studio and passes wishes on to it."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QSize, Qt, QTimer, pyqtSignal
from PyQt6.QtGui import QAction, QCloseEvent
from PyQt6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...media.pictures.images import size_of
from ...protocol.messages import Status
from ..first_steps import next_step, titles
from ..pipeline.next_pose import hatched
from ..pipeline.picture import Picture
from ..pipeline.turntable import Turntable
from ..store.project import check_project_folder
from ..store.recent import note_project
from ..studio import Studio
from .actions import Actions
from .application import application, run_application
from .banner import Banner
from .dialogs.player import Player
from .menus import add_menus
from .orbit import Orbit
from .painting.starter import Starter
from .painting.toolbox import Toolbox
from .panels.controls import ControlPanel
from .panels.films_and_prints import FilmsAndPrintsBar
from .panels.side import SidePanel
from .panels.strip import KeyframeStrip
from .panels.takes import TakeStrip
from .panels.welcome import Welcome
from .theme import STYLE, button, label, restyle
from .views import SplitView

if TYPE_CHECKING:
    from ..demo.show import Demo

REFRESH_MS = 125
COARSER = "The picture is drawn smaller to keep up. Takes show it so, but films and prints do not."
DOING = {
    "waiting": "Ready for your paint",
    "training": "Learning your brushwork",
    "idle": "Your brushwork is learnt",
}


def describe(status: Status | None) -> tuple[str, str]:
    """For the artist, and for a tooltip."""
    if status is None:
        return "Getting ready", "Waiting for the trainer"
    return DOING[status.state], f"{status.preset} on {status.device}, {status.steps} steps"


def describe_detail(detail: float) -> str:
    return f"{detail:.0%} detail" if detail < 1 else "full detail"


@dataclass(frozen=True)
class Sequel:
    """What to open once this window has closed."""

    project: Path | None
    """None is the user's own project, with their camera."""


class Window(QMainWindow):
    picture_ready = pyqtSignal(arguments=[])

    def __init__(self, studio: Studio, on_shown: Callable[[Picture], None] | None = None) -> None:
        super().__init__()
        self.studio, self._on_shown = studio, on_shown
        self._picture: Picture | None = None
        self._posing: Future[None] | None = None
        self.jobs = jobs = Actions(self, studio)
        self.view = SplitView("Your painting will move here.")
        self.side, self.strip = SidePanel(studio), KeyframeStrip()
        self.hint, self.state = label(), label(role="quiet")
        self.notice, self.takes = Banner(self), TakeStrip(studio, jobs)
        self.toolbox, self._newest_take = Toolbox(studio, self._step), studio.recorder.newest
        self.starter = Starter(studio, jobs, self._take_up_brush)
        self.compare = button("Before / after", lambda: None)
        self.compare.setCheckable(True)
        self.tracking = QAction("Show tracking", self)
        self.tracking.setCheckable(True)
        self.overlay = button("Not painted yet", lambda: None)
        self.overlay.setToolTip("Stripe whatever no painting covers.")
        self.overlay.setCheckable(True)
        self.controls = ControlPanel(studio, jobs)
        self.side.column.addWidget(self.controls)
        self.films_and_prints = FilmsAndPrintsBar(studio, jobs, self.strip)
        self.side.column.addWidget(self.films_and_prints)
        self.side.column.addStretch()
        self.welcome = Welcome(self._choose_setup)
        self.phone = button("Use my phone", lambda: jobs.attempt(jobs.use_phone))
        self.offer = button("Try it with my camera", lambda: self.leave_for(None))
        self.offer.setProperty("next", True)
        self.offered: Callable[[], bool] = lambda: False
        """Whether the demo has come to its end."""
        self.sequel: Sequel | None = None
        self.record = button("Record", lambda: jobs.later(studio.recorder.toggle))
        self.save = button("PDF…", self.on_keyframe(jobs.save_stencil))
        steps = [
            lambda: jobs.attempt(self._choose_sources),
            lambda: jobs.later(studio.pose),
            self.on_keyframe(self._give_to_paint),
            lambda: self._take_up_brush() if self.steps[3].isChecked() else None,
        ]
        self.steps = [button("", step) for step in steps]
        self.steps[3].setCheckable(True)
        self._arrange()
        add_menus(
            self,
            studio,
            jobs,
            self.on_keyframe,
            lambda: self.strip.selected,
            self._edit,
            self.leave_for,
            self.welcome_again,
            self.tracking,
        )
        Orbit(self.view, self._turn)
        self.strip.dropped.connect(jobs.load_painting)
        self.picture_ready.connect(self._show_picture)
        self.save.setToolTip("Save the stencil, to print it elsewhere.")
        studio.on_picture.append(listener := self.picture_ready.emit)
        studio.easel.on_paint.append(painter := self.toolbox.canvas.painted.emit)
        self._listeners = (studio.on_picture, listener), (studio.easel.on_paint, painter)
        self.takes.look_again()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(REFRESH_MS)
        jobs.reopen_cameras()
        self._welcoming = not (studio.scene.source or studio.project.settings.source)
        self.refresh()

    def _arrange(self) -> None:
        name = self.studio.project.path.resolve().name
        self.setWindowTitle(name if name == "Wetpaint" else f"Wetpaint: {name}")
        self.setStyleSheet(STYLE)
        screen = self.screen()
        room = screen.availableSize() - QSize(20, 60) if screen else self.maximumSize()
        self.resize(QSize(1280, 820).boundedTo(room))  # Title bars and borders need the rest.
        top, left, middle, status = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(), QHBoxLayout()
        for widget in (
            *self.steps[:3],
            self.save,
            self.steps[3],
            self.starter,
            self.phone,
            self.record,
        ):
            top.addWidget(widget)
        top.addStretch()
        top.addWidget(self.offer)
        under, switches = QHBoxLayout(), QVBoxLayout()
        switches.addWidget(self.compare)
        switches.addWidget(self.overlay)
        under.addWidget(self.strip, 1)
        under.addLayout(switches)
        under.setContentsMargins(0, 0, 0, 0)
        (keyframes := QWidget()).setLayout(under)
        self.shelves, pictures = QTabWidget(), QHBoxLayout()
        self.shelves.addTab(keyframes, "Keyframes")
        self.shelves.addTab(self.takes, "Takes")
        pictures.addWidget(self.toolbox, 3)
        pictures.addWidget(self.view, 2)
        left.addLayout(pictures, 1)
        left.addWidget(self.shelves)
        self._scroller = scroller = QScrollArea()
        scroller.setWidget(self.side)
        scroller.setWidgetResizable(True)
        scroller.setFixedWidth(330)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        middle.addLayout(left, 1)
        middle.addWidget(scroller)
        middle.setSpacing(10)
        middle.setContentsMargins(0, 0, 0, 0)
        (work := QWidget()).setLayout(middle)
        self._pages = QStackedWidget()
        self._pages.addWidget(work)
        self._pages.addWidget(self.welcome)
        # A long sentence must never widen the window past the screen.
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        status.addWidget(self.hint, 1)
        status.addWidget(self.state)
        column = QVBoxLayout(page := QWidget())
        column.addLayout(top)
        column.addLayout(status)
        column.addWidget(self._pages, 1)
        self.setCentralWidget(page)

    def welcome_again(self) -> None:
        self.studio.choose_sources("", "")
        self._welcoming = True

    def leave_for(self, project: Path | None) -> None:
        if project and project.resolve() == self.studio.project.path.resolve():
            return
        if project:
            check_project_folder(project)
        self.sequel = Sequel(project)
        QApplication.closeAllWindows()

    def _choose_setup(self, name: str) -> None:
        self.jobs.attempt(lambda: self.jobs.choose_setup(name))

    def _choose_sources(self) -> None:
        if self.studio.project.settings.setup == "video":
            self.jobs.choose_setup("video")
        else:
            self.jobs.choose_cameras()

    def _give_to_paint(self, number: int) -> None:
        digital = self.studio.project.settings.setup == "program"
        (self._edit if digital else self.jobs.print_stencil)(number)

    def _edit(self, number: int) -> None:
        if not self.jobs.edit(number):
            self._take_up_brush()

    def _take_up_brush(self) -> None:
        """Open the canvas. If there is no frame to paint yet, one is frozen."""
        self.steps[3].setChecked(True)
        asked = self.studio.posing.seconds_left or (self._posing and not self._posing.done())
        if not (self.studio.project.keyframes or asked):
            self._posing = self.jobs.later(self.studio.pose)

    def _step(self, way: int) -> None:
        history, number = self.studio.history, self.strip.selected
        self.jobs.after_strokes(lambda: (history.undo if way < 0 else history.redo)(number))

    def _refresh_work(self) -> None:
        studio, canvas, painting = self.studio, self.toolbox.canvas, self.steps[3].isChecked()
        self.toolbox.setVisible(painting)
        self._scroller.setVisible(not painting)
        canvas.number, canvas.mirror = self.strip.selected, studio.project.settings.mirror
        canvas.hint = (
            "Hold your pose…" if studio.posing.seconds_left else "Freeze a frame to paint."
        )
        if painting:
            canvas.refresh()
        self.starter.refresh(self.strip.selected)
        if studio.recorder.newest != self._newest_take:
            self._newest_take = studio.recorder.newest
            self.takes.look_again()
            self.shelves.setCurrentWidget(self.takes)
        self.takes.refresh()

    def _refresh_setup(self) -> None:
        studio, setup = self.studio, self.studio.project.settings.setup
        self._welcoming &= studio.scene.source is None
        self._pages.setCurrentIndex(int(self._welcoming))
        self.steps[2].setVisible(setup != "screen")
        for number, (step, title) in enumerate(zip(self.steps, titles(setup), strict=True), 1):
            step.setText(f"{min(number, 3) if setup == 'screen' else number}  {title}")
        self.save.setVisible(setup not in ("program", "screen"))
        self.phone.setVisible(setup != "program" and studio.paper.source is None)
        self.offer.setVisible(self.offered())

    def _refresh_captions(self) -> None:
        posing, sighting = self.studio.posing, self.studio.held_up.sighting
        frame, view = self.studio.scene.frames.item, self.view
        outlines = [] if posing.playing or self.studio.held_up.just_read else sighting.outlines
        view.outlines = [o / size_of(frame.image) for o in outlines] if frame else []
        view.numeral = str(posing.seconds_left or "")
        if posing.filming:
            view.caption = "Now move a little: turn, smile, nod."
        elif posing.playing and not sighting.advice:
            view.caption = "Your loop. Look at the camera to go live."
        else:
            view.caption = sighting.advice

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
        if picture.tracking and self.tracking.isChecked():
            after = picture.tracking.drawn_on(after)
        self.view.mirror = self.studio.project.settings.mirror
        self.view.show_live(after, picture.frame.image if self.compare.isChecked() else None)
        if self._on_shown:
            self._on_shown(picture)

    def refresh(self) -> None:
        studio = self.studio
        self._refresh_setup()
        self._refresh_captions()
        self.side.refresh()
        studio.sizing.displays["window"] = self.view.pixels()
        self.record.setText("● Recording" if studio.recorder.recording else "Record")
        restyle(self.record, "recording", studio.recorder.recording)
        self.controls.refresh()
        self.films_and_prints.refresh()
        self.tracking.setEnabled(studio.engine.needs.adapts)
        self.overlay.setEnabled(studio.engine.needs.adapts)
        self.strip.show_keyframes(studio.project.keyframes)
        studio.paper.selected = studio.easel.selected = self.strip.selected
        step, hint = next_step(studio, self.strip.selected)
        self.hint.setText(hint)
        self._refresh_work()
        for index, widget in enumerate([*self.steps, self.record]):
            restyle(widget, "next", index == step)
        self.steps[1].setEnabled(studio.scene.source is not None)
        self.steps[3].setEnabled(studio.scene.source is not None or self.strip.selected is not None)
        self.record.setEnabled(studio.scene.source is not None or studio.recorder.recording)
        for widget in (self.steps[2], self.save):
            widget.setEnabled(self.strip.selected is not None)
        learns = studio.learning or not studio.engine_host.settled.is_set()
        doing, detail = describe(studio.training) if learns else ("Ready to paint", "")
        doing = doing if studio.engine_host.ready else "Preparing the brushes"
        doing = ((errand := studio.engine_host.errand) and errand.progress) or doing
        fineness = self._picture.detail if self._picture else 1
        self.state.setText(f"{doing} · {studio.fps:.0f} fps · {describe_detail(fineness)}")
        self.state.setToolTip(f"{detail}\n{COARSER}".strip() if fineness < 1 else detail)
        sentences = [*filter(None, [self.jobs.notice, *studio.problems])]
        self.notice.say(sentences, self.welcome if self._welcoming else self.view)

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        for listeners, listener in self._listeners:
            if listener in listeners:
                listeners.remove(listener)
        for dialog in self.findChildren(Player):
            dialog.close()
        self._timer.stop()
        self.jobs.finish()


def run_window(
    studio: Studio, seconds: float | None = None, demo: "Demo | None" = None, setup: str = ""
) -> Sequel | None:
    """Show the window until it is closed, interrupted or the demo has run for `seconds`."""
    application()
    if not demo:
        note_project(studio.project.path)
    window = Window(studio, demo.shown if demo else None)
    if demo:
        window.offered = lambda: demo.sitting.finished
    window.show()
    if setup:
        window.welcome.choices[setup].click()
    if demo and seconds:
        (timer := QTimer(window)).timeout.connect(lambda: demo.elapsed > seconds and window.close())
        timer.start(100)
    run_application()
    window.close()
    return window.sequel
