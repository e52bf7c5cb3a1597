"""What paints a frame's colours: the network, or a colour table until that does as well."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...media.pictures.rects import Rect
from ...unet.colour_table import ColourTable
from ...unet.gaussians import gaussian_layer
from ...unet.inference import Network
from ...unet.line_drawings import drawn_share
from ...unet.presets import LEAN
from ...unet.registration import LEAST_PAINTED, SOFTNESSES, bent, field_under, refined

TABLE_TIMES, TABLE_LEVELS = 1.15, 3.0
"""A network paints once its error is within so many times the table's, and so many levels. One
that is just begun is not, and nor is one that has learnt a coat of paint which was then undone."""
REPAINTED = 8.0
"""Levels on average, from which a painting is matched to its photo again."""
MOST_ROUNDS = 12
"""Of matching a photo to its painting. By then the network has all but settled."""
JUDGES = 3
"""The keyframes, from the newest back, by which that is decided."""


@dataclass(frozen=True, eq=False)
class Trial:
    """What a painter makes of one keyframe's photo. The second to fourth are at the grid's size."""

    explained: np.ndarray
    """RGBA at the small size, just as if the photo were a frame."""
    probe: np.ndarray
    """RGBA, from a view of it that no network was trained on."""
    by_table: np.ndarray
    gaussians: np.ndarray
    by_network: bool
    foreseen: np.ndarray
    """RGBA at the network's size, from the photo once that is bent on to the painting."""
    bend: np.ndarray | None
    """The field that does so."""
    photo: np.ndarray
    """So bent, at the grid's size."""
    drawn: float
    """From 0 for a painting to 1 for a line drawing."""


def _error(picture: np.ndarray, key: Keyframe) -> float:
    paint, mask = (shrink(each, size_of(picture)) for each in (key.painting, key.mask))
    ours, theirs = (cv2.blur(each, (3, 3)) for each in (picture[..., :3], paint))
    return float(np.mean(cv2.mean(cv2.absdiff(ours, theirs), cv2.inRange(mask, 250, 255))[:3]))


class Painter:
    def __init__(
        self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size,
        last: "Painter | None" = None,
    ) -> None:  # fmt: skip
        """This is slow work. The `last` one lends what has not changed."""
        self._keyframes = dict(keyframes)
        self._grid = grid
        same = last and last._keyframes == self._keyframes
        self._table: ColourTable = last._table if last and same else ColourTable(keyframes.values())
        self.network = network
        """None while the table paints."""
        self._fields: dict[int, tuple[Keyframe, np.ndarray | None, int]] = (
            {n: each for n, each in last._fields.items() if n in keyframes} if last else {}
        )
        self._trials: dict[int, tuple[np.ndarray, Trial]] = {}
        judges = sorted(keyframes.values(), key=lambda key: key.revision)[-JUDGES:]
        ours = np.mean([_error(self.trial(key).probe, key) for key in judges])
        table = np.mean([_error(self.trial(key).by_table, key) for key in judges])
        if ours > TABLE_TIMES * table + TABLE_LEVELS:
            self.network, self._trials = None, {}
        for key in keyframes.values():
            self.trial(key)

    @cached_property
    def knows_outlines(self) -> bool:
        """A table does not, and a line drawing is nothing else."""
        return bool(self.network) or all(drawn_share(key) < 1 for key in self._keyframes.values())

    def suits(self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size) -> bool:
        """Whether it may go on painting for a moment. Another visitor's may not."""
        kept = (
            n in keyframes and keyframes[n].frame is k.frame for n, k in self._keyframes.items()
        )
        return grid == self._grid and any(kept) and bool(network or not self.network)

    def size_for(self, frame: Size) -> Size:
        return self.network.size_for(frame) if self.network else LEAN.for_live().working_size(frame)

    def by_table(self, image: np.ndarray) -> np.ndarray:
        return cv2.GaussianBlur(self._table.paint(image), (3, 3), 0)

    def paint(
        self, image: np.ndarray, gaussians: np.ndarray | None = None, rect: Rect = np.s_[:, :]
    ) -> np.ndarray:
        """RGBA, for a frame at `size_for` it. Alpha says whether such things are painted at all."""
        if not self.network:
            return self.by_table(image[rect])
        return self.network.paint(image, gaussians, rect)

    def _bent(self, key: Keyframe, photo: np.ndarray) -> tuple[np.ndarray | None, np.ndarray]:
        """The field under a painting, and what is made of the photo that it bends.

        It is slow to find, and a few more strokes do not change it. New weights refine it once.
        """
        last, field, rounds = self._fields.get(key.number, (None, None, 0))
        same = last and last.frame is key.frame
        if not (last and same) or _error(shrink(last.composite(), self._grid), key) > REPAINTED:
            # Matched by colour, a line drawing would lose its fainter lines to bare paper.
            last, field, rounds = key, field_under(key) if drawn_share(key) < 1 else None, 0
        foreseen = self.paint(bent(photo, field))
        if self.network and key.painted_share > LEAST_PAINTED and rounds < MOST_ROUNDS:
            painting, mask = (shrink(each, size_of(photo)) for each in (key.painting, key.mask))
            for softness in SOFTNESSES[-1:] if rounds else SOFTNESSES:
                made = cv2.cvtColor(foreseen, cv2.COLOR_RGBA2RGB)
                field = refined(field, cv2.copyTo(painting, mask, made.copy()), made, softness)
                foreseen = self.paint(bent(photo, field))
                rounds += 1
        self._fields[key.number] = last, field, rounds
        return field, foreseen

    def trial(self, key: Keyframe) -> Trial:
        frame, trial = self._trials.get(key.number, (None, None))
        if trial and frame is key.frame:
            return trial
        size, grid, network = size_of(key.frame), self._grid, self.network
        photo = shrink(key.frame, self.size_for(size))
        gaussians = gaussian_layer(
            key.number, network.preset.working_size(size) if network else size_of(photo), grid
        )
        explained = self.paint(photo, gaussians)
        probe = cv2.flip(network.paint(cv2.flip(photo, 0)), 0) if network else explained
        by_table = self.by_table(photo) if network else explained
        small = shrink(explained, (2 * grid[0], 2 * grid[1]))
        field, foreseen = self._bent(key, photo)
        trial = Trial(
            small,
            shrink(probe, grid),
            shrink(by_table, grid),
            gaussians,
            bool(network),
            foreseen,
            field,
            bent(shrink(photo, grid), field),
            drawn_share(key),
        )
        self._trials[key.number] = key.frame, trial
        return trial
