"""What paints a frame's colours: the network, or a colour table until that does as well."""

from collections.abc import Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.motion.fields import resized
from ...synthesis.motion.flow import warp
from ..unet.colour_table import ColourTable
from ..unet.gaussians import gaussian_layer
from ..unet.inference import Network
from ..unet.presets import LEAN
from ..unet.registration import field_under

TABLE_TIMES, TABLE_LEVELS = 1.15, 3.0
"""A network paints once its error is within so many times the table's, and so many levels. One
that is just begun is not, and nor is one that has learnt a coat of paint which was then undone."""
REPAINTED = 8.0
"""Levels on average, from which a painting is matched to its photo again."""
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
    registered: np.ndarray | None
    """`explained`, moved on to the painting, if that lies beside its photo."""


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
        self._keyframes, self._offered, self._grid = dict(keyframes), network, grid
        same = last and last._keyframes == self._keyframes
        self._table: ColourTable = last._table if last and same else ColourTable(keyframes.values())
        self.network = network
        """None while the table paints."""
        self._fields: dict[int, tuple[Keyframe, np.ndarray | None]] = (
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

    def suits(self, keyframes: Mapping[int, Keyframe], network: Network | None, grid: Size) -> bool:
        """Whether it may go on painting for a moment. Another visitor's may not."""
        kept = (
            n in keyframes and keyframes[n].frame is k.frame for n, k in self._keyframes.items()
        )
        return grid == self._grid and any(kept) and bool(network or not self.network)

    def knows(self, keyframes: Mapping[int, Keyframe], network: Network | None) -> bool:
        return network is self._offered and keyframes == self._keyframes

    def size_for(self, frame: Size) -> Size:
        return self.network.size_for(frame) if self.network else LEAN.for_live().working_size(frame)

    def by_table(self, image: np.ndarray) -> np.ndarray:
        return cv2.GaussianBlur(self._table.paint(image), (3, 3), 0)

    def paint(self, image: np.ndarray, gaussians: np.ndarray | None = None) -> np.ndarray:
        """RGBA, for a frame at `size_for` it. Alpha says whether such things are painted at all."""
        return self.network.paint(image, gaussians) if self.network else self.by_table(image)

    def _field_under(self, key: Keyframe) -> np.ndarray | None:
        """It is slow to find, and a few more strokes do not change it."""
        last, field = self._fields.get(key.number, (None, None))
        same = last and last.frame is key.frame
        if not (last and same) or _error(shrink(last.composite(), self._grid), key) > REPAINTED:
            self._fields[key.number] = key, (field := field_under(key))
        return field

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
        field = self._field_under(key)
        registered = None if field is None else warp(small, resized(field, size_of(small)))
        trial = Trial(
            small, shrink(probe, grid), shrink(by_table, grid), gaussians, bool(network), registered
        )
        self._trials[key.number] = key.frame, trial
        return trial
