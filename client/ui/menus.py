"""The menu bar."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QAction, QActionGroup, QDesktopServices, QKeySequence, QShortcut
from PyQt6.QtWidgets import QFileDialog, QMainWindow, QMenu, QMessageBox

from ... import __version__
from ...calibration.sheet.layout import PAPERS
from ...calibration.sheet.underprint import PRINTS
from ...media.paintings.bare import BARE
from ...media.pictures.shapes import LAYOUTS, layout_named
from ..notices import News
from ..pipeline.sizing import SIZES
from ..store.places import projects_folder, synced_to
from ..store.recent import recent_projects
from ..studio import Studio
from .actions import Actions
from .dialogs.manual import Manual
from .exports.buttons import ExportButtons
from .panels.styles import StyleStrip

FORMATS = {"mp4": "MP4", "prores": "ProRes", "png": "PNG frames"}
STYLE_KEYS = 9
FULL = Qt.WindowState.WindowFullScreen


OnKeyframe = Callable[[Callable[[int], object]], Callable[[], None]]
"""Makes a job for a keyframe into one for whichever keyframe is selected."""


def add_menus(
    window: QMainWindow,
    studio: Studio,
    jobs: Actions,
    on_keyframe: OnKeyframe,
    step: Callable[[int], None],
    edit: Callable[[int], None],
    open_project: Callable[[Path], None],
    welcome: Callable[[], None],
    tracking: QAction,
    styles: StyleStrip,
    exports: ExportButtons,
) -> None:
    bar, project = window.menuBar(), studio.project
    assert bar

    def menu(title: str) -> QMenu:
        made = QMenu(title, bar)
        bar.addMenu(made)
        return made

    def item(parent: QMenu, text: str, job: Callable[[], object], keys: str = "") -> QAction:
        action = QAction(text, parent)
        action.setShortcut(keys)
        action.triggered.connect(lambda: jobs.attempt(job))
        parent.addAction(action)
        return action

    def choices(
        parent: QMenu, titles: dict[str, str], now: str, choose: Callable[[str], None]
    ) -> None:
        group = QActionGroup(parent)
        for name, title in titles.items():
            choice = item(parent, title, lambda name=name: choose(name))
            choice.setCheckable(True)
            choice.setChecked(name == now)
            group.addAction(choice)
        parent.addSeparator()

    folder = QUrl.fromLocalFile(str(project.path.resolve()))
    file = menu("&Project")

    def open_folder() -> None:
        title = "Choose a project, or an empty folder for a new one"
        start = projects_folder() if synced_to(project.path) else project.path.parent
        start.mkdir(exist_ok=True)
        if name := QFileDialog.getExistingDirectory(window, title, str(start)):
            open_project(Path(name))

    item(file, "Open or start a project…", open_folder)
    file.addMenu(recent := QMenu("Recent projects", file))
    for path in recent_projects():
        if path != project.path.resolve():
            item(recent, str(path).replace("&", "&&"), lambda path=path: open_project(path))
    recent.setEnabled(not recent.isEmpty())
    file.addSeparator()
    item(file, "Choose another way to work…", welcome)
    item(file, "Choose cameras…", jobs.choose_cameras)
    item(file, "Use my phone…", jobs.use_phone)
    item(file, "Turn the phone page off", studio.phone.close)
    item(file, "Start a booth…", exports.booth.click)
    file.addSeparator()
    item(file, "Show the project folder", lambda: QDesktopServices.openUrl(folder))
    item(file, "Quit", window.close, "Ctrl+Q")

    keyframe = menu("&Keyframe")
    item(keyframe, "Freeze this frame", lambda: jobs.later(studio.pose), "F")
    item(keyframe, "Print the stencil…", on_keyframe(jobs.print_stencil), "Ctrl+P")
    item(keyframe, "Save the stencil…", on_keyframe(jobs.save_stencil))
    item(keyframe, "Save the painting…", on_keyframe(jobs.save_painting), "Ctrl+S")
    item(keyframe, "Load a painting…", on_keyframe(jobs.load_painting), "Ctrl+O")
    item(keyframe, "Draw or load a mask…", on_keyframe(jobs.draw_mask))
    keyframe.addSeparator()
    item(keyframe, "Edit in my paint program", on_keyframe(edit), "Ctrl+E")
    item(keyframe, "Paint its sheet on screen", on_keyframe(jobs.paint_on_screen))
    item(keyframe, "Follow a region of the screen…", on_keyframe(jobs.follow_region))
    keyframe.addSeparator()
    item(keyframe, "Undo", lambda: step(-1), "Ctrl+Z")
    redo = item(keyframe, "Redo", lambda: step(1))
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    item(keyframe, "Save a time-lapse…", on_keyframe(jobs.save_time_lapse))
    keyframe.addSeparator()
    keyframe.addMenu(moves := QMenu("Move to another style", keyframe))

    def list_moves() -> None:
        moves.clear()
        for each in (*studio.styles.all, None):
            if each is not project.style:
                title = each.name.replace("&", "&&") if each else "A new style"
                item(moves, title, on_keyframe(partial(studio.styles.move, to=each)))

    moves.aboutToShow.connect(list_moves)
    item(keyframe, "Remove", on_keyframe(jobs.remove_keyframe))

    style = menu("&Style")
    item(style, "New style", styles.new.click)
    style.addMenu(styles.library)
    item(style, "Save…", styles.ask_to_save)
    item(style, "Rename…", styles.rename)
    item(style, "Remove", styles.remove)
    pins = item(
        style, "Pins come along to other rooms", lambda: project.style.note(pins=pins.isChecked())
    )
    pins.setCheckable(True)
    style.aboutToShow.connect(lambda: pins.setChecked(project.style.record.pins))
    style.addSeparator()
    item(style, "Next style", lambda: styles.step(1), "PgDown")
    item(style, "Previous style", lambda: styles.step(-1), "PgUp")
    for place in range(STYLE_KEYS):
        shortcut = QShortcut(QKeySequence(f"Ctrl+{place + 1}"), window)
        shortcut.activated.connect(partial(styles.choose, place))

    recorder, take = studio.recorder, menu("&Take")
    item(take, "Start or stop recording", jobs.toggle_recording, "R")
    item(take, "Save a still", lambda: jobs.tell(News(f"Saved {recorder.still()}.")), "S")
    item(take, "Render a film…", exports.export)
    item(take, "Make a print…", exports.make_print)
    webcam = item(take, "Use as my webcam", lambda: jobs.later(studio.webcam.toggle))
    webcam.setCheckable(True)
    take.addSeparator()
    choices(take, FORMATS, recorder.settings.format, lambda name: recorder.choose(format=name))
    layout = layout_named(recorder.settings.layout)
    choices(take, {**LAYOUTS}, layout, lambda name: recorder.choose(layout=name))

    def follow_or_stay() -> None:
        recorder.guide.place = None if follow.isChecked() else 0.5

    follow = item(take, "The frame follows the sitter", follow_or_stay)
    follow.setCheckable(True)
    take.aboutToShow.connect(lambda: follow.setChecked(recorder.guide.place is None))
    take.aboutToShow.connect(lambda: webcam.setChecked(studio.webcam.on))
    raw = item(
        take, "Keep the raw take for good", lambda: recorder.choose(keep_raw=raw.isChecked())
    )
    raw.setCheckable(True)
    raw.setChecked(recorder.settings.keep_raw)

    paper = menu("Pa&per")

    stored = project.settings
    choices(
        paper, {n: n for n in PAPERS}, stored.paper_size, lambda n: project.remember(paper_size=n)
    )
    choices(paper, PRINTS, stored.print, lambda name: project.remember(print=name))
    paper.addMenu(bare := QMenu("Bare paper shows", paper))
    choices(bare, BARE, stored.bare, project.show_bare)

    def switch(parent: QMenu, text: str, name: str) -> None:
        action = item(parent, text, lambda: project.remember(**{name: action.isChecked()}))
        action.setCheckable(True)
        parent.aboutToShow.connect(lambda: action.setChecked(getattr(project.settings, name)))
        action.setChecked(getattr(stored, name))

    view = menu("&View")
    view.addMenu(sizes := QMenu("Size of the picture and takes", view))
    choices(sizes, SIZES, stored.size, lambda name: project.remember(size=name))
    switch(view, "Mirror the live view", "mirror")
    switch(view, "Play my loop when I look away", "loop")
    view.addAction(tracking)
    whole = item(view, "Full screen", lambda: window.setWindowState(window.windowState() ^ FULL))
    whole.setShortcuts([QKeySequence("F11"), QKeySequence("Ctrl+Meta+F")])
    whole.setCheckable(True)
    view.aboutToShow.connect(lambda: whole.setChecked(window.isFullScreen()))

    help_ = menu("&Help")
    item(help_, "Manual", lambda: Manual(window, "docs/first-sitting.md").show(), "F1")
    item(help_, "Glossary", lambda: Manual(window, "docs/glossary.md").show())
    item(help_, "Limits", lambda: Manual(window, "docs/limits.md").show())
    about = f"Wetpaint {__version__}\nFree software, under the GNU GPL 3 or later."
    item(
        help_, f"About Wetpaint {__version__}", lambda: QMessageBox.about(window, "Wetpaint", about)
    )
