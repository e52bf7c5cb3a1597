"""An elastic sheet, pulled by measurements that each know only some directions."""

import numpy as np

from ..jit import kernel


@kernel
def relax(
    sheet: np.ndarray,
    pulls: np.ndarray,
    trust: np.ndarray,
    stiffness: float,
    inertia: float,
    sweeps: int,
) -> np.ndarray:
    """The (h, w, 2) change to a sheet that balances its springs, by Gauss-Seidel sweeps.

    `pulls` is (h, w, 5): the xx, xy and yy of each node's certainty, and that matrix times the
    change that the node asks for. Each counts as far as its `trust` says.
    `stiffness` resists the sheet's slope, and `inertia` the change's.
    """
    height, width = sheet.shape[0], sheet.shape[1]
    change, terms = np.zeros((height + 2, width + 2, 2), np.float32), np.empty_like(pulls)
    spring = np.float32(stiffness + inertia)
    for y in range(height):
        up, down = max(y - 1, 0), min(y + 1, height - 1)
        for x in range(width):
            left, right = max(x - 1, 0), min(x + 1, width - 1)
            held = spring * (down - up + right - left) + 1e-4
            pull, weight = pulls[y, x], trust[y, x]
            xx, xy, yy = weight * pull[0] + held, weight * pull[1], weight * pull[2] + held
            scale = 1 / (xx * yy - xy * xy)
            terms[y, x, 0], terms[y, x, 1], terms[y, x, 2] = yy * scale, -xy * scale, xx * scale
            for c in range(2):
                around = (
                    sheet[up, x, c] + sheet[down, x, c] + sheet[y, left, c] + sheet[y, right, c]
                )
                terms[y, x, 3 + c] = weight * pull[3 + c] + stiffness * (
                    around - 4 * sheet[y, x, c]
                )
    over = np.float32(1.6)
    for half in range(2 * sweeps):
        for y in range(height):
            above, row, below, term = change[y], change[y + 1], change[y + 2], terms[y]
            for x in range((y + half) & 1, width, 2):
                u = term[x, 3] + spring * (
                    above[x + 1, 0] + below[x + 1, 0] + row[x, 0] + row[x + 2, 0]
                )
                v = term[x, 4] + spring * (
                    above[x + 1, 1] + below[x + 1, 1] + row[x, 1] + row[x + 2, 1]
                )
                row[x + 1, 0] += over * (term[x, 0] * u + term[x, 1] * v - row[x + 1, 0])
                row[x + 1, 1] += over * (term[x, 1] * u + term[x, 2] * v - row[x + 1, 1])
    return change[1:-1, 1:-1].copy()
