"""Showing the network its one keyframe as the camera might see it later."""

import cv2
import numpy as np

TILT_DEGREES, ZOOM = 18.0, 1.35
EXPOSURE, WHITE_BALANCE = 0.04, 0.008
"""Standard deviations of the log gain. The tracker evens out larger changes of light."""
MOST_BLUR, MOST_NOISE, TRACKING_ERROR = 1.2, 4.0, 1.5


def another_view(
    rng: np.random.Generator, centre: np.ndarray, side: int, mirror: bool
) -> np.ndarray:
    """(2, 3): from the pixels of a tilted and zoomed crop to those of the keyframe.

    It is never upside down, since trust is measured on that view.
    """
    tilt, zoom = rng.uniform(-TILT_DEGREES, TILT_DEGREES), ZOOM ** rng.uniform(-1, 1)
    view = cv2.getRotationMatrix2D((side / 2, side / 2), tilt, zoom)
    if mirror and rng.random() < 0.5:
        view = view @ np.array([[-1, 0, side - 1], [0, 1, 0], [0, 0, 1]])
    view[:, 2] += centre - side / 2
    return view


def another_light(rng: np.random.Generator, photo: np.ndarray, shrink: float) -> np.ndarray:
    """A crop with other exposure, white balance, focus and noise."""
    gain = np.exp(rng.normal(0, EXPOSURE) + rng.normal(0, WHITE_BALANCE, 3))
    seen = cv2.GaussianBlur(
        photo * gain.astype(np.float32), (5, 5), rng.uniform(0.1, MOST_BLUR / shrink)
    )
    seen += rng.uniform(0, MOST_NOISE / shrink) * rng.standard_normal(photo.shape, np.float32)
    return cv2.convertScaleAbs(np.maximum(seen, 0))


def a_little_off(rng: np.random.Generator, view: np.ndarray, error: float) -> np.ndarray:
    """Tracking errs by a few pixels, so edges must be learnt from the frame."""
    return view + np.column_stack([np.zeros((2, 2)), rng.normal(0, error, 2)])
