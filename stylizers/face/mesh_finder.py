"""Finding faces, their landmarks and their gaze with MediaPipe's networks."""

import itertools
import math
from collections.abc import Iterator

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of, within
from ...pretrained import mediapipe
from ...pretrained.catalogue import IRIS, find
from ...pretrained.mediapipe import DETECTOR_SIDE, EYE_SIDE, MESH_SIDE
from .crops import crop, inverse, well_lit
from .landmarks import EYES, moved, similarity, tilt_of, width_of

AS_68 = [
    127, 234, 93, 132, 58, 172, 150, 176, 152, 400, 379, 397, 288, 361, 323, 454, 356,
    70, 63, 105, 66, 107, 336, 296, 334, 293, 300, 168, 197, 5, 4, 98, 97, 2, 326, 327,
    33, 160, 158, 133, 153, 144, 362, 385, 387, 263, 373, 380,
    61, 39, 37, 0, 267, 269, 291, 405, 314, 17, 84, 181, 78, 82, 13, 312, 308, 317, 14, 87,
]  # fmt: skip
"""The mesh's points that stand for dlib's."""
SURE, LIKELY, LENIENT = 0.6, 0.45, 0.12
Window = tuple[float, float, float, float]
"""A square to search: its middle in shares of the frame, its share of the longer side, its tilt."""


def _as_68(mesh: np.ndarray) -> np.ndarray:
    """From an upright mesh. Where a turn hides the jaw, its points follow the cheek's outline."""
    points, reach = mesh[AS_68, :2], np.ptp(mesh[:, 1]) / 22
    level = np.abs(mesh[:, 1] - points[:17, 1:]) / reach
    for side, sign in ((slice(0, 8), -1), (slice(9, 17), 1)):
        outermost = (sign * mesh[:, 0] - 3 * reach * level[side] ** 2).max(axis=1)
        points[side, 0] = sign * outermost
    return points


def _tiles(size: tuple[int, int], side: float) -> Iterator[Window]:
    counts = [int(np.ceil(max(0, length / max(size) - side) / (0.6 * side))) + 1 for length in size]
    edges = [side * max(size) / length / 2 for length in size]
    axes = [
        np.linspace(e, 1 - e, n) if n > 1 else [0.5] for e, n in zip(edges, counts, strict=True)
    ]
    return ((x, y, side, 0.0) for y in axes[1] for x in axes[0])


class MeshFinder:
    def _fit(
        self, frame: np.ndarray, middle: np.ndarray, side: float, tilt: float
    ) -> tuple[np.ndarray, float]:
        matrix = similarity(middle, -tilt, MESH_SIDE / side, np.full(2, MESH_SIDE / 2))
        mesh, chance = mediapipe.face_mesh(well_lit(crop(frame, matrix, (MESH_SIDE, MESH_SIDE))))
        return moved(_as_68(mesh), inverse(matrix)), chance

    def refine(
        self, frame: np.ndarray, points: np.ndarray, confirm: bool
    ) -> tuple[np.ndarray, float]:
        tilt = tilt_of(points)
        upright = moved(points, turn := similarity(np.zeros(2), -tilt, 1, np.zeros(2)))
        low, high = upright.min(axis=0), upright.max(axis=0)
        low[1] -= 0.2 * (high[1] - low[1])  # The mesh has a forehead too.
        middle = moved((low + high) / 2, inverse(turn))
        return self._fit(frame, middle, 1.5 * max(8.0, (high - low).max()), tilt)

    def windows(self, size: tuple[int, int]) -> list[Window]:
        """The detector sees faces from a tenth of its square upwards, so far ones need tiles."""
        leaning = [(0.5, 0.5, min(size) / max(size), tilt) for tilt in (40.0, -40.0)]
        return [(0.5, 0.5, 1.0, 0.0), *leaning, *_tiles(size, 0.5), *_tiles(size, 0.27)]

    def search(self, frame: np.ndarray, window: Window, least: float = LIKELY) -> list[np.ndarray]:
        *place, share, tilt = window
        scale, faces = DETECTOR_SIDE / (share * max(frame.shape[:2])), []
        middle = np.multiply(place, size_of(frame))
        matrix = similarity(middle, -tilt, scale, np.full(2, DETECTOR_SIDE / 2))
        square = well_lit(crop(frame, matrix, (DETECTOR_SIDE, DETECTOR_SIDE)))
        for middle, side, eyes in mediapipe.detect_faces(square, least)[:8]:
            lean = tilt + np.degrees(np.arctan2(*(eyes[1] - eyes[0])[::-1]))
            points, _ = self._fit(
                frame, moved(middle, inverse(matrix)), 1.5 * max(side, 4) / scale, lean
            )
            points, chance = self.refine(frame, points, True)
            if chance > SURE and width_of(points) > 16:
                faces.append(points)
        return faces

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        """A painting is tried as it is, in grey, softened and at even contrast, ever more
        leniently.
        """
        small = resize(image, within(size_of(image), 1024 * 768))
        grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
        soft = cv2.GaussianBlur(grey, (0, 0), max(grey.shape) / 250)
        plain = grey, soft, cv2.createCLAHE(3, (4, 4)).apply(soft), cv2.bitwise_not(soft)
        versions = [small, *(cv2.cvtColor(each, cv2.COLOR_GRAY2RGB) for each in plain)]
        windows = self.windows(size_of(small))
        broad = [
            *windows[:3],
            (0.5, 0.5, 1.6, 0.0),
        ]  # The last is for a face that fills the picture.
        tries = [(small, w, LIKELY) for w in broad]
        tries += itertools.product(versions, broad, [LENIENT])
        for version, window, least in [*tries, *((small, w, LIKELY) for w in windows[3:])]:
            if faces := self.search(version, window, least):
                points, _ = self.refine(version, max(faces, key=width_of), True)
                return (points + 0.5) * image.shape[1] / small.shape[1] - 0.5
        return None

    def facing(self, frame: np.ndarray) -> bool:
        """A head that is bent over paper or turned aside has a mesh that points away."""
        for points in self.search(
            frame, (0.5, 0.5, min(frame.shape[:2]) / max(frame.shape[:2]), 0)
        ):
            matrix = similarity(
                points[29],
                -tilt_of(points),
                MESH_SIDE / 1.9 / width_of(points),
                np.full(2, MESH_SIDE / 2),
            )
            mesh, _ = mediapipe.face_mesh(well_lit(crop(frame, matrix, (MESH_SIDE, MESH_SIDE))))
            normal = np.cross(mesh[454] - mesh[234], mesh[152] - mesh[10])
            across, down, _ = normal / np.linalg.norm(normal)
            if abs(across) < 0.65 and abs(down) < 0.42:
                return True
        return False

    def gaze(self, frame: np.ndarray, points: np.ndarray, eye: int) -> np.ndarray | None:
        if not find(IRIS):
            return None
        corners = points[EYES[eye]][[0, 3]]
        scale = EYE_SIDE / (2.3 * max(math.dist(*corners), width_of(points) / 8))
        matrix = similarity(corners.mean(axis=0), -tilt_of(points), scale, np.full(2, EYE_SIDE / 2))
        seen = well_lit(crop(frame, matrix, (EYE_SIDE, EYE_SIDE)))
        corners, iris = mediapipe.eye_and_iris(seen[:, ::-1] if eye else seen)
        offset = (iris - corners.mean(axis=0)) / max(np.linalg.norm(corners[1] - corners[0]), 4)
        return offset * (-1 if eye else 1, 1)
