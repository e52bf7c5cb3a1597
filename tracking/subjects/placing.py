"""Laying a keyframe's subject on those in a frame, by what DINOv2 sees in both."""

from collections.abc import Iterator
from functools import cached_property

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, shrink
from ...synthesis.levels import box, ramp
from ...synthesis.motion import fields
from ...synthesis.motion.flow import Flow, pixel_grid, remap, warp
from ...synthesis.motion.relief import agreement, relief
from ..models import Model
from ..scene import Scene
from .silhouettes import through
from .subject import find_subject, salience

TOKENS, TOKEN_PIXELS = 400, 14
MOST_SUBJECTS = 3
LEAST_LIKENESS = 0.42
"""The cosine below which two tokens show different things."""
RIVAL_LIKENESS, WEAKEST_MATCH, FAINTEST_MATCH = 0.72, 0.35, 0.3
"""Cosines: of tokens that could be mistaken, and the least that votes on a pose, and on a mask."""
VOTE_SOFTNESS, SHIFT_SOFTNESS, ONE_SIDEDNESS = 0.04, 0.035, 0.25
"""A vote falls by e for so much less likeness: on a mask, on a shift, and against a rival."""
TELLING = 0.3, 0.55
"""Shares of the most telling token's worth, from which the features begin."""
TRIALS, LEAST_VOTERS, LEAST_AGREEING, LEAST_SHOWN = 300, 8, 7, 0.14
"""RANSAC's tries, the tokens that it needs, and the share of the subject that they must show."""
MOST_LOG_ZOOM, MOST_ROLL, REACH_TOKENS = 1.4, 1.1, 1.3
"""A pose zooms or rolls no further, and takes in the matches within so many tokens of it."""
DISTANCE_COST, ALIKE, ROUND_TRIP = 0.03, (0.35, 0.65), (2, 0.7)
"""For bending: likeness lost for a squared token's shift, and the ramps that a shift must pass."""
SHARPENING_BLURS, SHARPENING_FIT, SHARPENING_REACH = (3.5, 1.7), (0.3, 0.75), (6, 3)
"""In cells, but for the fit: coarse to fine, and only where edges agree and are near."""
PLAIN_FIT = 0.7
"""Detail that fits so well is plainly the same."""


def _token_grid(width: float, height: float) -> Size:
    zoom = (TOKENS / (width * height)) ** 0.5
    columns = min(max(4, round(width * zoom)), TOKENS // 4)
    return columns, round(TOKENS / columns)


class Reading:
    """A scene's tokens."""

    def __init__(self, scene: Scene, model: Model) -> None:
        self.scene, self.size = scene, _token_grid(*scene.grid)
        pixels = TOKEN_PIXELS * self.size[0], TOKEN_PIXELS * self.size[1]
        self.tokens = model(np.require(shrink(scene.picture, pixels), requirements=["C", "W"]))
        self.rows = self.tokens.features.reshape(self.tokens.attention.size, -1)
        self.pitch = np.divide(scene.grid, self.size)
        self.centres = (pixel_grid(*self.size[::-1]).reshape(-1, 2) + 0.5) * self.pitch - 0.5

    def at_tokens(self, values: np.ndarray) -> np.ndarray:
        return cv2.resize(values, self.size, interpolation=cv2.INTER_AREA).ravel()

    @cached_property
    def subject(self) -> np.ndarray | None:
        return find_subject(self.scene.coarse, *self.tokens)


class KeyframeTokens:
    """What DINOv2 makes of a keyframe."""

    def __init__(self, scene: Scene, model: Model) -> None:
        self._model, self.scene, self.reading = model, scene, Reading(scene, model)
        subject = self.reading.subject
        self.parted = subject is not None
        """Whether it has a subject before a background. If not, all of it is the subject."""
        self.mask = (
            np.ones(scene.shape, np.float32) if subject is None else subject / np.float32(255)
        )
        self.inside = self.reading.at_tokens(self.mask)
        # Plain cloth and wall are alike everywhere. Eyes and noses say where a subject is.
        rivals = (self.reading.rows @ self.reading.rows.T > RIVAL_LIKENESS).sum(axis=1)
        self.telling = (self.inside > 0.5) / np.sqrt(rivals + 3)

    @cached_property
    def features(self) -> np.ndarray:
        """From 0 to 1 for each cell: the subject's most telling part, such as a face."""
        rows, heart = self.reading.tokens.attention, salience(*self.reading.tokens)
        telling = self.telling.reshape(rows.shape) * np.sqrt(rows) * heart.clip(0, 1) ** 2
        telling = cv2.GaussianBlur(telling.astype(np.float32), (0, 0), 1)
        return cv2.resize(ramp(telling / (telling.max() + 1e-9), *TELLING), self.scene.grid)

    @cached_property
    def close_grid(self) -> np.ndarray:
        """(H, W, 2): the cell under each pixel of a close view of the subject."""
        left, top, width, height = cv2.boundingRect((self.mask > 0.5).view(np.uint8))
        rim = 0.06 * max(width, height)
        start = np.maximum([left - rim, top - rim], 0)
        span = np.minimum([left + width + rim, top + height + rim], self.scene.grid) - start
        columns, rows = TOKEN_PIXELS * np.array(_token_grid(*span))
        places = (pixel_grid(rows, columns) + 0.5) * (span / (columns, rows)) + start - 0.5
        return places.astype(np.float32)

    def close_view(self, scene: Scene, back: np.ndarray | None = None) -> np.ndarray:
        """The tokens of a scene under the close view. `back` leads from here to the scene."""
        places = self.close_grid if back is None else self.close_grid + remap(back, self.close_grid)
        picture = shrink(scene.picture, (4 * scene.grid[0], 4 * scene.grid[1]))
        return self._model(remap(picture, 4 * places + np.float32(1.5))).features

    @cached_property
    def close_tokens(self) -> np.ndarray:
        return self.close_view(self.scene)


def subjectness(reading: Reading, study: KeyframeTokens) -> np.ndarray:
    """For each token, from 0 to 1: whether it is more like the subject than like the rest."""
    likeness = reading.rows @ study.reading.rows.T
    votes = np.exp((likeness - likeness.max(axis=1, keepdims=True)) / VOTE_SOFTNESS)
    return (votes @ study.inside) / votes.sum(axis=1) * (likeness.max(axis=1) > FAINTEST_MATCH)


def poses(reading: Reading, study: KeyframeTokens) -> Iterator[np.ndarray]:
    """The pose into the keyframe of each one like its subject, by RANSAC on the tokens' matches."""
    likeness = reading.rows @ study.reading.rows.T
    match, best = likeness.argmax(axis=1), likeness.max(axis=1)
    weights = (
        study.telling[match] * np.maximum(best - LEAST_LIKENESS + 0.1, 0) * (best > WEAKEST_MATCH)
    )
    weights = weights * np.exp((best - likeness.max(axis=0)[match]) / ONE_SIDEDNESS)
    here, there = reading.centres, study.reading.centres[match]
    a, b = here[:, 0] + 1j * here[:, 1], there[:, 0] + 1j * there[:, 1]
    rng, reach = np.random.default_rng(0), REACH_TOKENS * study.reading.pitch.mean()
    for _ in range(MOST_SUBJECTS):
        if np.count_nonzero(weights) < LEAST_VOTERS:
            return
        usable = np.flatnonzero(weights)
        one, two = rng.choice(len(a), (2, TRIALS), p=weights / weights.sum())
        turns = (b[one] - b[two]) / (a[one] - a[two] + 1e-9)
        sane = (np.abs(np.log(np.abs(turns) + 1e-9)) < MOST_LOG_ZOOM) & (
            np.abs(np.angle(turns)) < MOST_ROLL
        )
        gaps = np.abs(turns[:, None] * (a[usable] - a[one, None]) + b[one, None] - b[usable])
        winner = (np.exp(-((gaps / reach) ** 2)) @ weights[usable] * sane).argmax()
        gap = np.abs(turns[winner] * (a - a[one[winner]]) + b[one[winner]] - b)
        pose = fields.STILL
        for _ in range(4):
            pose = fields.similarity(here, there, weights * np.exp(-((gap / reach) ** 2)) + 1e-12)
            gap = np.linalg.norm(here @ pose[:, :2].T + pose[:, 2] - there, axis=1)
        zoom, agreeing = fields.zoom_of(pose), (gap < reach) & (weights > 0)
        # A far subject has fewer tokens, and so shows fewer of the keyframe's.
        shown = study.telling[np.unique(match[agreeing])].sum() / study.telling.sum()
        if (
            not sane[winner]
            or agreeing.sum() < LEAST_AGREEING
            or shown * max(1, zoom) ** 2 < LEAST_SHOWN
        ):
            return
        if best[agreeing].mean() < LEAST_LIKENESS:
            return
        yield pose
        covered = warp(study.mask, fields.field_of(pose, study.mask.shape))
        weights = weights * (gap > 2.5 * reach) * (reading.at_tokens(covered) < 0.5)


def _token_shifts(ours: np.ndarray, theirs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each token lies among those of a roughly aligned picture, and how alike they are."""
    rows, columns, depth = ours.shape
    places = pixel_grid(rows, columns).reshape(-1, 2)
    apart = np.square(places[:, None] - places).sum(axis=2)
    likeness = ours.reshape(-1, depth) @ theirs.reshape(-1, depth).T
    best = (likeness - DISTANCE_COST * apart).argmax(axis=1)
    peak = likeness[np.arange(len(best)), best]
    votes = np.exp((likeness - peak[:, None]) / SHIFT_SOFTNESS) * (apart[best] < 2.5)
    shifts = votes @ places / votes.sum(axis=1, keepdims=True) - places
    return shifts.reshape(rows, columns, 2).astype(np.float32), peak.reshape(rows, columns)


def bent_to_fit(scene: Scene, study: KeyframeTokens, back: np.ndarray) -> np.ndarray:
    """A field from the keyframe to the scene, bent so that like parts lie on each other."""
    ours, theirs = study.close_tokens, study.close_view(scene, back)
    shifts, likeness = _token_shifts(ours, theirs)
    returns, _ = _token_shifts(theirs, ours)
    returns = warp(returns, shifts)
    centres = cv2.resize(study.close_grid, ours.shape[1::-1], interpolation=cv2.INTER_AREA)
    pitch = (centres[-1, -1] - centres[0, 0]) / np.subtract(ours.shape[1::-1], 1)
    inside = np.all(
        np.abs((centres + remap(back, centres)) / scene.grid - 0.5) < 0.5, axis=2
    ) * remap(study.mask, centres)
    weight = ramp(likeness, *ALIKE) * ramp(fields.length(shifts + returns), *ROUND_TRIP)
    shifts = fields.spread((shifts - returns) / 2, (0.85 * weight * inside).astype(np.float32))
    shifts = cv2.GaussianBlur(shifts, (0, 0), 0.4)
    on_tokens = ((pixel_grid(*scene.shape) - centres[0, 0]) / pitch).astype(np.float32)
    shifts = cv2.GaussianBlur(remap(shifts, on_tokens), (0, 0), 0.3 * pitch.mean())
    return fields.chained((shifts * pitch).astype(np.float32), back)


def sharpened(scene: Scene, key: Scene, mask: np.ndarray, back: np.ndarray) -> np.ndarray:
    """The same field, drawn on to the edges that both pictures have."""
    flow = Flow(stride=3, halvings=0)
    for blur in SHARPENING_BLURS:
        seen = relief(warp(scene.coarse, back))
        shifts = flow(key.relief.image, seen.image)
        fit = agreement(key.relief, warp(seen.levels, shifts))
        weight = ramp(fit, *SHARPENING_FIT) * ramp(fields.length(shifts), *SHARPENING_REACH) * mask
        total = cv2.GaussianBlur(fields.weighted(shifts, weight), (0, 0), blur)
        share = cv2.GaussianBlur(weight, (0, 0), blur) + np.float32(0.1)
        back = fields.chained(fields.weighted(total, 1 / share), back)
    return back


def _fit(
    scene: Scene, key: Scene, mask: np.ndarray, field: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    seen = relief(resize(warp(key.small, fields.resized(field, key.small.shape[1::-1])), key.grid))
    weight = through(mask, field) * np.maximum(seen.energy, scene.relief.energy) ** 2
    return agreement(scene.relief, seen.levels), weight


def sameness(
    scene: Scene, key: Scene, mask: np.ndarray, field: np.ndarray, clear: np.ndarray | None = None
) -> float:
    """Up to 1: how well the keyframe's fine detail within a mask is found again through a field.

    Only the part of the scene that is `clear` counts.
    """
    fit, weight = _fit(scene, key, mask, field)
    weight = weight if clear is None else weight * cv2.erode(clear, np.ones((7, 7), np.uint8))
    return float((fit * weight).sum() / (weight.sum() + 5))


def found_again(scene: Scene, key: Scene, mask: np.ndarray, field: np.ndarray) -> float:
    """The share of that detail which is plainly the same. It stays high under partial cover."""
    fit, weight = _fit(scene, key, mask, field)
    return float(
        ((box(fit * weight, 9) > PLAIN_FIT * box(weight, 9)) * weight).sum() / (weight.sum() + 5)
    )
