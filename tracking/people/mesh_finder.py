"""Finding faces, their landmarks and their gaze with MediaPipe's networks."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of, within
from ...pretrained import mediapipe
from ...pretrained.catalogue import FAR_DETECTOR, IRIS, find
from ...pretrained.mediapipe import EYE_SIDE, FAR_FACES, MESH_SIDE, NEAR_FACES
from ...pretrained.tflite import can_run
from .crops import Region, inverse, region_around, well_lit
from .landmarks import EYES, moved, similarity, tilt_of, width_of

AS_68 = [
    127, 234, 93, 132, 58, 172, 150, 176, 152, 400, 379, 397, 288, 361, 323, 454, 356,
    70, 63, 105, 66, 107, 336, 296, 334, 293, 300, 168, 197, 5, 4, 98, 97, 2, 326, 327,
    33, 160, 158, 133, 153, 144, 362, 385, 387, 263, 373, 380,
    61, 39, 37, 0, 267, 269, 291, 405, 314, 17, 84, 181, 78, 82, 13, 312, 308, 317, 14, 87,
]  # fmt: skip
"""The mesh's points that stand for the usual 68 landmarks."""
SURE, LIKELY, LENIENT = 0.6, 0.45, 0.12
CERTAIN = 1 - 1e-6
"""The mesh gives a face this chance only the right way up. The wrong way, it may still be sure."""
OVERTURNING = 1 - 1e-4
"""The least chance for which a face is taken to be the other way up. A dog's gets less."""
SETTLING = 3
"""Fits, since a mesh that was the wrong way up framed its face badly."""
MESH_ROOM = 1.5
"""The mesh was trained on crops this many times the size of the face."""


class Eye(NamedTuple):
    """In its own widths."""

    gaze: np.ndarray
    """How far its iris lies right of and below its middle."""
    opening: float


class Window(NamedTuple):
    """A square to search."""

    x: float
    y: float
    """Its middle, in shares of the frame."""
    share: float
    """Of the frame's longer side."""
    tilt: float = 0.0
    far: bool = False
    """For faces from a twentieth of its side, and not a tenth. It takes three times as long."""


def _tiles(size: Size, side: float, far: bool) -> Iterator[Window]:
    counts = [int(np.ceil(max(0, length / max(size) - side) / (0.6 * side))) + 1 for length in size]
    edges = [side * max(size) / length / 2 for length in size]
    axes = [
        np.linspace(e, 1 - e, n) if n > 1 else [0.5] for e, n in zip(edges, counts, strict=True)
    ]
    return (Window(x, y, side, far=far) for y in axes[1] for x in axes[0])


class MeshFinder:
    """Frames are RGB, and a mesh is (N, 3) in their pixels."""

    def as_68(self, mesh: np.ndarray) -> np.ndarray:
        """Where a turn hides the jaw, its points follow the cheek's outline."""
        turn = similarity(np.zeros(2), -tilt_of(mesh[AS_68, :2]), 1, np.zeros(2))
        upright = moved(mesh[:, :2], turn)
        points, reach = upright[AS_68], np.ptp(upright[:, 1]) / 22
        level = np.abs(upright[:, 1] - points[:17, 1:]) / reach
        for side, sign in ((slice(0, 8), -1), (slice(9, 17), 1)):
            outermost = (sign * upright[:, 0] - 3 * reach * level[side] ** 2).max(axis=1)
            points[side, 0] = sign * outermost
        return moved(points, inverse(turn))

    def _fit(self, frame: np.ndarray, region: Region) -> tuple[np.ndarray, float]:
        mesh, chance = mediapipe.face_mesh(well_lit(region.cut(frame, MESH_SIDE)))
        return region.in_frame(mesh, MESH_SIDE), chance

    def refine(self, frame: np.ndarray, mesh: np.ndarray) -> tuple[np.ndarray, float]:
        """A better mesh, and the chance that it is a face's."""
        return self._fit(frame, region_around(mesh, tilt_of(mesh[AS_68, :2]), MESH_ROOM))

    def _right_way_up(self, frame: np.ndarray, mesh: np.ndarray) -> tuple[np.ndarray, float]:
        mesh, chance = self.refine(frame, mesh)
        if not SURE < chance < CERTAIN:
            return mesh, chance
        turned = region_around(mesh, tilt_of(mesh[AS_68, :2]) + 180, MESH_ROOM)
        other = self._fit(frame, turned)
        for _ in range(SETTLING):
            other = self.refine(frame, other[0])
        return other if other[1] > max(chance, OVERTURNING) else (mesh, chance)

    def windows(self, size: Size) -> list[Window]:
        """Where to search a frame. The first is the likeliest, and together they cover all."""
        far = can_run(FAR_DETECTOR)
        leaning = [Window(0.5, 0.5, min(size) / max(size), tilt) for tilt in (40.0, -40.0)]
        leaning += [Window(0.5, 0.5, 1, 180.0, far)]
        if far:
            return [
                Window(0.5, 0.5, 1, far=True),
                Window(0.5, 0.5, 1),
                *leaning,
                *_tiles(size, 0.5, far),
            ]
        return [Window(0.5, 0.5, 1), *leaning, *_tiles(size, 0.5, far), *_tiles(size, 0.27, far)]

    def search(
        self, frame: np.ndarray, window: Window, known: list[np.ndarray], least: float = LIKELY
    ) -> list[tuple[np.ndarray, float]]:
        """Each mesh there, with its chance. Faces whose landmarks are `known` may be left out."""
        detector, faces = FAR_FACES if window.far else NEAR_FACES, []
        middle = np.multiply(window[:2], size_of(frame))
        region = Region(middle, window.share * max(frame.shape[:2]), window.tilt)
        square = well_lit(region.cut(frame, detector.side))
        for found in mediapipe.detect(detector, square, least)[:8]:
            middle, left, right = region.in_frame(
                np.array([found.middle, *found.keypoints[:2]]), detector.side
            )
            side = max(found.side, 4) * region.side / detector.side
            if any(math.dist(middle, points[27:].mean(axis=0)) < side / 2 for points in known):
                continue
            lean = math.degrees(math.atan2(*(right - left)[::-1]))
            mesh, _ = self._fit(frame, Region(middle, MESH_ROOM * side, lean))
            mesh, chance = self._right_way_up(frame, mesh)
            if chance > SURE and width_of(mesh[AS_68, :2]) > 16:
                faces.append((mesh, chance))
        return faces

    def largest(self, image: np.ndarray) -> np.ndarray | None:
        """The landmarks of the main face in a still picture of any size.

        A painting is tried as it is, in grey, softened and at even contrast, ever more leniently.
        """
        small = resize(image, within(size_of(image), 1024 * 768))
        grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
        soft = cv2.GaussianBlur(grey, (0, 0), max(grey.shape) / 250)
        plain = grey, soft, cv2.createCLAHE(3, (4, 4)).apply(soft), cv2.bitwise_not(soft)
        versions = [small, *(cv2.cvtColor(each, cv2.COLOR_GRAY2RGB) for each in plain)]
        windows = self.windows(size_of(small))
        # The last is for a face that fills the picture.
        broad = [*(w for w in windows if w.share > 0.5 and not w.far), Window(0.5, 0.5, 1.6)]
        tries = [(small, w, LIKELY) for w in broad]
        tries += itertools.product(versions, broad, [LENIENT])
        for version, window, least in [
            *tries,
            *((small, w, LIKELY) for w in windows if w not in broad),
        ]:
            if faces := self.search(version, window, [], least):
                mesh, _ = max(faces, key=lambda face: width_of(self.as_68(face[0])))
                points = self.as_68(self.refine(version, mesh)[0])
                return (points + 0.5) * image.shape[1] / small.shape[1] - 0.5
        return None

    def facing(self, frame: np.ndarray) -> bool:
        """A head that is bent over paper or turned aside has a mesh that points away."""
        for mesh, _ in self.search(
            frame, Window(0.5, 0.5, min(size_of(frame)) / max(size_of(frame))), []
        ):
            normal = np.cross(mesh[454] - mesh[234], mesh[152] - mesh[10])
            across, down, _ = normal / np.linalg.norm(normal)
            if abs(across) < 0.65 and abs(down) < 0.42:
                return True
        return False

    def eye(self, frame: np.ndarray, points: np.ndarray, eye: int) -> Eye | None:
        """A close look at the eye on the picture's left, or for 1 at the other."""
        if not find(IRIS):
            return None
        corners = points[EYES[eye]][[0, 3]]
        side = 2.3 * max(math.dist(*corners), width_of(points) / 8)
        seen = well_lit(Region(corners.mean(axis=0), side, tilt_of(points)).cut(frame, EYE_SIDE))
        lids, iris = mediapipe.eye_and_iris(seen[:, ::-1] if eye else seen)
        across = max(math.dist(lids[0], lids[8]), 4)
        gaze = (iris - lids[[0, 8]].mean(axis=0)) / across * (-1 if eye else 1, 1)
        return Eye(gaze, math.dist(lids[4], lids[12]) / across)
