"""Moving a match field from one view of a model to another (Hauptfleisch et al., 2020)."""

import numpy as np

from ..jit import clamp, kernel, nearest, unsigned

HIDDEN, GUESSED, SEEN = 0, 1, 2
DEPTH_SLACK = 0.04
"""In radii of the model."""


@kernel
def reproject(
    points: np.ndarray, ids: np.ndarray, anchors: np.ndarray, reach: int, matrix: np.ndarray,
    their_ids: np.ndarray, their_near: np.ndarray, their_field: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:  # fmt: skip
    """Another view's field as it lies in this one, and whether that view sees each pixel.

    `points` are (h, w, 3) on the model, and the other view's (3, 4) `matrix` projects them. A
    pixel within `reach` of the model moves with its anchor.
    """
    (height, width), (down, across) = ids.shape, their_ids.shape
    field, state = np.zeros((height, width, 2), np.int16), np.zeros((height, width), np.uint8)
    m = matrix
    for y in range(height):
        for x in range(width):
            row, column = unsigned(y), unsigned(x)
            if anchors[row, column, 2] > reach**2:
                continue
            i, j = anchors[row, column, 0], anchors[row, column, 1]
            a, b, c = points[j, i, 0], points[j, i, 1], points[j, i, 2]
            depth = m[2, 0] * a + m[2, 1] * b + m[2, 2] * c + m[2, 3]
            u = nearest((m[0, 0] * a + m[0, 1] * b + m[0, 2] * c + m[0, 3]) / depth)
            v = nearest((m[1, 0] * a + m[1, 1] * b + m[1, 2] * c + m[1, 3]) / depth)
            left, top = clamp(u + x - i, across), clamp(v + y - j, down)
            field[row, column, 0] = their_field[top, left, 0]
            field[row, column, 1] = their_field[top, left, 1]
            if left != u + x - i or top != v + y - j:
                continue
            u, v = clamp(u, across), clamp(v, down)
            in_front = their_near[v, u] * (depth - DEPTH_SLACK) > 1
            # Beside the model, what matters is that the other view has no model there either.
            if their_ids[top, left] == ids[row, column]:
                state[row, column] = GUESSED if in_front else SEEN
    return field, state


@kernel
def merge(
    fields: np.ndarray,
    states: np.ndarray,
    wanted: np.ndarray,
    offsets: np.ndarray,
    jitter: np.ndarray,
) -> np.ndarray:
    """Of (n, h, w, 2) fields, each pixel's from the nearest view that sees it best.

    `offsets` (n, 3) lead from the pose to the views, and the pixel's `jitter` is added to them.
    """
    merged = np.zeros(fields.shape[1:], np.int16)
    for y in range(fields.shape[1]):
        for x in range(fields.shape[2]):
            if not wanted[y, x]:
                continue
            best, least = 0, 1e9
            for n in range(len(fields)):
                cost = -100.0 * states[n, y, x]
                for axis in range(3):
                    cost += (offsets[n, axis] + jitter[y, x, axis]) ** 2
                if cost < least:
                    best, least = n, cost
            merged[y, x, 0], merged[y, x, 1] = fields[best, y, x, 0], fields[best, y, x, 1]
    return merged
