"""The colours of what is new, where the network has not earned its say."""

from collections.abc import Callable

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.masks import square, where
from ...synthesis.motion.fields import resized
from ...synthesis.motion.flow import pixel_grid, warp
from ...synthesis.strokes.recolouring import ONE_PAINT, recolour
from ...tracking.poses import KeyPose
from ...tracking.rig.cast import silhouette_of
from ...tracking.scene import Scene

RENEWAL, CHANGED, EASING = 6, 14, 0.5
"""A guess stands for so many frames, or until its colour in the frame has changed by so many
levels. One that is merely due has this say against the last."""
REDRAWN_EVERY = 3
"""Frames. Between them, the paint that guesses are made from only goes with the flow."""


def _broad(paint: np.ndarray) -> np.ndarray:
    """With each paint's alpha by how much there is of it. A dab must not become a ceiling."""
    bins = np.ravel_multi_index([*np.moveaxis(paint[..., :3] // int(ONE_PAINT), 2, 0)], (5, 5, 5))
    areas = np.bincount(bins.ravel(), paint[..., 3].ravel())
    share = np.power(areas / (areas.max() + 1), 3)[bins]
    return cv2.insertChannel((paint[..., 3] * share).astype(np.uint8), paint.copy(), 3)


def _in_room(
    seen: np.ndarray, painting: np.ndarray, pose: KeyPose, wanted: np.ndarray
) -> np.ndarray:
    """From the keyframe itself, so that whoever is in front of it now hides none of it."""
    size = size_of(seen)
    assert pose.photo is not None
    field = resized(pose.layers[0].field, size)
    photo = cv2.transform(shrink(pose.photo, size), np.diag(pose.gain))
    paint = cv2.medianBlur(shrink(painting, size), 3)
    people = shrink(silhouette_of(pose.parting.cast), size)
    paint[cv2.dilate(people, square(3)) > 0, 3] = 0
    paint = warp(paint, field)
    places = field + pixel_grid(*field.shape[:2])
    beyond = where(cv2.inRange(places, (-1, -1), size) == 0)
    paint[beyond > 0, 3] = 0
    photo = cv2.cvtColor(warp(photo, field), cv2.COLOR_RGB2RGBA)
    found = recolour(seen, photo, paint, wanted & ~beyond)
    if (wanted & beyond).any():
        found += recolour(seen, photo, _broad(paint), wanted & beyond)
    return found


def _recoloured(
    seen: np.ndarray, paint: np.ndarray, painting: np.ndarray, wanted: np.ndarray, scene: Scene,
    pose: KeyPose,
) -> np.ndarray:  # fmt: skip
    """The room takes no paint from the sitter, although a ceiling has the colour of skin."""
    size = size_of(seen)
    photo = shrink(pose.expected, size)
    if not (scene.crowd and pose.figures):
        found = recolour(seen, photo, paint, wanted)
    else:
        people = where(cv2.resize(scene.crowd.mask, size) > 0.5)
        found = recolour(seen, photo, paint, wanted & people)
        found += _in_room(seen, painting, pose, wanted & ~people)
    return cv2.cvtColor(cv2.convertScaleAbs(found), cv2.COLOR_RGB2RGBA)


class Underpainter:
    def __init__(self) -> None:
        self._last: tuple[np.ndarray, np.ndarray] | None = None
        """The guesses, and the colours that they were made for, whose alpha says where."""
        self._paint = np.zeros((0, 0, 4), np.uint8)
        self._count = 0

    def forget(self) -> None:
        self._last = None

    def _paint_at(
        self, size: Size, scene: Scene, pose: KeyPose, carried: Callable[[], np.ndarray]
    ) -> np.ndarray:
        if self._last and size_of(self._paint) == size and self._count % REDRAWN_EVERY:
            return warp(self._paint, resized(scene.flow, size))
        paint = cv2.medianBlur(shrink(carried(), size), 3)  # Lines would leave a shadow.
        if pose.layers:
            rows = resized(pose.layers[0].field, size)[..., 1] + np.arange(size[1])[:, None]
            paint[rows < -1, 3] = 0  # Above the photo, all paint was made up.
        return paint

    def paint(
        self, scene: Scene, pose: KeyPose, painting: np.ndarray, carried: Callable[[], np.ndarray],
        wanted: np.ndarray,
    ) -> np.ndarray:  # fmt: skip
        """RGBA for each cell. Within the mask `wanted`, it is the paint of like colours nearby.

        A paw thus keeps the colour of its leg, wherever it goes.
        """
        broad, self._count = (scene.grid[0] // 2, scene.grid[1] // 2), self._count + 1
        wanted = cv2.dilate(where(cv2.resize(wanted, broad)), square(5))
        seen = shrink(scene.rgba, broad)
        paint = self._paint = self._paint_at(broad, scene, pose, carried)
        guesses, made_for = paint.copy(), np.zeros_like(seen)
        if self._last and size_of(self._last[0]) == broad:
            guesses, made_for = (warp(each, resized(scene.flow, broad)) for each in self._last)
        new = where(cv2.inRange(cv2.absdiff(seen, made_for), (0,) * 4, (CHANGED,) * 4) == 0)
        due = new.copy()
        due[self._count % RENEWAL :: RENEWAL] = 255
        found = _recoloured(seen, paint, painting, due & wanted, scene, pose)
        eased = cv2.addWeighted(found, EASING, guesses, 1 - EASING, 0)
        another = cv2.inRange(cv2.absdiff(found, guesses), (0,) * 4, (ONE_PAINT,) * 4) == 0
        eased = cv2.copyTo(found, new | where(another), eased)  # Two paints would mix to a third.
        guesses = cv2.copyTo(cv2.copyTo(eased, due, guesses), wanted, paint.copy())
        self._last = guesses, cv2.insertChannel(wanted, cv2.copyTo(seen, due, made_for), 3)
        return cv2.medianBlur(cv2.resize(cv2.medianBlur(guesses, 3), scene.grid), 3)
