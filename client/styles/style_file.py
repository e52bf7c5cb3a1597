"""NAME.wetstyle: a zip of pictures, numbers and a manifest. Nothing in it is ever run."""

import hashlib
import io
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, NamedTuple

import cv2
import msgspec
import numpy as np
from PIL import Image

from ...media.errors import WetpaintError, unreadable
from ...media.files import replacing
from ...media.paintings.alpha import premultiplied, straight
from ...media.paintings.backdrops import Backdrop
from ...media.paintings.document import Document
from ...media.paintings.keyframes import FINEST_PIXELS, Keyframe
from ...media.paintings.layers import Layer
from ...media.paintings.pins import PINS
from ...media.pictures.images import Size, encode_image, resize, size_of, stacked, within
from ...stylizers.style import Controls, Style
from ...unet.inference import Network, can_run, runs_without_torch
from ...unet.on_litert import are_sound

FORMAT = 1
SUFFIX = ".wetstyle"
MOST_MB = 200
MOST_KEYFRAMES = 32
MOST_MEGAPIXELS = 150
"""In all its pictures together. They take four bytes each in memory."""
LEAST_SIDE = 16
MANIFEST = "style.json"
WEIGHTS = "weights.safetensors"
HOLDS_A_PHOTO = "It holds a photo of the sitter: ask them before you pass it on."


class _Listed(msgspec.Struct, frozen=True):
    number: Annotated[int, msgspec.Meta(ge=0, le=10**9)]
    pins: tuple[str, ...] = ()


class _Manifest(msgspec.Struct, frozen=True):
    format: int
    keyframes: Annotated[list[_Listed], msgspec.Meta(min_length=1, max_length=MOST_KEYFRAMES)]
    pins: bool = False
    weights: bool = False


class SavedStyle(NamedTuple):
    paintings: dict[int, tuple[np.ndarray, Document]]
    """Each with its photo, by the number that its Gaussians were drawn from."""
    weights: bytes | None
    pins: bool
    digest: str

    def keyframes(self) -> dict[int, Keyframe]:
        return {number: Keyframe.of(number, *each) for number, each in self.paintings.items()}

    def style(self, controls: Controls, backdrop: Backdrop) -> Style:
        network = Network(self.weights) if self.weights and can_run(self.weights) else None
        return Style(
            self.keyframes(), network, controls=controls, backdrop=backdrop, pins_travel=self.pins
        )


def _pictures(key: Keyframe, pins: bool) -> Iterator[tuple[str, np.ndarray]]:
    yield "photo", key.projected.frame
    fine = key.resized(within(key.finest_size, FINEST_PIXELS))
    yield "painting", stacked(fine.composite(), fine.mask)
    for name, pin in key.pins.items():
        if pins and pin.shown:
            yield name, straight(pin.paint.sampled(within(pin.paint.size, FINEST_PIXELS)))


def write_style(
    path: Path, keyframes: Mapping[int, Keyframe], weights: bytes | None, pins: bool
) -> None:
    """Weights that would need PyTorch are left out."""
    too_much = f"{path.name} would be past a limit of {{}}: save it with fewer keyframes."
    if len(keyframes) > MOST_KEYFRAMES:
        raise WetpaintError(too_much.format(f"{MOST_KEYFRAMES} keyframes"))
    weights = weights if weights and runs_without_torch(weights) else None
    listed = []
    pixels = 0
    with replacing(path) as scratch:
        with zipfile.ZipFile(scratch, "w") as archive:
            for number, key in keyframes.items():
                names = []
                for name, picture in _pictures(key, pins):
                    colours = np.ascontiguousarray(picture[..., :3])
                    alpha = cv2.extractChannel(picture, 3) if picture.shape[2] == 4 else None
                    archive.writestr(f"{number}/{name}.png", encode_image(colours, alpha))
                    pixels += picture[..., 0].size
                    names.append(name)
                listed.append(_Listed(number, tuple(name for name in names if name in PINS)))
            manifest = _Manifest(FORMAT, listed, pins, bool(weights))
            archive.writestr(MANIFEST, msgspec.json.encode(manifest))
            if weights:
                archive.writestr(WEIGHTS, weights)
        if pixels > MOST_MEGAPIXELS * 10**6 or scratch.stat().st_size > MOST_MB * 10**6:
            raise WetpaintError(too_much.format(f"{MOST_MB} MB or {MOST_MEGAPIXELS} megapixels"))


class _Reader:
    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self._path = path
        self._archive = archive
        self._pixels = 0

    def _picture(self, number: int, name: str, mode: str) -> np.ndarray:
        data = io.BytesIO(self._archive.read(f"{number}/{name}.png"))
        with Image.open(data, formats=["PNG"]) as file:
            self._pixels += file.width * file.height
            if self._pixels > MOST_MEGAPIXELS * 10**6:
                raise WetpaintError(_too_large(self._path, f"{MOST_MEGAPIXELS} megapixels"))
            if min(file.size) < LEAST_SIDE:
                raise ValueError(name)
            return np.array(file.convert(mode))

    def _paint(self, number: int, name: str, frame: Size) -> np.ndarray:
        paint = self._picture(number, name, "RGBA")
        if abs(paint.shape[1] * frame[1] / frame[0] / len(paint) - 1) > 0.02:
            raise ValueError(name)
        return paint

    def painting(self, listed: _Listed) -> tuple[np.ndarray, Document]:
        photo = self._picture(listed.number, "photo", "RGB")
        size = size_of(photo)
        paint = self._paint(listed.number, "painting", size)
        colours = cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB)
        mask = cv2.inRange(resize(cv2.extractChannel(paint, 3), size), (128,), (255,))
        fine = colours if size_of(colours) > size else None
        if not set(listed.pins) <= PINS.keys():
            raise ValueError(listed.pins)
        pins = {
            n: Layer.of(premultiplied(self._paint(listed.number, n, size))) for n in listed.pins
        }
        return photo, Document.of(resize(colours, size), mask, fine).with_layers(pins)


def _too_large(path: Path, limit: str) -> str:
    return f"{path} is past a style's limit of {limit}: ask for one with fewer keyframes."


def _read(path: Path) -> SavedStyle:
    if path.stat().st_size > MOST_MB * 10**6:
        raise WetpaintError(_too_large(path, f"{MOST_MB} MB"))
    data = path.read_bytes()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MOST_MB * 10**6:
            raise WetpaintError(_too_large(path, f"{MOST_MB} MB"))
        found = msgspec.json.decode(archive.read(MANIFEST))
        if found["format"] > FORMAT:
            raise WetpaintError(f"{path} was saved by a newer Wetpaint: update this one.")
        manifest = msgspec.convert(found, _Manifest)
        reader = _Reader(path, archive)
        paintings = {each.number: reader.painting(each) for each in manifest.keyframes}
        weights = archive.read(WEIGHTS) if manifest.weights else None
    if weights and not are_sound(weights):
        raise ValueError(WEIGHTS)
    return SavedStyle(paintings, weights, manifest.pins, hashlib.sha256(data).hexdigest())


def read_style(path: Path) -> SavedStyle:
    try:
        return _read(path)
    except (FileNotFoundError, IsADirectoryError):
        raise WetpaintError(f"There is no file {path}: check its name.") from None
    except PermissionError:
        raise WetpaintError(f"Cannot open {path}: check that you may read it.") from None
    except (WetpaintError, MemoryError):
        raise
    except Exception as error:  # Each part's reader has its own types for a damaged one.
        blame = f"{path} is damaged, or is no style: copy it again, or have it saved again."
        raise unreadable(path, error, blame) from error
