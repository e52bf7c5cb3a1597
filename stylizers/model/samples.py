"""The pieces of a bake. They need no files, so any machine can do them."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...media.meshes.reading import Mesh
from ...media.pictures.images import Size, size_of
from ...synthesis.diffusion import diffuse
from ...synthesis.masks import grown
from ...synthesis.meshes.reprojection import SEEN, reproject
from ...synthesis.motion.flow import pixel_grid, remap
from ...synthesis.patch_search.coarse_to_fine import Effort, Level, doubled, synthesize
from ...synthesis.patch_search.exemplar import Exemplar, halved
from .lighting import render_passes
from .views import HALO, SPILL, Pose, View

GUIDES = [(slice(0, 1), 1.0), (slice(1, 6), 1.5), (slice(6, 9), 1.5), (slice(9, 12), 1.5)]
"""Channels and weights: the full light; its four parts and the edges; materials; position."""
COHERENCE, LEVELS = 4.0, 3
EFFORT = Effort(uniformity=1500, rounds=3, sweeps=3)


@dataclass(frozen=True, eq=False)
class Source:
    mesh: Mesh
    pose: Pose
    painting: np.ndarray
    guides: np.ndarray


def render_guides(mesh: Mesh, pose: Pose, size: Size) -> np.ndarray:
    """(H, W, 12). The position on the model keeps a painted feature where it was painted."""
    view = View(mesh, pose, size, whole=True)
    position = view.points[view.anchors[..., 1], view.anchors[..., 0]] * 127 + 128
    passes = render_passes(mesh, pose, size)
    outside = cv2.GaussianBlur(view.mask, (0, 0), SPILL / 2)
    passes = passes._replace(edges=np.maximum(passes.edges, outside * (view.mask == 0)))
    return np.dstack([*passes, position.astype(np.uint8)])


def moved_field(view: View, other: View, field: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The `other` view's field as it lies in `view`, and how well that one sees each pixel."""
    matrix = other.pose.matrix(other.size)
    return reproject(
        view.points, view.ids, view.anchors, HALO, matrix, other.ids, other.near, field
    )


def identity(size: Size) -> np.ndarray:
    return pixel_grid(*size[::-1]).astype(np.int16)


def backdrop(source: Source) -> np.ndarray:
    """A field that shows the painting's background, continued behind the model."""
    size = size_of(source.painting)
    hole, field = View(source.mesh, source.pose, size, whole=True).within(HALO), identity(size)
    if (clear := ~grown(hole, 4)).mean() < 2:
        return field
    # What the background's colours would be, spread inwards, guides what is copied there.
    tones = diffuse(cv2.blur(source.painting, (5, 5)).astype(np.float32), clear > 0)
    guides = [np.where(clear[..., None] > 0, source.painting, tones).astype(np.uint8)]
    guides = [cv2.GaussianBlur(guides[0], (0, 0), 4)]
    made = synthesize(Exemplar(source.painting, guides, [1, 2], clear), guides, wanted=hole)
    return np.where(hole[..., None] > 0, made.field, field)


def improve_sample(
    source: Source, pose: Pose, guides: np.ndarray, level: int, own: np.ndarray | None,
    ahead: list[tuple[Pose, np.ndarray]], behind: list[tuple[Pose, np.ndarray]],
) -> np.ndarray:  # fmt: skip
    """A few rounds of search for one pose, held to its neighbours (section 3.2).

    Fields are for the painting halved `level` times, or once more if they are not up to date.
    The neighbours `ahead` are nearer to the painted view, and have had this turn already.
    """
    painting = halved(source.painting, level)
    shape, size = painting.shape[:2], size_of(painting)
    view = View(source.mesh, pose, size, whole=True)
    theirs, ours = (
        [halved(g[..., part], level) for part, _ in GUIDES] for g in (source.guides, guides)
    )
    weights = [1, *(weight for _, weight in GUIDES), COHERENCE if ahead or behind else 0]
    allowed = View(source.mesh, source.pose, size, whole=True).within(HALO)
    exemplar = Exemplar(painting, [*theirs, painting], weights, grown(allowed, 3))
    if own is None:
        plain = Exemplar(painting, theirs, weights[:-1], exemplar.mask)
        own = synthesize(plain, ours, wanted=view.within(HALO)).field
    fresh = own.shape[:2] != shape or level == LEVELS - 1
    field = own if own.shape[:2] == shape else doubled(own, shape)
    total, count = np.zeros((*shape, 3), np.float32), np.zeros((*shape, 1), np.float32)
    for number, (other, its) in reversed(list(enumerate([*ahead, *behind]))):
        if its.shape[:2] == shape:
            moved, state = moved_field(view, View(source.mesh, other, size, whole=True), its)
            seen = (state == SEEN)[..., None]
            total += seen * remap(painting, moved.astype(np.float32), cv2.INTER_NEAREST)
            count += seen
            field = np.where(seen, moved, field) if fresh and number < len(ahead) else field
    # The summed squares from each neighbour are least where the square from their mean is.
    alone = remap(painting, field.astype(np.float32), cv2.INTER_NEAREST)
    held = np.where(count > 0, total / np.maximum(count, 1), alone).astype(np.uint8)
    search = Level(exemplar, [*ours, held], field, view.within(HALO))
    search.improve(EFFORT)
    return np.where(grown(view.within(HALO), 3)[..., None] > 0, search.field, identity(size))
