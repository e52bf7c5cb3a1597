"""What both ways of choosing a piece share: the picture's side of a match, its rules, and tints."""

from typing import NamedTuple

import numpy as np

from ..jit import Records, inline
from .matching import ALONG_X, ALONG_Y, BLUE, LUMA, PROBES, RED, SLACK, WEIGHTS, Exemplar, probe

MIXED_FROM = 30.0
"""Levels beyond a piece's slack. The painter then has no such colour, and it is mixed for them."""


class Rules(NamedTuple):
    unseen: float
    """Squared levels. A smaller misfit cannot be seen on any paint,"""
    hidden: float
    """nor so many times the squared contrast of the marks there, since those hide it."""
    joining: float
    """A piece's cost is divided by one and this, for each neighbour that it joins."""
    staying: float
    """The cost of the piece that a node has is multiplied by this, against any other."""
    worsened: float
    """A node is sought again once its cost is so many times what it settled for."""
    length: float
    width: float
    """In nodes: how far a stamp reaches along the form, and across it."""
    overrun: float
    """A stamp covers a node that it fits worse by this share of the cost."""
    frayed: float
    """The share of the nodes around that must be small pieces, for a stamp."""


class Wanted(NamedTuple):
    """The picture, as a search sees it. The arrays after the first have a value for each node."""

    spacing: int
    light: np.ndarray
    """uint8: its guide's, padded."""
    traits: np.ndarray
    """Red, blue and the form's direction, whose strength is at most 1."""
    home: np.ndarray
    """(rows, columns, 2): where the carried paint comes from."""
    needed: np.ndarray
    unchanged: np.ndarray
    """Whether it is as it was when it was last looked at."""


class Scratch(NamedTuple):
    """Room for a kernel's helpers, which cannot make any."""

    probes: np.ndarray
    """Of the node in hand."""
    others: np.ndarray
    distances: np.ndarray


def scratch_for(exemplar: Exemplar) -> Scratch:
    return Scratch(*(np.empty(n, np.float32) for n in (PROBES, PROBES, len(exemplar.pieces))))


@inline
def visit(
    wanted: Wanted, row: int, column: int, exemplar: Exemplar, rules: Rules, scratch: Scratch
) -> float:
    """Probe a node. Returns the misfit that cannot be seen there, which is part of every cost."""
    probe(wanted.light, column * wanted.spacing, row * wanted.spacing, 0.0, 1, scratch.probes)
    tone = np.float32(0)
    lightest = np.int32(0)
    for k in range(PROBES):
        tone += WEIGHTS[k] * scratch.probes[k]
        lightest = max(lightest, np.int32(scratch.probes[k]))
    # A line on bare paper has the mean tone of hatching, but nothing to hide in.
    hatching = min(exemplar.hatching[min(int(tone), 255)], exemplar.hatching[lightest])
    return rules.unseen + rules.hidden * hatching**2


@inline
def across_form(traits: np.ndarray) -> float:
    """Radians."""
    return np.arctan2(traits[ALONG_Y], traits[ALONG_X]) / 2


@inline
def _allowed(gap: float, slack: float) -> float:
    return np.sign(gap) * min(abs(gap), slack + 2 * max(abs(gap) - slack - MIXED_FROM, 0))


@inline
def tint(
    node: Records, exemplar: Exemplar, traits: np.ndarray, lacking: float, easing: float
) -> None:
    own = exemplar.traits[int(node.v + 0.5), int(node.u + 0.5)]
    slack = own[SLACK]
    light = _allowed(lacking, slack)
    red = _allowed(traits[RED] - own[RED], slack)
    blue = _allowed(traits[BLUE] - own[BLUE], slack)
    node.red += easing * (light + red - node.red)
    node.green += easing * (light - (LUMA[0] * red + LUMA[2] * blue) / LUMA[1] - node.green)
    node.blue += easing * (light + blue - node.blue)
