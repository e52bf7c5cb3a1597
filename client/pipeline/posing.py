"""Posing for one's own portrait: a countdown, a loop of the sitter, and when that loop plays."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

from ...media.errors import WetpaintError
from ..store.project import Project
from .attention import Attention
from .feed import Feed, Frame
from .loop import SECONDS, Loop

COUNTDOWN_S, GLANCE_S = 3.0, 0.25


class Posing:
    """Any thread may ask. One stage calls `step`, which does the work."""

    def __init__(self, project: Project, scene: Feed, freeze: Callable[[], int]) -> None:
        self._project, self._scene, self._freeze = project, scene, freeze
        self.insist: bool | None = None
        """Whether the loop plays. None leaves that to where the sitter looks."""
        self._freeze_at: float | None = None
        self._keeping: int | None = None
        self._loop: Loop | None = None
        self._number: int | None = None
        self._attention: Attention | None = None
        self._playing_since: float | None = None

    def count_down(self, seconds: float = COUNTDOWN_S) -> None:
        if self._keeping is None:
            self._freeze_at = time.perf_counter() + seconds

    def keep_loop(self, number: int) -> None:
        """Film the sitter from now on, for a keyframe that was just frozen."""
        if self._project.settings.loop:
            self._keeping = number

    @property
    def seconds_left(self) -> int | None:
        """Of the countdown."""
        due = self._freeze_at
        return None if due is None else max(1, math.ceil(due - time.perf_counter()))

    @property
    def filming(self) -> bool:
        return self._keeping is not None

    @property
    def playing(self) -> bool:
        return self._playing_since is not None

    def instead_of(self, frame: Frame, needed_live: bool) -> Frame:
        """The frame to paint: the loop's while the sitter is away, and else the camera's."""
        loop, attention = self._loop, self._attention
        wanted = bool(attention and attention.away) if self.insist is None else self.insist
        if not (loop and wanted) or needed_live or self._freeze_at or self.filming:
            self._playing_since = None
            return frame
        since = self._playing_since = self._playing_since or frame.captured_at
        return Frame(loop.at(frame.captured_at - since), frame.captured_at)

    def _film(self, number: int) -> None:
        loop, frame, started = Loop(), None, time.perf_counter()
        while time.perf_counter() - started < SECONDS and number in self._project.keyframes:
            if frame := self._scene.frames.after(frame):
                loop.add(frame.image, max(0.0, frame.captured_at - started))
        if loop and number in self._project.keyframes:
            self._loop, self._number, self._attention = loop, number, None
            self._project.keep_loop(number, loop.save)

    def _fetch(self) -> None:
        """Hold the loop of the newest keyframe that is in use, and no other."""
        project = self._project
        number = max(project.keyframes_of(), default=None)
        if not project.settings.loop or not (self._scene.is_camera or self.insist is not None):
            number = None
        if number != self._number:
            self._loop, self._attention, self._number = None, None, number
            with suppress(WetpaintError, KeyError):  # The live picture is whole without it.
                if number is not None and (file := project.folder_of(number).loop_file).exists():
                    self._loop = Loop.load(file)

    def step(self) -> None:
        try:
            if self._freeze_at and self._freeze_at - time.perf_counter() < GLANCE_S:
                time.sleep(max(0.0, self._freeze_at - time.perf_counter()))
                try:
                    self.keep_loop(self._freeze())
                finally:
                    self._freeze_at = None
            if self._keeping is not None:
                self._film(self._keeping)
                self._keeping = None
        except WetpaintError as error:
            self._keeping = None
            self._project.notices.append(str(error))
        self._fetch()
        watching = self.insist is None and self._freeze_at is None
        if watching and self._loop and (frame := self._scene.frames.item):
            self._attention = self._attention or Attention(self._loop)
            self._attention.watch(frame.image, frame.captured_at)
        time.sleep(GLANCE_S if watching and self._loop else 0.05)
