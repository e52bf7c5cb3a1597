"""Small pictures for buttons, in the window, the booth and the pages alike.

The symbols are the Material Design Icons, from the font that QtAwesome brings.
"""

import base64
import functools
import importlib.util
import json
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from ..brushes.catalogue import BRUSHES
from ..media.pictures.images import encode_image

SYMBOLS = {
    **{name: brush.symbol for name, brush in BRUSHES.items()},
    "undo": "undo", "redo": "redo",
    "clear": "trash-can-outline", "start": "auto-fix", "pick": "eyedropper", "fit": "fit-to-screen",
    "photo": "image-outline", "save": "content-save-outline", "pin": "pin-outline",
    "shown": "eye-outline", "hidden": "eye-off-outline", "move": "swap-horizontal",
    "size": "circle-expand", "opacity": "opacity", "cameras": "webcam", "retake": "camera",
    "print": "printer-outline", "pdf": "file-pdf-box", "paint": "palette", "phone": "cellphone",
    "record": "record-circle-outline", "stop": "stop-circle-outline", "play": "play",
    "pause": "pause", "compare": "compare", "uncovered": "texture-box",
    "film": "movie-open-outline",
    "large print": "image-frame", "folder": "folder-open-outline", "done": "check-bold",
    "zoom": "magnify", "booth": "storefront-outline", "export": "export-variant",
    "add": "plus", "detail": "blur-linear", "person": "account",
    "begin": "gesture-tap", "step in": "movie-open-play",
}  # fmt: skip
"""What each of our tools is called in the font."""
PAGE_SIDE = 48


@functools.cache
def _font() -> tuple[Path, dict[str, str]]:
    """Importing the package would load Qt, and on Windows install all of its fonts."""
    package = importlib.util.find_spec("qtawesome")
    assert package and package.origin
    fonts = Path(package.origin).parent / "fonts"
    names = max(fonts.glob("materialdesignicons6-*.json"))
    return max(fonts.glob("materialdesignicons6-*.ttf")), json.loads(names.read_bytes())


@functools.lru_cache(256)
def symbol(name: str, side: int, colour: tuple[int, int, int] = (236, 236, 236)) -> np.ndarray:
    """RGBA."""
    (file, codes), shape = _font(), Image.new("L", (side, side))
    glyph, font = chr(int(codes[SYMBOLS[name]], 16)), ImageFont.truetype(file, side)
    ImageDraw.Draw(shape).text((side / 2, side / 2), glyph, 255, font, "mm")
    return np.dstack([np.full((side, side, 3), colour, np.uint8), np.asarray(shape)])


def as_address(picture: np.ndarray) -> str:
    """An RGB or RGBA picture, for a page to hold in itself."""
    alpha = picture[..., 3].copy() if picture.shape[2] == 4 else None
    data = encode_image(picture[..., :3].copy(), alpha)
    return f"data:image/png;base64,{base64.b64encode(data).decode()}"
