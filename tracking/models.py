"""The pretrained models that tracking is given."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..pretrained.tokens import Tokens
from .people.models import Models

Model = Callable[[np.ndarray], Tokens]


@dataclass(frozen=True)
class TrackingModels:
    """Each gives None while its model is absent, and is asked again later."""

    people: Callable[[], Models | None]
    dinov2: Callable[[], Model | None]
