"""Laying a photo on a painting that follows it, but not exactly.

A painter's arm lies beside the print's, and a painting from elsewhere may be cropped a little.
"""

from collections.abc import Mapping
from dataclasses import replace
from weakref import WeakKeyDictionary

import cv2
import numpy as np

from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import shrink, size_of, within
from ..synthesis.motion.fields import chained, field_of, length, pose_of, resized
from ..synthesis.motion.flow import fine_flow, medium_flow, warp

PIXELS, SMOOTHING, OUTLIER = 320 * 240, 3.0, 3.0
"""The size at which the two are matched, and in its pixels: the flow's blur, and a stray match."""
LEAST_SHIFT, LEAST_GAIN = 0.01, 0.85
"""A whole painting is displaced if it is out by this share of its width, and putting that right
leaves no more than this share of its colours unexplained."""
LEAST_PAINTED = 0.15
"""With less of the picture painted, there are only strokes, and no shapes to match."""
COLOUR_STEP = 32
FINE_PIXELS = 448 * 320
FINE_SMOOTHING = 3.0
"""Lines are matched at that size. Bending any more sharply than this would tear the photo."""
RELAXING = 2.0
"""Pixels of blur on the whole field in each round, or rounds would add up to a smeared eye."""
SOFTNESSES = 3.0, 2.0, 1.2
"""Pixels of blur in each round of matching. The first must bridge the artist's widest stray."""

_flows: WeakKeyDictionary[Keyframe, np.ndarray] = WeakKeyDictionary()


def _unexplained(photo: np.ndarray, paint: np.ndarray) -> float:
    """The variance of the paint among places that have one colour in the photo."""
    photo, paint = photo.reshape(-1, 3)[::5], paint.reshape(-1, 3)[::5]
    bins = (photo // COLOUR_STEP).astype(np.intp) @ (256 // COLOUR_STEP) ** np.arange(3)
    counts = np.maximum(np.bincount(bins), 1)
    means = np.column_stack([np.bincount(bins, channel) / counts for channel in paint.T])
    return float(np.square(paint - means[bins]).mean())


def _explains_more(field: np.ndarray, key: Keyframe) -> bool:
    photo, paint = (shrink(each, size_of(field)) for each in (key.frame, key.composite()))
    return _unexplained(warp(photo, field), paint) < LEAST_GAIN * _unexplained(photo, paint)


def _flow(key: Keyframe) -> np.ndarray:
    if (flow := _flows.get(key)) is None:
        size = within(size_of(key.frame), PIXELS)
        flow = fine_flow(shrink(key.composite(), size), shrink(key.frame, size))
        flow = _flows[key] = cv2.GaussianBlur(flow, (0, 0), SMOOTHING)
    return flow


def field_under(key: Keyframe) -> np.ndarray | None:
    """A small field that moves each part of the photo to where the painting has it.

    None unless that explains more of the painting.
    """
    if key.painted_share < LEAST_PAINTED:
        return None
    return flow if _explains_more(flow := _flow(key), key) else None


def bent(image: np.ndarray, field: np.ndarray | None) -> np.ndarray:
    return image if field is None else warp(image, resized(field, size_of(image)))


def refined(
    field: np.ndarray | None, painting: np.ndarray, foreseen: np.ndarray, softness: float
) -> np.ndarray:
    """A better field under a painting, from what the network makes of the photo bent by this one.

    A line drawing has no colour in common with its photo, but it has with the network's picture.
    """
    size = within(size_of(painting), FINE_PIXELS)
    drawn, made = (
        cv2.GaussianBlur(shrink(p, size), (0, 0), softness) for p in (painting, foreseen)
    )
    shifts = cv2.GaussianBlur(medium_flow(drawn, made), (0, 0), FINE_SMOOTHING)
    if field is None:
        return shifts
    return cv2.GaussianBlur(chained(shifts, resized(field, size)), (0, 0), RELAXING)


def _displacement(key: Keyframe) -> np.ndarray | None:
    """(2, 3): from the painting to the photo, in shares of their sides."""
    flow = _flow(key)
    pose, size = pose_of(flow, np.ones(flow.shape[:2], np.float32), OUTLIER), size_of(flow)
    field = field_of(pose, flow.shape)
    if length(field).mean() < LEAST_SHIFT * size[0] or not _explains_more(field, key):
        return None
    return pose * (*size, 1) / np.reshape(size, (2, 1))


class Reframing:
    """Shows the tracker its frames as the first finished painting has framed its photo."""

    def __init__(self) -> None:
        self._judged: np.ndarray | None = None
        self._pose: np.ndarray | None = None
        self._keyframes: dict[int, tuple[Keyframe, Keyframe]] = {}

    def _reframed(self, frame: np.ndarray) -> np.ndarray:
        assert self._pose is not None
        size = size_of(frame)
        matrix = self._pose * np.reshape(size, (2, 1)) / (*size, 1)
        return cv2.warpAffine(
            frame, matrix, size, None, cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR, cv2.BORDER_REPLICATE
        )

    def _keyframe(self, number: int, key: Keyframe) -> tuple[Keyframe, Keyframe]:
        given, made = self._keyframes.get(number, (None, None))
        if made and given is key:
            return key, made
        return key, replace(
            key,
            frame=made.frame
            if made and given and given.frame is key.frame
            else self._reframed(key.frame),
        )

    def __call__(
        self, frame: np.ndarray, keyframes: Mapping[int, Keyframe]
    ) -> tuple[np.ndarray, Mapping[int, Keyframe]]:
        first = next((key for key in keyframes.values() if key.finished), None)
        if (photo := first and first.frame) is not self._judged:
            self._judged, self._pose, self._keyframes = photo, first and _displacement(first), {}
        if self._pose is None:
            return frame, keyframes
        self._keyframes = {number: self._keyframe(number, key) for number, key in keyframes.items()}
        return self._reframed(frame), {
            number: made for number, (_, made) in self._keyframes.items()
        }
