"""A lattice of nodes over the picture, each of which shows one piece of the painting.

Neighbours that show adjoining places make one larger piece. Lengths are in the guides' pixels.
"""

import numpy as np

from ..jit import Records, inline, kernel, sample

NODE = np.dtype(
    [
        ("u", "f4"),  # Where the node lies in the painting,
        ("v", "f4"),
        ("angle", "f4"),  # and how far that is turned about it.
        ("settled", "f4"),  # Its misfit when it was last sought, or UNLAID.
        ("stamp", "i4"),  # The number of the stamp that laid it, or SMALL or SPARED.
        ("lag_x", "f4"),  # How far from the node its piece's own seed has travelled.
        ("lag_y", "f4"),
        ("red", "f4"),  # The levels by which its paint is tinted.
        ("green", "f4"),
        ("blue", "f4"),
    ]
)
UNLAID = -1.0
SMALL = 0
SPARED = -1
"""A piece that was sought for one node, and one that a stamp has since failed to better."""
SIDES = (0, 1), (1, 0), (0, -1), (-1, 0)
JOINED_GAP = 2.5
JOINED_TURN = 0.45
"""Two nodes are one piece if they disagree by less than so many pixels and so many radians."""


def unlaid(rows: int, columns: int) -> Records:
    nodes = np.zeros((rows, columns), NODE)
    nodes["settled"] = UNLAID
    return nodes


@inline
def cos_sin(angle: float) -> tuple[np.float32, np.float32]:
    """Most pieces are upright."""
    if angle == 0:
        return np.float32(1), np.float32(0)
    return np.cos(np.float32(angle)), np.sin(np.float32(angle))


@inline
def continued(node: Records, across: float, down: float) -> tuple[float, float]:
    """Where a point that lies so far from a node is in the painting, by that node's piece."""
    cos, sin = cos_sin(node.angle)
    return node.u + cos * across - sin * down, node.v + sin * across + cos * down


@inline
def wrapped(angle: float) -> float:
    return angle - 2 * np.pi * np.floor(angle / (2 * np.pi) + 0.5)


@inline
def agree(u: float, v: float, angle: float, other_u: float, other_v: float, turn: float) -> bool:
    near = (u - other_u) ** 2 + (v - other_v) ** 2 < JOINED_GAP**2
    return near and abs(wrapped(angle - turn)) < JOINED_TURN


@kernel
def advect(last: Records, nodes: Records, flow: np.ndarray, cell: float, spacing: int) -> None:
    """Fill unlaid `nodes` from the `last`. The flow has one value for each `cell` pixels.

    Seeds travel and nodes do not, so that the seams between pieces move with their paint.
    """
    rows, columns = nodes.shape
    for row in range(rows):
        for column in range(columns):
            at_x = (column * spacing + 0.5) / cell - 0.5
            at_y = (row * spacing + 0.5) / cell - 0.5
            shift_x, shift_y = sample(flow, at_x, at_y)
            x = column * spacing + cell * shift_x
            y = row * spacing + cell * shift_y
            left = int(np.floor(x / spacing))
            top = int(np.floor(y / spacing))
            nearest = float(spacing * spacing)
            for i in range(max(top, 0), min(top + 2, rows)):
                for j in range(max(left, 0), min(left + 2, columns)):
                    old = last[i, j]
                    lag_x = j * spacing + old.lag_x - x
                    lag_y = i * spacing + old.lag_y - y
                    if old.settled != UNLAID and lag_x * lag_x + lag_y * lag_y < nearest:
                        nearest = lag_x * lag_x + lag_y * lag_y
                        nodes[row, column] = old
                        node = nodes[row, column]
                        node.u, node.v = continued(old, x - j * spacing, y - i * spacing)
                        node.lag_x = min(max(lag_x, -spacing / 2), spacing / 2)
                        node.lag_y = min(max(lag_y, -spacing / 2), spacing / 2)
