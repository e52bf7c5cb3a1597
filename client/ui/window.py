"""The studio's window. It only shows a Studio and passes wishes on to it."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from PyQt6.QtCore import QSize, QTimer, pyqtSignal
from PyQt6.QtGui import QAction, QCloseEvent
from PyQt6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMainWindow,
    QSizePolicy,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...media.paintings.pins import WALL
from ...media.pictures.images import size_of
from ...protocol.messages import Status
from ..first_steps import next_step, titles
from ..gallery.setting_up import BoothPlan
from ..notices import News
from ..pipeline.next_pose import hatched
from ..pipeline.picture import Picture
from ..pipeline.turntable import Turntable
from ..store.project_folder import check_project_folder
from ..store.recent import note_project
from ..studio import Studio
from ..styles.library import kept_styles
from .actions import Actions
from .application import application, run_application
from .banner import Banner
from .exports.buttons import ExportButtons
from .exports.progress import ExportProgress
from .menus import add_menus
from .orbit import Orbit
from .painting.starter import Starter
from .painting.toolbox import Toolbox
from .panels.backdrops import BackdropChoice
from .panels.controls import ControlPanel
from .panels.scrubber import clock
from .panels.side import SidePanel
from .panels.strip import KeyframeStrip
from .panels.styles import StyleStrip
from .panels.takes import TakeStrip
from .panels.welcome import Welcome
from .theme import STYLE, button, label, restyle, show_symbol, tool
from .views import SplitView, on_chequers
from .workspace import Workspace

if TYPE_CHECKING:
    from ..demo.show import Demo

REFRESH_MS = 125
COARSER = "The picture is drawn smaller to keep up. Takes show it so, but films and prints do not."
PHONE = "Use my phone"
LEAST, TAB_HEIGHT = QSize(720, 480), 24
NARROW = 1000
"""Pixels. In less, the buttons that are no steps lose their words."""
SIGNS = "cameras", "retake", "print", "paint"
TIPS = (
    "Choose what is filmed, and what reads the paper",
    "Make a keyframe to paint on (F)",
    "Get the keyframe out to paint it",
    "Open or close the canvas",
)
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
    booth: BoothPlan | None = None
    """One to run there first."""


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
        self.notice = Banner(self)
        self.exports = ExportButtons(studio, jobs, self.set_up_booth)
        self.progress = ExportProgress(studio.exports)
        self.takes = TakeStrip(studio, jobs, self.exports)
        self._keyframes_seen = set(studio.project.snapshots)
        self.styles = StyleStrip(studio, jobs)
        self.backdrop = BackdropChoice(studio, jobs, self._paint_backdrop)
        self._styles_seen = 1
        self._has_library = bool(kept_styles())
        self.toolbox = Toolbox(studio, jobs, self._step, self.on_keyframe(jobs.save_painting))
        self._newest_take = studio.recorder.newest
        self.starter = Starter(studio, jobs, self._take_up_brush)
        self.compare = tool("compare", "Before and after: drag the line across", lambda: None)
        self.compare.setCheckable(True)
        self.tracking = QAction("Show tracking", self)
        self.tracking.setCheckable(True)
        self.overlay = tool("uncovered", "Stripe whatever no painting covers", lambda: None)
        self.overlay.setCheckable(True)
        self.controls = ControlPanel(studio, jobs)
        self.side.column.addWidget(self.controls)
        self.side.column.addWidget(self.exports)
        self.side.column.addStretch()
        self.welcome = Welcome(self._choose_setup)
        self.phone = button(
            PHONE, lambda: jobs.attempt(jobs.use_phone), "phone",
            "Paint on a phone or a tablet, or photograph a sheet with it",
        )  # fmt: skip
        self.live_coat = button(
            "Start from the live picture", self.starter.live.trigger, "start",
            "Its paint becomes this keyframe's first coat, for you to correct",
        )  # fmt: skip
        self.offer = button("Try it with my camera", lambda: self.leave_for(None))
        self.offer.setProperty("next", True)
        self.offered: Callable[[], bool] = lambda: False
        """Whether the demo has come to its end."""
        self.sequel: Sequel | None = None
        self.record = button(
            "Record", lambda: jobs.attempt(jobs.toggle_recording), tip="Record a take (R)"
        )
        self.save = tool(
            "pdf", "Save the stencil, to print it elsewhere", self.on_keyframe(jobs.save_stencil)
        )
        steps = [
            lambda: jobs.attempt(self._choose_sources),
            lambda: jobs.later(studio.pose),
            self.on_keyframe(self._give_to_paint),
            lambda: self._take_up_brush() if self.steps[3].isChecked() else None,
        ]
        self.steps = [button("", step, tip=tip) for step, tip in zip(steps, TIPS, strict=True)]
        self.steps[3].setCheckable(True)
        self._arrange()
        add_menus(
            self,
            studio,
            jobs,
            self.on_keyframe,
            self._step,
            self._edit,
            self.leave_for,
            self.welcome_again,
            self.tracking,
            self.styles,
            self.exports,
        )
        Orbit(self.view, self._turn)
        self.view.placed.connect(self._place_guide)
        self.strip.dropped.connect(jobs.load_painting)
        self.picture_ready.connect(self._show_picture)
        studio.stylizer.on_picture.append(listener := self.picture_ready.emit)
        studio.easel.on_paint.append(painter := self.toolbox.canvas.painted.emit)
        self._listeners = (studio.stylizer.on_picture, listener), (studio.easel.on_paint, painter)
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
        wanted = QSize(1500, 900) if room.width() > room.height() else QSize(1000, 1600)
        self.resize(wanted.boundedTo(room))  # Title bars and borders need the rest.
        top, status = QHBoxLayout(), QHBoxLayout()
        steps = *self.steps[:3], self.save, self.steps[3], self.starter, self.phone, self.record
        for widget in steps:
            widget.setMinimumWidth(32)
            top.addWidget(widget)
        top.addStretch()
        top.addWidget(self.offer)
        self.shelves = QTabWidget()
        self.shelves.addTab(self.strip, "Keyframes")
        self.shelves.addTab(self.takes, "Takes")
        self.shelves.addTab(self.styles, "Styles")
        self.shelves.setFixedHeight(self.strip.height() + TAB_HEIGHT)
        choices = {"Look": self.controls.engine, "Backdrop": self.backdrop}
        switches = self.side.scrubber, self.compare, self.overlay
        self._work = Workspace(self.toolbox, self.view, choices, switches, self.side, self.shelves)
        self._pages = QStackedWidget()
        self._pages.addWidget(self._work)
        self._pages.addWidget(self.welcome)
        # A long sentence must never widen the window past the screen.
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        status.addWidget(self.live_coat)
        status.addWidget(self.hint, 1)
        status.addWidget(self.progress)
        status.addWidget(self.state)
        column = QVBoxLayout(page := QWidget())
        column.addLayout(top)
        column.addLayout(status)
        column.addWidget(self._pages, 1)
        column.setSizeConstraint(QVBoxLayout.SizeConstraint.SetNoConstraint)
        self.setMinimumSize(LEAST)
        self.setCentralWidget(page)

    def welcome_again(self) -> None:
        self.studio.sources.choose_both("", "")
        self._welcoming = True

    def leave_for(self, project: Path | None) -> None:
        if project and project.resolve() == self.studio.project.path.resolve():
            return
        if project:
            check_project_folder(project)
        self.sequel = Sequel(project)
        QApplication.closeAllWindows()

    def set_up_booth(self) -> None:
        from .dialogs.booth import BoothDialog  # It is slow to load.

        dialog = BoothDialog(self, self.studio)
        if dialog.exec():
            self.sequel = Sequel(self.studio.project.path, dialog.plan)
            QApplication.closeAllWindows()
        dialog.deleteLater()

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
        project = self.studio.project
        if not (asked or (project.keyframes_of() and not project.style.travelled)):
            self._posing = self.jobs.later(self.studio.pose)

    def _paint_backdrop(self) -> None:
        self.toolbox.pins.choose(WALL)
        self._take_up_brush()
        self.jobs.tell(News("Paint right across the sitter. It all goes behind them."))

    def _step(self, way: int) -> None:
        """Undo, or for a `way` above 0 redo. The keyframe that changes is then shown."""
        history = self.studio.history
        selected = self.strip.selected

        def take() -> None:
            self.strip.wanted = history.undo(selected) if way < 0 else history.redo()

        self.jobs.after_strokes(take)

    def _refresh_work(self) -> None:
        studio, canvas, painting = self.studio, self.toolbox.canvas, self.steps[3].isChecked()
        self._work.arrange(painting)
        self.live_coat.setVisible(
            studio.easel.offers_live_coat(key := self.strip.selected)
            and not ((keyframe := studio.project.keyframes.get(key or 0)) and keyframe.painted)
        )
        canvas.number, canvas.mirror = self.strip.selected, studio.project.settings.mirror
        canvas.hint = (
            "Hold your pose…" if studio.posing.seconds_left else "Freeze a frame to paint."
        )
        if painting:
            self.toolbox.refresh()
        self.starter.refresh(self.strip.selected)
        if studio.recorder.newest != self._newest_take:
            self._newest_take = studio.recorder.newest
            self.takes.look_again()
            self.shelves.setTabVisible(1, True)
            self.shelves.setCurrentWidget(self.takes)
        self.takes.refresh()
        self.styles.refresh()
        styles = self.styles.strip.count()
        keys = bool(self.strip.count())
        filled = keys, bool(self.takes.strip.count()), keys or styles > 1 or self._has_library
        for index, shown in enumerate(filled):
            self.shelves.setTabVisible(index, shown)
        self.shelves.setVisible(any(filled))
        if styles > self._styles_seen:
            self.shelves.setCurrentWidget(self.styles)
        elif studio.project.snapshots.keys() - self._keyframes_seen:
            self.shelves.setCurrentWidget(self.strip)
        self._keyframes_seen = set(studio.project.snapshots)
        self._styles_seen = styles

    def _refresh_setup(self) -> None:
        studio, setup = self.studio, self.studio.project.settings.setup
        self._welcoming &= studio.scene.source is None
        self._pages.setCurrentIndex(int(self._welcoming))
        self.steps[2].setVisible(setup != "screen")
        for number, (step, title) in enumerate(zip(self.steps, titles(setup), strict=True), 1):
            step.setText(title if self.width() >= NARROW or not number % 2 else "")
            step.setAccessibleName(title)
        self.phone.setText(PHONE if self.width() >= NARROW else "")
        self.save.setVisible(setup not in ("program", "screen"))
        self.phone.setVisible(setup != "program" and studio.paper.source is None)
        self.offer.setVisible(self.offered())

    def _refresh_captions(self) -> None:
        posing, sighting = self.studio.posing, self.studio.held_up.sighting
        frame, view = self.studio.scene.frames.item, self.view
        outlines = [] if posing.playing or self.studio.held_up.just_read else sighting.outlines
        view.outlines = [o / size_of(frame.image) for o in outlines] if frame else []
        recorder = self.studio.recorder
        view.timer = f"● {clock(recorder.seconds)}" if recorder.recording else ""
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

    def _place_guide(self, place: float) -> None:
        self.studio.recorder.guide.place = place

    def _show_picture(self) -> None:
        picture = self.studio.pictures.item
        if picture is None or picture is self._picture:
            return
        self._picture = picture
        marks = picture.uncovered if self.overlay.isChecked() else None
        after = on_chequers(picture) if marks is None else hatched(picture.image, marks)
        if picture.tracking and self.tracking.isChecked():
            after = picture.tracking.drawn_on(after[..., :3].copy())
        self.view.mirror = self.studio.project.settings.mirror
        self.view.guide = self.studio.recorder.guide.crop(picture)
        self.view.show_live(after, picture.frame.image if self.compare.isChecked() else None)
        if self._on_shown:
            self._on_shown(picture)

    def refresh(self) -> None:
        studio = self.studio
        self._refresh_setup()
        self._refresh_captions()
        self.side.refresh()
        studio.stylizer.sizing.displays["window"] = self.view.pixels()
        self.record.setText("Recording" if studio.recorder.recording else "Record")
        restyle(self.record, "recording", studio.recorder.recording)
        self.controls.refresh()
        self.backdrop.refresh()
        self.exports.refresh()
        self.progress.refresh()
        self.tracking.setEnabled(studio.engine_host.engine.needs.adapts)
        self.overlay.setEnabled(studio.engine_host.engine.needs.adapts)
        self.strip.show_keyframes(studio.project.keyframes_of())
        studio.paper.selected = studio.easel.selected = self.strip.selected
        step, hint = next_step(studio, self.strip.selected)
        self.hint.setText(hint)
        self._refresh_work()
        signs = *SIGNS, "stop" if studio.recorder.recording else "record"
        for index, widget in enumerate([*self.steps, self.record]):
            restyle(widget, "next", index == step)
            show_symbol(widget, signs[index])
        self.steps[1].setEnabled(studio.scene.source is not None)
        self.steps[3].setEnabled(studio.scene.source is not None or self.strip.selected is not None)
        self.record.setEnabled(studio.scene.source is not None or studio.recorder.recording)
        for widget in (self.steps[2], self.save):
            widget.setEnabled(self.strip.selected is not None)
        learns = studio.engine_host.learning or not studio.engine_host.settled.is_set()
        doing, detail = describe(studio.engine_host.training) if learns else ("Ready to paint", "")
        doing = doing if studio.engine_host.ready else "Preparing the brushes"
        doing = ((errand := studio.engine_host.errand) and errand.progress) or doing
        fineness = self._picture.detail if self._picture else 1
        self.state.setText(f"{doing} · {studio.stylizer.fps:.0f} fps · {describe_detail(fineness)}")
        self.state.setToolTip(f"{detail}\n{COARSER}".strip() if fineness < 1 else detail)
        sentences = [*filter(None, [self.jobs.notice, *studio.problems])]
        self.notice.say(sentences, self.welcome if self._welcoming else self.view)

    def closeEvent(self, a0: QCloseEvent | None) -> None:
        for listeners, listener in self._listeners:
            if listener in listeners:
                listeners.remove(listener)
        self.exports.closing.emit()
        self._timer.stop()
        self.jobs.finish()


def run_window(
    studio: Studio,
    seconds: float | None = None,
    demo: "Demo | None" = None,
    setup: str = "",
    after_booth: Callable[[Window], object] | None = None,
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
    if after_booth:
        QTimer.singleShot(0, lambda: after_booth(window))
    if demo and seconds:
        (timer := QTimer(window)).timeout.connect(lambda: demo.elapsed > seconds and window.close())
        timer.start(100)
    run_application()
    window.close()
    return window.sequel
