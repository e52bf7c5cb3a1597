"""The paintings, bent on to a frame. What that leaves torn is for each engine to mend."""

from collections.abc import Callable

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.motion.drawing import NEAR, draw_through
from ...synthesis.motion.fields import STILL, length
from ...synthesis.strokes.blending import over
from ..rig.pieces import Matte, flat_piece
from ..style import Style
from ..tracking.follower import Follower
from ..tracking.scene import Scene, grid_for
from ..tracking.tracker import Tracker
from .canvas import Canvas
from .cutout import cut_out
from .new_paint import trace
from .puppet import Puppet
from .shelf import MOST_SLOTS, Shelf


class Bending:
    def __init__(self) -> None:
        self._puppets: dict[Scene, Puppet] = {}
        """By their keyframe's scene."""
        self.shelf: Shelf | None = None

    def stock(
        self, tracker: Tracker, style: Style, size: Size, live: bool
    ) -> tuple[Shelf, list[int]]:
        """Take in the newest paint. Also returns the shelf's slots that changed keyframe."""
        shelf, slots = self.shelf, min(len(style.keyframes), MOST_SLOTS)
        assert tracker.scene
        if not shelf or (shelf.size, len(shelf.keys)) != (size, slots):
            self.shelf = shelf = Shelf(size, size[0] / tracker.scene.small.shape[1], slots)
        numbers = [follower.keyframe.number for follower in tracker.shares]
        emptied = shelf.stock(style.keyframes, numbers)
        self._puppets = {
            key: each
            for key, each in self._puppets.items()
            if tracker.knows(key) and each.size == size
        }
        for follower, number in zip(tracker.shares, numbers, strict=True):
            if follower.key not in self._puppets:
                self._puppets[follower.key] = Puppet(size)
            self._puppets[follower.key].dress(
                follower, shelf.sources.paint[shelf.slot_of(number)], live
            )
        return shelf, emptied

    def draw(self, tracker: Tracker, wobble: np.ndarray | None = None) -> np.ndarray:
        """After `stock`. RGBA: each keyframe's painting where it has a share."""
        (first, drawn), *rest = sorted(tracker.shares.items(), key=lambda pair: -pair[1].sum())
        paint = (puppet := self._puppets[first.key]).backdrop()
        assert tracker.scene
        puppet.draw(
            paint, tracker.scene, cv2.dilate(np.sign(drawn), NEAR), wobble, on_backdrop=True
        )
        for follower, share in rest:
            if share.any():
                drawn = drawn + share
                opacity = share / (drawn + np.float32(1e-9))
                self._puppets[follower.key].draw(
                    paint, tracker.scene, opacity, wobble, on_backdrop=False
                )
        return paint

    def invented(self, tracker: Tracker) -> np.ndarray | None:
        """After `draw`. At the small size: how much shading each new hand or limb may be given."""
        if not (shapes := self._puppets[tracker.lead.key].invented):
            return None
        relief = np.zeros(tracker.lead.key.small.shape[:2], np.uint8)
        for shape, materials in shapes:
            for points, radius in shape.strokes:
                trace(relief, points, radius, round(255 * materials.relief))
        return relief / np.float32(255)

    def carry(
        self, tracker: Tracker, picture_of: Callable[[int], np.ndarray], blank: int
    ) -> np.ndarray:
        """After `stock`. Small RGB: a picture for each keyframe's number, bent as its paint is.

        What the keyframe's subject hid has the level `blank`.
        """
        small = size_of(tracker.lead.key.small)
        out, drawn = np.full((*small[::-1], 4), blank, np.uint8), np.float32(1e-9)
        for follower, share in tracker.shares.items():
            picture = cv2.cvtColor(picture_of(follower.keyframe.number), cv2.COLOR_RGB2RGBA)
            drawn = drawn + share
            carried = self._puppets[follower.key].carry(picture, blank)
            draw_through(out, carried, np.zeros((*share.shape, 2), np.float32), share / drawn)
        return cv2.cvtColor(out, cv2.COLOR_RGBA2RGB)


def compile_bending(scrap: Keyframe) -> None:
    """Call every kernel of tracking and bending once."""
    follower = Follower(scrap, grid_for(size_of(scrap.frame)))
    follower.correct(follower.key, far=False)
    paint = np.dstack([scrap.painting, scrap.mask])
    cut_out(Canvas(paint, size_of(follower.key.small), rough=False), None, [])
    flat_piece(0, STILL, np.eye(2), 9, np.zeros(2)).draw(
        paint, size_of(paint), paint, Matte.of(scrap.mask)
    )
    follower.find_tears(follower.key, 1, at_once=True)
    length(follower.key.flow)
    over(paint, paint, scrap.mask // 2)
