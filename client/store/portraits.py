"""The face engine's styles: portraits kept in the project, and keyframes as they are painted."""

from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from ...calibration.reading.state import Scan
from ...calibration.sheet.known import finder
from ...calibration.sources.photos import NO_STENCIL, read_artwork, scans_in
from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import read_image, size_of, write_image
from ...stylizers.face.exemplar import kept_portrait
from ...stylizers.face.landmark_files import check_landmarks, landmarks_text, read_landmarks
from ...stylizers.style import Portrait
from ...tracking.people.mesh_finder import MeshFinder
from .project import Project

NO_FACE = "No face was found in this style: set its landmarks by hand."


def _name_of(keyframe: Keyframe) -> str:
    return f"keyframes/{keyframe.number:03}/frame.png"


def _among(names: list[str], picked: str) -> str | None:
    """The one that the artist picked, or else the newest."""
    return picked if picked in names else names[-1] if names else None


def _landmarks(file: Path, image: np.ndarray) -> np.ndarray | None:
    """Those that were set by hand, or else found."""
    by_hand = file.with_suffix(".txt")
    points = read_landmarks(by_hand) if by_hand.exists() else MeshFinder().largest(image)
    if points is not None:
        check_landmarks(points, size_of(image), file)
    return points


def _portrait(picture: np.ndarray, points: np.ndarray | None, key: Keyframe | None) -> Portrait:
    if points is None:
        raise WetpaintError(NO_FACE)
    return Portrait(picture, points, key.revision, key.frame) if key else Portrait(picture, points)


def stored_portrait(project: Path, picked: str, painted: Iterable[Keyframe]) -> Portrait | None:
    """As `Portraits.current`, in a project that need not be open."""
    keyframes = {_name_of(key): key for key in painted}
    files = [f"styles/{file.name}" for file in sorted(project.glob("styles/*.png"))]
    if picked.startswith("styles/") and picked not in files:
        raise WetpaintError(f"The portrait {project / picked} has been deleted: put it back.")
    if (name := _among([*files, *keyframes], picked)) is None:
        return None
    key = keyframes.get(name)
    picture = key.composite() if key else read_image(project / name)
    return _portrait(picture, _landmarks(project / name, key.frame if key else picture), key)


class Portraits:
    """A style's name is its picture's path in the project, with forward slashes."""

    def __init__(self, project: Project, take_photo: Callable[[int, Scan], None]) -> None:
        self._project = project
        self._take_photo = take_photo
        self._files = sorted(project.path.glob("styles/*.png"))
        self._points: dict[str, np.ndarray | None] = {}
        self._current: tuple[str, Keyframe | None, Portrait] | None = None

    def _name(self, file: Path) -> str:
        return file.relative_to(self._project.path).as_posix()

    def keyframes(self) -> dict[str, Keyframe]:
        return {_name_of(key): key for key in self._project.in_use.values()}

    def names(self) -> list[str]:
        return [*map(self._name, self._files), *self.keyframes()]

    @property
    def chosen(self) -> str | None:
        return _among(self.names(), self._project.settings.portrait)

    def add(self, path: Path) -> str:
        """Copy a portrait into the project, and choose it. One of its own sheets is painted."""
        project, beside = self._project, finder(path)
        known = [sheet for _, sheet in project.stencils.by_code.values()]
        found = scans_in(path, lambda ids: [*known, *beside(ids)], NO_STENCIL)
        if found and (scan := found[0][1]).code in project.stencils.by_code:
            number = project.stencils.by_code[scan.code][0]
            self._take_photo(number, scan)
            project.remember(portrait=(name := f"keyframes/{number:03}/frame.png"))
            return name
        image, _ = kept_portrait(*read_artwork(path))
        file = unused_name(
            self._project.path / "styles" / f"{path.stem.lstrip('.') or 'portrait'}.png"
        )
        write_image(file, image)
        self._files = [*self._files, file]
        self._project.remember(portrait=self._name(file))
        return self._name(file)

    def picture(self, name: str) -> np.ndarray:
        keyframe = self.keyframes().get(name)
        return keyframe.composite() if keyframe else read_image(self._project.path / name)

    def points(self, name: str) -> np.ndarray | None:
        """A keyframe's are found in its bare frame."""
        if name not in self._points:
            file = self._project.path / name
            self._points.setdefault(name, _landmarks(file, read_image(file)))
        return self._points[name]

    def set_points(self, name: str, points: np.ndarray) -> None:
        file = self._project.path / name
        check_landmarks(points, size_of(self.picture(name)), file)
        write_atomically(file.with_suffix(".txt"), landmarks_text(points))
        self._points[name] = points.copy()

    def forget_the_gone(self) -> None:
        names = self.names()
        self._points = {name: points for name, points in self._points.items() if name in names}
        self._current = self._current if self._current and self._current[0] in names else None

    @property
    def last(self) -> Portrait | None:
        """The one that painted last."""
        return current[2] if (current := self._current) else None

    def current(self) -> Portrait | None:
        if (name := self.chosen) is None:
            return None
        if (points := self.points(name)) is None:
            raise WetpaintError(NO_FACE)
        keyframe, last = self.keyframes().get(name), self._current
        if not (last and last[:2] == (name, keyframe) and last[2].points is points):
            self._current = last = name, keyframe, _portrait(self.picture(name), points, keyframe)
        return last[2]
