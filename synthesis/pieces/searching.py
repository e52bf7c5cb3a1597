"""Seeking a new piece for each node whose own has stopped fitting."""

import numpy as np

from ..jit import Records, inline, kernel
from .fitting import Rules, Scratch, Wanted, across_form, tint, visit
from .lattice import SIDES, SMALL, UNLAID, agree, continued, wrapped
from .matching import ALONG_X, OUTSIDE, Exemplar, looked_up, misfit, placed, probe

NUDGES = (
    (0.8, 0.0, 0.0), (-0.8, 0.0, 0.0), (0.0, 0.8, 0.0), (0.0, -0.8, 0.0),
    (0.0, 0.0, 0.13), (0.0, 0.0, -0.13),
)  # fmt: skip
"""Pixels and radians. Those of a few nodes in a row bend a stroke along a line."""
WORTH_A_NUDGE = 0.9
"""The share of its cost that a nudged piece may have."""
LENGTHWISE = 0.7
"""A join along a stroke counts by this share more, and one across it by as much less."""


@inline
def _bonus(
    nodes: Records, row: int, column: int, u: float, v: float, angle: float, wanted: Wanted,
    rules: Rules,
) -> float:  # fmt: skip
    """What a piece's cost is multiplied by, for the neighbours that it joins."""
    bonus = 1.0
    for down, across in SIDES:
        i = row + down
        j = column + across
        if 0 <= i < nodes.shape[0] and 0 <= j < nodes.shape[1] and nodes[i, j].settled != UNLAID:
            x, y = continued(nodes[i, j], -across * wanted.spacing, -down * wanted.spacing)
            if agree(u, v, angle, x, y, nodes[i, j].angle):
                along = wanted.traits[row, column, ALONG_X] * (down * down - across * across)
                bonus /= 1 + rules.joining * (1 + LENGTHWISE * along)
    return bonus


@inline
def _seek(
    nodes: Records, row: int, column: int, wanted: Wanted, exemplar: Exemplar, rules: Rules,
    first: bool, scratch: Scratch,
) -> None:  # fmt: skip
    """Only the `first` time is the index asked, and does the node's own piece have its say."""
    node = nodes[row, column]
    spacing = wanted.spacing
    traits = wanted.traits[row, column]
    floor = visit(wanted, row, column, exemplar, rules, scratch)
    probes, others, distances = scratch
    u, v, angle = float(node.u), float(node.v), float(node.angle)
    error, lacking = misfit(exemplar, probes, traits, u, v, angle, others)
    best = (error + floor) * _bonus(nodes, row, column, u, v, angle, wanted, rules)
    best *= rules.staying if first else 1.0
    for choice in range(len(SIDES) + first):
        if choice < len(SIDES):
            down, across = SIDES[choice]
            i = min(max(row + down, 0), nodes.shape[0] - 1)
            j = min(max(column + across, 0), nodes.shape[1] - 1)
            x, y = continued(nodes[i, j], (column - j) * spacing, (row - i) * spacing)
            turn = float(nodes[i, j].angle)
            number = max(nodes[i, j].stamp, SMALL)
            if nodes[i, j].settled == UNLAID or agree(u, v, angle, x, y, turn):
                continue
        elif best > floor:
            number = SMALL
            along = across_form(traits)
            probe(wanted.light, column * spacing, row * spacing, along, 1, others)
            x, y, turn = placed(
                exemplar, looked_up(exemplar, others, traits, along, distances), along
            )
        else:
            break
        its, lacks = misfit(exemplar, probes, traits, x, y, turn, others)
        if its + floor < best * (1 + rules.joining) ** len(SIDES):
            cost = (its + floor) * _bonus(nodes, row, column, x, y, turn, wanted, rules)
            if cost < best:
                best, error, lacking, u, v, angle = cost, its, lacks, x, y, turn
                node.stamp = number
    for across, down, more in NUDGES:
        if error < floor / 4:
            break
        its, lacks = misfit(exemplar, probes, traits, u + across, v + down, angle + more, others)
        if its + floor < WORTH_A_NUDGE * (error + floor):
            error, lacking, u, v, angle = its, lacks, u + across, v + down, angle + more
            node.stamp = min(node.stamp, SMALL)
    node.u, node.v, node.angle = u, v, wrapped(angle)
    node.settled = 0.0
    if error < OUTSIDE:
        node.settled = max(error, 0.0)
        tint(node, exemplar, traits, lacking, 1.0)


@kernel
def search(
    nodes: Records, wanted: Wanted, exemplar: Exemplar, rules: Rules, passes: int, easing: float,
    scratch: Scratch,
) -> None:  # fmt: skip
    """In place. A node with no piece begins with the carried paint.

    `easing` is how far the tint of a piece that stays moves to what it should be.
    """
    rows, columns = nodes.shape
    unsettled = np.zeros((rows, columns), np.bool_)
    for row in range(rows):
        for column in range(columns):
            node = nodes[row, column]
            if not wanted.needed[row, column]:
                node.settled = UNLAID
                continue
            new = node.settled == UNLAID
            if wanted.unchanged[row, column] and not new:
                continue
            if new:
                node.u, node.v = wanted.home[row, column]
                node.angle = node.lag_x = node.lag_y = node.settled = 0.0
                node.stamp = SMALL
            traits = wanted.traits[row, column]
            floor = visit(wanted, row, column, exemplar, rules, scratch)
            error, lacking = misfit(
                exemplar, scratch.probes, traits, node.u, node.v, node.angle, scratch.others
            )
            if error + floor > rules.worsened * (node.settled + floor):
                unsettled[row, column] = True
            else:
                node.settled = max(error if new else min(node.settled, error), 0.0)
                tint(node, exemplar, traits, lacking, 1.0 if new else easing)
    places = np.argwhere(unsettled)
    for turn in range(passes):
        for row, column in places[:: -1 if turn % 2 else 1]:
            _seek(nodes, row, column, wanted, exemplar, rules, turn == 0, scratch)
