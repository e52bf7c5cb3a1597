"""StyleBlit on a mesh: its normals or texture coordinates are the local guide."""

import cv2
import numpy as np

from ...media.meshes.reading import Mesh
from ...media.pictures.images import Size, size_of
from ...synthesis.meshes.raster import sample_cells
from ...synthesis.motion.flow import pixel_grid, remap
from ...synthesis.parallel import together
from ...synthesis.styleblit.every_pixel import (
    Guides,
    Memory,
    Rules,
    match_field,
    new_memory,
    seed_table,
    vote,
)
from ..style import BOIL_HOLD, Controls
from .skins import Skin, bare_sphere, sphere_skin
from .views import PAPER, Pose, View

THRESHOLD = 60.0
BASE_SHARE = 1 / 70
"""The blur that parts base from detail, as a share of the painting's width."""


class ModelBlitter:
    def __init__(
        self, mesh: Mesh, skin: Skin, size: Size, exact: bool = False, layers: bool = True,
        background: tuple[int, ...] = (PAPER,) * 3,
    ) -> None:  # fmt: skip
        """With `exact`, every pixel of the model is one of the painting's, unmixed."""
        self._mesh, self.size, self._exact, self._layers = mesh, size, exact, layers and not exact
        self._step, self._frames = 1 if exact else 2, 0
        self._memory = new_memory(*(-(-side // self._step) for side in size[::-1]))
        self._ground = np.full((*size[::-1], 3), background, np.uint8)
        self.wear(skin)

    def wear(self, skin: Skin) -> None:
        self._skin, self._on_sphere = skin, skin.places.shape[2] == 3
        self._span = 2 * skin.places[..., 2].max() if self._on_sphere else min(self.size) / 3
        self._base = cv2.GaussianBlur(skin.image, (0, 0), max(1.0, self._span * BASE_SHARE))
        self._chunks = skin.image
        if self._layers:
            self._chunks = cv2.addWeighted(skin.image, 1, self._base, -1, 128)

    def _field(self, view: View, places: np.ndarray, controls: Controls) -> np.ndarray:
        """For the whole frame's cells, so that seeds and their memory keep still on the screen."""
        step, skin = self._step, self._skin
        shape = self._memory.levels.shape
        cells = tuple(slice(part.start // step, -(-part.stop // step)) for part in view.box)
        top, left = (int(part.start) for part in view.box)
        all_places, wanted = sample_cells(places, view.faces, step, left, top, (shape[0], shape[1]))
        marks = np.zeros((*shape, 3), np.uint8)
        marks[cells] = remap(skin.segments, all_places[cells], cv2.INTER_NEAREST)
        reach = self._span * 0.11 * 3 ** (2 * controls.stroke_size - 1)
        shuffle = 1 + self._frames // BOIL_HOLD if controls.boil else 0
        rules = Rules(step, THRESHOLD, THRESHOLD / float(reach), 0, shuffle, 12.0 * controls.boil)
        # Paint that is fixed to the surface must move with it, and so remembers nothing.
        memory: Memory = self._memory if self._on_sphere else new_memory(*shape)
        guides = Guides(all_places, marks, skin.segments, wanted)
        return cv2.add(match_field(guides, rules, seed_table(), memory)[cells], (left, top, 0, 0))

    def _voted(self, field: np.ndarray, wanted: np.ndarray) -> np.ndarray:
        """In two halves, which overlap by the row of cells that votes across."""
        middle = len(field) // 2
        start = max(0, middle - 1)
        upper, lower = together(
            lambda: vote(field[: middle + 1], self._chunks, wanted[: middle + 1], 2),
            lambda: vote(
                cv2.add(field[start:], (0, 2 * start, 0, 0)), self._chunks, wanted[start:], 2
            ),
        )
        return np.vstack([upper[: 2 * middle], lower[2 * (middle - start) :]])

    def paint(self, view: View, controls: Controls) -> np.ndarray:
        places, (height, width) = view.paint(self._skin.places_in(view)), view.faces.shape
        field, (base, ground, mask) = together(
            lambda: self._field(view, places, controls),
            lambda: (remap(self._base, places), self._ground.copy(), view.mask),
        )
        self._frames += 1
        if self._exact:
            picture = remap(self._chunks, pixel_grid(height, width) + field, cv2.INTER_NEAREST)
            return view.on(picture, ground, smooth=False)
        wanted = cv2.dilate(mask, np.ones((2, 2), np.uint8), anchor=(0, 0))[::2, ::2].copy()
        picture = self._voted(field, wanted)[:height, :width]
        if self._layers:
            picture = cv2.addWeighted(base, 1, picture, 1, -128)
        return view.on(picture, ground)


def compile_blit() -> None:
    corners = np.eye(3, dtype=np.float32)[None]
    mesh, sphere = Mesh(corners, corners, np.zeros(1, np.int32), ["a"]), bare_sphere()[::16, ::16]
    skin = sphere_skin(mesh, {"": (sphere, np.zeros((32, 32), np.uint8))}, size_of(sphere), False)
    ModelBlitter(mesh, skin, (32, 32)).paint(View(mesh, Pose(), (32, 32)), Controls())
