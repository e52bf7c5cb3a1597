"""Keeping each person in the frame in the role of the painted person who is most like them."""

import math
from collections.abc import Callable
from typing import Generic, TypeVar

import numpy as np

from ..people.person import Person
from .cast import Cast, PaintedPerson
from .casting import appearance, cast_roles, unlikeness
from .options import RigOptions

T = TypeVar("T")
NEARER = 1.1
"""A face must be this many times wider than another to come in front of it."""


class Roles(Generic[T]):
    def __init__(self, cast: Cast, options: RigOptions, make: Callable[[PaintedPerson], T]) -> None:
        """`make` gives what follows one person for as long as they keep their role."""
        self._cast, self._options, self._make = cast, options, make
        self._count = 0
        self._given: dict[int, tuple[PaintedPerson, T]] = {}
        """By people's numbers, from back to front."""

    def _recast(self, picture: np.ndarray, people: list[Person], afresh: bool) -> None:
        """Newcomers get a role at once. The others change theirs only for a plainly better cast."""
        options, cast, given = self._options, self._cast, self._given
        new = np.array([afresh or person.number not in given for person in people])
        if not (new.any() or (len(cast) > 1 and self._count % options.recast_every == 0)):
            return
        costs = np.zeros((len(people), len(cast)))
        for row, person, is_new in zip(costs, people, new, strict=True):
            if len(cast) > 1 and (is_new or not person.face.missed):
                seen = appearance(picture, person.face)
                row += [unlikeness(seen, painted.appearance) for painted in cast]
                away = [math.dist(person.face.centre, p.face.centre) / p.face.width for p in cast]
                row += is_new * options.away_cost * np.minimum(away, 1)
            if not is_new:
                row -= [options.recast_gain * (p is given[person.number][0]) for p in cast]
        staying = [index for index, person in enumerate(people) if new[index] or not person.gone]
        roles = cast_roles(costs[staying], options.taken_penalty) if staying else []
        for index, role in zip(staying, roles, strict=True):
            if new[index] or given[people[index].number][0] is not cast[role]:
                given[people[index].number] = cast[role], self._make(cast[role])

    def give(
        self, picture: np.ndarray, people: list[Person], afresh: bool
    ) -> list[tuple[Person, T]]:
        """From back to front. `picture` is the small frame, and the people are in its pixels."""
        self._count += 1
        self._recast(picture, people, afresh)
        order = [number for number in self._given if any(p.number == number for p in people)]
        people = sorted(people, key=lambda p: p.face.width * NEARER ** order.index(p.number))
        self._given = {person.number: self._given[person.number] for person in people}
        return [(person, self._given[person.number][1]) for person in people]
