"""A film's lead-in: the painting is made, and then comes alive."""

from collections.abc import Iterator

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import size_of
from ...media.pictures.shapes import SIDE_BY_SIDE, Crop, side_by_side
from ...synthesis.motion.morphing import morphed
from ...tracking.framing import calm_crops
from ..store.past_paintings import PastPaintings
from ..store.time_lapse import TimeLapse
from .framing import Framing

PAINTING_S = 4.0
"""No longer, since people scroll on."""
FINISHED_S = 0.6
WAKING_S = 0.7


def lead_in(rate: float) -> list[int]:
    """The frames of each of those."""
    return [round(seconds * rate) for seconds in (PAINTING_S, FINISHED_S, WAKING_S)]


class MakingOf:
    """Of the keyframe that has the most paint when the film begins."""

    def __init__(self, framing: Framing, start: float) -> None:
        take = framing.take
        cue = take.cue_at(start)
        if not (cue and take.project):
            raise WetpaintError(
                f"{take.path.name} is not in a project's takes folder, where its paintings are: "
                "put it back, or leave the making-of out."
            )
        paintings = PastPaintings(take.project)
        snapshots = [paintings.at(*each, cue.bare) for each in cue.paintings.items()]
        if not (painted := [each for each in snapshots if each.in_use.shows]):
            raise WetpaintError(f"No keyframe painted {take.path.name}: leave the making-of out.")
        self._framing = framing
        self._snapshot = best = max(painted, key=lambda each: round(each.in_use.painted_share, 1))
        self._states = paintings.states(best.number, cue.paintings[best.number])

    def _crop(self, usual: Crop, size: tuple[int, int]) -> Crop:
        from ...tracking.people.heads import HeadFinder  # It is slow to load.

        frame = self._snapshot.frame
        if self._framing.layout == SIDE_BY_SIDE:
            return Crop.largest((2 * frame.shape[1], len(frame)), size)
        alike = abs(np.divide(*size_of(frame)) / np.divide(*self._framing.picture_size) - 1) < 0.02
        if alike and not self._framing.follows:
            return usual
        middle = Crop.largest(size_of(frame), size)
        return calm_crops(middle, {0.0: HeadFinder()(frame)}, np.zeros(1))[0]

    def pictures(self, first: np.ndarray, crop: Crop) -> Iterator[np.ndarray]:
        """They lead to the film's `first` picture, which has that `crop`."""
        snapshot = self._snapshot
        size = size_of(first)
        crop = self._crop(crop, size)
        paired = self._framing.layout == SIDE_BY_SIDE
        painting, finished, waking = lead_in(self._framing.rate)

        def cut(picture: np.ndarray) -> np.ndarray:
            made = crop.cut(side_by_side(snapshot.frame, picture) if paired else picture, size)
            return cv2.cvtColor(made, cv2.COLOR_RGB2RGBA) if first.shape[2] == 4 else made

        lapse = TimeLapse(snapshot.frame, self._states, snapshot.bare)
        yield from map(cut, lapse.pictures(painting))
        coarse = cut(next(lapse.pictures(1)))
        last = cut(lapse.finished())
        for count in range(finished):
            share = min(1.0, 2 * (count + 1) / finished)
            yield cv2.addWeighted(coarse, 1 - share, last, share, 0)
        for count in range(waking):
            yield morphed(last, first, (count + 1) / (waking + 1))
