"""The pretrained models that tracking is given."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from .people.models import Models

if TYPE_CHECKING:
    from ..pretrained.dinov2 import Tokens

Model = Callable[[np.ndarray], "Tokens"]


@dataclass(frozen=True)
class TrackingModels:
    """Each gives None while its model is absent, and is asked again later."""

    people: Callable[[], Models | None]
    dinov2: Callable[[], Model | None]
