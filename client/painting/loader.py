"""Taking a painting in from a file, or from a photo of its sheet."""

from contextlib import suppress
from pathlib import Path

from ...calibration.sources.photos import scans_in
from ...media.errors import WetpaintError
from ...media.files import checked_path
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.loading import MOST_PIXELS, read_document
from ...media.paintings.placing import said_of, way_round
from ...media.pictures.images import checked_size
from ..notices import Advice, too_small
from ..store.project import Project
from .readings import Readings


class Loader:
    def __init__(self, project: Project, readings: Readings) -> None:
        self._project = project
        self._readings = readings

    def load_sheets(self, path: Path, name: str = "") -> list[int]:
        """Read a photo or a scan of the project's sheets. Returns their keyframes' numbers."""
        sheets, numbers = self._project.stencils.by_code, []
        for _, scan in scans_in(path, lambda _: [sheet for _, sheet in sheets.values()], name=name):
            numbers.append(number := sheets[scan.code][0])
            self._readings.take_photo(number, scan)
            self._project.notices.extend([Advice(scan.caveat)] * bool(scan.caveat))
        return numbers

    def load_painting(self, number: int, path: str | Path) -> None:
        """A photo or a scan of one of the project's sheets goes to that sheet's own keyframe."""
        project = self._project
        frame = project.snapshot(number).frame
        if not (owners := self.load_sheets(path := checked_path(path))):
            document = read_document(path, frame)
            place = way_round(Keyframe.of(number, frame, document))
            if place.flip is not None:
                document = read_document(path, frame, flip=place.flip)
            project.take_file(number, document)
            project.notices.extend(map(Advice, said_of(place, path.name, "this frame")))
            size = checked_size(path)
            if 1.5 * size[0] < frame.shape[1]:
                project.notices.append(too_small(path.name, size))
            if size[0] * size[1] > MOST_PIXELS:
                reduced = f"{path.name} was reduced to {MOST_PIXELS // 10**6} megapixels."
                project.notices.append(Advice(reduced))
        with suppress(WetpaintError):  # The saving stage reports it.
            project.save()  # A large one takes longer than that stage may lag.
        for owner in set(owners) - {number}:
            project.notices.append(f"That is the sheet of keyframe {owner}, so it went there.")
