"""Triangles in the frame, where each lies in a texture, and the matte that they show through."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..synthesis.meshes.texturing import LARGEST, draw_triangles, sums_of
from ..synthesis.motion.drawing import words
from ..synthesis.parallel import in_strips

QUAD = np.array([[0, 1, 2], [0, 2, 3]])


@dataclass(frozen=True, eq=False)
class Matte:
    words: np.ndarray
    """As `draw_triangles` takes them."""
    margin: int
    """Small pixels by which it reaches beyond the keyframe."""

    @cached_property
    def sums(self) -> np.ndarray:
        return sums_of(self.words)

    @cached_property
    def vignetted(self) -> "Matte":
        """Fading out below the keyframe, as a bust does on its paper."""
        planes = self.words.view(np.uint8).reshape(*self.words.shape, 4)
        fading = np.arange(len(planes))[::-1] / max(self.margin, 1)
        faded = planes * fading.clip(0, 1)[:, None, None]
        return Matte(words(faded.astype(np.uint8)), self.margin)

    @classmethod
    def of(
        cls,
        own: np.ndarray,
        on_body: np.ndarray | None = None,
        in_room: np.ndarray | None = None,
        margin: int = 0,
    ) -> "Matte":
        """From small masks: its own, and the wider ones that it has while it rests."""
        soft = [cv2.blur(own if mask is None else mask, (3, 3)) for mask in (own, on_body, in_room)]
        deep = cv2.erode(own, np.ones((5, 5), np.uint8))
        return cls(words(cv2.merge([*soft, deep])), margin)


@lru_cache(64)
def _transforms(
    size: Size, small: Size, corner: tuple[int, int], margin: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From the small picture to one of this size and to a texture, and from that to its matte."""
    zoom = np.divide(size, small)
    to_out = np.column_stack([np.diag(zoom), zoom / 2 - 0.5])
    to_texture = np.column_stack([np.diag(zoom), zoom / 2 - 0.5 - corner])
    to_matte = np.column_stack([1 / zoom, np.add(corner, 0.5) / zoom - 0.5 + margin])
    return to_out, to_texture, to_matte.ravel()


@dataclass(frozen=True, eq=False)
class Mesh:
    label: int
    """For whoever made it, such as a bone's number."""
    corners: np.ndarray
    uv: np.ndarray
    """Both (F, 3, 2), in the small picture's pixels, from back to front."""
    astray: np.ndarray
    """(F, 3): how far each corner is from where the room would have it."""
    freedom: float = 0.0
    """From 0 to 1: how far a limb has left its place on the torso."""

    def draw(
        self, out: np.ndarray, small: Size, texture: np.ndarray, matte: Matte, opacity: float = 1.0,
        corner: tuple[int, int] = (0, 0), crisp: np.ndarray | None = None,
        rests: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """On an RGBA picture of any size, from an RGBA texture at its scale, from `corner` on."""
        if min(*texture.shape[:2], *matte.words.shape) < 2:
            return
        crisp = texture if crisp is None else crisp
        to_out, to_texture, to_matte = _transforms(size_of(out), small, corner, matte.margin)
        corners = cv2.transform(self.corners, to_out)
        uv = cv2.transform(self.uv, to_texture)
        rests = np.zeros(self.astray.shape) if rests is None else rests.astype(float)
        draw = partial(
            draw_triangles, words(out), words(texture), words(crisp), matte.words, matte.sums,
            to_matte, corners, uv, rests, 1 - self.freedom, float(opacity),
        )  # fmt: skip
        in_strips(draw, len(out), out.shape[1])


def box_around(points: np.ndarray, rim: float, size: Size) -> tuple[np.ndarray, Size] | None:
    """Its corner and its size, within a picture. None if it has next to nothing of that."""
    low = np.floor(points.min(axis=0) - rim).clip(0, size).astype(int)
    width, height = (np.ceil(points.max(axis=0) + rim).clip(0, size).astype(int) - low).tolist()
    return (low, (width, height)) if min(width, height) > 1 else None


def signed_areas(corners: np.ndarray) -> np.ndarray:
    a, b = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def sorted_mesh(
    label: int, vertices: np.ndarray, uv: np.ndarray, home: np.ndarray, triangles: np.ndarray
) -> Mesh:
    """From (N, 3) vertices, their (F, 3, 2) places, and where the room would have each.

    Triangles that have turned away come first, and then the deepest.
    """
    corners = vertices.take(triangles, axis=0)
    depths = corners[:, 0, 2] + corners[:, 1, 2] + corners[:, 2, 2]
    order = np.argsort(LARGEST * (signed_areas(corners) > 0) - depths)
    triangles, flat = triangles.take(order, axis=0), vertices[:, :2]
    astray = np.hypot(*(flat - home).T).take(triangles)
    return Mesh(label, flat.take(triangles, axis=0), uv.take(order, axis=0), astray)


def flat_mesh(
    label: int,
    pose: np.ndarray,
    ends: np.ndarray,
    rim: float,
    drift: np.ndarray,
    freedom: float = 0.0,
) -> Mesh:
    """The box with a `rim` around two `ends` in the keyframe. The room has moved by `drift`."""
    (left, top), (right, bottom) = ends.min(axis=0) - rim, ends.max(axis=0) + rim
    uv = np.array([(left, top), (right, top), (right, bottom), (left, bottom)], float)
    corners = cv2.transform(uv[None], pose)[0]
    return Mesh(
        label,
        corners[QUAD],
        uv[QUAD],
        np.linalg.norm(corners - uv - drift, axis=1)[QUAD],
        freedom,
    )
