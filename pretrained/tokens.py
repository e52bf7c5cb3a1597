"""What DINOv2 makes of a picture. This file loads without PyTorch."""

from typing import NamedTuple

import numpy as np


class Tokens(NamedTuple):
    features: np.ndarray
    """(rows, columns, 384) float32, each of length 1."""
    attention: np.ndarray
    """(rows, columns): how much the picture's summary draws on each token. The mean is 1."""
