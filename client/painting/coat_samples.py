"""A sitter's head in each medium, to choose a first coat by."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from ...simulator.laying_in import Subject


class CoatSamples:
    """All that it imports is slow to load, so it is for a thread of its own."""

    def __init__(self, photo: np.ndarray) -> None:
        self.photo = photo

    @cached_property
    def _head(self) -> "Subject":
        from ...simulator.laying_in import Subject, head_of
        from ...tracking.mattes.stills import Sitters

        sitters = Sitters(self.photo)
        return head_of(Subject(self.photo, sitters.matte, sitters.faces))

    def of(self, palette: str, detail: float, side: int, medium: str) -> np.ndarray:
        from ...simulator.laying_in import sample

        return sample(self._head, medium, palette, detail, side)
