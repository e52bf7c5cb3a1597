"""The auxiliary layer: each keyframe's Gaussians, carried on a grid that follows the scene."""

from collections.abc import Mapping

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, resize, size_of
from ...synthesis.motion import arap, gaussians
from ...synthesis.motion.camera import expose, exposure_gain
from ...synthesis.motion.flow import SMALLEST_SIDE, grey, remap
from ..likeness import Likeness

MOST_GRIDS = 3
"""Only the keyframes most like a frame are registered to it."""
TOLERANCE, SLACK_SHARE = 7.0, 0.2
STILL = 0.4
"""In live video, a grid point stays put until it is this many pixels out."""


def _layer_size(working: Size) -> Size:
    return max(SMALLEST_SIDE, working[0] // 2), max(SMALLEST_SIDE, working[1] // 2)


def keyframe_layer(number: int, working: Size, size: Size) -> np.ndarray:
    """The layer of a keyframe itself, drawn at `size`: what the trainer learns from."""
    width, height = _layer_size(working)
    centres, colours = gaussians.scatter(height, width, number)
    return cv2.resize(gaussians.splat(centres, colours, gaussians.SIGMA, height, width), size)


class Grid:
    def __init__(self, keyframe: Keyframe, size: Size) -> None:
        self.keyframe, self.small = keyframe, resize(keyframe.frame, size)
        self._pyramid, self._rest = arap.pyramid(self.small), arap.rest_grid(size[1], size[0])
        self._centres, self._colours = gaussians.scatter(size[1], size[0], keyframe.number)
        steps = np.subtract(self._rest.shape[1::-1], 1) / np.subtract(size, 1)
        self._on_grid = (self._centres * steps).astype(np.float32)[None]
        contrast = cv2.morphologyEx(grey(self.small), cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
        self._limit = TOLERANCE + SLACK_SHARE * remap(cv2.blur(contrast, (11, 11)), self._rest)
        # A keyframe's paint is a layer of the scene, and moves apart from what was left bare.
        painted = remap(resize(keyframe.mask, size), self._rest) > 127
        corners = np.array([painted[:-1, :-1], painted[1:, :-1], painted[:-1, 1:], painted[1:, 1:]])
        whole = corners.all(axis=0) == corners.any(axis=0)
        self._stiffness = np.where(whole, 1, 0.1).astype(np.float32)
        self._priority = np.where(painted, 0, 0.3)
        self._held = self._rest

    def follow(
        self, pyramid: list[np.ndarray], hold: bool
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The Gaussians' centres in a frame, their colours, and how badly each one's place fits."""
        points, error = arap.register(self._pyramid, pyramid, self._rest, self._stiffness)
        if hold:
            moved = np.abs(points - self._held).max(axis=2, keepdims=True) > STILL
            points = self._held = np.where(moved, points, self._held)
        misfit = np.minimum(error / self._limit, 3)
        grid = np.dstack([points - self._rest, misfit, misfit + self._priority]).astype(np.float32)
        carried = remap(grid, self._on_grid)[0]
        # Where the scene is no longer what was painted, the Gaussians fade to neutral grey.
        strength = (2.4 - 1.6 * carried[:, 2:3]).clip(0, 1)
        return self._centres + carried[:, :2], self._colours * strength, carried[:, 3]


class AuxiliaryLayer:
    def __init__(self) -> None:
        self._likeness = Likeness()
        self._grids: dict[int, Grid] = {}

    def draw(self, small: np.ndarray, keyframes: Mapping[int, Keyframe], live: bool) -> np.ndarray:
        """The layer for a frame at the working size. Unless `live`, nothing earlier matters."""
        working, known = size_of(small), self._grids
        width, height = _layer_size(working)
        small = resize(small, (width, height))
        self._grids = {}
        for number in self._likeness.rank(small, keyframes)[:MOST_GRIDS]:
            grid = known.get(number)
            fresh = grid and grid.keyframe is keyframes[number] and grid.small.shape == small.shape
            self._grids[number] = (
                grid if grid and fresh else Grid(keyframes[number], (width, height))
            )
        layers = []
        for grid in self._grids.values():
            gain = exposure_gain(small, grid.small)
            layers.append(
                grid.follow(arap.pyramid(small if gain is None else expose(small, gain)), live)
            )
        centres, colours, _ = layers[0] if len(layers) == 1 else _best_of(layers, width, height)
        return cv2.resize(
            gaussians.splat(centres, colours, gaussians.SIGMA, height, width), working
        )


def _best_of(
    layers: list[tuple[np.ndarray, np.ndarray, np.ndarray]], width: int, height: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Fade out each layer's Gaussians where another layer fits the scene better."""
    shape, maps, cells = (height // arap.SPACING + 1, width // arap.SPACING + 1), [], []
    for rank, (centres, _, misfit) in enumerate(layers):
        x, y = (centres / arap.SPACING).astype(int).clip(0, np.subtract(shape[::-1], 1)).T
        cells.append(y * shape[1] + x)
        sums, counts = (
            cv2.blur(np.bincount(cells[-1], w, shape[0] * shape[1]).reshape(shape), (3, 3))
            for w in (misfit + 0.1 * rank, np.ones(len(misfit)))
        )
        maps.append(((sums + 0.3) / (counts + 0.1)).ravel())
    shares = np.exp(-30 * np.array(maps))
    shares = (shares / shares.sum(axis=0)).astype(np.float32)
    faded = [
        (c, colours * shares[i, cells[i], None], m) for i, (c, colours, m) in enumerate(layers)
    ]
    centres, colours, misfits = (np.concatenate(parts) for parts in zip(*faded, strict=True))
    return centres, colours, misfits
