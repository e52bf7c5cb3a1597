"""Guessing the paint for a colour from how like colours were painted close by."""

import numpy as np

from ..jit import kernel

NEAR = 5.0
"""In pixels. Paint this far away counts a quarter as much."""
ONE_PAINT, MODE_STEPS = 60.0, 3
"""The mean shifts to the commonest paint within so many levels, and then within ever fewer. Else
red and green would make mud."""


@kernel
def recolour(
    scene: np.ndarray, photo: np.ndarray, paint: np.ndarray, wanted: np.ndarray
) -> np.ndarray:
    """(h, w, 3) float32 where `wanted`: the paint for the scene.

    RGBA `paint` lies on the RGB `photo`. It is a joint bilateral mode with long tails.
    """
    height, width = wanted.shape
    out, count = np.zeros((height, width, 3), np.float32), 0
    known = np.empty((9, height * width), np.float32)
    for y in range(0, height, 2):
        for x in range(y >> 1 & 1, width, 2):
            known[0, count], known[1, count], known[8, count] = x, y, paint[y, x, 3] + 1e-4
            for c in range(3):
                known[2 + c, count], known[5 + c, count] = photo[y, x, c], paint[y, x, c]
            count += 1
    xs, ys, reds, greens, blues = known[0], known[1], known[2], known[3], known[4]
    one, sums = np.float32(1), np.empty(count, np.float32)
    for y in range(height):
        for x in range(width):
            if not wanted[y, x]:
                continue
            r, g = np.float32(scene[y, x, 0]), np.float32(scene[y, x, 1])
            b, here_x, here_y = np.float32(scene[y, x, 2]), np.float32(x), np.float32(y)
            for i in range(count):
                dx, dy = xs[i] - here_x, ys[i] - here_y
                dr, dg, db = reds[i] - r, greens[i] - g, blues[i] - b
                hue = (dr - dg) * (dr - dg) + (db - dg) * (db - dg)
                unlike = one + (dg * dg + np.float32(4) * hue) * np.float32(1 / 900)
                apart = one + (dx * dx + dy * dy) * np.float32(1 / NEAR**2)
                sums[i] = known[8, i] / (unlike * unlike * unlike * apart * apart)
            r = g = b = np.float32(0)
            for step in range(MODE_STEPS + 1):
                keenness = np.float32(step**2 / ONE_PAINT**2)
                red = green = blue = total = np.float32(0)
                for i in range(count):
                    dr, dg, db = known[5, i] - r, known[6, i] - g, known[7, i] - b
                    unlike = one + (dr * dr + dg * dg + db * db) * keenness
                    weight = sums[i] / (unlike * unlike)
                    red, green = red + weight * known[5, i], green + weight * known[6, i]
                    blue, total = blue + weight * known[7, i], total + weight
                r, g, b = red / total, green / total, blue / total
            out[y, x, 0], out[y, x, 1], out[y, x, 2] = r, g, b
    return out
