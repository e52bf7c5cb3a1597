"""The order of all that is done to a project's paintings. It reaches the disk in that order, so
whenever it stops, the project is as it once was."""

import itertools
import threading
import time
from collections import deque
from collections.abc import Mapping

from ...media.paintings.document import Document
from ...media.pictures.rects import Rect
from .revisions import Commit, Gesture, Kind, Revision
from .timeline import Timeline


class Journal:
    """Hold its `lock` to change anything. One thread at a time may `save`, without it."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.timelines: dict[int, Timeline] = {}
        """By keyframe, with those that were removed."""
        self.clock = 0
        """The last stamp."""
        self._waiting: deque[tuple[Timeline, Commit]] = deque()
        self._open: tuple[Gesture, Timeline] | None = None
        """The gesture whose revision may still grow."""
        self._busy: set[Timeline] = set()
        """Those whose pixels are in memory."""

    def _stamp(self) -> int:
        self.clock = max(self.clock + 1, time.time_ns())
        return self.clock

    def take(self, number: int, timeline: Timeline) -> None:
        self.timelines[number] = timeline
        self.clock = max(self.clock, timeline.head.stamp)

    def drop(self, number: int) -> None:
        """With all that it has not saved."""
        timeline = self.timelines.pop(number)
        self._waiting = deque(each for each in self._waiting if each[0] is not timeline)
        self._busy.discard(timeline)
        self._open = None

    def _queue(self, timeline: Timeline, commit: Commit) -> None:
        timeline.file.keeps_pixels = True
        self._busy.add(timeline)
        self._waiting.append((timeline, commit))

    def add(self, documents: Mapping[int, Document], gesture: Gesture, kind: Kind) -> None:
        """One step. If it goes on with the last gesture, that step grows."""
        timelines = [self.timelines[number] for number in documents]
        stamp = self._stamp()
        if len(timelines) == 1 and self._open == (gesture, timelines[0]):
            [document] = documents.values()
            if self._waiting:
                self._waiting.pop()
            return self._queue(timelines[0], timelines[0].amend(document, stamp, gesture))
        for timeline, (number, document) in zip(timelines, documents.items(), strict=True):
            peers = sorted(documents.keys() - {number})
            self._queue(timeline, timeline.add(document, kind, stamp, peers, gesture))
        self._open = (gesture, timelines[0]) if len(timelines) == 1 else None

    def cross(self, revisions: Mapping[int, Revision], gesture: Gesture) -> dict[int, Rect | None]:
        """Undo or redo one step. Returns where each painting changed."""
        ways = {n: self.timelines[n].way_over(revision) for n, revision in revisions.items()}
        stamp = self._stamp()
        for number, way in ways.items():
            timeline = self.timelines[number]
            peers = sorted(ways.keys() - {number})
            self._queue(timeline, timeline.cross(revisions[number], way, stamp, peers, gesture))
        self._open = None
        return {number: way.rect for number, way in ways.items()}

    def finish_the_last_step(self) -> None:
        """Of a step on several keyframes that was only partly saved, that part is taken back."""
        newest = {n: line for n, line in self.timelines.items() if line.head.stamp == self.clock}
        peers = {peer for line in newest.values() for peer in line.head.peers}
        if (peers & self.timelines.keys()) - newest.keys():
            for number, line in newest.items():
                top = line.top
                forwards = top and top.parent == line.head.previous
                revision = top if top and forwards else line.revisions[line.head.previous]
                self.cross({number: revision}, Gesture())

    @property
    def failing(self) -> Timeline:
        """After `save` has raised: the one that it could not write."""
        return self._waiting[0][0]

    def save(self) -> None:
        """What cannot be written waits for the next call."""
        with self.lock:
            waiting = list(self._waiting)
        for timeline, group in itertools.groupby(waiting, lambda each: each[0]):
            commits = [commit for _, commit in group]
            timeline.file.commit(commits)
            with self.lock:
                timeline.saved(commits)
                while self._waiting and self._waiting[0][1] in commits:
                    self._waiting.popleft()
        with self.lock:
            if waiting and not self._waiting:
                for timeline in self._busy - {waiting[-1][0]}:
                    timeline.rest()
                self._busy = {waiting[-1][0]}
