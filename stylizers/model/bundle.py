"""A baked model as one file: a zip of its mesh, its painting and a match field for each pose."""

import lzma
import zipfile
from collections.abc import Iterable
from pathlib import Path

import cv2
import msgspec
import numpy as np
import safetensors.numpy

from ...media.errors import WetpaintError, unreadable
from ...media.files import replacing
from ...media.meshes.reading import Mesh
from ...media.pictures.images import Size, encode_image
from .grid import Grid, Index

FORMAT = 1
MAX_PART_BYTES = 2**30


class Manifest(msgspec.Struct, frozen=True):
    format: int
    size: Size
    """Of the fields. The painting is a whole number of times as large."""
    grid: Grid
    painted_at: tuple[float, float, float]


def _name(index: Index | None) -> str:
    return "backdrop.xz" if index is None else f"fields/{'_'.join(map(str, index))}.xz"


def pack_field(field: np.ndarray) -> bytes:
    """Within a chunk, a match is the one above it moved down, so the differences are constant."""
    steps = np.diff(field.astype("<i2"), axis=0, prepend=np.int16(0)).astype("<i2")
    return lzma.compress(steps.tobytes(), preset=6)


def write_bundle(
    path: Path, manifest: Manifest, mesh: Mesh, painting: np.ndarray,
    fields: Iterable[tuple[Index | None, np.ndarray]],
) -> int:  # fmt: skip
    """Returns the bytes that the fields took. The one with no index is the empty backdrop's."""
    with replacing(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        archive.writestr("manifest.json", msgspec.json.encode(manifest))
        arrays = safetensors.numpy.save({"corners": mesh.corners, "materials": mesh.materials})
        archive.writestr("mesh.safetensors", arrays, zipfile.ZIP_DEFLATED)
        archive.writestr("painting.png", encode_image(painting))
        for index, field in fields:
            archive.writestr(_name(index), pack_field(field))
        return sum(part.file_size for part in archive.infolist() if part.filename.endswith(".xz"))


class Bundle:
    def __init__(self, path: Path) -> None:
        self.path = path
        if not path.is_file():
            raise WetpaintError(f"There is no file {path}: check its name.")
        try:
            text = self._read("manifest.json")
            if msgspec.json.decode(text)["format"] > FORMAT:
                raise WetpaintError(f"{path} was baked by a newer Wetpaint: update this one.")
            self.manifest = msgspec.json.decode(text, type=Manifest)
            arrays = safetensors.numpy.load(self._read("mesh.safetensors"))
            corners = np.array(arrays["corners"], np.float32).reshape(-1, 3, 3)
            materials = np.array(arrays["materials"], np.int32).reshape(len(corners))
            self.mesh = Mesh(corners, np.zeros_like(corners), materials, [])
            data = np.frombuffer(self._read("painting.png"), np.uint8)
            self.painting = np.asarray(cv2.imdecode(data, cv2.IMREAD_COLOR_RGB))
            self.scale = len(self.painting) // self.manifest.size[1]
            if not (self.scale and np.abs(corners).max() < 1.01):
                raise ValueError(path)
        except WetpaintError:
            raise
        except Exception as error:  # Each part's reader has its own types for a damaged one.
            raise unreadable(self.path, error, str(self._damaged())) from error

    def _damaged(self) -> WetpaintError:
        return WetpaintError(f"{self.path} is damaged or not a bundle: bake it again.")

    def _read(self, name: str) -> bytes:
        with zipfile.ZipFile(self.path) as archive:
            if archive.getinfo(name).file_size > MAX_PART_BYTES:
                raise ValueError(name)
            return archive.read(name)

    def field(self, index: Index | None) -> np.ndarray:
        width, height = self.manifest.size
        try:
            data = lzma.LZMADecompressor().decompress(self._read(_name(index)), 4 * width * height)
            steps = np.frombuffer(data, "<i2").reshape(height, width, 2)
        except (OSError, KeyError, ValueError, lzma.LZMAError, zipfile.BadZipFile) as error:
            raise self._damaged() from error
        return np.cumsum(steps, axis=0, dtype=np.int16)
