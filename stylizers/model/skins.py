"""Paintings that cover a model, and where on its painting each corner of the model lies."""

import functools
from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.meshes.reading import Mesh, face_normals
from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, resize, size_of
from ...synthesis.diffusion import diffuse
from ...synthesis.meshes.raster import interpolate, rasterize
from .views import FILL, LIGHT, PAPER, Pose, View, shade

SPHERE_SIDE, RIM = 512, 0.96
"""The outermost part of a painted sphere is left out, since painters miss the outline."""
SPHERE_SHARE = 0.7
"""A larger sphere is reduced to this share of the picture, so that its strokes stay in scale."""
GUTTER = 16


@dataclass(frozen=True, eq=False)
class Skin:
    image: np.ndarray
    segments: np.ndarray
    """(H, W, 3): no chunk crosses from one colour to another."""
    places: np.ndarray
    """(F, 3, 2) in the image; or for spheres (F, 1, 3): x and y of the centre, and the radius."""

    def places_in(self, view: View) -> np.ndarray:
        if self.places.shape[2] == 2:
            return self.places
        circles, normals = self.places[:, 0], view.corner_normals()
        x, y = (
            circles[:, n, None] + way * circles[:, 2:] * normals[..., n]
            for n, way in ((0, 1), (1, -1))
        )
        return cv2.merge([x, y])


@functools.cache
def bare_sphere() -> np.ndarray:
    """What is printed to paint on."""
    line = (np.arange(SPHERE_SIDE) + 0.5) * 2 / SPHERE_SIDE - 1
    x, y = np.meshgrid(line, -line)
    normals = np.dstack([x, y, np.sqrt((1 - x**2 - y**2).clip(0))]).astype(np.float32)
    inside = ((1 - np.hypot(x, y)) * SPHERE_SIDE * 128).clip(0, 255).astype(np.uint8)
    return blend(shade(normals), np.full((*inside.shape, 3), PAPER, np.uint8), inside)


def _cut_out(image: np.ndarray, alpha: np.ndarray) -> np.ndarray:
    """The square that the sphere fills. What is not painted yet shows the bare sphere."""
    left, top, width, height = cv2.boundingRect((alpha > 127).view(np.uint8))
    roundness = np.count_nonzero(alpha > 127) / max(1, width * height) / (np.pi / 4)
    large = min(width, height) > min(alpha.shape) / 2 and abs(width - height) < 0.05 * width
    if not (large and abs(roundness - 1) < 0.05):
        left, top, (width, height) = 0, 0, size_of(image)
    side = min(width, height)
    left, top = left + (width - side) // 2, top + (height - side) // 2
    image, alpha = (part[top : top + side, left : left + side] for part in (image, alpha))
    return blend(image, resize(bare_sphere(), (side, side)), alpha)


def sphere_skin(
    mesh: Mesh, paintings: Mapping[str, tuple[np.ndarray, np.ndarray]], size: Size, exact: bool
) -> Skin:
    """`paintings` are pictures with their alpha, by material. The name "" stands for the rest."""
    if unknown := set(paintings) - {"", *mesh.names}:
        raise WetpaintError(
            f'The mesh has no material "{min(unknown)}": choose {", ".join(mesh.names)}.'
        )
    spheres = {name: _cut_out(*painting) for name, painting in paintings.items()}
    if not set(mesh.names) <= set(spheres):
        spheres.setdefault("", bare_sphere())
    most = 2048 if exact else max(SPHERE_SIDE, round(SPHERE_SHARE * min(size)))
    sides = {name: min(len(sphere), most) for name, sphere in spheres.items()}
    pitch, columns = max(sides.values()) + 2 * GUTTER, int(np.ceil(np.sqrt(len(spheres))))
    image = np.zeros((-(-len(spheres) // columns) * pitch, columns * pitch, 3), np.uint8)
    inside, circles = np.zeros(image.shape[:2], np.uint8), {}
    for index, (name, side) in enumerate(sides.items()):
        y, x = (pitch * n + GUTTER for n in divmod(index, columns))
        image[y : y + side, x : x + side] = resize(spheres[name], (side, side))
        circles[name] = x + (side - 1) / 2, y + (side - 1) / 2, RIM * (side - 1) / 2
        cv2.circle(inside, (x + side // 2, y + side // 2), int(0.49 * side), (255,), -1)
    table = np.array([circles.get(name) or circles[""] for name in mesh.names], np.float32)
    return _finished(image, cv2.merge([inside] * 3), inside > 0, table[mesh.materials, None], exact)


def _finished(
    image: np.ndarray, segments: np.ndarray, inside: np.ndarray, places: np.ndarray, exact: bool
) -> Skin:
    """The paint is spread outwards, so that the paper around it never bleeds on to the model."""
    if exact and inside.any():
        gaps = (~inside).view(np.uint8)
        _, labels = cv2.distanceTransformWithLabels(gaps, cv2.DIST_L2, 3, None, None, 1)
        image = image[inside][labels - 1]
    else:
        image = (diffuse(image.astype(np.float32), inside) + 0.5).astype(np.uint8)
    return Skin(np.ascontiguousarray(image), segments, np.ascontiguousarray(places, np.float32))


def _segments(ids: np.ndarray, drawn: np.ndarray | None) -> np.ndarray:
    if drawn is not None:
        return cv2.resize(drawn, size_of(ids), interpolation=cv2.INTER_NEAREST)
    return np.random.default_rng(0).integers(256, size=(ids.max() + 1, 3), dtype=np.uint8)[ids]


def view_skin(
    mesh: Mesh, image: np.ndarray, alpha: np.ndarray, drawn: np.ndarray | None, pose: Pose,
    size: Size, exact: bool,
) -> Skin:  # fmt: skip
    """From a painted view. What it hides takes the paint that lies in front."""
    zoom = 1 if exact else min(size) / min(image.shape[:2])
    shape = max(2, round(zoom * image.shape[1])), max(2, round(zoom * image.shape[0]))
    view = View(mesh, pose, shape, whole=True)
    image = blend(resize(image, shape), view.clay(), resize(alpha, shape))
    places = pose.project(mesh.corners, shape)[..., :2]
    return _finished(image, _segments(view.ids, drawn), view.faces >= 0, places, exact)


def _unwrapped(mesh: Mesh, size: Size) -> tuple[np.ndarray, np.ndarray]:
    """The corners on the unwrap, ready to draw, and the triangle at each of its pixels."""
    if mesh.uv is None or not np.isfinite(mesh.uv).all():
        raise WetpaintError(
            "An unwrap needs texture coordinates on the whole mesh: unwrap it in your 3D program, "
            "or paint a view or a sphere instead."
        )
    uv = (mesh.uv - np.floor(mesh.uv.mean(1, keepdims=True))) * [1, -1] + [0, 1]
    corners = np.dstack([uv * size - 0.5, np.ones(uv.shape[:2])]).astype(np.float32)
    return corners, rasterize(corners, size)[0]


def bare_unwrap(mesh: Mesh, size: Size) -> np.ndarray:
    corners, faces = _unwrapped(mesh, size)
    light = 150 + 80 * interpolate(corners, faces, mesh.normals) @ LIGHT
    return cv2.merge([np.where(faces < 0, PAPER, light).astype(np.uint8)] * 3)


def unwrap_skin(
    mesh: Mesh, image: np.ndarray, alpha: np.ndarray, drawn: np.ndarray | None, size: Size,
    exact: bool,
) -> Skin:  # fmt: skip
    """From a painted unwrap, scaled so that a chunk covers about as much as it was painted on."""
    flat = _unwrapped(mesh, size_of(image))[0]
    areas = [np.linalg.norm(face_normals(c), axis=1).sum() for c in (mesh.corners, flat)]
    zoom = FILL * min(size) / 2 * np.sqrt(areas[0] / max(areas[1], 1))
    zoom = 1 if exact else min(zoom, 4096 / max(image.shape))
    shape = max(2, round(zoom * image.shape[1])), max(2, round(zoom * image.shape[0]))
    corners, faces = _unwrapped(mesh, shape)
    image = blend(resize(image, shape), bare_unwrap(mesh, shape), resize(alpha, shape))
    islands = cv2.connectedComponents((faces >= 0).view(np.uint8))[1]
    ids = np.where(faces < 0, 0, islands + 7 * mesh.materials[faces])
    return _finished(image, _segments(ids, drawn), faces >= 0, corners[..., :2], exact)
