"""The layers of Krita's own files, read as if they were OpenRaster's."""

import io
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from ..errors import WetpaintError
from .openraster import Archive

KINDS = {"paintlayer": "layer", "grouplayer": "stack"}
MODES = {"normal": "src-over", "add": "plus", "diff": "difference", "hard_light": "hard-light"}
"""Those that OpenRaster has another name for."""
SAMPLES = {"RGBA": "u1", "RGBA16": "<u2"}
"""By colour space. Both are stored as blue, green, red and alpha."""
LZF = 1


class KritaArchive(Archive):
    INDEX = "maindoc.xml"

    def _item(self, layer: ElementTree.Element, folder: str) -> ElementTree.Element:
        mode = layer.get("compositeop", "normal")
        item = ElementTree.Element(KINDS.get(layer.get("nodetype", ""), "other"), layer.attrib)
        item.attrib |= {
            "src": f"{folder}/layers/{layer.get('filename')}",
            "visibility": "hidden" if layer.get("visible") == "0" else "visible",
            "opacity": str(int(layer.get("opacity", 255)) / 255),
            "composite-op": MODES.get(mode, mode),
        }
        item.extend([self._item(each, folder) for each in layer.findall("{*}layers/{*}layer")])
        return item

    def _root(self) -> ElementTree.Element:
        root = ElementTree.Element("image")
        for image in super()._root().findall("{*}IMAGE"):
            root.attrib = {"w": image.attrib["width"], "h": image.attrib["height"]}
            layers = image.findall("{*}layers/{*}layer")
            root.extend([self._item(layer, image.attrib["name"]) for layer in layers])
        return root

    def _paint(self, item: ElementTree.Element, size: tuple[int, int]) -> Image.Image:
        import imagecodecs

        if not (sample := SAMPLES.get(item.get("colorspacename", "RGBA"))):
            raise WetpaintError(
                f"The layers of {self._path} are not in RGB of 8 or 16 bits: convert the image "
                "to that in Krita, or save it as OpenRaster."
            )

        def colours(pixels: np.ndarray) -> np.ndarray:
            samples = np.ascontiguousarray(pixels).view(sample)[..., [2, 1, 0, 3]]
            return (samples >> 8 * (samples.itemsize - 1)).astype(np.uint8)

        source, layer = item.attrib["src"], Image.new("RGBA", size)
        if (default := f"{source}.defaultpixel") in self._archive.namelist():
            ground = colours(np.frombuffer(self.read(default), np.uint8))
            layer = Image.new("RGBA", size, tuple(ground.tolist()))
        data = io.BytesIO(self.read(source))
        head = {name: int(value) for name, value in (data.readline().split() for _ in range(5))}
        width, height = self._check((head[b"TILEWIDTH"], head[b"TILEHEIGHT"]))
        depth = head[b"PIXELSIZE"]
        for _ in range(head[b"DATA"]):
            x, y, _, length = data.readline().split(b",")
            stored = data.read(int(length))
            if stored[0] == LZF:  # Then each byte of a pixel has a plane of its own.
                planes = imagecodecs.lzf_decode(stored[1:], out=width * height * depth)
                pixels = np.frombuffer(planes, np.uint8).reshape(depth, height, width)
                pixels = pixels.transpose(1, 2, 0)
            else:
                pixels = np.frombuffer(stored[1:], np.uint8).reshape(height, width, depth)
            corner = int(x) + int(item.get("x", 0)), int(y) + int(item.get("y", 0))
            layer.paste(Image.fromarray(colours(pixels)), corner)
        return layer
