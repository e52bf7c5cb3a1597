"""The painted portrait, turned and scaled to suit a sitter and split into layers."""

import math
from pathlib import Path

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.alpha import blend
from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import read_with_alpha, resize, size_of, within
from ...synthesis.masks import shrunk, where
from ...synthesis.motion.flow import grey
from ...synthesis.strokes.extending import extended
from ...tracking.people.landmarks import centre_of, moved, similarity, tilt_of, width_of
from ...tracking.people.mesh_finder import MeshFinder
from ...tracking.sitters import regions
from ...tracking.sitters.cover import FOREHEAD, Cover
from ..style import Portrait
from .landmark_files import check_landmarks, read_landmarks  # fmt: skip
from .likeness import skin_at

MOST_PIXELS = 3_000_000
LEAST_SCALE, MOST_SCALE, MOST_TILT = 0.64, 1.4, 12.0
"""Within these, chunks make up the difference, and the painting's own pixels are used."""
SCALE_STEP, TILT_STEP = 1.12, 5.0
BASE_BLUR, FEATURE_BLUR = 0.035, 0.14
"""As shares of the face's width."""


def kept_portrait(image: np.ndarray, alpha: np.ndarray) -> tuple[np.ndarray, float]:
    """The picture at a size worth keeping, on white where it is transparent, and its scale."""
    size = within(size_of(image), MOST_PIXELS)
    small = resize(image, size)
    if alpha.min() < 255:
        small = blend(small, np.full_like(small, 255), resize(alpha, size))
    return small, size[0] / image.shape[1]


def load_portrait(
    path: Path, landmarks: Path | None = None, sheet: Keyframe | None = None
) -> Portrait:
    """If the file shows a painted `sheet`, the face is found in the photo that was printed
    on it.
    """
    image, scale = (sheet.composite(), 1.0) if sheet else kept_portrait(*read_with_alpha(path))
    if landmarks:
        points = read_landmarks(landmarks) * scale
    elif (points := MeshFinder().largest(sheet.frame if sheet else image)) is None:
        raise WetpaintError(
            f"No face was found in {path}: set its landmarks in the studio, or give --landmarks."
        )
    check_landmarks(points, size_of(image), path)
    return Portrait(image, points, photo=sheet.frame if sheet else None)


def pose_for(
    portrait: Portrait, points: np.ndarray, held: tuple[float, float] | None
) -> tuple[float, float]:
    """The portrait's scale and tilt for a face. The `held` ones stay if they will do."""
    scale = width_of(points) / width_of(portrait.points)
    tilt = (tilt_of(points) - tilt_of(portrait.points) + 180) % 360 - 180
    if (
        held
        and LEAST_SCALE * 0.95 < scale / held[0] < MOST_SCALE * 1.05
        and abs(tilt - held[1]) < MOST_TILT + 3
    ):
        return held
    near_scale = SCALE_STEP ** round(math.log(scale, SCALE_STEP))
    return (
        1.0 if LEAST_SCALE < scale < MOST_SCALE else near_scale,
        0.0 if abs(tilt) < MOST_TILT else TILT_STEP * round(tilt / TILT_STEP),
    )


def features_of(tones: np.ndarray, width: float) -> np.ndarray:
    """The appearance guide: lightness relative to its surroundings, about 128."""
    return cv2.addWeighted(tones, 1, regions.soft(tones, FEATURE_BLUR * width), -1, 128)


class Exemplar:
    """The portrait, resampled once through `matrix` into a picture of `size`."""

    def __init__(
        self, portrait: Portrait, matrix: np.ndarray, size: tuple[int, int], face_only: bool = False
    ) -> None:
        """With `face_only`, its skin goes on where its hair and background were."""
        image, self.points = portrait.image, moved(portrait.points, matrix)
        if (scale := float(np.hypot(*matrix[0, :2]))) < 0.7:
            small = cv2.resize(image, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
            edge = 0.5 / scale - 0.5
            image, matrix = (
                small,
                matrix @ np.array([[1 / scale, 0, edge], [0, 1 / scale, edge], [0, 0, 1]]),
            )
        image = cv2.warpAffine(image, matrix, size, None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT)
        self.width = width = width_of(self.points)
        small = resize(
            image, (max(8, round(size[0] * 80 / width)), max(8, round(size[1] * 80 / width)))
        )
        face = Cover().clear(small, self.points * size_of(small) / size)
        # A painter may give a cheek any colour, so only the brow is searched for hair.
        lower = regions.outline(self.points, np.full(len(FOREHEAD), 0.5), 0.95)
        face = cv2.resize(shrunk(where(face > 127), 3), size)
        face &= regions.fill(np.zeros_like(face), regions.outline(self.points, FOREHEAD, 0.95), 255)
        regions.fill(face, lower, 255)
        self.skin_colour = np.array(cv2.mean(image, face)[:3])
        self.cheeks = skin_at(regions.soft(image, 0.03 * width), self.points)
        if face_only:
            hull = cv2.convexHull(self.points[17:].astype(np.float32))[:, 0]
            skin = face & ~regions.fill(np.zeros_like(face), hull, 255, 0.06 * width)
            own = regions.soft(face, 0.01 * width) / np.float32(255)
            image = cv2.blendLinear(image, extended(image, skin, 0.08 * width), own, 1 - own)
        self.image, self.base = image, regions.soft(image, BASE_BLUR * width)
        self.detail = cv2.addWeighted(image, 1, self.base, -1, 128)
        gazes = [
            (seen := MeshFinder().eye(image, self.points, eye)) and seen.gaze for eye in (0, 1)
        ]
        self.gaze = None if gazes[0] is None else np.mean(np.array(gazes), axis=0).clip(-0.15, 0.15)
        self.features = features_of(cv2.blur(grey(image), (3, 3)), width)
        self.contrast = float(cv2.meanStdDev(self.features, mask=face)[1][0, 0])
        self.parts = regions.parts(image.shape, self.points)
        colours = image[::3, ::3][face[::3, ::3] > 0]
        colours = (
            colours[np.argsort(colours @ (0.3, 0.6, 0.1))]
            if len(colours) >= 32
            else np.zeros((32, 3))
        )
        self.tones = np.array([band.mean(axis=0) for band in np.array_split(colours, 32)])
        """(32, 3): the face's colours from its darkest to its lightest, equally common."""

    @classmethod
    def around_face(cls, portrait: Portrait, scale: float, tilt: float) -> "Exemplar":
        side = round(0.95 * scale * width_of(portrait.points))
        matrix = similarity(centre_of(portrait.points).round(), tilt, scale, np.array([side, side]))
        return cls(portrait, matrix, (2 * side, 2 * side), face_only=True)
