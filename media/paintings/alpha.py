"""Pixels with transparency. Paint is premultiplied RGBA."""

import cv2
import numpy as np

from ..pictures.images import Size, resize, size_of


def premultiplied(paint: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(paint, cv2.COLOR_RGBA2mRGBA)


def straight(pixels: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(pixels, cv2.COLOR_mRGBA2RGBA)


def cut_out(image: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """RGB as opaque paint within a mask, and none outside it."""
    pixels = cv2.cvtColor(image, cv2.COLOR_RGB2RGBA)
    return cv2.copyTo(pixels, mask, np.zeros_like(pixels))


def faded(pixels: np.ndarray, matte: np.ndarray) -> np.ndarray:
    shares = matte if pixels.ndim == 2 else cv2.merge([matte] * pixels.shape[2])
    return cv2.multiply(pixels, shares, scale=1 / 255)


def over(pixels: np.ndarray, opacity: np.ndarray, ground: np.ndarray) -> np.ndarray:
    """Porter and Duff's "over", for pixels that have been multiplied by their opacity."""
    return cv2.add(pixels, faded(ground, cv2.bitwise_not(opacity)))


def laid_over(pixels: np.ndarray, ground: np.ndarray) -> np.ndarray:
    """Premultiplied RGBA over the same, or over RGB."""
    colours = cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB) if ground.shape[2] == 3 else pixels
    return over(colours, cv2.extractChannel(pixels, 3), ground)


def blend(inside: np.ndarray, outside: np.ndarray, mask: np.ndarray) -> np.ndarray:
    """One picture over another through a soft mask, at the size of the first."""
    outside, mask = (resize(each, size_of(inside)) for each in (outside, mask))
    return over(faded(inside, mask), mask, outside)


def rescaled(pixels: np.ndarray, size: Size) -> np.ndarray:
    """With no overshoot, which would leave a colour greater than its alpha."""
    how = cv2.INTER_AREA if size[0] < pixels.shape[1] else cv2.INTER_LINEAR
    return pixels if size == size_of(pixels) else cv2.resize(pixels, size, interpolation=how)


def differences(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """A mask of the RGBA pixels that are not the same in both."""
    return cv2.bitwise_not(cv2.inRange(cv2.absdiff(one, other), (0, 0, 0, 0), (0, 0, 0, 0)))
