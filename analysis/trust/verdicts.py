"""Keeping trust up with new paint at once, and with new weights behind the live picture."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size
from ...scheduling.scheduler import Derived, Scheduler
from ...unet.inference import Network
from ..repainting import SmallPainting
from .measuring import Trust, measure_trust
from .painter import Painter

EASING = 0.04
"""The most by which trust changes in a frame."""
MUCH_WET = 0.15
"""With this share of a painting changed, it was no mere stroke, and is judged out of turn."""


class Verdict(NamedTuple):
    painting: SmallPainting
    trust: Trust
    earned: Trust
    """The same, unless the paint is to be worn."""


class Verdicts(NamedTuple):
    painter: Painter
    by_number: dict[int, Verdict]
    worn: bool


def _judged(
    paintings: Mapping[int, SmallPainting], painter: Painter, last: Verdicts | None, worn: bool
) -> Verdicts:
    known = last.by_number if last and last.painter is painter and last.worn == worn else {}
    verdicts = {}
    for number, painting in paintings.items():
        verdict = known.get(number)
        if not (verdict and verdict.painting is painting):
            trust = earned = measure_trust(painter.trial(painting.key), painting.paint)
            if worn:
                trust = replace(trust, network=0 * trust.network, held=np.ones_like(trust.held))
            verdict = Verdict(painting, trust, earned)
        verdicts[number] = verdict
    return Verdicts(painter, verdicts, worn)


def eased(last: Trust | None, verdict: Verdict, painting: SmallPainting) -> Trust:
    """A step towards the verdict. A stroke that came since shows at once, and so does an undo."""
    goal = verdict.trust
    if painting is verdict.painting and last in (None, goal):
        return goal
    last = last or goal
    network = last.network + (goal.network - last.network).clip(-EASING, EASING)
    held = last.held + (goal.held - last.held).clip(-EASING, EASING)
    if painting is not verdict.painting:
        wet = painting.wet_since(verdict.painting.serial)
        network, held = network * ~wet, np.maximum(held, wet)

    def is_reached(trust: Trust) -> bool:
        pairs = (network, trust.network), (held, trust.held)
        same = trust.paint is goal.paint and trust.trial is goal.trial
        return same and all(cv2.norm(a, b, cv2.NORM_INF) < EASING / 4 for a, b in pairs)

    return next(filter(is_reached, (goal, last)), None) or replace(goal, network=network, held=held)


class Judging:
    def __init__(self, scheduler: Scheduler) -> None:
        self._scheduler = scheduler
        self._forget()

    def _forget(self) -> None:
        self._painter = Derived[Painter](self._scheduler)
        self._verdicts = Derived[Verdicts](self._scheduler)

    def verdicts(
        self, paintings: Mapping[int, SmallPainting], network: Network | None, grid: Size,
        worn: bool = False,
    ) -> Verdicts | None:  # fmt: skip
        """The newest, which may be of earlier paint. None until there are any.

        All paint that is to be `worn` is held.
        """
        keys = {number: each.key for number, each in paintings.items()}
        last = self._painter.value
        if not keys or (last and not last.suits(keys, network, grid)):
            self._forget()
        if not keys:
            return None
        work = partial(Painter, keys, network, grid, self._painter.value)
        painter = self._painter.update((keys, network), work)
        if not (painter and painter.suits(keys, network, grid)):
            return None
        before = self._verdicts.value
        known = before.by_number if before else {}
        urgent = any(
            n not in known or each.wet_since(known[n].painting.serial).mean() > MUCH_WET
            for n, each in paintings.items()
            if n not in known or known[n].painting is not each
        )
        work = partial(_judged, paintings, painter, before, worn)
        urgent = urgent or bool(before and before.worn != worn)
        return self._verdicts.update((paintings, painter, worn), work, urgent)
