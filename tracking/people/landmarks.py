"""The 68 landmarks of a face, as (68, 2) pixels in iBUG's order, and what they measure."""

import math

import numpy as np

COUNT = 68
JAW, BROWS, NOSE = slice(0, 17), (slice(17, 22), slice(22, 27)), slice(27, 36)
EYES, LIPS, MOUTH = (slice(36, 42), slice(42, 48)), slice(48, 60), slice(60, 68)
PARTS = (JAW, *BROWS, NOSE, *EYES, slice(48, 68))


def _means(*groups: range | tuple[int, ...]) -> np.ndarray:
    """The matrix that gives the middle of each group of landmarks. It spares NumPy many calls."""
    return np.array([np.bincount(group, minlength=COUNT) / len(group) for group in groups])


_EYES, _LEFT, _RIGHT, _CORNERS, _MIDDLE = _means(
    range(36, 48), range(36, 42), range(42, 48), (48, 54), range(27, 48)
)
_SPANS = np.array([np.subtract(*_means((16,), (0,))), _means((51,))[0] - _EYES])
_AXES = np.array([_RIGHT - _LEFT, _CORNERS - _EYES])


def width_of(points: np.ndarray) -> float:
    """About the face's width, measured so that turning the head changes it little."""
    across, down = (_SPANS @ points).tolist()
    return 0.5 * math.hypot(*across) + 1.2 * math.hypot(*down)


def tilt_of(points: np.ndarray) -> float:
    """Degrees clockwise. In profile the eyes fall together, so the line to the mouth counts too."""
    (dx, dy), down = (_AXES @ points).tolist()
    return math.degrees(math.atan2(dy - 0.5 * down[0], dx + 0.5 * down[1]))


def centre_of(points: np.ndarray) -> np.ndarray:
    return _MIDDLE @ points


def similarity(centre: np.ndarray, tilt: float, scale: float, to: np.ndarray) -> np.ndarray:
    """(2, 3): turn `tilt` degrees clockwise and scale about `centre`, then move that to `to`."""
    cos, sin = scale * math.cos(math.radians(tilt)), scale * math.sin(math.radians(tilt))
    (x, y), (u, v) = centre, to
    return np.array([[cos, -sin, u - cos * x + sin * y], [sin, cos, v - sin * x - cos * y]])


def moved(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    return points @ matrix[:, :2].T + matrix[:, 2]


def template(left_eye: np.ndarray, right_eye: np.ndarray, mouth: np.ndarray) -> np.ndarray:
    """A plain face through three points, as a start for setting landmarks by hand."""

    def arc(x: float, y: float, width: float, height: float, degrees: np.ndarray) -> np.ndarray:
        turn = np.radians(degrees)
        return np.column_stack([x - width * np.cos(turn), y - height * np.sin(turn)])

    parts = [
        arc(0, 0.05, 1.1, 1.75, np.linspace(0, -180, 17)),
        *(arc(x, -0.2, 0.38, 0.2, np.linspace(20, 160, 5)) for x in (-0.52, 0.52)),
        np.column_stack([np.zeros(4), np.linspace(0, 0.58, 4)]),
        arc(0, 0.68, 0.24, 0.08, np.linspace(-20, -160, 5)),
        *(arc(x, 0, 0.2, 0.08, np.arange(0, 360, 60)) for x in (-0.5, 0.5)),
        arc(0, 1.1, 0.42, 0.16, np.arange(0, 360, 30)),
        arc(0, 1.1, 0.34, 0.01, np.arange(0, 360, 45)),
    ]
    middle = (left_eye + right_eye) / 2
    return middle + np.concatenate(parts) @ np.array([right_eye - left_eye, (mouth - middle) / 1.1])
