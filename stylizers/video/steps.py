"""Mending a frame of a film by patch search. It needs no files, so any machine can do it."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, size_of
from ...media.pictures.rects import Rect, enlarged_rect, on_strides, rect_where
from ...synthesis.levels import box, ramp
from ...synthesis.masks import grown, where
from ...synthesis.motion.fields import resized
from ...synthesis.motion.flow import grey, pixel_grid, remap
from ...synthesis.patch_search.coarse_to_fine import Effort, synthesize
from ...synthesis.patch_search.exemplar import Exemplar
from .guides import FirstCoat

CONTEXT = 20
"""Pixels around the tears that the search looks at."""
STEADYING = 0.6
"""The share of the last frame that a tear keeps, where the two hardly differ."""
DRAFT_WEIGHT, EDGE_SIGMA = 6.0, 6
DRAFT_BLUR = 1 / 400
"""In the picture's longer side. All that is broader is the first coat's."""
EFFORT = Effort(levels=4, rounds=4, sweeps=2)


class GuideWeights(NamedTuple):
    """The guides' weights, against the painting's 1. The defaults are the paper's."""

    colour: float = 6
    position: float = 2
    edge: float = 0.5
    temporal: float = 0.5
    mask: float = 1


@dataclass(frozen=True, eq=False)
class Shot:
    frame: np.ndarray
    mask: np.ndarray | None
    """The layer that is painted. None is the whole frame."""


@dataclass(frozen=True, eq=False)
class Source:
    """A painted keyframe."""

    shot: Shot
    painting: np.ndarray
    """RGBA."""
    weights: GuideWeights


@dataclass(frozen=True, eq=False)
class Carried:
    """A painting as it has arrived at one frame."""

    paint: np.ndarray
    """(H, W, 4). Alpha is low where the match is a part that the artist left bare."""
    field: np.ndarray
    """(H, W, 2) int16: the pixel of the painting that each one shows."""


class Packed(NamedTuple):
    """A frame, ready to be stored."""

    png: np.ndarray
    misfit: np.ndarray


Batch = list[tuple[Shot, FirstCoat]]


def _guides(shot: Shot, uv: np.ndarray, paint: np.ndarray, size: Size) -> list[np.ndarray]:
    """`size` is the whole frame's, of which the rest may be a part."""
    frame = shot.frame
    position = cv2.convertScaleAbs(cv2.transform(uv, np.diag(np.divide(255, size))))
    broad = cv2.GaussianBlur(cv2.pyrDown(frame), (0, 0), EDGE_SIGMA / 2)
    edges = cv2.addWeighted(frame, 1, cv2.pyrUp(broad, dstsize=size_of(frame)), -1, 128)
    guides = [frame, position, edges, cv2.cvtColor(paint, cv2.COLOR_RGBA2RGB)]
    return guides if shot.mask is None else [*guides, shot.mask]


@functools.lru_cache(2)
def _exemplar(source: Source, blur: float) -> Exemplar:
    painting, bare = source.painting, source.painting[..., 3].min() < 255
    guides = _guides(source.shot, pixel_grid(*painting.shape[:2]), painting, size_of(painting))
    return Exemplar(
        painting if bare else guides[3],
        [*guides, cv2.GaussianBlur(guides[3], (0, 0), blur)],
        [4 / 3 if bare else 1, *source.weights[: len(guides)], DRAFT_WEIGHT],
    )


def _carried_on(before: Carried, flow: np.ndarray, rect: Rect) -> tuple[np.ndarray, np.ndarray]:
    """A part of the last frame's paint and field, where they lie in this one."""
    size = size_of(before.paint)
    earlier = pixel_grid(size[1], size[0])[rect] + _shifts(flow, size, rect)
    field = remap(before.field, earlier, cv2.INTER_NEAREST) + (earlier - np.rint(earlier))
    return remap(before.paint, earlier, cv2.INTER_CUBIC), field


def _shifts(field: np.ndarray, size: Size, rect: Rect) -> np.ndarray:
    return enlarged_rect(cv2.transform(field, np.diag(np.divide(size, size_of(field)))), size, rect)


def advance(source: Source, before: Carried | None, shot: Shot, coat: FirstCoat) -> Carried:
    """Put pieces of the painting in for the fresh paint, starting from any frame `before`."""
    size, paint = size_of(coat.paint), coat.paint.copy()
    uv = cv2.add(pixel_grid(size[1], size[0]), resized(coat.field, size))
    field = np.rint(uv).astype(np.int16)
    opened = cv2.resize(coat.guessed, size)
    if shot.mask is not None:
        opened = np.minimum(opened, where(shot.mask))
    if not (rect := rect_where(opened, size, CONTEXT)):
        return Carried(paint, field)
    rect = on_strides(rect, size)
    last, found = _carried_on(before, coat.flow, rect) if before else (paint[rect], uv[rect])
    wanted, uv = grown(where(opened[rect]), 3), uv[rect].copy()
    start = cv2.copyTo(found, wanted, uv.copy())
    # In a tear the tracker knows no place, so a patch is held near its neighbours' sources.
    uv = cv2.copyTo(box(start, 31), wanted, uv).clip(0, max(size))
    frame = cv2.transform(shot.frame[rect], np.diag(coat.gain))
    guides = _guides(Shot(frame, None if shot.mask is None else shot.mask[rect]), uv, last, size)
    blur = max(1.0, DRAFT_BLUR * max(size))
    draft = cv2.GaussianBlur(cv2.cvtColor(paint[rect], cv2.COLOR_RGBA2RGB), (0, 0), blur)
    exemplar = _exemplar(source, blur)
    made = synthesize(exemplar, [*guides, draft], EFFORT, wanted, np.rint(start).astype(np.int16))
    mended = made.image if exemplar.colours == 4 else cv2.cvtColor(made.image, cv2.COLOR_RGB2RGBA)
    colours = cv2.cvtColor(mended, cv2.COLOR_RGBA2RGB)
    gap = cv2.subtract(draft, cv2.GaussianBlur(colours, (0, 0), blur), dtype=cv2.CV_16S)
    colours = cv2.addWeighted(colours, 1, gap, 1, 0, dtype=cv2.CV_8U)
    cv2.mixChannels([colours], [mended], [0, 0, 1, 1, 2, 2])
    if before:
        calm = STEADYING * ramp(box(grey(cv2.absdiff(mended, last)), 5), 14, 5)
        mended = cv2.blendLinear(mended, last, 1 - calm, calm)
    paint[rect] = blend(mended, paint[rect], opened[rect])
    cv2.copyTo(made.field, wanted, field[rect])
    return Carried(paint, field)


def advance_through(
    source: Source, before: Carried | None, batch: Batch
) -> tuple[list[Packed], Carried]:
    """A worker's task. Returns each frame, and what the next batch starts from."""
    frames = []
    for shot, coat in batch:
        before = advance(source, before, shot, coat)
        frames.append(Packed(cv2.imencode(".png", before.paint)[1], coat.misfit.astype(np.float16)))
    assert before
    return frames, before
