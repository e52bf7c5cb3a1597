"""A painting made ready to be cut into pieces. This is slow work."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, resize, size_of
from ...media.pictures.rects import enlarged_rect, rect_where
from ...synthesis.masks import disc, where
from ...synthesis.motion.drawing import words
from ...synthesis.motion.fields import length, weighted
from ...synthesis.motion.flow import grey
from ...synthesis.pieces.matching import (
    ALONG_X,
    ALONG_Y,
    BLUE,
    COST,
    FINER,
    REACH,
    RED,
    WEIGHTS,
    Exemplar,
    probed,
)
from ..trust.measuring import Trust
from .fineness import LIVE, Fineness
from .guides import GUIDE_BLUR, blurred, colours_of, padded, structure_of

OWN_SHARE = 0.75
DRAWINGS_OWN_SHARE = 0.5
"""The painting's share in its guide. The rest is the network's picture of its photo, so a piece is
chosen where the network said the same, and the artist did what it said."""
OWN_BLUR = 1.6
STRAY_COST = 0.1
"""For each squared level by which the artist did otherwise."""
UNUSABLE = 1e5
"""The cost of what is bare, or was added to the photo, such as a hat."""
STROKE_BLUR = 1.6
"""Pixels at half size, over which the strokes' direction is taken."""
DIRECTION_COST = 1.0
BOLDEST = 150.0
"""For each squared level of their slope, up to about so many, when they lie across the form."""
MARK_BLUR = 4.0
"""Pixels. Whatever is finer is a mark."""
LEAST_SLACK = 6.0
SLACK_TIMES = 8.0
PAPER_SLACK = 12.0
"""Paint may be tinted by so many levels and so many times its marks' contrast, which hides that.
A line drawing may by so many levels less, so that its bare paper stays as it is."""
HATCHED = 5
"""Levels of contrast at which a place counts as half hatched. There the painting has no share in
its guide, since its marks are meant to stray."""
KIND_TONES = 6
PLAIN_COST = 2.0
"""For each squared level by which marks are fainter than is usual within so many levels of their
tone. A guide is smooth, so the smoothest paint would be chosen, again and again."""
PLAIN_CHANCE = 0.3
"""Places are indexed by their detail, with so many levels added so that plain ones are too."""
PATTERNS = 12
CRISPNESS = 0.04
"""Turning paint dulls it. This much of the Laplacian puts that back."""
UPRIGHTNESS = 2.0
"""Times the share of the strokes that keep one direction whatever the form."""


class PieceSource(NamedTuple):
    paint: np.ndarray
    """RGBA words, at the picture's size."""
    exemplar: Exemplar

    def strike_out(self, cells: np.ndarray) -> None:
        """So that paint which has changed since is not used."""
        traits = self.exemplar.traits
        if rect := rect_where(cells, size_of(traits)):
            gone = enlarged_rect(where(cells), size_of(traits), rect)
            np.copyto(traits[rect][..., COST], UNUSABLE, where=gone > 0)


def _by_tone(values: np.ndarray, tones: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Their mean for each of the 256 tones, with those that are near it."""
    totals, counts = (
        blurred(np.bincount(tones.ravel(), each.ravel(), 256), KIND_TONES).ravel()
        for each in (values * usable, usable)
    )
    return (totals / (counts + 1e-3)).astype(np.float32)


def _pieces(traits: np.ndarray, chances: np.ndarray, count: int) -> np.ndarray:
    """(N, 3): places in proportion to their chances, each along its strokes both ways."""
    sums = np.cumsum(chances, dtype=np.float64)
    picks = np.searchsorted(sums, np.linspace(0, sums[-1], count + 2)[1:-1])
    y, x = np.divmod(picks, chances.shape[1])
    angles = np.arctan2(traits[y, x, ALONG_Y], traits[y, x, ALONG_X]) / 2
    both_ways = [np.column_stack([x, y, angles + turn]) for turn in (0, np.pi)]
    return np.vstack(both_ways).astype(np.float32)


def _catalogue(
    light: np.ndarray, traits: np.ndarray, pieces: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """An exemplar's `basis` and `catalogue`."""
    probes = probed(light, pieces) * np.sqrt(WEIGHTS)
    _, patterns = cv2.PCACompute(probes, np.empty(0), maxComponents=PATTERNS)
    x, y, angles = pieces.T
    own = traits[y.astype(int), x.astype(int)][:, [RED, BLUE, COST]].T
    rows = [np.einsum("dk,nk->dn", patterns, probes), own, np.cos(angles), np.sin(angles)]
    return patterns * np.sqrt(WEIGHTS), np.ascontiguousarray(np.vstack(rows), np.float32)


def _one_way(strokes: np.ndarray, form: np.ndarray) -> float:
    """From 0 to 1: how far the strokes where there is little form all lie the same way."""
    plain = weighted(strokes, 1 / (1 + length(form)))
    return float(np.hypot(*cv2.mean(plain)[:2]) / (length(plain).mean() + 1e-6))


def _exemplar(own: np.ndarray, trust: Trust, fineness: Fineness) -> Exemplar:
    size = size_of(own)
    foreseen = resize(trust.trial.foreseen, size)
    network = cv2.resize(trust.network, size)
    unusable = where((own[..., 3] < 250) | (cv2.resize(trust.invented, size) > 0.5))
    usable = cv2.dilate(unusable, disc(REACH)) == 0

    light = grey(own).astype(np.float32)
    contrast = cv2.blur(cv2.absdiff(light, blurred(light, MARK_BLUR / 2)), (5, 5))
    # A lone line on paper hides nothing, so it is the least contrast close by that counts.
    hatching = blurred(cv2.erode(contrast, disc(REACH)), MARK_BLUR)
    contrast = blurred(contrast, MARK_BLUR / 2)
    bare = 1 / (1 + (hatching / HATCHED) ** 2)

    its_light = grey(foreseen).astype(np.float32)
    soft = blurred(light, OWN_BLUR)
    own_share = OWN_SHARE + trust.trial.drawn * (DRAWINGS_OWN_SHARE - OWN_SHARE)
    weight = network * (1 - own_share * bare)
    guide = soft + weight * (blurred(its_light, GUIDE_BLUR) - soft)
    tones = np.asarray(cv2.convertScaleAbs(guide), np.uint8)
    colours, its_colours = (cv2.resize(colours_of(each), size) for each in (own, foreseen))
    colours += weighted(its_colours - colours, network * (1 - own_share))

    usual = _by_tone(hatching, tones, usable)
    gaps = cv2.split(cv2.absdiff(blurred(own, OWN_BLUR), blurred(foreseen, OWN_BLUR)))[:3]
    gaps = np.maximum.reduce(gaps).astype(np.float32)
    strays = network * bare * blurred(gaps**2, MARK_BLUR / 2)
    plain = np.maximum(usual[tones] - contrast, 0)
    cost = STRAY_COST * strays + PLAIN_COST * plain**2 + np.float32(UNUSABLE) * ~usable
    strokes, form = (blurred(structure_of(grey(each)), STROKE_BLUR) for each in (own, foreseen))
    directions = weighted(strokes, DIRECTION_COST / (1 + length(strokes) / BOLDEST))
    slack = LEAST_SLACK + SLACK_TIMES * hatching
    slack = np.maximum(slack - np.float32(PAPER_SLACK * trust.trial.drawn), 0)
    traits = cv2.merge([colours, cv2.resize(directions, size), slack, cost])

    enlarged = cv2.resize(padded(tones), None, fx=FINER, fy=FINER)
    chances = (blurred(contrast, MARK_BLUR) + PLAIN_CHANCE) * (usable + 1e-9)
    pieces = _pieces(traits, chances, fineness.indexed)
    basis, catalogue = _catalogue(enlarged, traits, pieces)
    uprightness = UPRIGHTNESS * _one_way(strokes, form) ** 2
    return Exemplar(
        enlarged, traits, pieces, basis, catalogue, usual, fineness.turning, uprightness
    )


def source_of(
    paint: np.ndarray, trust: Trust, size: Size, fineness: Fineness = LIVE
) -> PieceSource:
    """From RGBA paint at the picture's size, for guides of this size."""
    laplacian = np.array([[0, 1, 0], [1, -4, 1], [0, 1, 0]])
    crisp = cv2.filter2D(paint, -1, np.pad([[1]], 1) - CRISPNESS * laplacian)
    exemplar = _exemplar(resize(paint, size), trust, fineness)
    return PieceSource(words(crisp), exemplar)
