"""Reading a keyframe's folder as releases up to 0.4.0 wrote it."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import cv2
import msgspec
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.alpha import cut_out, differences, premultiplied
from ...media.paintings.document import BENEATH, COAT, PAINT, PROXY, Document, on_frame
from ...media.paintings.layers import Layer
from ...media.paintings.masks import read_mask
from ...media.paintings.pins import PINS
from ...media.pictures.images import Size, read_image, read_with_alpha, resize, size_of, stacked
from ...media.pictures.rects import rect_where
from ...synthesis.masks import grown, where
from .overlaying import with_pixels_of
from .revisions import State

OLD_FILES = (
    "layers", "history", "grain.png", "colour-grain.png", "beneath.png", "mask.png", "view.json",
)  # fmt: skip
KEPT = "before-0.5"
"""The folder that they are moved to, once their painting.db is whole."""
GRAIN_STEPS = {"grain.png": 1, "colour-grain.png": 2}
"""Each holds the detail that painting.png lacks: around level 128, in steps of so many levels."""
LAYERS = {"painting": PAINT, "first coat": COAT, **{pin: pin for pin in PINS}}
OLD_TILE = 256
"""Pixels. A tile's side was the largest multiple of its scale within this."""
SAME_PAINT = 4.0
"""Levels on average. A tile that is further from painting.png missed the last save."""
NEW_PICTURE = 0.5
"""An earlier state that differs in this share of the picture had another first coat, or none."""
STAMP_STEP = 1000
"""Files' times may be equal. Each keyframe has its own remainder, so no two share a stamp."""

Tell = Callable[[str], None]


class _Entry(msgspec.Struct):
    scale: int
    shown: bool = True


class _Index(msgspec.Struct):
    layers: dict[str, _Entry]


def _flat(file: Path, size: Size) -> tuple[np.ndarray, np.ndarray] | None:
    with suppress(WetpaintError):
        painting, alpha = read_with_alpha(file)
        return (painting, where(alpha)) if size_of(painting) == size else None


def _tile_files(folder: Path) -> dict[tuple[int, int, int], Path]:
    """By scale, row and column."""
    names = ((re.fullmatch(r"(\d+)-(\d+)-(\d+)", f.stem), f) for f in folder.glob("*.png"))
    return {(int(name[1]), int(name[2]), int(name[3])): file for name, file in names if name}


def _entries(folder: Path, tell: Tell) -> dict[str, _Entry]:
    with suppress(OSError, ValueError, msgspec.DecodeError):
        return msgspec.json.decode((folder / "layers.json").read_bytes(), type=_Index).layers
    found = {name: _tile_files(folder / name) for name in LAYERS}
    if entries := {name: _Entry(max(files)[0]) for name, files in found.items() if files}:
        tell(f"{folder / 'layers.json'} was damaged or missing: any hidden layers are shown again.")
    return entries


def _layer(folder: Path, frame: Size, scale: int, tell: Tell) -> Layer:
    side = max(1, OLD_TILE // scale) * scale
    pixels = np.zeros((scale * frame[1], scale * frame[0], 4), np.uint8)
    for (its_scale, row, column), file in _tile_files(folder).items():
        if its_scale == scale:
            there = pixels[row * side : (row + 1) * side, column * side : (column + 1) * side]
            try:
                there[:] = premultiplied(stacked(*read_with_alpha(file)))
            except (WetpaintError, ValueError):
                tell(f"{file} was damaged: look at that piece of the painting.")
    return Layer.of(pixels)


def _reconciled(paint: Layer, flat: Document, frame: np.ndarray) -> tuple[Document, bool]:
    """The fine paint, but for where painting.png knows better, and whether it did anywhere."""
    size = size_of(frame)
    pixels = paint.sampled(size)
    flat_pixels = flat.layer(PROXY).read()
    ours, our_mask = on_frame(pixels, frame)
    theirs, mask = on_frame(flat_pixels, frame)
    gaps = cv2.absdiff(ours, theirs)
    differs = where(gaps.max(axis=2)) | mask ^ our_mask
    stale = np.zeros_like(mask)
    side = max(1, OLD_TILE * size[0] // paint.size[0])
    for top in range(0, size[1], side):
        for left in range(0, size[0], side):
            rect = np.s_[top : top + side, left : left + side]
            absent = mask[rect].any() and not pixels[rect].any()
            if absent or gaps[rect].mean() > SAME_PAINT:
                stale[rect] = differs[rect]
    # What a camera read was stored in painting.png exactly, and enlarged into the tiles.
    exact = differs & where((pixels[..., 3] == 255) | (mask == 0))
    proxy = Layer.of(cv2.copyTo(flat_pixels, exact, pixels))
    document = Document(size, {PAINT: paint, PROXY: proxy})
    return with_pixels_of(document, flat, stale), bool(stale.any())


def _with_grain(folder: Path, painting: np.ndarray, tell: Tell) -> np.ndarray | None:
    for name, step in GRAIN_STEPS.items():
        if (folder / name).exists():
            try:
                grain = read_image(folder / name)
                return cv2.addWeighted(
                    resize(painting, size_of(grain)), 1, grain, step, -128 * step
                )
            except WetpaintError:
                tell(f"{folder / name} was damaged, so its painting is smaller: load it again.")
    return None


def _paint(folder: Path, frame: np.ndarray, fine: Layer | None, tell: Tell) -> Document:
    size = size_of(frame)
    file = folder / "painting.png"
    if flat := _flat(file, size):
        document = Document.of(*flat, None if fine else _with_grain(folder, flat[0], tell))
        if not fine:
            return document
        document, patched = _reconciled(fine, document, frame)
        if patched:
            tell(f"Pieces of {folder / 'layers'} were damaged or missing, and are now less sharp.")
        return document
    if fine:
        return Document(size, {PAINT: fine, PROXY: fine.resized(size)})
    history = _history(folder)
    flat = next(filter(None, (_flat(each, size) for each in history)), None)
    if flat:
        tell(f"{file} was damaged or missing, and was restored from its history.")
    elif history or file.exists():
        tell(f"{file} is damaged: show its sheet to the camera to read it again.")
    return Document.of(*flat) if flat else Document(size)


def _present(folder: Path, frame: np.ndarray, tell: Tell) -> Document:
    size = size_of(frame)
    entries = {n: e for n, e in _entries(folder / "layers", tell).items() if n in LAYERS}
    layers = {
        LAYERS[name]: _layer(folder / "layers" / name, size, entry.scale, tell)
        for name, entry in entries.items()
    }
    fine = layers.pop(PAINT, None)
    if beneath := _flat(folder / "beneath.png", size):
        layers[BENEATH] = Layer.of(cut_out(*beneath))
    document = _paint(folder, frame, fine, tell).with_layers(layers)
    document = replace(document, hidden=frozenset(n for n, e in entries.items() if not e.shown))
    with suppress(OSError, ValueError, KeyError, TypeError, msgspec.DecodeError):
        clarity = msgspec.json.decode((folder / "view.json").read_bytes())["clarity"]
        document = replace(document, clarity=float(clarity))
    if (folder / "mask.png").exists():
        try:
            document = document.with_region(read_mask(folder / "mask.png", size))
        except WetpaintError as error:
            tell(str(error))
    return document


def _history(folder: Path) -> list[Path]:
    """Newest first."""
    return sorted(folder.glob("history/[0-9]*.png"), reverse=True)


def _earlier(later: Document, flat: Document, frame: np.ndarray) -> Document:
    """History was kept at the frame's size. Whatever has not changed since keeps its detail."""
    old, new = (cut_out(*on_frame(each.layer(PROXY).read(), frame)) for each in (flat, later))
    changed = differences(old, new)
    if not (rect := rect_where(changed, size_of(frame), 0)):
        return later
    document = with_pixels_of(later, flat, grown(changed, 1))
    if BENEATH in later.layers:
        beneath = later.layer(BENEATH)
        gone = cv2.subtract(changed[rect], cv2.extractChannel(old[rect], 3))
        document = document.with_layers(
            {BENEATH: beneath.written(rect, cv2.copyTo(beneath.read(rect), cv2.bitwise_not(gone)))}
        )
    return document.with_layers({COAT: None} if (changed > 0).mean() > NEW_PICTURE else {})


def old_states(folder: Path, frame: np.ndarray, tell: Tell) -> Iterator[State]:
    """Newest first."""
    own = int(folder.name) % STAMP_STEP if folder.name.isdecimal() else 0
    files = [folder / "frame.png", *folder.glob("painting.png")]
    stamp = max(file.stat().st_mtime_ns for file in files) // STAMP_STEP + 1
    later = _present(folder, frame, tell)
    yield later, stamp * STAMP_STEP + own
    for file in _history(folder):
        if not (flat := _flat(file, size_of(frame))):
            tell(f"{file} was damaged, so undo passes over that state.")
        elif (earlier := _earlier(later, Document.of(*flat), frame)) is not later:
            stamp = min(stamp - 1, file.stat().st_mtime_ns // STAMP_STEP)
            later = earlier
            yield later, stamp * STAMP_STEP + own
