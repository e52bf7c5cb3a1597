"""A project's styles. Each is a named set of keyframes, with what was learnt from them."""

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import msgspec

from ...media.errors import WetpaintError
from ...media.files import cannot_write, unused_name, write_atomically
from .weights import StoredWeights

FORMAT = 1
FIRST = 1
"""The style of every keyframe that names none."""
MOST_STYLES = 12
"""Each is kept ready to be switched to, which takes about 60 MB."""
LONGEST_NAME = 60


class StyleRecord(msgspec.Struct, frozen=True):
    format: int
    name: str
    coat: str = ""
    """The kind of first coat that its keyframes have."""
    pins: bool = False
    """Whether pinned paint and doodles come along into another room."""
    source: str = ""
    """The SHA-256 of the file that it came from, if it was painted elsewhere."""
    came_at: int = 0
    """When, in the stamps of the paintings' history."""


def check_name(name: object) -> str:
    tidy = " ".join(name.split()) if isinstance(name, str) else ""
    if not (0 < len(tidy) <= LONGEST_NAME and tidy.isprintable()):
        raise WetpaintError(
            f"A style cannot be called {name!r:.70}: give it 1 to {LONGEST_NAME} letters."
        )
    return tidy


class StoredStyle:
    def __init__(self, project: Path, number: int, tell: Callable[[str], None]) -> None:
        self.number = number
        self.folder = project / "styles" / str(number)
        self._file = self.folder / "style.json"
        home = project if number == FIRST else self.folder
        self.weights = StoredWeights(weights := home / "style.safetensors")
        self.weights_name = weights.relative_to(project).as_posix()
        self.record = StyleRecord(FORMAT, "My style" if number == FIRST else f"Style {number}")
        try:
            found = msgspec.json.decode(self._file.read_bytes())
            if found["format"] > FORMAT:
                raise WetpaintError(f"{project} was saved by a newer Wetpaint: update this one.")
            self.record = msgspec.convert(found, StyleRecord)
        except FileNotFoundError:
            pass
        except (msgspec.DecodeError, ValueError, KeyError, TypeError):
            self._file.rename(unused_name(self._file.with_name("style-damaged.json")))
            tell(f'The name of a style was damaged, so it is now "{self.name}": rename it.')

    @property
    def name(self) -> str:
        return self.record.name

    @property
    def travelled(self) -> bool:
        return bool(self.record.source)

    def note(self, **facts: Any) -> None:
        record = msgspec.structs.replace(self.record, **facts)
        write_atomically(self._file, msgspec.json.format(msgspec.json.encode(record)))
        self.record = record


class StoredStyles:
    """Hold the project to change them."""

    def __init__(self, project: Path, tell: Callable[[str], None]) -> None:
        self._project = project
        self._tell = tell
        self.by_number: dict[int, StoredStyle] = {}
        """It is replaced and never changed, so readers need no lock."""
        names = (file.parent.name for file in project.glob("styles/*/style.json"))
        for number in sorted(int(name) for name in names if name.isdecimal()):
            self.at(number)

    def at(self, number: int) -> StoredStyle:
        """One that has lost its record gets a new one, so that its keyframes stay apart."""
        if number not in self.by_number:
            style = StoredStyle(self._project, number, self._tell)
            self.by_number = dict(sorted((self.by_number | {number: style}).items()))
        return self.by_number[number]

    def named(self, name: str) -> StoredStyle | None:
        alike = (s for s in self.by_number.values() if s.name.casefold() == name.casefold())
        return next(alike, None)

    def free_name(self, name: str, own: StoredStyle | None = None) -> str:
        names = itertools.chain([name], (f"{name} {count}" for count in itertools.count(2)))
        return next(each for each in names if self.named(each) in (None, own))

    def add(self, name: str, **facts: Any) -> StoredStyle:
        if len(self.by_number) >= MOST_STYLES:
            raise WetpaintError(f"A project holds {MOST_STYLES} styles: remove one first.")
        folders = [*self._project.glob("styles/*"), *self._project.glob("removed/styles/*")]
        used = [int(folder.name) for folder in folders if folder.name.isdecimal()]
        style = StoredStyle(self._project, 1 + max([FIRST, *used, *self.by_number]), self._tell)
        style.note(name=self.free_name(check_name(name[: LONGEST_NAME - 3])), **facts)
        self.by_number = self.by_number | {style.number: style}
        return style

    def remove(self, style: StoredStyle) -> None:
        """Its record and its weights go to removed/."""
        to = unused_name(self._project / "removed/styles" / style.folder.name)
        style.note()
        try:
            to.parent.mkdir(parents=True, exist_ok=True)
            style.folder.rename(to)
            if (weights := self._project / "style.safetensors").exists() and style.number == FIRST:
                weights.rename(to / weights.name)
        except OSError as error:
            raise cannot_write(to, error) from error
        self.by_number = {n: each for n, each in self.by_number.items() if each is not style}
