"""Telling a stroke from a pinch and a tap, whose second finger always lands a little late."""

import time
from typing import NamedTuple

from PyQt6.QtCore import QLineF, QPointF

SECOND_FINGER_S, SLOP = 0.09, 12.0
"""A finger paints once it has been alone this long, or has gone so many pixels."""
TAP_S = 0.35


class Pinch(NamedTuple):
    middle: QPointF
    shift: QPointF
    zoom: float


class Felt(NamedTuple):
    painted: list[QPointF]
    pinch: Pinch | None = None
    tapped: int = 0
    """How many fingers did."""


class Fingers:
    def __init__(self) -> None:
        self._begin()

    def _begin(self) -> None:
        self._since: float | None = None
        self._held_back: list[QPointF] = []
        self._span: QLineF | None = None
        self._most, self._moved, self._painting = 0, 0.0, False
        self._disowned = False

    @property
    def down(self) -> bool:
        return self._since is not None

    def disown(self, ended: bool) -> None:
        """The touch was a palm's. Nothing comes of it, even if it goes on."""
        self._begin()
        self._disowned = not ended

    def _pinch(self, places: list[QPointF]) -> Pinch | None:
        last, self._span = self._span, QLineF(*places[:2]) if len(places) > 1 else None
        if last is None or (span := self._span) is None or last.length() < 1:
            return None
        shift = span.center() - last.center()
        self._moved += shift.manhattanLength() + abs(span.length() - last.length())
        return Pinch(span.center(), shift, span.length() / last.length())

    def feel(self, places: list[QPointF], ended: bool) -> Felt:
        self._since = self._since or time.perf_counter()
        age, self._most = time.perf_counter() - self._since, max(self._most, len(places))
        if self._disowned:
            felt = Felt([])
        elif self._painting:
            felt = Felt(places[:1])
        elif self._most > 1:
            pinch = self._pinch(places)
            felt = Felt([], pinch, self._most * (ended and age < TAP_S and self._moved < SLOP))
        else:
            held = self._held_back = self._held_back + places
            far = bool(held) and QLineF(held[0], held[-1]).length() > SLOP
            self._painting = ended or far or age > SECOND_FINGER_S
            felt = Felt(held * self._painting)
        if ended:
            self._begin()
        return felt
