"""The simulated artist's first coat on a frame, in any of the brushes' media."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..brushes.catalogue import BRUSHES
from ..brushes.surface import Surface
from ..media.pictures.images import size_of
from .portraits import dry, washes
from .portraits.hand import Hand
from .portraits.opaque import opaque
from .portraits.study import Study, Subject

MANNERS = {
    "watercolour": washes.watercolour,
    "ink": washes.ink,
    "pencil": dry.pencil,
    "crayon": dry.crayon,
}
"""By what the brush does to the paper. Any other is laid as opaque paint."""
HEAD = 1.9
"""In face widths: the side of a preview."""


def lay_in(
    surface: Surface, subject: Subject, medium: str, palette: str, detail: float = 0.5
) -> Iterator[float]:
    """Paint all of the surface. After each stroke, yields the share that is done."""
    hand = Hand(surface, Study(subject, surface.size, palette, detail))
    manner = MANNERS.get(BRUSHES[medium].medium or "")
    steps = list(manner(hand) if manner else opaque(hand, medium))
    for count, step in enumerate(steps):
        step()
        yield count / len(steps)
    yield 1


def head_of(subject: Subject) -> Subject:
    """A square around the nearest face, or else the middle of the photo."""
    size = np.array(size_of(subject.photo))
    face = subject.faces[0] if subject.faces else None
    side = int(min(size.min(), HEAD * face.width if face else np.inf))
    middle = face.centre if face else size * (0.5, 0.4)
    left, top = (middle - side / 2).clip(0, size - side).astype(int).tolist()
    part = np.s_[top : top + side, left : left + side]
    faces = [
        replace(each, mesh=each.mesh - (left, top, 0), points=each.points - (left, top))
        for each in subject.faces[:1]
    ]
    return Subject(subject.photo[part], subject.matte[part], faces)


def sample(head: Subject, medium: str, palette: str, detail: float, side: int) -> np.ndarray:
    """A small RGB picture of a first coat."""
    surface = Surface(np.zeros((side, side, 4), np.uint8))
    for _ in lay_in(surface, head, medium, palette, detail):
        pass
    return cv2.cvtColor(surface.paint, cv2.COLOR_RGBA2RGB)
