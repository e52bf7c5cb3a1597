"""Making a document of an artist's picture."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ..pictures.images import Size, read_with_alpha, resize, size_of, stacked, within
from ..pictures.named_layers import NamedLayer, read_layers
from .alpha import cut_out, premultiplied, rescaled
from .document import BENEATH, PAINT, PROXY, Document, on_frame
from .fitting import check_shape, trimmed_to
from .keyframes import FINEST_PIXELS, Keyframe
from .layers import Layer
from .pins import pin_named
from .placing import flipped

MOST_PIXELS = 64_000_000
"""A larger painting is reduced. The one that is being painted takes four bytes for each."""
UNTOUCHED_SHARE = 0.15
"""A file in which this much equals the frame was painted over the frame, and only in part."""
ONLY_THE_PHOTO = 0.999
"""With so much, it had nothing but the frame under its pinned layers."""
SAME_LEVELS = 2
"""A paint program's colour conversions round by so much."""


def _same(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    return cv2.inRange(cv2.absdiff(one, other), (0,) * 3, (SAME_LEVELS,) * 3)


def _untouched(same: np.ndarray) -> np.ndarray:
    return cv2.morphologyEx(same, cv2.MORPH_OPEN, np.ones((5, 5), np.uint8)) > 0


def _own_size(picture: Size, frame: Size, most_pixels: int) -> Size:
    """The picture's, in the frame's shape and no smaller than the frame."""
    zoom = min(np.divide(picture, frame))
    fitting = round(zoom * frame[0]), round(zoom * frame[1])
    rounded = max(abs(np.subtract(picture, fitting))) <= 1
    return max(frame, within(picture if rounded else fitting, most_pixels))


def _layer_of(paint: np.ndarray, frame: np.ndarray, most_pixels: int) -> Layer:
    """From RGBA of the frame's shape."""
    pixels = trimmed_to(premultiplied(paint), frame)
    return Layer.of(rescaled(pixels, _own_size(size_of(pixels), size_of(frame), most_pixels)))


def _opaque(image: np.ndarray, frame: np.ndarray, most_pixels: int) -> Document:
    image = trimmed_to(image, frame)
    size = _own_size(size_of(image), size_of(frame), most_pixels)
    fine = None if size == size_of(frame) else resize(image, size)
    return Document.of(resize(image, size_of(frame)), np.full_like(frame[..., 0], 255), fine)


def _kept_within(layer: Layer, mask: np.ndarray) -> Layer:
    kept = cv2.resize(mask, layer.size, interpolation=cv2.INTER_NEAREST_EXACT)
    return Layer.of(cv2.copyTo(layer.read(), kept))


def document_of(
    image: np.ndarray,
    alpha: np.ndarray,
    frame: np.ndarray,
    over_frame: bool = False,
    most_pixels: int = MOST_PIXELS,
) -> Document:
    """Thin paint lies over the frame, and a picture keeps its own size.

    What is transparent is unpainted. So is what still shows the frame, if the picture is known to
    be painted `over_frame` or plainly is.
    """
    size = size_of(frame)
    if opaque := alpha.min() == 255:
        document = _opaque(image, frame, most_pixels)
    else:
        paint = _layer_of(stacked(image, alpha), frame, most_pixels)
        document = Document(size, {PAINT: paint, PROXY: paint.resized(size)})
    painting, mask = on_frame(document.layer(PROXY).read(), frame)
    same = _same(painting, frame)
    if over_frame and image.shape[1] > size[0]:  # It may have begun as our own enlargement.
        touched = ~_same(image, resize(frame, size_of(image)))
        same |= cv2.compare(rescaled(touched, size), np.array(0), cv2.CMP_EQ)
    untouched = _untouched(same)
    if not ((over_frame or UNTOUCHED_SHARE < untouched.mean() < 1) and mask[untouched].any()):
        return document
    mask = mask * ~untouched
    layers = {name: _kept_within(document.layer(name), mask) for name in (PAINT, PROXY)}
    if opaque or alpha.mean() > 254:  # Like screen paint, it has no paper under it.
        layers[BENEATH] = Layer.of(cut_out(np.full_like(frame, 255), mask))
    return document.with_layers(layers)


def _with_pins(
    document: Document, named: list[NamedLayer], frame: np.ndarray, most_pixels: int
) -> Document:
    """A hidden layer counts only if no visible one has its name."""
    visible: dict[str, Layer] = {}
    hidden: dict[str, Layer] = {}
    for title, paint, shown in named:
        pins = visible if shown else hidden
        layer = _layer_of(paint, frame, most_pixels)
        if (name := pin_named(title)) and not layer.empty:
            pins[name] = layer.over(pins[name]) if name in pins else layer
    pinned = document.with_layers(hidden | visible)
    return replace(pinned, hidden=frozenset(hidden.keys() - visible.keys()))


def read_document(
    path: Path, frame: np.ndarray, over_frame: bool = False, most_pixels: int = MOST_PIXELS,
    flip: int | None = None,
) -> Document:  # fmt: skip
    image, alpha = read_with_alpha(path)
    check_shape(path, size_of(image), size_of(frame))
    named = read_layers(path, lambda title: bool(pin_named(title)), image, alpha)
    named = [NamedLayer(title, flipped(paint, flip), shown) for title, paint, shown in named]
    image, alpha = flipped(image, flip), flipped(alpha, flip)
    document = document_of(image, alpha, frame, over_frame, most_pixels)
    if named and alpha.min() == 255:
        painting, _ = on_frame(document.layer(PROXY).read(), frame)
        if _untouched(_same(painting, frame)).mean() > ONLY_THE_PHOTO:
            document = Document(size_of(frame))
    return _with_pins(document, named, frame, most_pixels)


def keyframe_of(
    number: int, image: np.ndarray, alpha: np.ndarray, frame: np.ndarray, flip: int | None = None
) -> Keyframe:
    """For painting footage, which needs no more detail than the largest picture has."""
    image, alpha = flipped(image, flip), flipped(alpha, flip)
    return Keyframe.of(number, frame, document_of(image, alpha, frame, most_pixels=FINEST_PIXELS))


def read_keyframe(number: int, path: Path, frame: np.ndarray, flip: int | None = None) -> Keyframe:
    """The same from a file."""
    return Keyframe.of(number, frame, read_document(path, frame, False, FINEST_PIXELS, flip))
