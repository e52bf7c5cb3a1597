"""The paintings, bent on to a frame. What that leaves torn is for each engine to mend."""

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.motion.parts import warped_part
from ...synthesis.strokes.blending import over
from ..style import Style
from ..tracking.follower import Follower
from ..tracking.lookout import load_early
from ..tracking.scene import grid_for
from ..tracking.tracker import Tracker
from .cutout import cut_out
from .puppet import Puppet
from .shelf import MOST_SLOTS, Shelf


class Bending:
    def __init__(self, tracker: Tracker) -> None:
        self._tracker = tracker
        self._puppets: dict[Follower, Puppet] = {}
        self.shelf: Shelf | None = None

    def stock(self, style: Style, size: Size, live: bool) -> tuple[Shelf, list[int]]:
        """Take in the newest paint. Also returns the shelf's slots that changed keyframe."""
        tracker, shelf, slots = self._tracker, self.shelf, min(len(style.keyframes), MOST_SLOTS)
        assert tracker.scene
        if not shelf or (shelf.size, len(shelf.keys)) != (size, slots):
            self.shelf = shelf = Shelf(size, size[0] / tracker.scene.small.shape[1], slots)
        numbers = [follower.keyframe.number for follower in tracker.shares]
        emptied = shelf.stock(style.keyframes, numbers)
        self._puppets = {
            f: p for f, p in self._puppets.items() if tracker.knows(f) and p.size == size
        }
        for follower, number in zip(tracker.shares, numbers, strict=True):
            puppet = self._puppets.setdefault(follower, Puppet(follower, size))
            puppet.dress(shelf.sources.paint[shelf.slot_of(number)], live)
        return shelf, emptied

    def draw(
        self, shares: dict[Follower, np.ndarray], wobble: np.ndarray | None = None
    ) -> np.ndarray:
        """RGBA: each keyframe's painting where it has a share."""
        (first, drawn), *rest = sorted(shares.items(), key=lambda pair: -pair[1].sum())
        paint = self._puppets[first].draw(drawn, wobble)
        for follower, share in rest:
            if share.any():
                drawn = drawn + share
                opacity = cv2.convertScaleAbs(share / (drawn + np.float32(1e-9)), alpha=255)
                over(
                    paint,
                    self._puppets[follower].draw(share, wobble),
                    cv2.resize(opacity, size_of(paint)),
                )
        return paint


def compile_bending(scrap: Keyframe) -> None:
    """Call every kernel of tracking and bending once."""
    load_early()
    follower = Follower(scrap, grid_for(size_of(scrap.frame)))
    follower.correct(follower.key, far=False)
    paint = np.dstack([scrap.painting, scrap.mask])
    cut_out(paint, np.pad(scrap.mask[24:-24:2, 24:-24:2], 12))
    warped_part(paint, follower.key.flow, np.s_[0:9, 0:9])
    over(paint, paint, scrap.mask // 2)
