"""Leading visitors from state to state."""

import math
import time
from collections import deque
from datetime import datetime
from pathlib import Path

from msgspec.structs import replace

from ...media.devices.sources import Playback
from ...media.errors import WetpaintError
from ...media.video.footage import open_footage
from ..config import Config
from ..pipeline.feed import SCENE_PIXELS, Feed
from ..studio import Studio
from .booth import Booth
from .health import Health
from .hours import is_open
from .sheets import Press, Sheets
from .states import State, seconds_in, ways
from .style_offer import StyleOffer
from .tickets import Tickets
from .visit import Visit
from .visits import Visits
from .wall import Wall, agreed

BOUNCE_S, TROUBLE_S, SECOND_THOUGHTS_S = 0.4, 8.0, 5.0
WITH_A_PHOTO = (State.PRINT, State.PAINT, State.REVIEW)
CAMERA_STARTING_S = 5.0
NEEDING_CAMERA = (State.POSE, State.COUNTDOWN, State.READY, State.RECORD)
CHOOSING = (State.ATTRACT, State.PAINT)
FREE = (State.ATTRACT, State.REVIEW, State.RESET)
"""The states in which another visitor's sheet is acted on."""


class Gallery:
    """Any thread may wish. One thread calls `tick`, which does the work."""

    def __init__(self, studio: Studio, config: Config, press: Press) -> None:
        self.studio, self.config = studio, config
        self._screen = config.visitors.flow == "screen"
        settings = replace(config.visitors, printer="off") if self._screen else config.visitors
        self.visits = Visits(studio.project.path / "visitors")
        self.health, self.tickets = (
            Health(studio, self.visits, settings),
            Tickets(self.visits),
        )
        self.sheets = Sheets(studio.project, self.visits, config, press, self.health.report)
        self.reel = Feed("wall", SCENE_PIXELS)
        """What plays in place of the live picture: a take, or the wall."""
        self.booth, self._tables = Booth(studio, self.visits), config.visitors.flow == "tables"
        self.offer = StyleOffer(studio, config.visitors.styles, config.visitors.style_s)
        self._on_press, self._on_timeout = ways(config)
        self._wishes: deque[str] = deque(maxlen=4)
        self.state, self._since = State.ATTRACT, time.perf_counter()
        self._pressed_at = self._troubled_at = self._asked_at = self._leaving_at = -math.inf
        self._revision, self._reeled = 0, None
        self._earlier: Visit | None = None
        """That of the visitor who is posing for a new photo."""
        self.language, self.turn = "", 0
        """`turn` counts the times that the booth has been taken."""
        self._waited_since = time.perf_counter()
        if self._tables:
            studio.held_up.wanted = lambda: True
        self._enter(State.PAINT if self.booth.number else State.ATTRACT)

    def press(self) -> None:
        if (now := time.perf_counter()) - self._pressed_at > BOUNCE_S:
            self._pressed_at = now
            self._wishes.append("press")

    def reset(self) -> None:
        self._wishes.append("reset")

    def retake(self) -> None:
        """Of the photo while there is no paint on it, and of the film in its review."""
        self._wishes.append("retake")

    def new_photo(self) -> None:
        """At any time. A painting is left only if this is asked twice."""
        self._wishes.append("new photo")

    def keep_painting(self) -> None:
        self._wishes.append("keep painting")

    def agree(self) -> None:
        """Say yes to the wall, or take it back. It is never the button, which anyone may hit."""
        self._wishes.append("agree")

    def choose_style(self, place: int | None = None) -> None:
        """Among those on offer. By default, the next."""
        self._wishes.append(f"style {'' if place is None else place}")

    @property
    def offers_styles(self) -> bool:
        return bool(self.offer.styles) and self.state in CHOOSING and not self.camera_out

    def next_language(self) -> None:
        self._wishes.append("language")

    @property
    def seconds_left(self) -> float:
        return seconds_in(self.state, self.config) - (time.perf_counter() - self._since)

    @property
    def troubled(self) -> bool:
        """Whether something has just failed that the visitor was waiting for."""
        return time.perf_counter() - self._troubled_at < TROUBLE_S

    @property
    def camera_out(self) -> bool:
        return self.state != State.CLOSED and self.studio.scene.out

    @property
    def faults(self) -> list[str]:
        faults, starting = (
            self.health.faults,
            time.perf_counter() - self._waited_since < CAMERA_STARTING_S,
        )
        silent = self.camera_out and not (starting or self.studio.scene.problem)
        return [*faults, *["The scene camera gives no picture: check its cable."] * silent]

    @property
    def painted(self) -> bool:
        """Whether the visitor at the booth has any paint."""
        keyframe = self.studio.project.keyframes.get(self.booth.number or 0)
        return bool(keyframe and keyframe.painted)

    @property
    def asking(self) -> bool:
        """Whether the visitor has just wanted to record with no paint."""
        return (
            self.state == State.PAINT
            and not self.painted
            and time.perf_counter() - self._asked_at < TROUBLE_S
        )

    @property
    def other_language(self) -> str:
        names = ["", *self.config.languages, ""]
        return names[names.index(self.language) + 1] if self.language in names else ""

    def _pose_and_print(self) -> None:
        studio = self.studio
        number, source = self.booth.begin(self.language, self._earlier), studio.scene.source
        if not (isinstance(source, Playback) and len(source.footage) == 1):
            studio.posing.keep_loop(number)
        if (visit := self.visits.present) and not self._screen:
            self.sheets.make(visit, number)
            if self.config.visitors.printer != "off":
                self.sheets.print(visit)
        self.offer.lay_on(number)

    def _leave(self, state: State) -> None:
        """If the painting cannot be put away, this fails and the state stays."""
        visit = self.visits.present
        if state == State.REVIEW:
            self.booth.put_back()
        elif state in (State.RESET, State.ATTRACT):
            self.booth.end()
            self.health.prune_soon()
        if visit and state in FREE:
            self.tickets.spend(visit, time.perf_counter())

    def _enter(self, state: State) -> None:
        """If the state's own work fails, the visitor is told, and goes on where they can."""
        if state in NEEDING_CAMERA and self.camera_out:
            return
        self._leave(state)
        visit = self.visits.present
        if state == State.REVIEW and not (visit and visit.take):
            self._troubled_at = time.perf_counter()
            return self._enter(State.RESET)
        self.state, self._since = state, time.perf_counter()
        self.studio.posing.insist = state == State.PAINT
        self.studio.stylizer.plain = state in (State.POSE, State.COUNTDOWN)
        self.turn += state in (State.POSE, State.RESET)
        try:
            if state in (State.ATTRACT, State.RESET):
                self._earlier = None
                self.offer.forget()
            if state == State.ATTRACT:
                self.language = ""
            elif state == State.PRINT:
                self._pose_and_print()
            elif state == State.RECORD:
                if visit:
                    visit.agree(False)  # That was for the film that this one replaces.
                self.studio.stylizer.await_live()
                self.studio.stylizer.await_paint()
                self.studio.recorder.start()
                self._since = time.perf_counter()
        except WetpaintError as error:
            self.health.report(str(error))
            self._troubled_at = time.perf_counter()
            self.state = self.state if self.booth.number else State.ATTRACT
            self._earlier = None
            self.studio.stylizer.plain = False

    def _retake(self) -> None:
        visit = self.visits.present
        if self.camera_out or visit is None:
            return
        if self.state == State.REVIEW:
            visit.agree(False)  # That was for the other film.
            self.booth.call(visit)
            self._enter(State.READY)
        elif self.state in (State.PRINT, State.PAINT) and not (self.painted or self._filming):
            self._pose_again()

    def _pose_again(self) -> None:
        earlier = self.visits.present
        self._leave(State.RESET)
        self._earlier = earlier
        self._enter(State.POSE)

    @property
    def leaving(self) -> bool:
        """Whether the visitor has just asked once to leave their painting for a new photo."""
        return time.perf_counter() - self._leaving_at < SECOND_THOUGHTS_S

    def _new_photo(self) -> None:
        if self.camera_out or self._filming or self.state not in WITH_A_PHOTO:
            return
        if (self.painted or self.state == State.REVIEW) and not self.leaving:
            self._leaving_at = time.perf_counter()
        else:
            self._leaving_at = -math.inf
            self._pose_again()

    def _call(self, visit: Visit) -> None:
        self._leave(State.RESET)
        self.tickets.spend(visit, time.perf_counter())
        self.booth.call(visit)
        self.turn += 1
        self.language = visit.record.language
        self._enter(State.PAINT)

    def _grant(self, wish: str) -> None:
        visit = self.visits.present
        if wish == "language":
            self.language = self.other_language
            if visit and not visit.deleted:
                visit.note(language=self.language)
        elif wish.startswith("style "):
            place = wish.removeprefix("style ")
            if self.offers_styles and not self.studio.easel.laying_in:
                self.offer.choose(int(place) if place else None, self.booth.number)
        elif wish == "agree":
            if visit and self.state == State.REVIEW and self.config.visitors.wall:
                visit.agree(not visit.on_wall)
        elif wish == "reset":
            self._enter(State.RESET)
        elif wish == "new photo":
            self._new_photo()
        elif wish == "keep painting":
            if visit and self.state == State.REVIEW:
                visit.agree(False)  # That was for the film, which will be another.
                self.booth.call(visit)
                self._enter(State.PAINT)
        elif wish == "retake" or self.asking:
            self._retake()
        elif self.state == State.PAINT and not self.painted:
            self._asked_at = self._since = time.perf_counter()
        elif self.state in self._on_press and not self._filming:
            self._enter(self._on_press[self.state])

    @property
    def _filming(self) -> bool:
        return self.state == State.PRINT and self.studio.posing.filming

    def _keep_hours(self) -> None:
        """A visit that has begun is finished first."""
        opened = is_open(self.config.hours, datetime.now())
        if self.state == State.ATTRACT and not opened:
            self.state = State.CLOSED
            self.studio.sources.rest()
        elif self.state == State.CLOSED and opened:
            self.studio.sources.wake()
            self._wishes.clear()
            self._waited_since = time.perf_counter()
            self._enter(State.ATTRACT)

    def _check_paint(self) -> None:
        snapshot = self.studio.project.snapshots.get(self.booth.number or 0)
        if snapshot and snapshot.revision != self._revision:
            self._revision = snapshot.revision
            begun = self.state == State.PRINT and self.painted and not self._filming
            if self.state == State.PAINT or begun:
                self._enter(State.PAINT)  # Nobody is timed out while they paint.

    def _check_sheets(self) -> None:
        views = self.studio.paper.sighting.ids, self.studio.held_up.sighting.ids
        visit = self.tickets.shown(views, time.perf_counter())
        if visit and self.state in FREE:
            self._call(visit)

    def _turn_reel(self) -> None:
        visit, wanted = self.visits.present, None
        if self.state == State.REVIEW and visit:
            wanted = visit.take
        elif self.state == State.ATTRACT and self.config.visitors.wall and agreed(self.visits):
            wanted = "wall"
        if wanted != self._reeled:
            self._reeled = wanted
            self.reel.plug(None)
            if isinstance(wanted, Path):
                self.reel.plug(Playback(open_footage(wanted)))
            elif wanted:
                self.reel.plug(Wall(self.visits, self.config.display.rotation in (90, 270)))

    def _advance(self) -> None:
        self._check_paint()
        if (visit := self.visits.present) and visit.deleted:
            self._enter(State.RESET)
        elif self.state in NEEDING_CAMERA and self.camera_out:
            self.studio.recorder.stop()
            self._enter(State.PAINT if self.booth.number else State.ATTRACT)
        elif self._wishes:
            self._grant(self._wishes.popleft())
        elif self.seconds_left <= 0 and not self._filming:
            self._enter(self._on_timeout[self.state])
        if self.state == State.ATTRACT:
            self.offer.take_turns()
        if self.state in (State.POSE, State.PRINT):
            self.health.ask_printer_soon()
        if self._tables:
            self._check_sheets()

    def tick(self) -> None:
        try:
            self._keep_hours()
            if self.state != State.CLOSED:
                self._advance()
            self.studio.stylizer.house_style.wanted = self.state in (State.ATTRACT, State.RESET)
        except WetpaintError:
            self._troubled_at = time.perf_counter()
            raise
        self._turn_reel()

    def close(self) -> None:
        self.studio.stylizer.house_style.wanted = False
        self.reel.plug(None)
