"""Undo and redo. Nothing is deleted, and both go on where they were after a restart."""

from ...media.errors import WetpaintError
from ...media.paintings.document import Document
from .changes import Damaged, taken_back
from .project import Project
from .revisions import Gesture, Kind, Revision
from .timeline import Timeline

ENDS_HERE = "The history is damaged beyond this point, so nothing was changed."


class History:
    def __init__(self, project: Project) -> None:
        self._project = project
        self._opened = project.journal.clock

    @property
    def _timelines(self) -> dict[int, Timeline]:
        """Those of the present style. A visitor can reach only their own."""
        timelines = self._project.journal.timelines.items()
        return {n: line for n, line in timelines if self._project.is_at_hand(n)}

    def _cross(self, revisions: dict[int, Revision], gesture: Gesture | None = None) -> int:
        try:
            self._project.cross(revisions, gesture or Gesture())
        except Damaged:
            raise WetpaintError(ENDS_HERE) from None
        return min(revisions)

    def undo(self, selected: int | None = None) -> int:
        """The last thing done. Returns the number of a keyframe that it changed.

        Once all that was done since the project was opened is undone, it keeps to a `selected` one.
        """
        with self._project.held():
            came_at = 0 if self._project.focus else self._project.style.record.came_at
            tops = {n: line.top for n, line in self._timelines.items() if line.top}
            tops = {n: each for n, each in tops.items() if each.made > came_at}
            last = max(tops.values(), key=lambda revision: revision.made, default=None)
            if selected and last and last.made <= self._opened and last.kind != "remove":
                own = (each for n, each in tops.items() if n == selected and each.kind != "freeze")
                last = next(own, None)
            if last is None:
                what = f"Painting {selected} has" if selected else "There is"
                raise WetpaintError(f"{what} nothing to undo.")
            return self._cross({n: each for n, each in tops.items() if each.made == last.made})

    def redo(self) -> int:
        """The last thing undone, unless something else has been done since."""
        with self._project.held():
            timelines = self._timelines
            undone = {n: each for n, line in timelines.items() if (each := line.undone)}
            last = max((revision.undone for revision in undone.values()), default=0)
            if last <= max((line.last_made for line in timelines.values()), default=0):
                raise WetpaintError("There is nothing to redo.")
            return self._cross({n: each for n, each in undone.items() if each.undone == last})

    def _own(self, number: int, device: str) -> list[Revision]:
        """Newest first."""
        path = self._project.journal.timelines[self._project.snapshot(number).number].path()
        return [revision for revision in path if revision.device == device]

    def _reverse(self, gesture: Gesture, kind: Kind) -> None:
        """What was last done under a gesture's name, wherever it has not been painted over."""
        documents: dict[int, Document] = {}
        for number in self._timelines.keys() & self._project.snapshots.keys():
            timeline = self._timelines[number]
            own = [
                each for each in self._own(number, gesture.device) if each.gesture == gesture.name
            ]
            wanted = {each.id for each in own if each.kind == own[0].kind == "paint"}
            wanted |= {each.id for each in own[:1]}
            document = timeline.document
            for revision, before, after in timeline.steps() if wanted else ():
                if revision.id in wanted:
                    document = taken_back(document, before, after)
                    wanted.remove(revision.id)
                if not wanted:
                    documents[number] = document
                    break
        self._project.record(documents, gesture, kind)

    def undo_own(self, number: int, asked: Gesture) -> None:
        """The last thing that one tablet did on a keyframe. Others' strokes stay."""
        with self._project.held():
            own = self._own(number, asked.device)
            last_kinds = {revision.gesture: revision.kind for revision in reversed(own)}
            standing = [name for name, kind in last_kinds.items() if kind != "take back"]
            if not standing:
                raise WetpaintError("Nothing on this painting was done from here, to be undone.")
            steps = [revision for revision in own if revision.gesture == standing[-1]]
            timeline = self._timelines[number]
            alone = timeline.head.revision == steps[0].id and self._is_alone(steps[0])
            if alone and len(steps) == 1:
                self._cross({number: steps[0]}, asked)
            else:
                self._reverse(Gesture(asked.device, standing[-1], asked.serial), "take back")

    def _is_alone(self, step: Revision) -> bool:
        """Whether it changed no other keyframe."""
        revisions = (r for line in self._timelines.values() for r in line.revisions.values())
        return sum(revision.made == step.made for revision in revisions) == 1

    def redo_own(self, number: int, asked: Gesture) -> None:
        with self._project.held():
            own = self._own(number, asked.device)
            undone = self._timelines[number].undone
            if undone and undone.device == asked.device and self._is_alone(undone):
                self._cross({number: undone}, asked)
                return
            put_back = set()
            for revision in own:
                if revision.kind == "paint":
                    break
                if revision.kind == "take back" and revision.gesture not in put_back:
                    gesture = Gesture(asked.device, revision.gesture, asked.serial)
                    return self._reverse(gesture, "put back")
                put_back.add(revision.gesture)
            raise WetpaintError("There is nothing to redo.")
