"""Guided patch-based synthesis: search and vote, from coarse to fine (Fišer et al., 2016).

A field is (h, w, 2) int16: the x and y of the source patch that each target pixel shows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ..parallel import spread
from ..simd import WIDE_LANES
from . import patchmatch
from .exemplar import Exemplar, halved, planes
from .patchmatch import NEAR, Crowd, Packed, Search

MAX_PIXELS, MAX_SIDE = 64_000_000, 16_000
"""A field's positions have 16 bits."""
CLEARLY_BETTER = 0.6
STRIP_PIXELS, MOST_STRIPS = 40_000, 16
FAR_PIXELS = 60_000
"""Smaller levels search the whole source. They cost little, and larger ones only refine them."""


@dataclass(frozen=True)
class Effort:
    uniformity: float = 3500
    """The error that it costs to use a part of the source once more than its share."""
    levels: int | None = None
    """The most sizes to work at. None goes down to twice a patch."""
    rounds: int = 6
    """Searches and votes at each size."""
    sweeps: int = 4
    """PatchMatch passes in each search."""
    settled: int = 5
    """A patch is left alone once a vote moves none of its pixels by this many levels."""
    seed: int = 0
    tries: int | None = None
    """Random offers to each patch in a sweep. None makes more at the smaller sizes."""


@dataclass(frozen=True, eq=False)
class Synthesis:
    image: np.ndarray
    field: np.ndarray
    error: np.ndarray
    """(h, w) float32: each patch's weighted sum of squared differences."""


class Level:
    """The search at one size."""

    def __init__(
        self,
        exemplar: Exemplar,
        guides: Sequence[np.ndarray],
        field: np.ndarray,
        wanted: np.ndarray | None = None,
        from_scratch: bool = False,
    ) -> None:
        self._from_scratch = from_scratch
        self._exemplar, shape, patch = exemplar, field.shape[:2], exemplar.patch
        self._square = np.ones((patch, patch), np.uint8)
        self._wanted: np.ndarray = np.ones(shape, np.uint8)
        if wanted is not None:  # Patches just outside vote on the pixels at its edge.
            self._wanted = cv2.dilate((wanted > 0).view(np.uint8), self._square)
        self._target = exemplar.packed([None, *guides] if guides else [np.zeros(shape, np.uint8)])
        self._packed = Packed(
            exemplar.source.reshape(-1), self._target.reshape(-1), exemplar.row_weights,
            exemplar.channels, patch, exemplar.source.shape[1], self._target.shape[1],
        )  # fmt: skip
        matches = exemplar.matches_of(field)
        self._search = Search(matches, np.zeros(shape, np.uint32), self._wanted.copy())
        self._picture, self._change = np.zeros((*shape, 4), np.uint8), np.zeros(shape, np.uint8)
        self._vote(self._wanted)

    def _vote(self, where: np.ndarray) -> None:
        exemplar, words = self._exemplar, self._picture.view(np.uint32)[..., 0]
        matches, pixels = self._search.matches, where.size
        spread(
            patchmatch.vote, pixels, matches, exemplar.words, exemplar.patch, where, words,
            self._change,
        )  # fmt: skip
        spread(patchmatch.pack, pixels, self._picture, exemplar.tables[0], self._target, 0)

    def _crowd(self, uniformity: float) -> Crowd:
        exemplar, matches, patch = self._exemplar, self._search.matches, self._exemplar.patch
        if not uniformity:
            return Crowd(exemplar.barred.reshape(-1), 0, np.zeros((0, 0), np.int32))
        used = matches if self._wanted.all() else matches[self._wanted > 0]
        uses = np.bincount(used.reshape(-1), minlength=exemplar.barred.size)
        uses = uses.astype(np.int32).reshape(exemplar.barred.shape)
        for _ in range(2):
            uses = cv2.boxFilter(uses, -1, (patch, patch), None, (-1, -1), False, 0)
        fair_share = max(used.size, 1) / np.count_nonzero(exemplar.allowed) * patch**4
        cost = round(min(256 * uniformity * exemplar.unit / fair_share, 2**31))
        ramp = patch - np.abs(np.arange(1 - patch, patch, dtype=np.int32))
        tent = np.outer(ramp, np.pad(ramp, (0, -len(ramp) % WIDE_LANES)))
        return Crowd((uses + exemplar.barred).reshape(-1), cost, tent)

    def _search_strips(
        self, crowd: Crowd, cuts: list[int], turns: range, choice: tuple[int, int, int], share: int,
        shares: int,
    ) -> None:  # fmt: skip
        """Each strip keeps its own count of uses, so that none depends on another's progress."""
        slack = self._packed.patch * self._packed.source_width + 4 * WIDE_LANES
        uses = np.empty(len(crowd.uses) + 2 * slack, np.int32)[slack:-slack]
        own = crowd._replace(uses=uses) if crowd.tent.size else crowd
        for rows in list(pairwise(cuts))[share::shares]:
            if own is not crowd:
                uses[:] = crowd.uses
            for turn in turns:
                patchmatch.sweep(self._packed, self._search, own, *rows, turn, *choice)

    def offer(self, offers: Sequence[tuple[np.ndarray, np.ndarray]]) -> None:
        """Take from each field, where its mask holds, the matches that fit the picture better."""
        search = self._search
        spread(patchmatch.measure, search.active.size, self._packed, search)
        for field, where in offers:
            matches = self._exemplar.matches_of(field)
            differing = (matches != search.matches) & (where > 0) & (search.active > 0)
            rival = Search(matches, search.errors.copy(), differing.view(np.uint8))
            spread(patchmatch.measure, cv2.countNonZero(rival.active), self._packed, rival)
            np.copyto(search.matches, matches, where=rival.errors < search.errors)
            np.minimum(search.errors, rival.errors, out=search.errors)

    def improve(self, effort: Effort, tell: Callable[[float], None] | None = None) -> None:
        search, pixels = self._search, cv2.countNonZero(self._wanted)
        far = self._from_scratch or pixels < FAR_PIXELS
        side = max(self._exemplar.width, self._exemplar.height)
        tries, octaves = (4, side.bit_length()) if far else (1, NEAR)
        choice = effort.seed & 0xFFFFFF, tries if effort.tries is None else effort.tries, octaves
        strips = min(MOST_STRIPS, 1 << (pixels // STRIP_PIXELS).bit_length())
        for round_ in range(effort.rounds):
            if not (busy := np.cumsum(np.count_nonzero(search.active, axis=1)))[-1]:
                break
            spread(patchmatch.measure, busy[-1], self._packed, search)
            # Equal shares of the work, which move a little each round so that no seam stays.
            marks = (np.arange(1, strips) + 0.04 * (round_ % 3 - 1)) * busy[-1] / strips
            cuts = [0, *np.searchsorted(busy, marks).tolist(), len(busy)]
            turns = range(round_ * effort.sweeps, (round_ + 1) * effort.sweeps)
            spread(
                self._search_strips, busy[-1], self._crowd(effort.uniformity), cuts, turns, choice
            )
            self._vote(cv2.dilate(search.active, self._square) & self._wanted)
            moved = (self._change >= min(effort.settled, 255)).view(np.uint8)
            search.active[:] = cv2.dilate(moved, self._square) & self._wanted
            if tell:
                tell((round_ + 1) / effort.rounds)

    @property
    def field(self) -> np.ndarray:
        return self._exemplar.field_of(self._search.matches)

    @property
    def image(self) -> np.ndarray:
        count = self._exemplar.colours
        if count == 3:
            return cv2.cvtColor(self._picture, cv2.COLOR_RGBA2RGB)
        return np.ascontiguousarray(self._picture[..., :count])

    @property
    def error(self) -> np.ndarray:
        everywhere = self._search._replace(active=self._wanted)
        spread(patchmatch.measure, self._wanted.size, self._packed, everywhere)
        return self._search.errors.astype(np.float32) / np.float32(self._exemplar.unit)


def level_count(exemplar: Exemplar, shape: tuple[int, ...], most: int | None = None) -> int:
    side, count = min(exemplar.width, exemplar.height, *shape[:2]), 1
    while side >> count > 2 * exemplar.patch and count != most:
        count += 1
    return count


def random_field(exemplar: Exemplar, shape: tuple[int, ...], seed: int) -> np.ndarray:
    limits = [exemplar.width, exemplar.height]
    return np.random.default_rng(seed).integers(limits, size=(*shape[:2], 2), dtype=np.int16)


def doubled(field: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """A field for the next finer level, which has `shape`."""
    result = cv2.resize(2 * field, None, fx=2, fy=2, interpolation=cv2.INTER_NEAREST)
    result[:, 1::2, 0] += 1
    result[1::2, :, 1] += 1
    return result[: shape[0], : shape[1]]


def _better_start(
    exemplar: Exemplar, guides: list[np.ndarray], field: np.ndarray, hint: np.ndarray,
    wanted: np.ndarray | None,
) -> np.ndarray:  # fmt: skip
    """The field, but the hint where it fits clearly better. A hint that is trusted more frays."""
    fits = [cv2.blur(Level(exemplar, guides, f, wanted).error, (9, 9)) for f in (field, hint)]
    return np.where((fits[1] <= CLEARLY_BETTER * fits[0])[..., None], hint, field)


def synthesize(
    exemplar: Exemplar,
    guides: Sequence[np.ndarray],
    effort: Effort | None = None,
    wanted: np.ndarray | None = None,
    start: np.ndarray | None = None,
    tell: Callable[[float], None] | None = None,
) -> Synthesis:
    """Paint the target's `guides`, where the mask `wanted` holds, perhaps from a `start` field.

    The result is the same on any number of threads. `tell` hears the share done.
    """
    effort, pyramid = effort or Effort(), [[planes(guide) for guide in guides]]
    for _ in range(1, level_count(exemplar, guides[0].shape, effort.levels)):
        pyramid.append([halved(guide, 1) for guide in pyramid[-1]])
    search = None
    for level, small in reversed(list(enumerate(pyramid))):
        source, shape = exemplar.at(level), small[0].shape
        mask = None if wanted is None else halved(wanted, level)
        hint = None if start is None else start[:: 2**level, :: 2**level] >> level
        if search is None:
            field = random_field(source, shape, effort.seed) if hint is None else hint
        else:
            field = doubled(search.field, shape)
            field = field if hint is None else _better_start(source, small, field, hint, mask)
        search = Level(source, small, field, mask, search is None and hint is None)
        search.improve(effort, tell and (lambda done, n=level: tell((1 + 3 * done) / 4 ** (n + 1))))
    assert search
    return Synthesis(search.image, search.field, search.error)
