"""How far the network has earned its say, place by place in each keyframe.

It is tried on a view that it never learnt from: the photo upside down, with no Gaussians. A rule
of the painter's, such as a palette or a pen line on every edge, survives that. A memory does not.
"""

from collections.abc import Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.masks import disc, regions_touching, where
from ...synthesis.motion.comparing import difference
from ...synthesis.motion.fields import ramp, weighted
from ...synthesis.motion.flow import grey
from ..cutouts.puppet import Guide
from ..unet.inference import Network
from .painter import Painter, Trial

BROAD, NEAR, WIDE = 0.8, 0.05, 0.2
"""Blurs: in cells, to leave brush marks out, and then two neighbourhoods, in the picture's side."""
WORST_ERROR, TRUSTED_ERROR = 55.0, (30.0, 23.0)
"""Levels. No place counts as further out than the first, so a hat costs its wearer little. Over the
second, a wide neighbourhood's error earns trust. Painters who follow their photo stay under 21."""
TRUSTED_DETAIL, PLAIN_DETAIL = (0.2, 0.1), 12.0
"""So does a near one in which only this share of the detail is wrong, if it has more than so many
squared levels of detail. Thus a true face is trusted on any background."""
INVENTED_LEVELS, INVENTED_TIMES, INVENTED_GAP = 14.0, 3.0, 2
PLAINLY, BOLD_LINES = 1.6, 0.2
"""Paint is held from the greater of so many levels of error and so many times the usual, and so is
what lies within so many cells between such paint."""
DETAIL = 17
EASING = 0.04
"""The most by which trust changes in a live frame, but under new paint."""

FRESH_LEVELS = 12
_thread = ThreadPoolExecutor(1, "trust")


@dataclass(frozen=True, eq=False)
class Trust:
    """The maps are from 0 to 1, for each of a keyframe's cells."""

    trial: Trial
    paint: np.ndarray
    """RGBA at the grid's size: what it was measured on."""
    network: np.ndarray
    """How well the network paints what is new around here."""
    held: np.ndarray
    """Paint that only carrying can keep: a hat, another face, or bare paper."""

    @cached_property
    def explained(self) -> Guide:
        """What the network makes of the photo, with `held` for alpha."""
        picture = self.trial.explained
        held, behind = (
            cv2.resize(cv2.convertScaleAbs(each, alpha=255), size_of(picture))
            for each in (self.held, 1 - self.network)
        )
        return Guide(cv2.insertChannel(held, picture.copy(), 3), behind)

    @cached_property
    def gaussians(self) -> Guide:
        """The keyframe's, with `network` for alpha."""
        picture = np.dstack([self.trial.gaussians, cv2.convertScaleAbs(self.network, alpha=255)])
        return Guide(picture, picture)


def _blurred(values: np.ndarray, share: float) -> np.ndarray:
    """A cheap Gaussian, of a share of the picture's mean side."""
    side = 2 * round(share * np.sqrt(values.shape[0] * values.shape[1])) + 1
    for _ in range(3):
        values = cv2.blur(values, (side, side), borderType=cv2.BORDER_CONSTANT)
    return values


def _power(colours: np.ndarray) -> np.ndarray:
    return cv2.transform(colours * colours, np.full((1, 3), 1 / 3))


def _strays(paint: np.ndarray, explained: np.ndarray) -> np.ndarray:
    """Levels from anything in the other close by. Amid bold lines, errors count for less."""
    contrast = cv2.morphologyEx(grey(explained), cv2.MORPH_GRADIENT, disc(2))
    return difference(paint, explained) - np.float32(BOLD_LINES) * contrast


def _measure(trial: Trial, paint: np.ndarray) -> Trust:
    painted = ramp(cv2.erode(cv2.extractChannel(paint, 3), disc(1)), 200, 250)
    colours, by_painter, by_table = (
        cv2.GaussianBlur(cv2.cvtColor(each, cv2.COLOR_RGBA2RGB).astype(np.float32), (5, 5), BROAD)
        for each in (paint, trial.probe, trial.by_table)
    )
    # With time a network learns a colouring by its textures. The table cannot, and has half a say.
    errors = np.minimum(
        (_power(colours - by_painter) + _power(colours - by_table)) / 2, WORST_ERROR**2
    )
    overall = (float((errors * painted).mean()) + 1e-3 * WORST_ERROR**2) / (painted.mean() + 1e-3)
    wide = (_blurred(errors * painted, WIDE) + overall / 2 * painted.mean()) / (
        _blurred(painted, WIDE) + painted.mean() / 2 + 1e-9
    )
    wide = np.maximum(wide, overall * (painted.mean() < 1e-3))
    usual = float(np.median(errors[painted > 0])) ** 0.5 if painted.any() else 0.0
    strays = np.maximum(
        *(_strays(paint, each) for each in (trial.probe, shrink(trial.explained, size_of(paint))))
    )
    least = INVENTED_LEVELS + INVENTED_TIMES * usual
    invented = cv2.morphologyEx(
        ramp(strays, least, 1.2 * least), cv2.MORPH_CLOSE, disc(INVENTED_GAP)
    )
    seeds = cv2.blur(strays, (2, 2)) > PLAINLY * least
    invented = invented * (regions_touching(where(invented), where(seeds)) > 0)
    invented = cv2.blur(cv2.dilate(invented, disc(1.5)), (3, 3))
    ours, theirs = (
        weighted(each - cv2.blur(each, (DETAIL, DETAIL)), painted * (1 - invented))
        for each in (colours, by_table)
    )
    wrong, detail = (
        _blurred(each, NEAR) + PLAIN_DETAIL
        for each in (_power(ours - theirs), _power(ours) + _power(theirs))
    )
    network = np.maximum(ramp(np.sqrt(wide), *TRUSTED_ERROR), ramp(wrong / detail, *TRUSTED_DETAIL))
    return Trust(trial, paint, network, np.maximum(1 - network * painted, invented))


def _eased(last: Trust, goal: Trust) -> Trust:
    if goal.paint is not last.paint:  # A fresh stroke shows at once, and so does an undone one.
        changed = (
            cv2.dilate(cv2.absdiff(goal.paint, last.paint).max(axis=2), disc(2)) > FRESH_LEVELS
        )
        last = replace(last, held=np.maximum(last.held, changed))
    steps = goal.network - last.network, goal.held - last.held
    if max(np.abs(step).max() for step in steps) <= EASING:
        return goal
    network, held = (step.clip(-EASING, EASING) for step in steps)
    return replace(goal, network=last.network + network, held=last.held + held)


class TrustKeeper:
    """Keeps up with new paint at once, and with new weights behind the live picture."""

    def __init__(self) -> None:
        self._painter: Painter | None = None
        self._coming: Future[Painter] | None = None
        self._goals: dict[int, tuple[Keyframe, Trust]] = {}
        self._shown: dict[int, Trust] = {}

    def _choose_painter(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool
    ) -> Painter:
        painter = self._painter
        if self._coming and (self._coming.done() or not live):
            coming, self._coming = self._coming, None
            painter = coming.result()
        if painter is None or not painter.suits(keyframes, network, grid):
            painter, self._coming = Painter(keyframes, None if live else network, grid), None
        if not (self._coming or painter.knows(keyframes, network)):
            self._coming = _thread.submit(Painter, keyframes, network, grid, painter)
            return painter if live else self._choose_painter(keyframes, network, grid, live)
        return painter

    @property
    def held(self) -> dict[int, np.ndarray]:
        """By each keyframe's number: what will be held once its fresh strokes have dried."""
        return {number: goal.held for number, (_, goal) in self._goals.items()}

    def update(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size, live: bool
    ) -> tuple[Painter, dict[int, Trust]]:
        painter = self._painter = self._choose_painter(keyframes, network, grid, live)
        goals, shown = {}, {}
        for number, keyframe in keyframes.items():
            known, goal = self._goals.get(number, (None, None))
            trial, last = painter.trial(keyframe), self._shown.get(number)
            if goal is None or known is not keyframe or goal.trial is not trial:
                paint = (
                    goal.paint
                    if goal and known is keyframe and size_of(goal.paint) == grid
                    else _coarse(keyframe, grid)
                )
                goal = _measure(trial, paint)
            goals[number] = keyframe, goal
            fits = live and last and known and known.frame is keyframe.frame
            shown[number] = (
                _eased(last, goal)
                if fits and last and last is not goal and last.held.shape == goal.held.shape
                else goal
            )
        self._goals, self._shown = goals, shown
        return painter, shown


def _coarse(keyframe: Keyframe, grid: Size) -> np.ndarray:
    return np.dstack([shrink(keyframe.painting, grid), shrink(keyframe.mask, grid)])
