"""Showing the network a guest as if they were its sitter, in its room, and undoing that after.

It has seen one skin and one wall. It would hatch a darker face as hair, and another room's shelves.
"""

import cv2
import numpy as np

from ....analysis.setting import Setting
from ....media.paintings.alpha import blend, faded
from ....media.pictures.images import shrink, size_of
from ....rendering.items import Glaze, Item, Shade
from ....synthesis.levels import box
from ....synthesis.motion.flow import at_points, grey
from ....tracking.people.person import Face
from ....tracking.scene import Scene
from ....tracking.sitters.skin import (
    colour_of,
    darks_of,
    gains_for,
    is_coloured,
    light_of,
    likeness_to,
    within_face,
)

SKIN_EASING = 0.2
SKIN_RANGE = 25, 235
"""Levels. Skin that is darker or lighter leaves no room for its shadows or its lights."""
CONTOUR = np.interp(range(256), (0, 128, 255), (0, 110, 0)).astype(np.uint8)
"""The shadow along a drawn guest's edge. A shoulder as pale as the wall would get no outline."""
LEVELS = np.arange(256)
MOST_GAIN = 2.0
DARKS = 0.5
"""Of the skin's levels. A guest who has nothing darker is fair, and stays so."""
OWN_COLOUR = 0.35
"""The share of their own that hair and clothes keep, in a free painting."""
MOST_MODELLING = 2.2


class Stager:
    def __init__(self) -> None:
        self._skin: np.ndarray | None = None
        self._darks = np.zeros(3)
        self._spread = 20.0
        self._painted: np.ndarray | None = None

    def look(self, scene: Scene, face: Face | None, anew: bool) -> None:
        if face and not face.missed:
            seen = colour_of(face, scene.small, size_of(scene.small)).clip(*SKIN_RANGE)
            last = seen if anew or self._skin is None else self._skin
            self._skin = last + SKIN_EASING * (seen - last)
            if scene.matte is not None:
                seen = darks_of(scene.small, scene.matte)
                self._darks += (1 if anew else SKIN_EASING) * (seen - self._darks)
            tones = at_points(grey(scene.small), face.mesh[None, :, :2])
            self._spread += (1 if anew else SKIN_EASING) * (float(tones.std()) - self._spread)

    def matched(self, image: np.ndarray, setting: Setting) -> np.ndarray:
        """With the sitter's skin, and the darks of their hair. White stays as it is."""
        if self._skin is None:
            return image
        skin = setting.skin.clip(*SKIN_RANGE)
        darks = np.minimum(self._darks, DARKS * self._skin) + 1
        theirs = np.minimum(setting.darks, np.minimum(darks.mean(), DARKS * skin))
        stops = zip(darks, self._skin, theirs, skin, strict=True)
        table = np.dstack(
            [np.interp(LEVELS, (0, a, b, 255), (0, c, d, 255)) for a, b, c, d in stops]
        )
        return cv2.LUT(image, table.round().astype(np.uint8))

    def staged(
        self, image: np.ndarray, matte: np.ndarray, setting: Setting, drawn: bool
    ) -> np.ndarray:
        """The matte has the image's size."""
        room = cv2.resize(setting.empty, size_of(image))
        staged = blend(self.matched(image, setting), room, matte)
        return faded(staged, cv2.bitwise_not(cv2.LUT(matte, CONTOUR))) if drawn else staged

    def on_skin(self, scene: Scene, face: Face | None) -> np.ndarray:
        """From 0 to 1, at the small size."""
        if self._skin is None:
            return np.zeros(scene.small.shape[:2], np.float32)
        found = likeness_to(self._skin, scene.small)
        return box(
            np.maximum(found, within_face(face, scene.small, self._skin)) if face else found, 3
        )

    def in_palette(self, image: np.ndarray, on_skin: np.ndarray, setting: Setting) -> np.ndarray:
        """For a painter whom no network can stand in for: their colours, at the guest's tones.

        A face gets all the light and shade of the painted one.
        """
        tones = grey(image)
        greys = cv2.cvtColor(tones, cv2.COLOR_GRAY2RGB)
        rest = cv2.addWeighted(
            cv2.LUT(greys, setting.rest.colours), 1 - OWN_COLOUR, image, OWN_COLOUR, 0
        )
        if self._skin is None:
            return rest
        face = setting.face
        gain = np.clip(face.spread / (self._spread + 1), 1, MOST_MODELLING)
        modelled = (face.middle + gain * (LEVELS - light_of(self._skin))).clip(0, 255).astype(int)
        skin = cv2.LUT(greys, face.colours[:, modelled])
        return blend(skin, rest, cv2.convertScaleAbs(on_skin, alpha=255))

    def undone(
        self, scene: Scene, face: Face | None, guide: np.ndarray, setting: Setting,
        on_skin: np.ndarray, fresh: np.ndarray, drawn: float, free: bool,
    ) -> list[Item]:  # fmt: skip
        """What gives a guest their own lightness back: on their skin, and in paint all over."""
        if self._skin is None or not is_coloured(setting.painted_skin):
            return []
        size = size_of(scene.small)
        if face and not face.missed:
            seen = colour_of(face, shrink(guide, scene.grid), size)
            last = seen if self._painted is None else self._painted
            self._painted = last + SKIN_EASING * (seen - last)
        painted = setting.painted_skin if self._painted is None else self._painted
        on_skin = on_skin * cv2.resize(fresh, size)
        items: list[Item] = [Glaze(gains_for(painted, self._skin), on_skin, drawn)]
        if drawn < 0.5 and not free:
            own = cv2.blur(scene.coarse, (3, 3))
            gains = (grey(own) + np.float32(8)) / (grey(self.matched(own, setting)) + np.float32(8))
            elsewhere = fresh * (1 - cv2.resize(on_skin, scene.grid))
            items.append(Shade(1 + elsewhere * (np.minimum(gains, MOST_GAIN) - 1)))
        return items
