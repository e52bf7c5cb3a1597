"""From a decoded video frame to an image as a player would show it."""

import av
import numpy as np
from av.video.reformatter import Interpolation

from ..pictures.colour import converted, needs_converting
from ..pictures.images import resize


def as_shown(frame: av.VideoFrame, pixel_shape: float = 1.0) -> np.ndarray:
    """Upright, in sRGB, with square pixels. `pixel_shape` is their width over their height."""
    space = int(frame.color_primaries), int(frame.color_trc)
    if needs_converting(*space):
        image = converted(frame.to_ndarray(format="rgb48le"), *space)
    elif frame.format.components[0].bits > 8:
        exact = Interpolation.BILINEAR | Interpolation.ACCURATE_RND | Interpolation.FULL_CHR_H_INT
        image = frame.to_ndarray(format="rgb24", interpolation=exact)
    else:
        image = frame.to_ndarray(format="rgb24")
    if abs(pixel_shape - 1) > 0.005:
        image = resize(image, (max(1, round(frame.width * pixel_shape)), frame.height))
    return np.ascontiguousarray(np.rot90(image, round(frame.rotation / 90)))
