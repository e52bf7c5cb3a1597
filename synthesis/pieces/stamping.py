"""Stamping one long piece over nodes whose own have grown small.

Node by node, pieces only ever shrink. Hatching would turn to fur, and a broad stroke to crumbs.
"""

import numpy as np

from ..jit import Records, clamp, inline, kernel, nearest, scramble
from .fitting import Rules, Scratch, Wanted, across_form, tint, visit
from .lattice import SMALL, SPARED, UNLAID, continued, wrapped
from .matching import Exemplar, looked_up, misfit, placed, probe

TRIES = 8
"""Indexed pieces that are tried, each the likest in a share of the painting."""
OUTPOSTS = (0.0, 0.0), (0.4, 0.5), (-0.4, -0.5), (0.75, 0.0), (-0.75, 0.0), (0.3, -0.6), (-0.3, 0.6)
"""Where they are tried: in shares of a stamp's length and width."""
WORST = 3.0
"""No place counts as worse than so many times its cost, since a stamp leaves those out."""
FEWEST = 4
"""Nodes. What is left of a stamp is then a small piece."""
AROUND = 2
"""Nodes each way, among which the frayed are counted."""


@kernel
def stiffen(nodes: Records, spacing: int) -> None:
    """Make each stamp rigid again, in place, after the flow has carried its nodes one by one."""
    rows, columns = nodes.shape
    sums = np.zeros((max(nodes["stamp"].max(), SMALL) + 1, 7))
    for row in range(rows):
        for column in range(columns):
            node = nodes[row, column]
            if node.stamp > SMALL:
                x, y, u, v = column * spacing, row * spacing, np.float64(node.u), np.float64(node.v)
                for k, term in enumerate(
                    (1.0, 1.0 * x, 1.0 * y, u, v, x * u + y * v, x * v - y * u)
                ):
                    sums[node.stamp, k] += term
    numbers = np.cumsum(sums[:, 0] >= FEWEST) * (sums[:, 0] >= FEWEST)
    angles = np.zeros(len(sums))
    for n in np.flatnonzero(numbers):
        count, x, y, u, v, along, around = sums[n]
        angles[n] = np.arctan2(around - (x * v - y * u) / count, along - (x * u + y * v) / count)
    for row in range(rows):
        for column in range(columns):
            node = nodes[row, column]
            if node.stamp > SMALL:
                count, x, y, u, v, _, _ = sums[node.stamp]
                if numbers[node.stamp]:
                    node.u, node.v = u / count, v / count
                    node.angle = angles[node.stamp] if node.angle else 0.0
                    node.u, node.v = continued(
                        node, column * spacing - x / count, row * spacing - y / count
                    )
                node.stamp = numbers[node.stamp]


@inline
def _cost(
    nodes: Records, row: int, column: int, u: float, v: float, angle: float, wanted: Wanted,
    exemplar: Exemplar, rules: Rules, scratch: Scratch,
) -> float:  # fmt: skip
    """In the costs that the nodes have now."""
    across = across_form(wanted.traits[row, column])
    cos = np.cos(angle)
    sin = np.sin(angle)
    total = 0.0
    for lengthwise, sideways in OUTPOSTS:
        a = lengthwise * rules.length
        b = sideways * rules.width
        i = clamp(nearest(row + a * np.cos(across) + b * np.sin(across)), nodes.shape[0])
        j = clamp(nearest(column - a * np.sin(across) + b * np.cos(across)), nodes.shape[1])
        x = u + wanted.spacing * (cos * (j - column) - sin * (i - row))
        y = v + wanted.spacing * (sin * (j - column) + cos * (i - row))
        floor = visit(wanted, i, j, exemplar, rules, scratch)
        error, _ = misfit(
            exemplar, scratch.probes, wanted.traits[i, j], x, y, angle, scratch.others
        )
        total += min((error + floor) / (nodes[i, j].settled + floor), WORST)
    return total


@inline
def _choose(
    nodes: Records, row: int, column: int, wanted: Wanted, exemplar: Exemplar, rules: Rules,
    scratch: Scratch, floor: float,
) -> tuple[float, float, float]:  # fmt: skip
    node = nodes[row, column]
    across = across_form(wanted.traits[row, column])
    u, v, angle = float(node.u), float(node.v), float(node.angle)
    best = rules.staying * _cost(nodes, row, column, u, v, angle, wanted, exemplar, rules, scratch)
    if best < len(OUTPOSTS):
        return u, v, angle
    distances = scratch.distances
    probe(wanted.light, column * wanted.spacing, row * wanted.spacing, across, 1, scratch.others)
    looked_up(exemplar, scratch.others, wanted.traits[row, column], across, distances)
    share = len(distances) // TRIES
    for n in range(TRIES):
        likest = n * share
        # Two in three are passed over, or one favourite would be stamped everywhere.
        for k in range(n * share + scramble(row, column, n) % 3, (n + 1) * share, 3):
            likest = k if distances[k] < distances[likest] else likest
        if distances[likest] < WORST * (node.settled + floor):
            x, y, turn = placed(exemplar, likest, across)
            cost = _cost(nodes, row, column, x, y, turn, wanted, exemplar, rules, scratch)
            if cost < best:
                best, u, v, angle = cost, x, y, turn
    return u, v, angle


@inline
def _press(
    nodes: Records, row: int, column: int, u: float, v: float, angle: float, number: int,
    wanted: Wanted, exemplar: Exemplar, rules: Rules, scratch: Scratch, frayed: np.ndarray,
    pressed: np.ndarray,
) -> None:  # fmt: skip
    across = across_form(wanted.traits[row, column])
    cos = np.cos(angle)
    sin = np.sin(angle)
    reach = int(max(rules.length, rules.width))
    for i in range(max(row - reach, 0), min(row + reach + 1, nodes.shape[0])):
        for j in range(max(column - reach, 0), min(column + reach + 1, nodes.shape[1])):
            a = ((i - row) * np.cos(across) - (j - column) * np.sin(across)) / rules.length
            b = ((i - row) * np.sin(across) + (j - column) * np.cos(across)) / rules.width
            node = nodes[i, j]
            if a * a + b * b > 1 or pressed[i, j] or node.settled == UNLAID:
                continue
            x = u + wanted.spacing * (cos * (j - column) - sin * (i - row))
            y = v + wanted.spacing * (sin * (j - column) + cos * (i - row))
            floor = visit(wanted, i, j, exemplar, rules, scratch)
            traits = wanted.traits[i, j]
            error, lacking = misfit(exemplar, scratch.probes, traits, x, y, angle, scratch.others)
            if error < node.settled + rules.overrun * floor:
                node.u, node.v, node.angle = x, y, wrapped(angle)
                node.settled = max(error, 0.0)
                node.stamp = number
                tint(node, exemplar, traits, lacking, 1.0)
                pressed[i, j] = True
                frayed[i, j] = False
            elif frayed[i, j] and a * a + b * b < 1 / 4:
                node.stamp = SPARED
                frayed[i, j] = False


@kernel
def stamp(
    nodes: Records, wanted: Wanted, exemplar: Exemplar, rules: Rules, scratch: Scratch
) -> None:
    """In place, after a search."""
    frayed = (nodes["stamp"] == SMALL) & wanted.needed
    count = max(nodes["stamp"].max(), SMALL)
    pressed = np.zeros_like(frayed)
    for row, column in np.argwhere(frayed):
        if not frayed[row, column]:
            continue
        around = frayed[
            max(row - AROUND, 0) : row + AROUND + 1, max(column - AROUND, 0) : column + AROUND + 1
        ]
        if np.count_nonzero(around) < rules.frayed * around.size:
            continue
        floor = visit(wanted, row, column, exemplar, rules, scratch)
        u, v, angle = _choose(nodes, row, column, wanted, exemplar, rules, scratch, floor)
        count += 1
        _press(
            nodes,
            row,
            column,
            u,
            v,
            angle,
            count,
            wanted,
            exemplar,
            rules,
            scratch,
            frayed,
            pressed,
        )
