"""The people in one still picture. The models run in the people tracker's process."""

from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import resize, size_of, within
from ..crowd import HELPER
from ..people.models import models_at_hand
from ..people.person import Face
from ..people.service import people_in
from .segmenting import still_matte

PIXELS = 640 * 360


def matte_in(frame: np.ndarray) -> np.ndarray:
    """uint8, at no more than `PIXELS`. Without the models, there is nobody."""
    small = resize(frame, within(size_of(frame), PIXELS))
    if not ((models := models_at_hand()) and models.bodies):
        return np.zeros(small.shape[:2], np.uint8)
    return HELPER.submit(still_matte, small, models.bodies).result()


class Sitters:
    """Of one photo. Nothing is looked for until it is asked for."""

    def __init__(self, frame: np.ndarray) -> None:
        self.frame = frame

    @cached_property
    def matte(self) -> np.ndarray:
        """uint8 at the frame's size, with an edge of a pixel or two."""
        soft = cv2.resize(matte_in(self.frame), size_of(self.frame), interpolation=cv2.INTER_CUBIC)
        return cv2.addWeighted(soft, 3, soft, 0, -255)

    @cached_property
    def faces(self) -> list[Face]:
        """The widest first."""
        if not (models := models_at_hand()):
            return []
        people, _ = HELPER.submit(people_in, self.frame, models).result()
        return [person.face for person in people]
