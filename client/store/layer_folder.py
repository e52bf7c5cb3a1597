"""A keyframe's layers on disk, tile by tile, so that saving a stroke costs what the stroke does."""

import shutil
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Annotated

import msgspec

from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ...media.paintings.layers import Layer, Place, premultiplied, straight
from ...media.pictures.images import Size, read_with_alpha, size_of, stacked, write_channels

FORMAT = 1


class _Entry(msgspec.Struct, frozen=True):
    scale: Annotated[int, msgspec.Meta(ge=1, le=1920)]
    shown: bool = True


class _Index(msgspec.Struct):
    format: int
    layers: dict[str, _Entry]


Layers = Mapping[str, tuple[Layer, bool]]
"""By name, each with whether it is shown."""


class LayerFolder:
    def __init__(self, path: Path, names: tuple[str, ...]) -> None:
        self._path, self._names, self._index = path, names, path / "layers.json"
        self._saved: Layers = {}

    def _file(self, name: str, scale: int, place: Place) -> Path:
        return self._path / name / f"{scale}-{place[0]}-{place[1]}.png"

    def _entries(self, tell: Callable[[str], None]) -> dict[str, _Entry]:
        try:
            stored = msgspec.json.decode(self._index.read_bytes())
            if stored["format"] > FORMAT:
                raise WetpaintError(f"{self._path} was saved by a newer Wetpaint: update this one.")
            return msgspec.convert(stored, _Index).layers
        except FileNotFoundError:
            return {}
        except (msgspec.DecodeError, ValueError, KeyError, TypeError):
            tell(f"{self._index} was damaged: any hidden layers are shown again.")
            files = self._path.glob("*/[1-9]-*-*.png")
            return {file.parent.name: _Entry(int(file.name[0])) for file in files}

    def _layer(self, name: str, blank: Layer, tell: Callable[[str], None]) -> Layer:
        tiles = {}
        for file in (self._path / name).glob(f"{blank.scale}-*-*.png"):
            try:
                _, row, column = map(int, file.stem.split("-"))
                pixels = premultiplied(stacked(*read_with_alpha(file)))
                rows, columns = blank.finely(blank.part_of((row, column)))
                if size_of(pixels) != (columns.stop - columns.start, rows.stop - rows.start):
                    raise ValueError(file)
                tiles[row, column] = pixels
            except (WetpaintError, ValueError):
                tell(f"{file} is damaged: paint that piece of its layer again.")
        return Layer(blank.frame_size, blank.scale, tiles)

    def load(self, frame: Size, tell: Callable[[str], None]) -> Layers:
        self._saved = {
            name: (self._layer(name, Layer(frame, entry.scale), tell), entry.shown)
            for name, entry in self._entries(tell).items()
            if name in self._names
        }
        return self._saved

    def save(self, layers: Layers) -> None:
        """New tiles come before the index that names them, and old ones go after it."""
        saved, spare = self._saved, list[Path]()
        for name, (layer, _) in layers.items():
            last = saved[name][0] if name in saved else None
            for place in layer.unshared(last):
                if place in layer.tiles:
                    write_channels(
                        self._file(name, layer.scale, place), straight(layer.tiles[place])
                    )
            if last is not layer:
                kept = {self._file(name, layer.scale, place) for place in layer.tiles}
                spare += set((self._path / name).glob("*.png")) - kept
        before, after = (
            {name: _Entry(layer.scale, shown) for name, (layer, shown) in each.items()}
            for each in (saved, layers)
        )
        if before != after:
            write_atomically(self._index, msgspec.json.encode(_Index(FORMAT, after)))
        for file in spare:
            file.unlink(missing_ok=True)
        for name in saved.keys() - layers.keys():
            shutil.rmtree(self._path / name, ignore_errors=True)
        self._saved = layers

    def keep_copy(self, name: str, layer: Layer, folder: Path) -> None:
        write_channels(unused_name(folder / f"{name}.png"), straight(layer.read()))
