"""Showing the network its one keyframe as the camera might see it later."""

import cv2
import numpy as np

TILT_DEGREES = 11.0, 26.0
EXPOSURE = 0.04, 0.15
WHITE_BALANCE = 0.008, 0.06
"""Standard deviations of the tilt and of the log gain: for a painting, and for a line drawing.

A painting follows the photo's colours, and the tracker evens out changes of light. A drawing
follows its forms, whatever their colour, and an outline runs in any direction.
"""
CONTRAST = 0.2
SATURATION = 0.4
SHADOW = 0.15
"""The same for a line drawing alone, whose outline is as bold on a faint edge or in shade."""
USUAL_CONTRAST = 0.9
TONED_OVER = 200, 500
"""Steps over which those come in. Any sooner, they would delay the first bold outlines."""
ZOOM = 1.35
MOST_BLUR, MOST_NOISE, TRACKING_ERROR = 1.2, 4.0, 1.5


def _spread(ends: tuple[float, float], drawn: float) -> float:
    return ends[0] + drawn * (ends[1] - ends[0])


def another_view(
    rng: np.random.Generator, centre: np.ndarray, side: int, mirror: bool, drawn: float
) -> np.ndarray:
    """(2, 3): from the pixels of a tilted and zoomed crop to those of the keyframe.

    It is never upside down, since trust is measured on that view. See `Example.drawn`.
    """
    tilt = np.clip(rng.normal(0, _spread(TILT_DEGREES, drawn)), -90, 90)
    zoom = ZOOM ** rng.uniform(-1, 1)
    view = cv2.getRotationMatrix2D((side / 2, side / 2), tilt, zoom)
    if mirror and rng.random() < 0.5:
        view = view @ np.array([[-1, 0, side - 1], [0, 1, 0], [0, 0, 1]])
    view[:, 2] += centre - side / 2
    return view


def other_tones(rng: np.random.Generator, photo: np.ndarray, drawn: float, age: int) -> np.ndarray:
    """With other contrast and saturation, and a soft shadow. `age` is in steps."""
    share = drawn * float(np.interp(age, TONED_OVER, (0, 1)))
    if not share:
        return photo
    contrast = (USUAL_CONTRAST * np.exp(rng.normal(0, CONTRAST))) ** share
    saturation = np.exp(share * rng.normal(0, SATURATION))
    mixing = saturation * np.eye(3) + (1 - saturation) / 3
    offset = (1 - contrast) * mixing @ cv2.mean(photo)[:3]
    toned = cv2.transform(photo, np.column_stack([contrast * mixing, offset]))
    shadow = np.exp(share * SHADOW * rng.standard_normal((3, 3), np.float32))
    return toned * cv2.resize(shadow, photo.shape[1::-1], interpolation=cv2.INTER_CUBIC)[..., None]


def another_light(
    rng: np.random.Generator, photo: np.ndarray, shrink: float, drawn: float
) -> np.ndarray:
    """A crop with other exposure, white balance, focus and noise."""
    exposure = rng.normal(0, _spread(EXPOSURE, drawn))
    gain = np.exp(exposure + rng.normal(0, _spread(WHITE_BALANCE, drawn), 3))
    seen = cv2.GaussianBlur(
        photo * gain.astype(np.float32), (5, 5), rng.uniform(0.1, MOST_BLUR / shrink)
    )
    seen += rng.uniform(0, MOST_NOISE / shrink) * rng.standard_normal(photo.shape, np.float32)
    return cv2.convertScaleAbs(np.maximum(seen, 0))


def a_little_off(rng: np.random.Generator, view: np.ndarray, error: float) -> np.ndarray:
    """Tracking errs by a few pixels, so edges must be learnt from the frame."""
    return view + np.column_stack([np.zeros((2, 2)), rng.normal(0, error, 2)])
