"""Switching, naming, saving and opening a project's styles."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ...media.errors import WetpaintError
from ...media.paintings.alpha import premultiplied
from ...media.paintings.document import canvas_size
from ...media.paintings.layers import Layer
from ...media.pictures.images import size_of
from ...stylizers.style import Style
from ..control.stylizer import Stylizer
from ..notices import News
from ..painting.easel import Easel
from ..pipeline.engine_host import EngineHost
from ..pipeline.next_pose import NextPose
from ..store.guarding import check_export
from ..store.project import Project
from ..store.styles import LONGEST_NAME, StoredStyle, check_name
from .library import is_a_name, path_to_open, path_to_save
from .previews import Previews
from .style_file import read_style, write_style

LEARNT_AFTER_S = 20.0
"""Of training on the newest paint. A style is saved no sooner, since it is never trained again."""
LONGEST_WAIT_S = 60.0


def _title(path: Path) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in path.stem)
    return " ".join(printable[: LONGEST_NAME - 3].split()) or "Style"


class Styles:
    def __init__(
        self, project: Project, engine_host: EngineHost, stylizer: Stylizer, easel: Easel,
        previews: Previews,
    ) -> None:  # fmt: skip
        self._project = project
        self._host = engine_host
        self._stylizer = stylizer
        self._easel = easel
        self.previews = previews
        easel.before_coat = self.keep_apart
        self._opened = project.journal.clock

    @property
    def all(self) -> list[StoredStyle]:
        """Oldest first. One with no keyframes is listed only while it is the present one."""
        project = self._project
        styles = project.styles.by_number.values()
        return [each for each in styles if each is project.style or project.keyframes_of(each)]

    def switch_to(self, style: StoredStyle) -> None:
        """The last style goes on painting until this one is ready to."""
        project = self._project
        with self.previews.turn:
            if style is project.style:
                return
            self.previews.make_ready(style)
            self.previews.note_left(last := project.style)
            if project.focus is not None:
                return project.switch_to(style)
            with self._host.changing_lessons():
                project.switch_to(style)
            self._easel.selected = None
            self._stylizer.next_pose = NextPose()
            if not project.last_changed(last):
                with project.held():
                    project.styles.remove(last)

    def step(self, by: int) -> None:
        """To a later style, or an earlier. The first follows the last."""
        styles = self.all
        self.switch_to(styles[(styles.index(self._project.style) + by) % len(styles)])

    def begin(self) -> StoredStyle:
        """A new, empty one, which the next keyframes join."""
        with self._project.held():
            style = self._project.styles.add("New style")
        self.switch_to(style)
        return style

    def move(self, number: int, to: StoredStyle | None) -> None:
        """A keyframe, to another style or a new one, which then paints."""
        with self._project.held():
            to = to or self._project.styles.add("New style")
            self._project.move_to(number, to)
        self.switch_to(to)

    def keep_apart(self, number: int, coat: str) -> None:
        """Before a first coat is laid. Unlike ones would blend, so each kind has its own style."""
        project = self._project
        style = project.style
        if project.focus is not None or not project.is_at_hand(number):
            return
        if not (style.record.coat and project.in_use.keys() - {number}):
            return style.note(coat=coat)
        if style.record.coat != coat:
            with project.held():
                alike = (each for each in self.all if each.record.coat == coat)
                to = next(alike, None) or project.styles.add(coat, coat=coat)
            self.move(number, to)
            project.notices.append(
                News(f'Keyframe {number} is now in the style "{to.name}", so the two stay apart.')
            )

    def rename(self, style: StoredStyle, name: str) -> None:
        name = check_name(name)
        with self._project.held():
            if self._project.styles.named(name) not in (None, style):
                raise WetpaintError(f'Another style is called "{name}": choose another name.')
            style.note(name=name)

    def remove(self, style: StoredStyle) -> None:
        """Its keyframes and its weights go to removed/."""
        project = self._project
        if style is project.style:
            others = [each for each in self.all if each is not style]
            self.switch_to(others[-1]) if others else self.begin()
        with project.held():
            for number in list(project.keyframes_of(style)):
                project.remove_keyframe(number)
            if style.number in project.styles.by_number:
                project.styles.remove(style)

    def take_in(self, given: str | Path) -> StoredStyle:
        """One of the project's by its name, or else a copy of the library's or of a file."""
        project = self._project
        if is_a_name(given) and (own := project.styles.named(str(given))):
            return own
        path = path_to_open(given, tuple(each.name for each in self.all))
        saved = read_style(path)
        with project.held():
            for style in self.all:
                if style.record.source == saved.digest and project.is_as_it_came(style):
                    return style
            now = max(project.journal.clock + 1, time.time_ns())
            style = project.styles.add(
                _title(path), pins=saved.pins, source=saved.digest, came_at=now
            )
            style.weights.data = saved.weights
            style.weights.save()
            for photo, document in saved.paintings.values():
                project.add_painting(photo, document, style)
        return style

    def _await_learning(self, style: StoredStyle) -> None:
        project, host = self._project, self._host
        if style.weights.data and project.last_changed(style) <= self._opened:
            return
        deadline = time.perf_counter() + LONGEST_WAIT_S
        host.settled.wait(LONGEST_WAIT_S)
        while (
            time.perf_counter() < deadline and style is project.style and not self.previews.closing
        ):
            lessons = host.lessons(project.to_learn) if project.focus is None else {}
            if not (lessons and host.learning and host.engine.needs.live):
                return
            learnt = host.networks.of(style.weights)
            if learnt.revision >= max(key.revision for key in lessons.values()):
                idle = host.training and host.training.state == "idle"
                if idle or time.perf_counter() > learnt.since + LEARNT_AFTER_S:
                    return
            time.sleep(0.1)

    def save(self, given: str | Path, pins: bool | None = None) -> Path:
        """The present style, which takes the file's name. It waits until the paint is learnt."""
        project = self._project
        style = project.style
        path = path_to_save(given)
        check_export(project, path)
        if not project.painted_in(style):
            raise WetpaintError("This style has no paint yet: paint a keyframe first.")
        self._await_learning(style)
        pins = style.record.pins if pins is None else bool(pins)
        keyframes = (project.pinned_in(style) if pins else {}) | project.painted_in(style)
        write_style(path, keyframes, style.weights.data, pins)
        with project.held():
            style.note(name=project.styles.free_name(_title(path), style), pins=pins)
        return path

    def _coats(self, number: int, style: StoredStyle) -> Iterator[Layer]:
        from ...stylizers.stills import painted_still

        frame = self._project.snapshot(number).frame
        self._host.load_network(style)
        own = self._stylizer.repertoire.paints(style)
        paints = Style(self._project.painted_in(style), own.network, origin="file")
        size = canvas_size(size_of(frame))
        yield Layer.of(premultiplied(painted_still(frame, replace(paints, size=size)).rgba))

    def start_off(self, number: int, style: StoredStyle) -> None:
        """Lay it on a keyframe as a first coat."""
        project = self._project
        if not project.painted_in(style):
            raise WetpaintError(f'The style "{style.name}" has no paint yet: choose another.')
        self._easel.lay_coat(number, f"After {style.name}", self._coats(number, style))
        with self._host.changing_lessons():  # What it has learnt is a good start.
            if project.is_at_hand(number) and style.weights.data and len(project.in_use) == 1:
                self._host.networks.take(project.weights, style.weights.data, 0)
