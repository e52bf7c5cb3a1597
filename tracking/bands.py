"""Taking out the bands that roll through a picture under lamps that flicker with the mains.

A sensor reads its rows in turn, so their gains make a wave. That is measured against a keyframe's
photo, and as far as that does not fit, against the frame before.
"""

import functools
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from ..media.pictures.images import Size, resize, size_of
from ..synthesis.levels import box, ramp
from ..synthesis.motion import fields
from ..synthesis.motion.comparing import CLIPPED, rows_times
from ..synthesis.motion.flow import Flow, pixel_grid, warp
from .scene import Scene

COLUMNS = 40
"""A row's gain needs no more, and each then averages the noise of several pixels."""
DARKEST = 14
"""Levels. Below that, a pixel's noise is greater than a band."""
AGREEMENT = 0.03
QUORUM = 0.4
"""A row has one gain if the second's share of it is within the first, as a log, of its median."""
FEWEST_BANDS = 1.0
NARROWEST = 6
BANDS_STEP = 0.05
"""The waves that are tried: from so many in a frame, to those of so few rows, in such steps."""
HARMONICS = 3
"""A dimmed lamp's wave is nearly square."""
KEPT = 0.985
"""Of the wave, from frame to frame, while no photo anchors it. Errors must not add up."""
ANCHORS = (0.93, 0.985), (0.1, 1)
"""A photo's say against the last frame's, by its purity. A sitter who has moved lowers that."""
LOOK_EVERY = 3
WATCHED_FOR = 15
"""Frames between looks while there are none, and for which each is looked at after the last."""
MOST_PHOTOS = 3
"""The newest. Each takes a flow of its own, while there are bands."""
SIDES = 1, 6
"""Levels a cell, from left to right: from noise to a plain edge."""


class _Proof(NamedTuple):
    rows: float
    """The share that must have one gain."""
    depth: float
    """Of the wave: the standard deviation of its log."""
    purity: float
    """The share of the rows' variance that it must explain."""


TO_BEGIN = _Proof(0.6, 0.006, 0.9)
TO_GO_ON = _Proof(0.3, 0.003, 0.6)


class _Strip(NamedTuple):
    picture: np.ndarray
    logs: np.ndarray
    """(rows, COLUMNS, 3)"""
    usable: np.ndarray

    @classmethod
    def of(cls, picture: np.ndarray, small: np.ndarray) -> "_Strip":
        narrow = cv2.resize(small, (COLUMNS, len(small)), interpolation=cv2.INTER_AREA)
        usable = cv2.inRange(narrow, (0, DARKEST, 0), (CLIPPED,) * 3) > 0
        return cls(picture, cv2.log(narrow + np.float32(2)), usable)


class _Wave(NamedTuple):
    logs: np.ndarray
    """(rows, 3): by how much each is lighter than in the `other` picture."""
    other: np.ndarray
    misfit: float
    """Of the pixels, from their rows' gains."""
    purity: float


def _harmonics(rows: int, bands: float, count: int) -> np.ndarray:
    """(rows, 1 + 2 * count), with the mean first."""
    turns = np.outer(np.arange(rows), np.arange(1, count + 1)) * 2 * np.pi * bands / rows
    return np.column_stack([np.ones(rows), np.cos(turns), np.sin(turns)])


@functools.lru_cache(2)
def _waves(rows: int) -> tuple[np.ndarray, np.ndarray]:
    """Numbers of bands, and for each of them two orthonormal waves with a mean of nothing."""
    bands = np.arange(FEWEST_BANDS, rows / NARROWEST, BANDS_STEP)
    bases = np.linalg.qr(np.array([_harmonics(rows, each, 1) for each in bands])).Q
    return bands, np.ascontiguousarray(bases[..., 1:].swapaxes(1, 2), np.float32).reshape(-1, rows)


def _wave(now: _Strip, then: _Strip, proof: _Proof) -> _Wave | None:
    usable = now.usable & then.usable
    change = now.logs - then.logs
    green = change[..., 1]
    rows = np.arange(len(green))
    counts = usable.sum(axis=1)
    middles = np.sort(np.where(usable, green, np.inf))[rows, counts // 2]
    strays = np.abs(green - middles[:, None])
    agree = usable & (strays < AGREEMENT)
    votes = agree.sum(axis=1)
    sure = votes > QUORUM * np.maximum(counts, COLUMNS / 2)
    if sure.mean() < proof.rows or middles[sure].std() < proof.depth:
        return None
    means = (agree[sure, None].astype(np.float32) @ change[sure])[:, 0] / votes[sure, None]
    bands, waves = _waves(len(rows))
    profile = np.interp(rows, rows[sure], means[:, 1]).astype(np.float32)
    powers = np.square(np.einsum("wr,r", waves, profile))  # BLAS's threads would spin after it.
    best = float(bands[powers.reshape(-1, 2).sum(axis=1).argmax()])
    basis = _harmonics(len(rows), best, HARMONICS if best > 2 * FEWEST_BANDS else 1)
    weight = np.square(votes[sure, None] / COLUMNS)
    logs = basis @ np.linalg.lstsq(weight * basis[sure], weight * means)[0]
    left, whole = (
        np.linalg.norm(weight[:, 0] * (means[:, 1] - fit))
        for fit in (logs[sure, 1], logs[:, 1].mean())
    )
    purity = float(1 - (left / whole) ** 2)
    if logs[:, 1].std() < proof.depth or purity < proof.purity:
        return None
    misfit = float(np.minimum(strays, 2 * AGREEMENT)[usable].mean())
    return _Wave(logs, then.picture, misfit, purity)


def _sides(scene: Scene) -> np.ndarray:
    """From 0 to 1: where flow can be believed. Bands seem to move, but have no sides."""
    return ramp(box(np.abs(cv2.Sobel(scene.grey, cv2.CV_32F, 1, 0, scale=1 / 8)), 3), *SIDES)


def _camera(scene: Scene, field: np.ndarray) -> np.ndarray:
    pose = fields.pose_of(field, _sides(scene), scene.options.sheet.camera_outlier)
    return fields.field_of(pose, scene.shape)


def _motions(last: Scene, scene: Scene) -> Iterator[np.ndarray]:
    """Guesses at the true flow."""
    yield _camera(scene, scene.flow)
    yield fields.spread(scene.flow, _sides(scene))
    yield last.flow


def _through(other: Scene, field: np.ndarray) -> _Strip:
    field = fields.resized(field, size_of(other.small))
    strip = _Strip.of(other.picture, warp(other.small, field))
    places = cv2.resize(field + pixel_grid(*field.shape[:2]), (COLUMNS, len(field)))
    inside = cv2.inRange(places, (0, 0), np.subtract(size_of(field), 1.0)) > 0
    return strip._replace(usable=strip.usable & inside)


class _Anchor:
    """A photo, and where the camera has it now."""

    def __init__(self, photo: np.ndarray, grid: Size) -> None:
        self.photo = Scene(photo, grid)
        self._field = np.zeros_like(self.photo.flow)
        self.strip = _through(self.photo, self._field)

    def follow(self, last: Scene, flow: Flow) -> None:
        shifts = flow(last.grey, warp(self.photo.grey, self._field))
        self._field = _camera(last, fields.chained(shifts, self._field))
        self.strip = _through(self.photo, self._field)


def _best(now: _Strip, others: Iterable[_Strip], proof: _Proof) -> _Wave | None:
    waves = (_wave(now, each, proof) for each in others)
    return min(filter(None, waves), key=lambda wave: wave.misfit, default=None)


class Bands:
    def __init__(self) -> None:
        self._anchors: list[_Anchor] = []
        self._flow = Flow(6, halvings=0, steps=8)
        self._count = 0
        self._seen_at = -WATCHED_FOR

    def _anchor_to(self, photos: Sequence[np.ndarray], grid: Size) -> None:
        known = {id(each.photo.picture): each for each in self._anchors if each.photo.grid == grid}
        self._anchors = [known.get(id(p)) or _Anchor(p, grid) for p in photos[-MOST_PHOTOS:]]

    def evened(
        self, scene: Scene, last: Scene | None, photos: Sequence[np.ndarray]
    ) -> np.ndarray | None:
        """The picture without them. None if it has none. `last` is as this has left it."""
        self._count += 1
        rolling = self._count - self._seen_at < WATCHED_FOR
        if self._count - self._seen_at == WATCHED_FOR:
            self._anchors = []
        if not rolling and self._count > LOOK_EVERY and self._count % LOOK_EVERY:
            return None
        proof = TO_GO_ON if rolling else TO_BEGIN
        now = _Strip.of(scene.picture, scene.small)
        self._anchor_to(photos, scene.grid)
        for anchor in self._anchors if last and self._seen_at == self._count - 1 else ():
            assert last
            anchor.follow(last, self._flow)
        anchored = _best(now, (anchor.strip for anchor in self._anchors), proof)
        say = float(np.interp(anchored.purity, *ANCHORS)) if anchored else 0.0
        carried = None
        if last and say < 1:
            motions = itertools.islice(_motions(last, scene), None if rolling else 1)
            carried = _best(now, (_through(last, each) for each in motions), proof)
        if not (wave := anchored or carried):
            return None
        if carried:
            logs = carried.logs
            wave = wave._replace(logs=logs + say * (wave.logs - logs) if anchored else KEPT * logs)
        self._seen_at = self._count
        gains = cv2.resize(np.exp(-wave.logs).astype(np.float32), (3, len(scene.picture)))
        picture, other = scene.picture, resize(wave.other, size_of(scene.picture))
        return rows_times(*map(np.ascontiguousarray, (picture, gains, other)))
