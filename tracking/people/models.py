"""The models that see people, in a frame's own pixels. A tracker is handed them."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...pretrained import mediapipe
from ...pretrained.catalogue import (
    FACE_DETECTOR,
    FACE_MESH,
    HAND,
    PALM_DETECTOR,
    PERSON_MASK,
    POSE,
    find,
)
from ...pretrained.mediapipe import HAND_SIDE, PALMS, PERSON_SIZE, POSE_SIDE, Skeleton
from .crops import Region, tilt_towards, well_lit
from .mesh_finder import MeshFinder

PALM_ROOM, PALM_LIFT, LEAST_PALM_CHANCE = 2.6, 0.5, 0.5
"""A hand's square is so many palms wide, and lies so many palms towards the fingers."""


class BodyModels:
    def pose(self, frame: np.ndarray, region: Region, size: Size) -> Skeleton:
        """The mask covers the frame, at `size`."""
        matrix = region.matrix(POSE_SIDE)
        zoom = np.divide(size_of(frame), size)
        from_mask = matrix @ np.array(
            [[zoom[0], 0, zoom[0] / 2 - 0.5], [0, zoom[1], zoom[1] / 2 - 0.5], [0, 0, 1]]
        )
        # The model learnt that black is beyond the picture. A smeared edge would grow limbs.
        inside = cv2.warpAffine(np.ones(size[::-1], np.uint8), from_mask, (POSE_SIDE, POSE_SIDE))
        seen = region.cut(frame, POSE_SIDE)
        found = mediapipe.pose(cv2.bitwise_and(seen, seen, mask=inside))
        mask = cv2.warpAffine(
            found.mask, from_mask, size, flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        )
        return found._replace(joints=region.in_frame(found.joints, POSE_SIDE), mask=mask)

    def mask(self, frame: np.ndarray, size: Size, mirrored: bool = False) -> np.ndarray:
        """From 0 to 1: all who are near the camera. A `mirrored` look makes other mistakes."""
        seen = well_lit(shrink(frame, PERSON_SIZE))
        found = mediapipe.person_mask(cv2.flip(seen, 1) if mirrored else seen)
        return cv2.resize(cv2.flip(found, 1) if mirrored else found, size)

    def hand(self, frame: np.ndarray, region: Region) -> tuple[np.ndarray, float]:
        points, chance = mediapipe.hand(region.cut(frame, HAND_SIDE))
        return region.in_frame(points[:, :2], HAND_SIDE), chance

    def palms(self, frame: np.ndarray, region: Region) -> list[Region]:
        """Where in a region hands seem to be."""
        found = []
        for palm in mediapipe.detect(PALMS, region.cut(frame, PALMS.side), LEAST_PALM_CHANCE):
            middle, wrist, knuckle = region.in_frame(
                np.array([palm.middle, *palm.keypoints[[0, 2]]]), PALMS.side
            )
            side, up = palm.side * region.side / PALMS.side, knuckle - wrist
            middle = middle + PALM_LIFT * side * up / (np.linalg.norm(up) + 1e-6)
            found.append(Region(middle, PALM_ROOM * max(side, 4), tilt_towards(wrist, knuckle)))
        return found


@dataclass(frozen=True)
class Models:
    faces: MeshFinder
    bodies: BodyModels | None = None
    """Without these, only faces are followed."""


def models_at_hand() -> Models | None:
    """None until they have all been fetched."""
    needed = FACE_DETECTOR, FACE_MESH, PERSON_MASK, POSE, PALM_DETECTOR, HAND
    return Models(MeshFinder(), BodyModels()) if all(map(find, needed)) else None
