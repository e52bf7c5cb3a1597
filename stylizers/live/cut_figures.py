"""Keeping a sitter painted to their present outline, when nothing but they has been painted."""

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import shrink, size_of
from ...rendering.items import Coverage
from ...synthesis.levels import box, ramp
from ...synthesis.masks import grown, regions_touching, shrunk, where
from ...tracking.poses import Tracked
from ...tracking.rig.cast import silhouette_of
from ...tracking.scene import Scene
from .drafting import Draft

SITTER_PAINTED = 0.9
ROOM_PAINTED = 0.1
"""A keyframe is a cut-out with this share of its people painted, and at most this of the rest."""
DOUBT = 3
"""Cells either side of the person mask's edge, within which the network places the outline."""
CHANGED = 8.0, 16.0
"""Levels from the photo. Where nothing has changed, the painter's own outline stands."""


def is_cut_out(mask: np.ndarray, tracked: Tracked) -> bool:
    if not (cast := tracked.lead.parting.cast):
        return False
    people = silhouette_of(cast)
    mask = cv2.resize(mask, size_of(people), interpolation=cv2.INTER_NEAREST)
    sitter, room = (cv2.mean(mask, each)[0] / 255 for each in (people, ~grown(people, 2 * DOUBT)))
    return sitter > SITTER_PAINTED and room < ROOM_PAINTED


def to_outline(
    carried: np.ndarray, draft: Draft, scene: Scene, key: Keyframe
) -> tuple[Coverage | None, Draft]:
    """From the small RGBA paint. The draft gets fresh paint wherever the outline has moved."""
    if not scene.crowd:
        return None, draft
    size = size_of(draft.guide)
    gaps = box(cv2.absdiff(scene.coarse, shrink(key.frame, scene.grid)).max(axis=2), 3)
    room = where((gaps < CHANGED[0]) & (shrink(key.mask, scene.grid) == 0))
    alpha = cv2.resize(cv2.extractChannel(carried, 3), size)
    people = regions_touching(where(scene.crowd.mask > 0.5), where(shrink(alpha, scene.grid) > 127))
    inside = cv2.resize(shrunk(people & ~room, DOUBT), size)
    near = cv2.resize(grown(people, DOUBT) & ~room, size)
    guess = where(cv2.extractChannel(draft.guide, 3) > 127)
    outline = cv2.blur(cv2.max(inside, cv2.min(guess, near)), (3, 3))
    changed = ramp(cv2.dilate(gaps, np.ones((4 * DOUBT + 1,) * 2, np.uint8)), *CHANGED)
    moved = changed * (shrink(cv2.absdiff(outline, alpha), scene.grid) > 127)
    moved = box(cv2.dilate(moved.astype(np.float32), np.ones((2 * DOUBT + 1,) * 2, np.uint8)), 3)
    return Coverage(outline, changed), draft._replace(fresh=np.maximum(draft.fresh, moved))
