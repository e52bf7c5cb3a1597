"""One painting's revisions. They form a tree, from which nothing is ever deleted."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import msgspec

from ...media.paintings.document import Document
from ...media.pictures.images import Size
from .changes import Change, Damaged
from .painting_file import PaintingFile
from .revisions import BLANK, Commit, Gesture, Head, Kind, Revision, State

KEPT_RECEIPTS = 64
"""Tablets, or their tabs. One that so many others have followed has nothing left to send."""


class Timeline:
    """Each move is made in memory at once, and returns what is to be written of it."""

    def __init__(
        self, file: PaintingFile, document: Document, head: Head, revisions: dict[int, Revision]
    ) -> None:
        self.file = file
        self.document = document
        self.head = head
        self.revisions = revisions
        self.last_made = max((revision.made for revision in revisions.values()), default=0)
        self._last_id = max(revisions, default=BLANK)
        self._base = document
        """What the newest revision was made from."""
        self._unsaved: dict[int, Commit] = {}

    @classmethod
    def blank(cls, path: Path, frame_size: Size) -> "Timeline":
        return cls(PaintingFile(path), Document(frame_size), Head(), {})

    @classmethod
    def load(cls, path: Path, checked: bool = True) -> "Timeline":
        file = PaintingFile(path)
        timeline = cls(file, file.present() if checked else file.listed(), *file.history())
        timeline.path()
        return timeline

    @property
    def top(self) -> Revision | None:
        """What an undo would take back."""
        return self.revisions.get(self.head.revision)

    @property
    def undone(self) -> Revision | None:
        """What a redo would bring back."""
        children = (r for r in self.revisions.values() if r.parent == self.head.revision)
        return max(children, key=lambda revision: revision.undone, default=None)

    @property
    def removed(self) -> bool:
        """Whether its keyframe was removed, or its freezing undone."""
        if self.top:
            return self.top.kind == "remove"
        return bool(self.undone and self.undone.kind == "freeze")

    def path(self, to: int | None = None) -> list[Revision]:
        """The revisions that lead to one, or to the present, newest first."""
        path: list[Revision] = []
        at = self.head.revision if to is None else to
        while at != BLANK:
            if at not in self.revisions or len(path) > len(self.revisions):
                raise Damaged(self.file.path)
            path.append(self.revisions[at])
            at = path[-1].parent
        return path

    def change(self, revision: Revision) -> Change:
        if (commit := self._unsaved.get(revision.id)) and commit.base:
            return Change.between(commit.base, commit.document)
        return self.file.change(revision.id)

    def steps(self) -> Iterator[tuple[Revision, Document, Document]]:
        """Along its path, each revision with the painting before and after it."""
        after = self.document
        for revision in self.path():
            before = self.change(revision).inverse.applied_to(after)
            yield revision, before, after
            after = before

    def states(self) -> Iterator[State]:
        """Newest first. The present comes even if the history behind it is damaged."""
        yield self.document, self.top.made if self.top else self.head.stamp
        for revision, before, _ in self.steps():
            if (parent := self.revisions.get(revision.parent)) and parent.kind != "freeze":
                yield before, parent.made

    def go_to(self, stamp: int) -> Document:
        """In memory alone: to the revision that was made then, or else to the last one before."""
        ours = self.path()
        exact = (each for each in self.revisions.values() if each.made == stamp)
        goal = next(exact, None) or next((each for each in ours if each.made < stamp), None)
        theirs = self.path(goal.id if goal else BLANK)
        shared = set(ours) & set(theirs)
        back = [self.change(each).inverse for each in ours if each not in shared]
        for change in back + [self.change(each) for each in theirs[::-1] if each not in shared]:
            self.document = change.applied_to(self.document)
        self.head = msgspec.structs.replace(self.head, revision=goal.id if goal else BLANK)
        return self.document

    def _move(
        self, revision: Revision, to: int, stamp: int, peers: Sequence[int], gesture: Gesture
    ) -> Head:
        receipts = dict(self.head.receipts)
        if gesture.serial:
            receipts.pop(gesture.device, None)
            receipts[gesture.device] = gesture.serial
        kept = dict(list(receipts.items())[-KEPT_RECEIPTS:])
        self.revisions[revision.id] = revision
        self.head = Head(to, stamp, self.head.revision, tuple(peers), kept)
        return self.head

    def add(
        self, document: Document, kind: Kind, stamp: int, peers: Sequence[int], gesture: Gesture
    ) -> Commit:
        self._last_id += 1
        self._base = self.document
        self.last_made = stamp
        revision = Revision(
            self._last_id, self.head.revision, stamp, 0, kind, gesture.device, gesture.name
        )
        self._move(revision, revision.id, stamp, peers, gesture)
        return self._hold(document, revision)

    def amend(self, document: Document, stamp: int, gesture: Gesture) -> Commit:
        """The revision that was just added grows."""
        revision = self.revisions[self._last_id]
        self._move(revision, revision.id, stamp, (), gesture)
        self.head = msgspec.structs.replace(self.head, previous=revision.parent)
        return self._hold(document, revision)

    def _hold(self, document: Document, revision: Revision) -> Commit:
        self.document = document
        self._unsaved[revision.id] = commit = Commit(self.head, document, revision, self._base)
        return commit

    def way_over(self, revision: Revision) -> Change:
        """Back over the top revision, or on over one that follows it. Raises if it is damaged."""
        change = self.change(revision)
        change = change.inverse if revision.id == self.head.revision else change
        change.applied_to(self.document)
        self.file.check(swap.after for swap in change.swaps if swap.after)
        return change

    def cross(
        self, revision: Revision, way: Change, stamp: int, peers: Sequence[int], gesture: Gesture
    ) -> Commit:
        back = revision.id == self.head.revision
        self._base = self.document = way.applied_to(self.document)
        revision = Revision(*revision[:3], stamp, *revision[4:]) if back else revision
        head = self._move(revision, revision.parent if back else revision.id, stamp, peers, gesture)
        return Commit(head, self.document, revision)

    def saved(self, commits: Sequence[Commit]) -> None:
        for commit in commits:
            if self._unsaved.get(commit.revision.id) is commit:
                del self._unsaved[commit.revision.id]

    def rest(self) -> None:
        """Another painting is being worked on, so this one's pixels need not stay in memory."""
        self._base = self.document
        self.file.keeps_pixels = False
        self.file.release(self.document)
