"""The engines that turn frames into paintings, behind the interface that all callers share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..media.errors import WetpaintError
from ..media.keyframes import Keyframe
from .network.inference import Network


@dataclass(frozen=True, eq=False)
class Style:
    """All that an engine paints with."""

    keyframes: Mapping[int, Keyframe] = field(default_factory=dict)
    network: Network | None = None
    learnt: int = 0
    """The highest painting revision that the network has been trained on."""


class Engine(Protocol):
    def stylize(self, frame: np.ndarray, style: Style) -> tuple[np.ndarray, int | None]:
        """The picture, and the painting revision that it shows: None if it is the plain frame."""
        ...


class NetworkEngine:
    def stylize(self, frame: np.ndarray, style: Style) -> tuple[np.ndarray, int | None]:
        if style.network is None:
            return frame, None
        return style.network.stylize(frame), style.learnt


def make_engine(name: str) -> Engine:
    if name != "network":
        raise WetpaintError(f'There is no engine "{name}": choose network.')
    return NetworkEngine()
