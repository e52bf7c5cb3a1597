"""A model's guides, path traced by Mitsuba 3. The lights are fixed to the model."""

import importlib
import threading
from typing import Any, NamedTuple

import cv2
import numpy as np

from ...media.errors import need_extra
from ...media.meshes.reading import Mesh
from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, resize
from ...synthesis.diffusion import diffuse
from .views import DISTANCE, LIGHT, PAPER, Pose

SUN, SKY, ALBEDO = 2.7, 0.35, 0.8

_mitsuba = threading.Lock()
"""Mitsuba makes its one Embree device with the first scene, and guards that with no lock. Two
threads can each make their own, and then trace with shapes missing. It uses every core anyway."""


class Passes(NamedTuple):
    """Each is (H, W) uint8, but for the materials, which have a colour each."""

    full: np.ndarray
    direct: np.ndarray
    indirect: np.ndarray
    specular: np.ndarray
    shadow: np.ndarray
    edges: np.ndarray
    materials: np.ndarray

    def stencil(self) -> np.ndarray:
        lines = cv2.multiply(self.full, 255 - self.edges // 2, scale=1 / 255)
        cover = self.materials[..., 0]
        return cv2.merge([blend(lines, np.full_like(lines, PAPER), cover)] * 3)


class _Renderer:
    def __init__(self, mesh: Mesh, pose: Pose) -> None:
        need_extra("model", "mitsuba")
        self._mi: Any = importlib.import_module("mitsuba")
        self._mi.set_variant("scalar_rgb")  # The only variant that needs no other library.
        self._mesh, self._pose = mesh, pose

    def _shape(self, material: int, surface: dict[str, Any]) -> Any:
        mi, part = self._mi, self._mesh.materials == material
        properties, count = mi.Properties(), int(part.sum())
        properties["bsdf"] = mi.load_dict({"type": "twosided", "bsdf": surface})
        shape = mi.Mesh(f"part{material}", 3 * count, count, properties, has_vertex_normals=True)
        buffers = mi.traverse(shape)
        buffers["vertex_positions"] = self._mesh.corners[part].reshape(-1)
        buffers["vertex_normals"] = self._mesh.normals[part].reshape(-1)
        buffers["faces"] = np.arange(3 * count, dtype=np.uint32)
        buffers.update()
        return shape

    def render(
        self, size: Size, samples: int, integrator: dict[str, Any], surface: str, sky: bool = False
    ) -> np.ndarray:
        mi, rotation = self._mi, self._pose.rotation.tolist()
        eye = [DISTANCE * value for value in rotation[2]]
        sun = {"type": "directional", "direction": (-LIGHT).tolist(), "irradiance": SUN}
        scene = {
            "type": "scene",
            "integrator": integrator | {"block_size": 32},
            "sensor": {
                "type": "perspective",
                "fov": float(np.degrees(2 * np.arctan(size[0] / 2 / self._pose.focal(size)))),
                "to_world": mi.ScalarTransform4f().look_at(eye, [0, 0, 0], rotation[1]),
                "film": {
                    "type": "hdrfilm", "width": size[0], "height": size[1],
                    "rfilter": {"type": "box"},
                },
                "sampler": {"type": "stratified", "sample_count": samples, "jitter": samples > 4},
            },
            "light": {"type": "constant", "radiance": SKY} if sky else sun,
        }  # fmt: skip
        for material in np.unique(self._mesh.materials):
            tint = [1, float(material * 0.618 % 1), float(material * 0.379 % 1)]
            surfaces = {
                "clay": {"type": "diffuse", "reflectance": ALBEDO},
                "gloss": {"type": "roughconductor", "alpha": 0.3},
                "id": {"type": "diffuse", "reflectance": {"type": "rgb", "value": tint}},
            }
            scene[f"part{material}"] = self._shape(material, surfaces[surface])
        return np.array(mi.render(mi.load_dict(scene)))


def _levels(light: np.ndarray) -> np.ndarray:
    return (255 * light.clip(0, 1) ** (1 / 1.6) + 0.5).astype(np.uint8)


def _slope(image: np.ndarray) -> np.ndarray:
    across, down = (cv2.Sobel(image, -1, dx, 1 - dx, scale=1 / 8) for dx in (1, 0))
    return np.sqrt((across**2 + down**2).reshape(*image.shape[:2], -1).sum(2))


def render_passes(mesh: Mesh, pose: Pose, size: Size) -> Passes:
    with _mitsuba:
        return _passes(mesh, pose, size)


def _passes(mesh: Mesh, pose: Pose, size: Size) -> Passes:
    tracer, sunlit = _Renderer(mesh, pose), {"type": "direct", "bsdf_samples": 0}
    wanted = {"type": "aov", "aovs": "id:albedo,normal:sh_normal,depth:depth"}
    layers = tracer.render(size, 4, wanted, "id")
    ids, normals, depth = (np.ascontiguousarray(p) for p in np.split(layers[..., -7:], [3, 6], 2))
    cover = ids[..., 0].clip(0, 1)
    direct, gloss = (tracer.render(size, 4, sunlit, s)[..., 1] for s in ("clay", "gloss"))
    # Bounced light is noisy but smooth, so it gets more samples of fewer pixels.
    half = max(1, size[0] // 2), max(1, size[1] // 2)
    skylight, sunlight, first = (
        tracer.render(
            half, 16, {"type": "path", "max_depth": n, "hide_emitters": True}, "clay", sky
        )
        for n, sky in [(3, True), (4, False), (2, False)]
    )
    bounced = (skylight + sunlight - first)[..., 1]
    small = cv2.GaussianBlur(resize(cover, half), (0, 0), 0.9)
    bounced = cv2.GaussianBlur(bounced, (0, 0), 0.9) / np.maximum(small, 0.05)
    indirect = cv2.resize(diffuse(bounced[..., None], small > 0.3)[..., 0], size).clip(0)
    direct, gloss = (light / np.maximum(cover, 0.2) for light in (direct, gloss))
    unshadowed = (normals @ LIGHT).clip(0) / np.maximum(cover, 0.2) * SUN * ALBEDO / np.pi
    shadow = (1 - direct / np.maximum(unshadowed, 0.02)).clip(0, 1) * cover
    edges = np.maximum(2 * _slope(normals) - 0.15, 12 * _slope(depth) - 0.15) + 2 * _slope(ids)
    lights = 0.8 * (direct + indirect) + 0.1 * gloss, 1.4 * direct, 2.2 * indirect, 0.5 * gloss
    full, *parts = (_levels(light) * (cover > 0) for light in lights)
    marks = ((255 * mark.clip(0, 1)).astype(np.uint8) for mark in (shadow, edges, ids))
    return Passes(full, *parts, *marks)
