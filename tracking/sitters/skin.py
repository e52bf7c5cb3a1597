"""The colour of a face's skin."""

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.levels import ramp
from ...synthesis.motion.flow import at_points, grey
from ..people.person import Face
from ..rig.topology import EYES, INNER_LIPS, OVAL

POINTS = [151, 108, 337, 50, 280, 101, 330, 205, 425, 117, 346, 195]
"""Of the face mesh: on the forehead, the cheeks and the nose."""
LIKE_SKIN = 0.12
"""The distance in hue from the cheeks, within which a place is skin."""
NEAR_GREY = 0.45
"""The share of the way from skin to grey at which it ends. Under a warm lamp, white is halfway."""
IN_SHADE = 0.3, 0.55
"""The share of their light, over which it comes to count."""
COLOURED = 14
"""Levels between its channels."""
OWN_HUE = 0.6
"""The share of the way to their own hue that darker skin is taken. A darker pink is no brown."""
MOST_GAIN = 2.5
BRIDGE = [8, 195]
"""The ends of a line down the top of the nose."""
GLASSES = 0.2
"""Of the skin's tone. A bare nose has no line across it of over 0.17. A dark frame is deeper."""


def colour_of(face: Face, picture: np.ndarray, size: Size) -> np.ndarray:
    """In a picture of any size, for a face in the pixels of one of this `size`."""
    points = (face.mesh[None, POINTS, :2] + 0.5) * np.divide(size_of(picture), size) - 0.5
    colours = at_points(picture, points)[0, :, :3].astype(float)
    return np.sort(colours, axis=0)[2:-2].mean(axis=0)


def is_coloured(painted: np.ndarray) -> bool:
    """Bare paper, graphite and stone are no colour of skin, and are left as they are."""
    return bool(np.ptp(painted) >= COLOURED)


def light_of(colour: np.ndarray) -> float:
    return float((colour**2.2 @ (0.2126, 0.7152, 0.0722)) ** (1 / 2.2))


def gains_for(painted: np.ndarray, own: np.ndarray) -> np.ndarray:
    """For red, green and blue: what makes painted skin as light as someone's own."""
    painted, own = painted + 1, own + 1
    lighter = light_of(own) / light_of(painted)
    hue = (own / painted / lighter) ** (OWN_HUE * np.clip(-3 * np.log(lighter), 0, 1))
    gains = hue * light_of(own) / light_of(hue * painted)
    # What one channel has no room for, the others make up.
    for _ in range(3):
        gains = np.minimum(gains * light_of(own) / light_of(gains * painted), 255 / painted)
    return gains.clip(0, MOST_GAIN)


def likeness_to(skin: np.ndarray, picture: np.ndarray) -> np.ndarray:
    """From 0 to 1: where a picture has the hue of this skin, and is not far darker."""
    colours = cv2.blur(picture, (3, 3)) + np.float32(6)
    totals = cv2.transform(colours, np.ones((1, 3)))
    own = (skin + 6) / (skin + 6).sum()
    hues = cv2.absdiff(colours / cv2.merge([totals] * 3), np.array([*own, 0]))
    # Pale skin is near to grey, and must be told from that all the same.
    reach = min(LIKE_SKIN, max(0.03, NEAR_GREY * float(np.abs(own - 1 / 3).sum())))
    return ramp(cv2.transform(hues, np.ones((1, 3))), 1.2 * reach, 0.6 * reach) * ramp(
        totals / (skin + 6).sum(), *IN_SHADE
    )


def within_face(face: Face, picture: np.ndarray, skin: np.ndarray) -> np.ndarray:
    """From 0 to 1: all of it but its eyes, the inside of its mouth, and what is as dark as hair."""
    mask = np.zeros(picture.shape[:2], np.uint8)
    for outline, level in (OVAL, 1), *((each, 0) for each in (*EYES, INNER_LIPS)):
        cv2.fillPoly(mask, [face.mesh[outline, :2].round().astype(np.int32)], (level,))
    return mask * ramp(grey(picture) / np.float32(skin.mean() + 1), *IN_SHADE)


def darks_of(picture: np.ndarray, matte: np.ndarray) -> np.ndarray:
    """The colour of the darkest tenth of whoever a uint8 matte holds."""
    colours = picture[::3, ::3][matte[::3, ::3] > 200]
    darkest = colours[np.argsort(colours[:, 1], kind="stable")[: len(colours) // 10 + 1]]
    return darkest.mean(axis=0) if len(colours) else np.zeros(3)


def bridge_of(face: Face, picture: np.ndarray) -> float:
    """The sharpest line across the top of the nose, as a share of the skin's tone."""
    top, foot = face.mesh[BRIDGE, :2]
    across = (foot - top)[::-1] * (0.12, -0.12)
    places = np.linspace(top, foot, 16)[None] + np.multiply.outer((-1, 0, 1), across)[:, None]
    tones = at_points(grey(picture), places).mean(axis=0)
    return float(np.abs(2 * tones[2:-2] - tones[:-4] - tones[4:]).max() / (np.median(tones) + 1))


def wears_glasses(face: Face, picture: np.ndarray) -> bool:
    return bridge_of(face, picture) > GLASSES
