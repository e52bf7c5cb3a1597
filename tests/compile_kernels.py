"""Fill Numba's cache, so that tests and the commands that they start find it ready."""

import numpy as np

import wetpaint
from wetpaint.stylizers.engines import compile_kernels

for engine in ("live", "network", "face"):
    compile_kernels(engine)
frame = np.random.default_rng(0).integers(256, size=(96, 128, 3), dtype=np.uint8)
list(wetpaint.stylize([frame, frame[::-1].copy()], {0: frame}, engine="patch"))
