"""OpenRaster's files, which are zip archives, as Krita's are."""

import io
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image, ImageChops

from ..errors import WetpaintError
from ..files import write_atomically
from .colour import srgb_converter

MAX_PART_BYTES, THUMBNAIL = 2**30, 256
BLENDS: dict[str, Callable[[Image.Image, Image.Image], Image.Image]] = {
    "src-over": lambda under, layer: layer, "multiply": ImageChops.multiply,
    "screen": ImageChops.screen, "overlay": ImageChops.overlay, "darken": ImageChops.darker,
    "lighten": ImageChops.lighter, "hard-light": ImageChops.hard_light, "plus": ImageChops.add,
    "soft-light": ImageChops.soft_light, "difference": ImageChops.difference,
}  # fmt: skip
Parted = tuple[list[tuple[str, np.ndarray, bool]], np.ndarray]
"""From back to front, layers with their names and whether they show; then all the others
flattened. All are RGBA."""


class Archive:
    INDEX = "stack.xml"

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
        return self._paint(item, size)

    def _paint(self, item: ElementTree.Element, size: tuple[int, int]) -> Image.Image:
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

    def _root(self) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(self.INDEX))

    def _blank(self, root: ElementTree.Element) -> Image.Image:
        return Image.new("RGBA", self._check((int(root.attrib["w"]), int(root.attrib["h"]))))

    def flattened(self) -> Image.Image:
        return self._stack(root := self._root(), self._blank(root))

    def parted(self, wanted: Callable[[str], bool]) -> Parted | None:
        root = self._root()
        taken: list[tuple[ElementTree.Element, bool]] = []

        def take_from(stack: ElementTree.Element, stack_shown: bool) -> None:
            for item in list(reversed(stack)):
                shown = stack_shown and item.get("visibility") != "hidden"
                if item.get("composite-op", "src-over").removeprefix("svg:") not in BLENDS:
                    item.set("composite-op", "src-over")  # It is near enough, under a hat.
                if item.tag in ("layer", "stack") and wanted(item.get("name", "")):
                    stack.remove(item)
                    item.set("visibility", "visible")
                    taken.append((item, shown))
                else:
                    take_from(item, shown)

        take_from(root, True)
        layers = []
        for item, shown in taken:
            (alone := ElementTree.Element("stack")).append(item)
            paint = np.array(self._stack(alone, self._blank(root)))
            layers.append((item.attrib["name"], paint, shown))
        return (layers, np.array(self._stack(root, self._blank(root)))) if layers else None


def open_archive(path: Path, max_pixels: int) -> Image.Image:
    with zipfile.ZipFile(path) as file:
        names, archive = set(file.namelist()), Archive(path, file, max_pixels)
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


def _png(picture: Image.Image) -> bytes:
    picture.save(data := io.BytesIO(), "PNG", compress_level=1)
    return data.getvalue()


def write_openraster(path: Path, layers: Iterable[tuple[str, np.ndarray, bool]]) -> None:
    """From back to front: each one's name, its RGBA, and whether it is visible."""
    stack, merged = ElementTree.Element("stack"), None
    with zipfile.ZipFile(data := io.BytesIO(), "w") as file:
        file.writestr("mimetype", "image/openraster")
        for number, (name, paint, visible) in enumerate(layers):
            picture, source = Image.fromarray(paint), f"data/{number}.png"
            file.writestr(source, _png(picture))
            about = {"name": name, "src": source, "visibility": "visible" if visible else "hidden"}
            stack.insert(0, ElementTree.Element("layer", about))
            merged = merged or Image.new("RGBA", picture.size)
            merged = Image.alpha_composite(merged, picture) if visible else merged
        assert merged
        root = ElementTree.Element(
            "image", version="0.0.5", w=str(merged.width), h=str(merged.height)
        )
        root.append(stack)
        file.writestr(Archive.INDEX, ElementTree.tostring(root, "UTF-8"))
        file.writestr("mergedimage.png", _png(merged))
        merged.thumbnail((THUMBNAIL, THUMBNAIL))
        file.writestr("Thumbnails/thumbnail.png", _png(merged))
    write_atomically(path, data.getvalue())
