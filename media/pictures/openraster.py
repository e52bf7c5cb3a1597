"""Krita's and OpenRaster's files, which are zip archives."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageChops

from ..errors import WetpaintError
from .colour import srgb_converter

MAX_PART_BYTES = 2**30
BLENDS: dict[str, Callable[[Image.Image, Image.Image], Image.Image]] = {
    "src-over": lambda under, layer: layer, "multiply": ImageChops.multiply,
    "screen": ImageChops.screen, "overlay": ImageChops.overlay, "darken": ImageChops.darker,
    "lighten": ImageChops.lighter, "hard-light": ImageChops.hard_light, "plus": ImageChops.add,
    "soft-light": ImageChops.soft_light, "difference": ImageChops.difference,
}  # fmt: skip


class _Archive:
    def __init__(self, path: Path, archive: zipfile.ZipFile, max_pixels: int) -> None:
        self._path, self._archive, self._max_pixels = path, archive, max_pixels

    def read(self, name: str) -> bytes:
        if self._archive.getinfo(name).file_size > MAX_PART_BYTES:
            raise Image.DecompressionBombError
        return self._archive.read(name)

    def _check(self, size: tuple[int, int]) -> tuple[int, int]:
        if size[0] * size[1] > self._max_pixels:
            raise Image.DecompressionBombError
        return size

    def _layer(self, item: ElementTree.Element, size: tuple[int, int]) -> Image.Image:
        if item.tag == "stack":
            return self._stack(item, Image.new("RGBA", size))
        file, layer = Image.open(io.BytesIO(self.read(item.attrib["src"]))), Image.new("RGBA", size)
        self._check(file.size)
        pixels = np.dstack([srgb_converter(file)(file), np.asarray(file.convert("RGBA"))[..., 3]])
        layer.paste(Image.fromarray(pixels), (int(item.get("x", 0)), int(item.get("y", 0))))
        return layer

    def _stack(self, stack: ElementTree.Element, picture: Image.Image) -> Image.Image:
        for item in reversed(stack):
            if item.tag not in ("layer", "stack") or item.get("visibility") == "hidden":
                continue
            mode, opacity = (
                item.get("composite-op", "src-over").removeprefix("svg:"),
                float(item.get("opacity", 1)),
            )
            if mode not in BLENDS:
                raise WetpaintError(
                    f"{self._path} has no merged image, and a layer in the mode "
                    f"{mode}: export it as PNG."
                )
            if item.get("isolation") == "auto" and (mode, opacity) == ("src-over", 1):
                picture = self._stack(item, picture)
                continue
            layer = self._layer(item, picture.size)
            blended = BLENDS[mode](picture.convert("RGB"), layer.convert("RGB"))
            blended = Image.composite(blended, layer.convert("RGB"), picture.getchannel("A"))
            blended.putalpha(
                layer.getchannel("A").point([round(v * min(opacity, 1)) for v in range(256)])
            )
            picture = Image.alpha_composite(picture, blended)
        return picture

    def flattened(self) -> Image.Image:
        root = ElementTree.fromstring(self.read("stack.xml"))
        return self._stack(
            root, Image.new("RGBA", self._check((int(root.attrib["w"]), int(root.attrib["h"]))))
        )


def open_archive(path: Path, max_pixels: int) -> Image.Image:
    with zipfile.ZipFile(path) as file:
        names, archive = set(file.namelist()), _Archive(path, file, max_pixels)
        if "mergedimage.png" in names:
            return Image.open(io.BytesIO(archive.read("mergedimage.png")))
        if "stack.xml" in names:
            return archive.flattened()
    if "Document.archive" in names:
        raise WetpaintError(
            f"{path} is a Procreate file: in Procreate, choose Actions, Share, PNG."
        )
    if "maindoc.xml" in names:
        raise WetpaintError(f"{path} is a Krita file with no merged image: export it as PNG.")
    raise WetpaintError(f"{path} is a zip file and no picture: unpack it, or export it as PNG.")
