"""One keyframe on disk: its frame, its painting, its sheets and the painting's history."""

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import cv2
import msgspec
import numpy as np

from ...calibration.sheet.layout import Layout
from ...media.errors import WetpaintError
from ...media.files import unused_name, write_atomically
from ...media.paintings.keyframes import Keyframe
from ...media.paintings.layers import Layer, laid_over
from ...media.paintings.masks import read_mask
from ...media.paintings.pins import PINS, Pin
from ...media.pictures.images import read_image, read_with_alpha, size_of, stacked, write_image
from ...media.pictures.png_bands import PngBands
from ...media.video.folders import number_in
from .layer_folder import LayerFolder, Layers

HISTORY_EVERY_S = 10.0
FINE, COAT = "painting", "first coat"
"""Layers that lie beside the pinned ones."""
SAME_PAINT = 4.0
"""Levels on average. A tile of fine paint that is further from painting.png is out of date."""


class View(msgspec.Struct):
    format: int
    clarity: float


def _checked(fine: Layer, key: Keyframe) -> Layer:
    """painting.png is the painting, even if it was restored, or saving was cut short."""
    for place in fine.places:
        part, mask = fine.part_of(place), key.mask[fine.part_of(place)]
        ours = laid_over(fine.shrunk(part), key.frame[part])
        theirs = cv2.copyTo(key.painting[part], mask, key.frame[part].copy())
        if cv2.norm(ours, theirs, cv2.NORM_L1) > SAME_PAINT * ours.size:
            fine = fine.written(part, key.paint_in(part, fine.size)[0])
    return fine


def _with_layers(key: Keyframe, layers: Layers) -> Keyframe:
    pins = {name: Pin(*layers[name]) for name in PINS if name in layers}
    key = replace(key, pins=pins, coat=layers[COAT][0] if COAT in layers else None)
    if FINE not in layers:
        return key
    fine = _checked(layers[FINE][0], key)
    return replace(
        key, fine=fine, grain=None, opacity=cv2.extractChannel(fine.shrunk(fine.whole), 3)
    )


class KeyframeFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.frame_file, self.painting_file = path / "frame.png", path / "painting.png"
        self.mask_file, self._beneath_file = path / "mask.png", path / "beneath.png"
        self._grain_files = {2: path / "grain.png", 3: path / "colour-grain.png"}
        """By their arrays' dimensions."""
        self.loop_file, self._view_file = path / "loop.mp4", path / "view.json"
        self.salt_file = path / "salt.txt"
        self._layers = LayerFolder(path / "layers", (FINE, COAT, *PINS))
        self._painting_png, self._beneath_png = PngBands(), PngBands()
        self._saved: Keyframe | None = None
        self._archived_at = -HISTORY_EVERY_S
        self._unarchived = True

    def history(self) -> list[Path]:
        """Earlier states of the painting, oldest first."""
        return sorted((self.path / "history").glob("[0-9]*.png"))

    def load(self, revision: int, tell: Callable[[str], None]) -> Keyframe:
        keyframe = self._load_painting(revision, tell)
        for dimensions, file in self._grain_files.items():
            with suppress(WetpaintError):  # The painting is whole without it.
                grain = read_image(file)
                keyframe = replace(
                    keyframe, grain=grain if dimensions == 3 else grain[..., 0].copy()
                )
        with suppress(WetpaintError):
            beneath = stacked(*read_with_alpha(self._beneath_file))
            keyframe = replace(
                keyframe, beneath=beneath if size_of(beneath) == size_of(keyframe.frame) else None
            )
        self._saved = keyframe = _with_layers(
            keyframe, self._layers.load(size_of(keyframe.frame), tell)
        )
        if self.mask_file.exists():
            try:
                region = read_mask(self.mask_file, size_of(keyframe.frame))
                return replace(keyframe, region=(region > 127) * np.uint8(255))
            except WetpaintError as error:
                tell(str(error))
        return keyframe

    def _load_painting(self, revision: int, tell: Callable[[str], None]) -> Keyframe:
        number, frame = int(self.path.name), read_image(self.frame_file)
        history, lost = self.history(), False
        for file in [self.painting_file, *reversed(history)]:
            try:
                painting, mask = read_with_alpha(file)
            except WetpaintError:
                painting = mask = None
            if painting is not None and mask is not None and painting.shape == frame.shape:
                keyframe = Keyframe(number, frame, painting, (mask > 0) * np.uint8(255), revision)
                if lost:
                    write_image(self.painting_file, keyframe.painting, keyframe.mask)
                    tell(f"Painting {number} was damaged, and was restored from its history.")
                return keyframe
            lost = lost or file.exists() or bool(history)
            if file == self.painting_file and file.exists():
                file.rename(unused_name(self.path / "painting-damaged.png"))
        if lost:
            tell(f"Painting {number} is damaged: show its sheet to the camera to read it again.")
        return Keyframe(number, frame, frame, np.zeros(frame.shape[:2], np.uint8), revision)

    def _save_layers(self, key: Keyframe, last: Keyframe | None) -> None:
        for name, pin in last.pins.items() if last else ():
            left = key.pins[name].paint.tiles if name in key.pins else {}
            if len(left) < len(pin.paint.tiles) / 2:
                self._layers.keep_copy(name, pin.paint, self.path / "history/pinned")
        own = {name: (each, True) for name, each in ((FINE, key.fine), (COAT, key.coat)) if each}
        self._layers.save(own | {name: (pin.paint, pin.shown) for name, pin in key.pins.items()})

    def save(self, key: Keyframe) -> None:
        """Only what has changed is written."""
        last = self._saved
        self.archive(only_if_due=True)
        if not (last and last.painting is key.painting and last.mask is key.mask):
            write_atomically(self.painting_file, self._painting_png.encode(key.painting, key.mask))
            self._unarchived = True
        for dimensions, file in self._grain_files.items():
            if key.grain is None or key.grain.ndim != dimensions:
                file.unlink(missing_ok=True)
            elif not (last and last.grain is key.grain):
                write_image(file, key.grain)
        if key.beneath is None:
            self._beneath_file.unlink(missing_ok=True)
        elif not (last and last.beneath is key.beneath):
            write_atomically(self._beneath_file, self._beneath_png.encode(key.beneath))
        self._save_layers(key, last)
        self._saved = key

    def save_region(self, region: np.ndarray | None) -> None:
        if region is None:
            self.mask_file.unlink(missing_ok=True)
        else:
            write_image(self.mask_file, region)

    def archive(self, only_if_due: bool = False) -> None:
        """Add the saved painting to the history, unless it is there already."""
        early = only_if_due and time.monotonic() - self._archived_at < HISTORY_EVERY_S
        if early or not self._unarchived or not self.painting_file.exists():
            return
        data, last = self.painting_file.read_bytes(), self.history()[-1:]
        if not last or last[0].read_bytes() != data:
            index = (number_in(last[0]) or 0) + 1 if last else 1
            write_atomically(self.path / "history" / f"{index:06}.png", data)
            self._archived_at = time.monotonic()
        self._unarchived = False

    def clarity(self) -> float:
        """How well its sheet was seen, if the painting was read from one view. Otherwise 0."""
        with suppress(OSError, ValueError, msgspec.DecodeError):
            return msgspec.json.decode(self._view_file.read_bytes(), type=View).clarity
        return 0.0

    def note_clarity(self, clarity: float) -> None:
        if clarity != self.clarity():
            write_atomically(self._view_file, msgspec.json.encode(View(1, clarity)))

    def layouts(self, tell: Callable[[str], None]) -> list[Layout]:
        layouts = []
        for file in sorted(self.path.glob("sheet-*.json")):
            try:
                layouts.append(msgspec.json.decode(file.read_bytes(), type=Layout))
            except (msgspec.DecodeError, ValueError):
                tell(f"{file} is damaged: save that keyframe's stencil again to mend it.")
        return layouts

    def add_layout(self, layout: Layout) -> None:
        write_atomically(self.path / f"sheet-{layout.code}.json", msgspec.json.encode(layout))
