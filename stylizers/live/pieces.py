"""Fresh paint: pieces of the painting that travel with the scene, for as long as they fit."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from ...analysis.pieces.exemplars import PieceSource
from ...analysis.pieces.fineness import LIVE, Fineness
from ...analysis.pieces.guides import (
    GUIDE_BLUR,
    blurred,
    colours_of,
    decided,
    halved,
    padded,
    structure_of,
)
from ...media.pictures.images import Size, shrink, size_of
from ...media.pictures.rects import Rect, extent_of, on_strides, rect_at, rect_where
from ...rendering.pieces import Lattice, Pieces
from ...synthesis.motion.drawing import NEAR
from ...synthesis.motion.fields import length, weighted
from ...synthesis.motion.flow import grey, pixel_grid
from ...synthesis.pieces.fitting import Wanted, scratch_for
from ...synthesis.pieces.lattice import unlaid
from ...synthesis.pieces.searching import search
from ...synthesis.pieces.stamping import stamp
from ...tracking.poses import Tracked
from .drafting import Draft

TINT_EASING = 0.7
"""How far a tint follows its guide in a frame."""
LINE_BLUR = 2.6
FORM_BLUR = 14.0
GRAIN_BLUR = 9.0
"""Pixels: the reach of three hints at a direction."""
FORM_SHARE = 0.3
GRAIN_SHARE = 0.6
"""Beside the lines nearby: the shares of the wider form, and of the frame's grain, such as hair."""
GRAIN_TONES = (255 * np.log1p(np.arange(256) / 30) / np.log1p(255 / 30)).astype(np.uint8)
"""Dark hair has as much grain as fair."""
SURE_STRENGTH = 0.3
"""Squared levels of slope, at which a direction counts half."""
PAPER_RELIEF = 8
PAPER_MARKS = 1.5
SAME_PAPER = 1.5
"""Levels. On bare paper, the guide varies by less than the first, marks by less than the second,
and a change of less than the third cannot be seen."""
SAME_PLACE = 0.25
"""Pixels in a frame. A piece that moves by less is taken to be at rest."""
AROUND = 5
"""Nodes. So far around fresh paint the guide is read, for a stamp's reach and the wider form."""


def _directions(light: np.ndarray, seen: np.ndarray, lattice: Lattice) -> np.ndarray:
    lines = lattice.at_nodes(blurred(structure_of(light), LINE_BLUR / 2))
    tones = cv2.LUT(grey(halved(seen)), GRAIN_TONES)
    grain = structure_of(cv2.addWeighted(tones, 2, cv2.blur(tones, (7, 7)), -2, 128))
    grain = blurred(lattice.at_nodes(grain), GRAIN_BLUR / lattice.spacing)
    total = lines + FORM_SHARE * blurred(lines, FORM_BLUR / lattice.spacing) + GRAIN_SHARE * grain
    return weighted(total, 1 / (length(total) + SURE_STRENGTH))


def _bare_paper(light: np.ndarray, source: PieceSource, grid: Size) -> np.ndarray:
    """For each cell: its tone if it has neither form nor marks, and else 0.

    Its grain stays put, as a sheet's would. It would shimmer if it went with the flow.
    """
    tones = shrink(light, grid)
    flat = cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8)) < PAPER_RELIEF
    return tones * (flat & (source.exemplar.hatching < PAPER_MARKS)[tones])


class _Reading(NamedTuple):
    """What a search wants to know of a guide. Far from any fresh paint, it is all 0."""

    light: np.ndarray
    traits: np.ndarray
    """As in `Wanted`."""
    paper: np.ndarray
    """As from `_bare_paper`."""


def _part_to_read(fresh: np.ndarray, lattice: Lattice) -> Rect | None:
    """Of the guide. It begins on a node, and on a pixel of its picture at a quarter of the size."""
    rim = math.ceil(AROUND * lattice.spacing * len(fresh) / lattice.size[1])
    rect = rect_where(fresh, lattice.size, rim)
    return rect and on_strides(rect, lattice.size, math.lcm(4, lattice.spacing))


def _read(draft: Draft, source: PieceSource, lattice: Lattice) -> _Reading:
    reading = _Reading(
        np.zeros(lattice.size[::-1], np.uint8),
        np.zeros((*lattice.shape, 4), np.float32),
        np.zeros(draft.fresh.shape, np.uint8),
    )
    if rect := _part_to_read(draft.fresh, lattice):
        part = lattice._replace(size=extent_of(rect))
        light = grey(draft.guide[rect])
        reading.light[rect] = decided(blurred(light, GUIDE_BLUR))
        colours = part.at_nodes(colours_of(draft.guide[rect]))
        top, left = (span.start // lattice.spacing for span in rect)
        nodes = np.s_[top : top + part.shape[0], left : left + part.shape[1]]
        reading.traits[nodes] = cv2.merge([colours, _directions(light, draft.seen[rect], part)])
        cells = rect_at(rect, lattice.size, size_of(draft.fresh))
        reading.paper[cells] = _bare_paper(light, source, extent_of(cells))
    return reading


class PieceSearch:
    def __init__(self, fineness: Fineness = LIVE) -> None:
        self._fineness = fineness
        self.nodes = unlaid(0, 0)
        self._looked_at: tuple[PieceSource, np.ndarray] | None = None

    def _unchanged(self, paper: np.ndarray, colours: np.ndarray, source: PieceSource) -> np.ndarray:
        """The nodes of bare paper that have kept their colour, and so need no second look."""
        now = np.dstack([paper, colours])
        if not (self._looked_at and self._looked_at[0] is source):
            self._looked_at = source, np.zeros_like(now)
        then = self._looked_at[1]
        gaps = np.maximum.reduce(cv2.split(cv2.absdiff(now, then)))
        unchanged = (paper > 0) & (gaps < SAME_PAPER)
        cv2.copyTo(now, (~unchanged).view(np.uint8), then)
        return unchanged

    def rest(self) -> None:
        """For a frame in which nothing is painted afresh."""
        self.nodes = unlaid(0, 0)

    def search(
        self, draft: Draft, source: PieceSource, tracked: Tracked, stroke_size: float,
        wobble: np.ndarray | None = None,
    ) -> Pieces:  # fmt: skip
        """Pieces for wherever the draft wants fresh paint."""
        spacing = self._fineness.spacing
        lattice = Lattice(size_of(draft.guide), spacing)
        cell = lattice.size[0] / tracked.flow.shape[1]
        light, traits, paper = _read(draft, source, lattice)
        mobile = (paper == 0).astype(np.float32)
        if self.nodes.shape == lattice.shape and not tracked.anew:
            before = self.nodes
            self.nodes = lattice.advected(before, weighted(tracked.flow, mobile))
        else:
            before = self.nodes = unlaid(*lattice.shape)
        # Even on bare paper, a piece that its neighbours have bent may now show other paint.
        unbent = np.hypot(self.nodes["u"] - before["u"], self.nodes["v"] - before["v"]) < SAME_PLACE
        opacity = lattice.at_nodes(draft.fresh)
        field = tracked.lead.layers[0].field if tracked.lead.layers else tracked.flow
        home = spacing * pixel_grid(*lattice.shape) + np.float32(cell) * lattice.at_nodes(field)
        wanted = Wanted(
            spacing,
            padded(light),
            traits,
            home,
            cv2.dilate(opacity, NEAR) > 0,
            self._unchanged(lattice.at_nodes(paper), traits[..., :2], source) & unbent,
        )
        rules = self._fineness.rules_for(stroke_size)
        scratch = scratch_for(source.exemplar)
        search(
            self.nodes, wanted, source.exemplar, rules, self._fineness.passes, TINT_EASING, scratch
        )
        stamp(self.nodes, wanted, source.exemplar, rules, scratch)
        nodes = self.nodes
        if wobble is not None:
            shifts = cell * lattice.at_nodes(wobble)
            nodes = nodes.copy()
            nodes["u"] += shifts[..., 0]
            nodes["v"] += shifts[..., 1]
        return Pieces(source.paint, lattice, nodes, draft.fresh, mobile)
