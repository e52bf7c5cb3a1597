"""Undoing whatever was done last. Nothing is deleted: an earlier state becomes the newest."""

import time
from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer
from ...media.pictures.images import read_with_alpha
from ...synthesis.motion.parts import Part, around, changed_part, whole_of
from .keyframe_folder import HISTORY_EVERY_S
from .project import WATCHED, Project
from .time_lapse import write_time_lapse

MOST_BYTES = 120 * 2**20
"""Some hundreds of strokes. Older states are still in the keyframe's folder."""
FLAT = "painting", "mask", "beneath", "opacity"
"""A keyframe's arrays at its frame's size. Of those, only the part that changed is kept."""


def _layers_of(key: Keyframe) -> dict[str, Layer | None]:
    return {
        "fine": key.fine,
        "coat": key.coat,
        **{name: pin.paint for name, pin in key.pins.items()},
    }


def _differing(wanted: Keyframe, now: Keyframe) -> Part:
    if any(getattr(now, name) is None and getattr(wanted, name) is not None for name in FLAT):
        return whole_of(now.mask)
    if part := now.changed_since(wanted.revision):
        return part
    pairs = [(getattr(wanted, name), getattr(now, name)) for name in FLAT]
    parts = (changed_part(a, b, 0) for a, b in pairs if a is not None and a is not b)
    return around(filter(None, parts)) or np.s_[0:1, 0:1]


@dataclass(frozen=True, eq=False)
class _Repaint:
    """Puts a keyframe back as it was."""

    part: Part
    key: Keyframe
    """Its flat arrays are cut down to the part."""
    size: int
    local: bool
    """Whether nothing else of it differs."""

    @classmethod
    def towards(cls, wanted: Keyframe, now: Keyframe) -> "_Repaint":
        part, theirs = _differing(wanted, now), _layers_of(now)
        crops = {n: a[part].copy() for n in FLAT if (a := getattr(wanted, n)) is not None}
        own = [*crops.values(), *[wanted.grain] * (wanted.grain is not now.grain)]
        for name, layer in _layers_of(wanted).items():
            own += [layer.tiles.get(p) for p in layer.unshared(theirs.get(name))] if layer else []
        size = sum(array.nbytes for array in own if array is not None)
        local = now.changed_since(wanted.revision) == part and wanted.grain is now.grain
        return cls(part, replace(wanted, changes=(), **crops), size, local)

    @property
    def number(self) -> int:
        return self.key.number

    def take(self, project: Project) -> "_Repaint":
        now, arrays = project.keyframes[self.number], {}
        for name in FLAT:
            if (crop := getattr(self.key, name)) is not None:
                arrays[name] = (crop if getattr(now, name) is None else getattr(now, name)).copy()
                arrays[name][self.part] = crop
        if self.key.region is not now.region:
            project.set_region(self.number, self.key.region)
        new = replace(self.key, frame=now.frame, **arrays)
        project.replace(new, part=self.part if self.local else None)
        return self.towards(now, project.keyframes[self.number])


@dataclass(frozen=True, eq=False)
class _Move:
    """Brings a keyframe back from where it was put, or else removes it."""

    number: int
    put: Path | None = None
    size = 0

    def take(self, project: Project) -> "_Move":
        if self.put is None:
            return _Move(self.number, project.remove_keyframe(self.number))
        project.restore_keyframe(self.put)
        return _Move(self.number)


@dataclass
class _Gesture:
    name: object
    began: float
    before: Keyframe
    after: Keyframe


class History:
    def __init__(self, project: Project) -> None:
        self._project, project.on_change = project, self._note
        self._undoing: deque[_Repaint | _Move] = deque()
        self._redoing: deque[_Repaint | _Move] = deque()
        self._open: _Gesture | None = None
        self._stepping = False
        self._depths = {n: len(project.folder_of(n).history()) for n in project.keyframes}
        """By keyframe: how many of its stored states are older than all that can be undone here."""

    def _close(self) -> None:
        if gesture := self._open:
            self._undoing.append(_Repaint.towards(gesture.before, gesture.after))
        self._open = None
        # Nothing of a visitor who has left stays in memory.
        kept = {*self._project.keyframes}
        kept |= {step.number for step in self._undoing if isinstance(step, _Move)}
        self._undoing = deque(step for step in self._undoing if step.number in kept)
        while sum(step.size for step in self._undoing) > MOST_BYTES and len(self._undoing) > 1:
            if (number := self._undoing.popleft().number) in self._project.keyframes:
                self._depths[number] = len(self._project.folder_of(number).history())

    def forget_the_gone(self) -> None:
        with self._project.held():
            self._close()
            kept = (step for step in self._redoing if step.number in self._project.keyframes)
            self._redoing = deque(kept)

    def _note(self, old: Keyframe, new: Keyframe, name: object) -> None:
        if self._stepping:
            return
        gesture, now = self._open, time.monotonic()
        same = gesture and name and gesture.name is name and gesture.after.number == new.number
        if gesture and same and (name is not WATCHED or now - gesture.began < HISTORY_EVERY_S):
            gesture.after = new
        else:
            self._close()
            self._open = _Gesture(name, now, old, new)
        self._redoing.clear()

    def _did(self, step: _Move) -> None:
        self._undoing.append(step)
        self._redoing.clear()

    def add_keyframe(self, frame: np.ndarray) -> int:
        number = self._project.add_keyframe(frame)
        with self._project.held():
            self._close()
            self._did(_Move(number))
        return number

    def remove_keyframe(self, number: int) -> None:
        with self._project.held():
            self._close()
            self._did(_Move(number).take(self._project))

    def _from_disk(self, number: int | None) -> _Repaint:
        """The state before the oldest that has been shown since the project was opened."""
        if number not in self._project.keyframes or not self._depths.get(number):
            raise WetpaintError(
                f"Painting {number} has nothing to undo." if number else "There is nothing to undo."
            )
        now, states = self._project.keyframes[number], self._project.history(number)
        self._depths[number] = depth = min(self._depths[number], len(states)) - 1
        painting, mask = (
            read_with_alpha(states[depth - 1]) if depth > 0 else (now.frame, 0 * now.mask)
        )
        return _Repaint.towards(now.repainted(Keyframe(number, now.frame, painting, mask)), now)

    def _step(self, source: deque[_Repaint | _Move], target: deque[_Repaint | _Move]) -> None:
        self._stepping = True
        try:
            target.append(source[-1].take(self._project))
            source.pop()
        finally:
            self._stepping = False

    def undo(self, number: int | None = None) -> None:
        """The last thing done. Beyond those, it goes back through this keyframe's stored states."""
        with self._project.held():
            self._close()
            # A visitor can undo only their own strokes.
            foreign = self._undoing and self._project.focus not in (None, self._undoing[-1].number)
            if foreign or not self._undoing:
                self._undoing.append(self._from_disk(number))
            self._step(self._undoing, self._redoing)

    def redo(self, number: int | None = None) -> None:
        with self._project.held():
            step = self._redoing[-1] if self._redoing else None
            if not (step and (isinstance(step, _Move) or step.number in self._project.keyframes)):
                raise WetpaintError(
                    f"Painting {number} has nothing to redo."
                    if number
                    else "There is nothing to redo."
                )
            self._step(self._redoing, self._undoing)

    def time_lapse(self, number: int, name: str) -> None:
        frame, states = self._project.keyframes[number].frame, self._project.history(number)
        if not states:
            raise WetpaintError(f"Keyframe {number} has no paint yet: paint on it first.")
        write_time_lapse(frame, states, name)
