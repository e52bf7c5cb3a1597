"""Moving least squares (Schaefer et al., 2006), in its similarity form."""

import numpy as np

from ..jit import kernel


@kernel
def deform(here: np.ndarray, there: np.ndarray, xs: np.ndarray, ys: np.ndarray) -> np.ndarray:
    """(len(ys), len(xs), 2): where each grid point goes if (2, N) points `here` go `there`.

    All are float32. A control point's weight falls with the fourth power of its distance.
    """
    result, zero = np.empty((len(ys), len(xs), 2), np.float32), np.float32(0)
    for j in range(len(ys)):
        for i in range(len(xs)):
            total = px = py = qx = qy = pp = dot = cross = zero
            for n in range(here.shape[1]):
                # Relative to the grid point, which keeps single precision enough.
                u, v = here[0, n] - xs[i], here[1, n] - ys[j]
                s, t = there[0, n] - xs[i], there[1, n] - ys[j]
                near = np.float32(100) / (u * u + v * v + np.float32(1))
                w = near * near
                total, px, py, qx, qy = total + w, px + w * u, py + w * v, qx + w * s, qy + w * t
                pp, dot, cross = (
                    pp + w * (u * u + v * v),
                    dot + w * (u * s + v * t),
                    cross + w * (u * t - v * s),
                )
            px, py, qx, qy = px / total, py / total, qx / total, qy / total
            spread = pp / total - px * px - py * py + 1e-6
            cos = (dot / total - px * qx - py * qy) / spread
            sin = (cross / total - px * qy + py * qx) / spread
            result[j, i, 0] = xs[i] + qx - cos * px + sin * py
            result[j, i, 1] = ys[j] + qy - sin * px - cos * py
    return result
