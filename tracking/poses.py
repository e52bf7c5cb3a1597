"""What tracking hands on. It is plain data, which no later frame changes.

Unless they say otherwise, maps have one value for each cell of the frame, from 0 to 1. A field
leads from each of those cells to its place in the keyframe.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import size_of
from ..synthesis.motion.comparing import CLIPPED
from ..synthesis.motion.drawing import NEAR, draw_through
from ..synthesis.motion.fields import length
from ..synthesis.motion.flow import at_points
from .rig.building import WHOLE, Parting
from .rig.figure import Figure
from .scene import Scene
from .tears.novelty import Gamut

CLIPS_FROM = 1.04
"""With less gain, what the camera cuts off loses under ten levels."""
CUT_OFF = np.interp(np.arange(256), (CLIPPED - 16, CLIPPED - 2), (0, 255)).astype(np.uint8)
"""How surely each level is clipped. Compression smears that over the levels just below."""


class LayerPose(NamedTuple):
    field: np.ndarray
    opacity: np.ndarray | None = None
    """None for the lowest layer. Any other shows only within its silhouette too."""
    owned: np.ndarray | None = None
    """Where a subject is seen."""
    loss: str | None = None
    """Why a subject is fading."""


@dataclass(frozen=True, eq=False)
class KeyPose:
    """Where one keyframe lies in a frame."""

    number: int
    layers: list[LayerPose]
    """From back to front. The figures are before them all."""
    expected: np.ndarray
    """RGBA at the small size: the keyframe's photo, posed, at the frame's exposure."""
    gain: np.ndarray
    """(3,): that exposure and white balance, against the keyframe's."""
    torn: np.ndarray
    """Where the frame plainly shows something else."""
    stretched: np.ndarray
    """Where brush marks would no longer have their size and shape."""
    cost: np.ndarray
    """How poorly it shows each cell, against other keyframes. A tear costs 1."""
    parting: Parting = WHOLE
    figures: list[tuple[Figure, np.ndarray]] = field(default_factory=list)
    """From back to front, each with where it is seen."""
    features: np.ndarray | None = None
    """Where a pet's face is."""
    skin: np.ndarray | None = None
    """The faces, hands and limbs that the models see."""
    familiar: bool = True
    """Whether the frame shows anything of the keyframe: its room, or someone who wears it."""
    gamut: Gamut | None = None
    """If any colour beyond it is a new thing's, and no visitor's."""

    photo: np.ndarray | None = None
    """The keyframe's, in RGB, with a pixel for each of its cells."""

    def relit(self, picture: np.ndarray) -> np.ndarray:
        """The RGB frame, at any size, in the keyframe's light.

        Where the camera has cut a light off, the photo says how far that goes on.
        """
        if (self.gain == 1).all():
            return picture
        out = cv2.transform(picture, np.diag(1 / self.gain))
        if self.photo is None or self.gain.max() < CLIPS_FROM:
            return out
        photo = self.carried(cv2.cvtColor(self.photo, cv2.COLOR_RGB2RGBA))
        photo = cv2.resize(cv2.cvtColor(photo, cv2.COLOR_RGBA2RGB), size_of(picture))
        lacking = cv2.multiply(cv2.subtract(photo, out), cv2.LUT(picture, CUT_OFF), scale=1 / 255)
        return cv2.add(out, lacking)

    def home_of(self, point: np.ndarray) -> np.ndarray:
        """Where a point lies in the keyframe, by the lowest layer. Both are in small pixels."""
        return point + 2 * at_points(self.layers[0].field, point[None, None] / 2)[0, 0]

    def carried(self, picture: np.ndarray) -> np.ndarray:
        """An RGBA picture with a pixel for each of the keyframe's cells, in the frame."""
        out = picture.copy()
        for layer in self.layers:
            owned = np.ones_like(self.torn) if layer.owned is None else layer.owned
            draw_through(out, picture, layer.field, owned)
        for figure, _ in self.figures:
            for mesh in figure.meshes:
                matte = figure.painted.mattes[mesh.label if figure.jointed else None]
                mesh.draw(out, size_of(self.expected), picture, matte)
        return out

    @cached_property
    def occupied(self) -> np.ndarray | None:
        """Where its people and subjects are, if it has been parted from them."""
        if self.parting is WHOLE:
            return None
        subjects = (layer.owned for layer in self.layers if layer.owned is not None)
        return sum([*subjects, *(owned for _, owned in self.figures)], np.zeros_like(self.torn))

    @property
    def away(self) -> np.ndarray:
        """Where its paint may lie elsewhere than it was painted."""
        away = (length(self.layers[0].field) > 0 if self.layers else 0 * self.torn).astype("f4")
        return away if self.occupied is None else np.maximum(away, cv2.dilate(self.occupied, NEAR))


@dataclass(frozen=True, eq=False)
class Tracked:
    poses: list[KeyPose]
    shares: list[np.ndarray]
    """Of each cell, for each of the poses. They add up to 1, and the first has the most."""
    flow: np.ndarray
    """Where each cell lay a frame ago."""
    anew: bool
    """Whether this frame owes nothing to the last."""
    own: bool = False
    """Whether it is the very photo of the first pose's keyframe, which is painted all over."""

    @property
    def lead(self) -> KeyPose:
        return self.poses[0]

    def blended(self, maps: list[np.ndarray]) -> np.ndarray:
        """One map from one for each of the poses."""
        if len(maps) == 1:
            return maps[0]
        return np.sum([share * each for share, each in zip(self.shares, maps, strict=True)], axis=0)

    def carried(self, picture_of: Callable[[int], np.ndarray]) -> np.ndarray:
        """As `KeyPose.carried`, with a picture for each keyframe's number."""
        out, drawn = self.lead.carried(picture_of(self.lead.number)), self.shares[0]
        for pose, share in zip(self.poses[1:], self.shares[1:], strict=True):
            picture, drawn = pose.carried(picture_of(pose.number)), drawn + share
            draw_through(out, picture, np.zeros_like(self.flow), share / (drawn + 1e-9))
        return out

    @cached_property
    def torn(self) -> np.ndarray:
        return self.blended([pose.torn for pose in self.poses])

    @cached_property
    def stretched(self) -> np.ndarray:
        return self.blended([pose.stretched for pose in self.poses])


def unmoved(number: int, scene: Scene, torn: np.ndarray, anew: bool) -> Tracked:
    """A keyframe that is not followed at all, and stays where it was painted."""
    layer = LayerPose(np.zeros_like(scene.flow))
    pose = KeyPose(number, [layer], scene.rgba, np.ones(3), torn, 0 * torn, torn, familiar=False)
    return Tracked([pose], [np.ones_like(torn)], scene.flow, anew)
