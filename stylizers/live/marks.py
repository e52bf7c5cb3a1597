"""The painter's brush marks, lifted off the painting and laid on whatever is painted afresh."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...synthesis.motion.drawing import NEAR, words
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import grey
from ...synthesis.motion.parts import Part
from ...synthesis.strokes.chunks import CHUNK, advect, choose, owners, ragged_cones, respace
from ...synthesis.strokes.laying import dragged, lay
from ...tracking.poses import Tracked
from ..style import Controls
from .drafting import Draft
from .trust import Trust

BREADTH = 3
"""Cells. Colour that is even over this far is the picture's, and any finer change is a mark."""
CALM, AROUND, BOLDEST = 40, 15, 1.4
"""Marks are as strong as the median detail within so many cells, but no more than so many times
this percentile of all the painting's."""
EXPLAINED_OUTLINE, ANY_OUTLINE, UNTRUSTED_OUTLINE = (1.6, 2.6), (3.0, 4.0), 1.4
"""Times that strength. The first is an outline in the network's picture, and the second one in what
remains. Where the network explains nothing, less is enough by the third."""
STROKE_BLUR, DRAG_STEPS = 1.5, 3.5
"""Small pixels over which bristles make a stroke, and the steps in its usual drag."""
STEEP, RAGGED, MOST_RAGGED = 85, 1.05, 0.5
"""Edges are the slopes above this percentile. The second scales the median error, of which some
is the network's. A drag of more small pixels than the third would spoil an eye."""
OUTLINE_COST, CLEAN_COST = 160, 12
"""In levels of colour: what a chunk that is all outlines, or bare paper, costs, and the most
for a place that is offered."""
SPACING, STICK, JOIN = 14, 45.0, 10.0
"""At the middle of Stroke size: small pixels between chunks, and see `choose`."""
LIFT_BEATS = 15, 120
"""Frames between looks at the marks of a painting that is growing, and of one being learnt."""


class Source(NamedTuple):
    marks: np.ndarray
    """RGBA around level 128, at the picture's size, with no outline of anything."""
    cells: np.ndarray
    clean: np.ndarray
    """As `choose` takes them."""
    raggedness: float
    """In small pixels: how far the painter's edges stray from the network's."""


def _detail(picture: np.ndarray, broad: np.ndarray) -> np.ndarray:
    gaps = cv2.absdiff(picture, cv2.resize(broad, size_of(picture)))
    return np.maximum.reduce(cv2.split(gaps)[:3])


def _drags(marks: np.ndarray, scale: float) -> np.ndarray:
    """Two nibbles around 8, which differ from stroke to stroke as their tones and hues do."""
    side = (2 * round(scale * STROKE_BLUR / 2) + 1,) * 2
    red, green, blue, _ = cv2.split(cv2.blur(marks, side))
    hue = cv2.addWeighted(
        cv2.subtract(red, blue, dtype=cv2.CV_16S),
        1,
        np.roll(green, 2 * side[0], 0),
        0.3,
        0,
        dtype=cv2.CV_16S,
    )
    nibbles = []
    for each in green, hue:
        mean, spread = (float(value.item()) for value in cv2.meanStdDev(each[::4, ::4]))
        gain = DRAG_STEPS / (spread + 0.5)
        nibbles.append(
            np.minimum(cv2.addWeighted(each, gain, each, 0, 8 - gain * mean, dtype=cv2.CV_8U), 15)
        )
    return nibbles[0] | nibbles[1] << 4


def _raggedness(paint: np.ndarray, explained: np.ndarray, usable: np.ndarray) -> float:
    """What the error grows by with the slope of the network's picture is a displacement."""
    tones = cv2.GaussianBlur(grey(explained).astype(np.float32), (3, 3), 0)
    slopes = sum(cv2.Sobel(tones, -1, *way, scale=1 / 8) ** 2 for way in ((1, 0), (0, 1)))
    errors = np.square(grey(paint).astype(np.float32) - grey(explained))
    slopes, errors = (each[::2, ::2][usable] for each in (np.asarray(slopes), errors))
    if len(slopes) < 2 or not (steep := slopes > np.percentile(slopes, STEEP)).any():
        return 0.0
    grown = np.median(errors[steep]) - np.median(errors[~steep])
    return min(float(np.sqrt(max(grown, 0) / (np.median(slopes[steep]) + 1))) * RAGGED, MOST_RAGGED)


def lifted(paint: np.ndarray, trust: Trust) -> Source:
    """What the network leaves unexplained of RGBA paint, less its broad colours and outlines."""
    size, grid = size_of(paint), size_of(trust.held)
    small, explained = shrink(paint, (2 * grid[0], 2 * grid[1])), trust.trial.explained
    explained = explained if trust.trial.registered is None else trust.trial.registered
    broad, theirs = (cv2.medianBlur(shrink(each, grid), BREADTH) for each in (small, explained))
    say = cv2.merge([cv2.resize(trust.network, size_of(small))] * 4)
    shapes = cv2.subtract(explained, cv2.resize(theirs, size_of(small)), dtype=cv2.CV_32F) * say
    base = cv2.add(cv2.resize(broad, size_of(small)), shapes, dtype=cv2.CV_8U)
    detail, edges = cv2.blur(_detail(small, base), (2, 2)), _detail(base, broad)
    usable = cv2.erode(shrink(small, grid)[..., 3], NEAR) > 250
    usable &= trust.invented < 0.5  # A hat's marks are the hat's alone.
    cells = shrink(detail, grid)
    most = BOLDEST * np.percentile(cells[usable], CALM) if usable.any() else 0
    usual = np.minimum(cv2.medianBlur(cells, AROUND), most, dtype=np.float32) + 1
    usual = cv2.resize(usual, size_of(small))
    outlines = np.maximum(
        ramp(edges / usual, *EXPLAINED_OUTLINE),
        ramp(
            detail / usual * (UNTRUSTED_OUTLINE + say[..., 0] * (1 - UNTRUSTED_OUTLINE)),
            *ANY_OUTLINE,
        ),
    )
    spoilt = np.maximum(
        cv2.dilate(outlines, NEAR), cv2.resize((~usable).astype(np.float32), size_of(small))
    )
    spoilt = cv2.resize(cv2.convertScaleAbs(spoilt, alpha=255), size)
    marks = cv2.addWeighted(paint, 1, cv2.resize(base, size), -1, 128)
    keep = cv2.merge([cv2.bitwise_not(spoilt)] * 4)
    marks = cv2.add(cv2.multiply(marks, keep, scale=1 / 255), cv2.merge([spoilt // 2] * 4))
    cv2.insertChannel(_drags(marks, size[0] / small.shape[1]), marks, 3)
    raggedness = _raggedness(small, explained, usable & (trust.network > 0.5))
    broad = cv2.blur(shrink(base, grid), (3, 3))
    cost = box(shrink(spoilt, grid), SPACING // 2 + 2) * np.float32(OUTLINE_COST / 255)
    cost[:2] = cost[-2:] = cost[:, :2] = cost[:, -2:] = OUTLINE_COST
    clean = np.argwhere(cost <= max(CLEAN_COST, np.percentile(cost, 10)))[:, ::-1]
    return Source(
        marks, cv2.insertChannel(cv2.convertScaleAbs(cost), broad, 3), clean.copy(), raggedness
    )


class Marks:
    def __init__(self) -> None:
        self.chunks = np.zeros(0, CHUNK)
        self._source: Source | None = None
        self._lifted_from: tuple[np.ndarray, Trust] | None = None
        self._count, self._lifted_at = 0, 0

    def rest(self) -> None:
        """For a frame in which nothing is painted afresh."""
        self.chunks = self.chunks[:0]
        self._count += 1

    def take_from(self, paint: np.ndarray, trust: Trust) -> None:
        last = self._lifted_from
        if last and last[0].shape == paint.shape and last[1].held.shape == trust.held.shape:
            beat = LIFT_BEATS[last[0] is paint]
            if (last[0] is paint and last[1] is trust) or self._count < self._lifted_at + beat:
                return
        self._source = lifted(paint, trust)
        self._lifted_from, self._lifted_at = (paint, trust), self._count

    def move(
        self,
        tracked: Tracked,
        fresh: np.ndarray,
        draft: np.ndarray,
        controls: Controls,
        wobble: np.ndarray | None = None,
    ) -> None:
        """Into this frame. `fresh` says in which cells they show, on the `draft`'s colours."""
        assert self._source
        size = 2 ** (2 * controls.stroke_size - 1)
        height, width = 2 * len(fresh), 2 * fresh.shape[1]
        self._count += 1
        self._spacing = float(round(SPACING * size**0.7))
        if anew := tracked.anew or not len(self.chunks):
            self.chunks = self.chunks[:0]
        advect(self.chunks, tracked.flow)
        self.chunks, around = respace(self.chunks, height, width, self._spacing)
        shown = cv2.dilate((fresh > 0).view(np.uint8), np.ones((round(self._spacing) | 1,) * 2))
        field = tracked.lead.layers[0].field if tracked.lead.layers else tracked.flow
        colours = cv2.blur(shrink(draft, size_of(fresh)), (3, 3))
        for needed in (0 * shown, shown) if anew else (shown,):
            rules = STICK, JOIN * size, self._count % 2**30
            choose(self.chunks, around, needed, field, colours, *self._source[1:3], *rules)
        if anew:
            self.chunks["fade"] = 0
        self._drawn = self.chunks if wobble is None else self.chunks.copy()
        if wobble is not None:
            shifts = (
                2 * wobble[(self.chunks["y"] / 2).astype(int), (self.chunks["x"] / 2).astype(int)]
            )
            self._drawn["u"] += shifts[:, 0]
            self._drawn["v"] += shifts[:, 1]
        self._owners = owners(self.chunks, ragged_cones(self._spacing), height, width)

    def drag(self, draft: Draft) -> Draft:
        """After `move`. Its edges become as ragged as the painter's, stroke by stroke."""
        assert self._source
        step = self._source.raggedness / DRAG_STEPS * draft.colours.shape[1] / draft.small.shape[1]
        fresh, marks = (draft.fresh > 0).view(np.uint8), words(self._source.marks)
        colours = dragged(words(draft.colours), fresh, marks, self._drawn, self._owners, step)
        return draft._replace(colours=colours.view(np.uint8).reshape(draft.colours.shape))

    def lay(self, paint: np.ndarray, wash: np.ndarray, part: Part) -> None:
        """On a part of the carried RGBA paint."""
        assert self._source
        box, marks = (part[1].start, part[0].start, part[1].stop, part[0].stop), self._source.marks
        lay(words(paint), wash, box, words(marks), self._drawn, self._owners)
