"""Painting any pose from a bundle's nearest samples (Hauptfleisch et al., 2020, section 3.3)."""

from functools import lru_cache, partial

import cv2
import numpy as np

from ...media.paintings.alpha import blend
from ...media.pictures.images import resize
from ...synthesis.meshes.reprojection import merge
from ...synthesis.parallel import together
from ...synthesis.patch_search.coarse_to_fine import Effort, Level
from ...synthesis.patch_search.exemplar import Exemplar
from ...synthesis.patch_search.upscaling import shifts_of, vote_upscaled
from .bundle import Bundle
from .grid import Index
from .samples import moved_field
from .views import HALO, SPILL, Pose, View

TIDYING = Effort(uniformity=0, rounds=1, sweeps=1, tries=0)


class Viewer:
    """The picture depends on the pose alone."""

    def __init__(self, bundle: Bundle, upscale: bool = True) -> None:
        self._bundle, self.grid, self._size = bundle, bundle.manifest.grid, bundle.manifest.size
        self._scale = bundle.scale if upscale else 1
        width, height = self._size
        self.size = self._scale * width, self._scale * height
        self._exemplar = Exemplar(resize(bundle.painting, self._size), [], [1])
        self._ground = self._vote(Level(self._exemplar, [], bundle.field(None)))
        # Mostly smooth, so that the samples take turns in patches and not in a dither.
        rng = np.random.default_rng(0)
        coarse = rng.uniform(-0.5, 0.5, (height // 10 + 2, width // 10 + 2, 3))
        fine = rng.uniform(-0.03, 0.03, (height, width, 3))
        self._jitter = (cv2.resize(coarse, self._size) + fine).clip(-0.49, 0.49).astype(np.float32)
        self._sample = lru_cache(32)(self._load)

    def _load(self, index: Index) -> tuple[View, np.ndarray]:
        view = View(self._bundle.mesh, self.grid.pose(index), self._size, whole=True)
        return view, self._bundle.field(index)

    def _vote(self, level: Level) -> np.ndarray:
        if self._scale == 1:
            return level.image
        height, width = (self._scale * side for side in level.field.shape[:2])
        shifts = shifts_of(level.field)
        return vote_upscaled(shifts, self._bundle.painting, self._scale, width, range(height))

    def paint(self, pose: Pose) -> np.ndarray:
        pose = self.grid.hold(pose)
        view, near = View(self._bundle.mesh, pose, self._size), self.grid.around(pose)
        together(lambda: view.points, lambda: (view.anchors, view.ids))
        moved = together(*(partial(moved_field, view, *self._sample(index)) for index in near))
        fields, states = (np.stack(parts) for parts in zip(*moved, strict=True))
        jitter = np.ascontiguousarray(self._jitter[view.box])
        field = merge(
            fields, states, view.within(HALO), np.array([*near.values()], np.float32), jitter
        )
        # Patches at the halo's very edge would be voted on by matches that mean nothing.
        level = Level(self._exemplar, [], field, view.within(HALO - 2))
        if len(near) > 1:
            level.offer(moved)
            level.improve(TIDYING)
        share = cv2.blur(view.within(SPILL), (3, 3))
        picture, scale = self._ground.copy(), self._scale
        box = tuple(slice(scale * part.start, scale * part.stop) for part in view.box)
        share = cv2.resize(share, None, fx=scale, fy=scale)
        picture[box] = blend(self._vote(level), picture[box], share)
        return picture
