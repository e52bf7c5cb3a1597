"""Lifting the brush marks off a painting: what the network does not explain, less outlines."""

from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, shrink, size_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import disc
from ...synthesis.motion.drawing import NEAR
from ...synthesis.motion.flow import grey
from ..trust.measuring import Trust

BREADTH, LOOSE_BREADTH = 7, 3
"""Cells. Colour that is even over this far is the picture's, and any finer change is a mark. A
painter who strays from the print leaves shapes in the remainder, so only its finest part is one."""
TINT_SIDE, MOST_TINT = 5, 6
"""Over so many small pixels, a stroke has a tint of up to so many levels. More is a shape."""
CALM, AROUND, BOLDEST = 40, 15, 2.0
"""Marks are as strong as the median detail within so many cells, but no more than so many times
this percentile of all the painting's."""
EXPLAINED_OUTLINE, ANY_OUTLINE, UNTRUSTED_OUTLINE = (1.6, 2.6), (3.0, 4.0), 1.4
"""Times that strength. The first is an outline in the network's picture, and the second one in what
remains. Where the network explains nothing, less is enough by the third."""
STROKE_BLUR, DRAG_STEPS = 1.5, 3.5
"""Small pixels over which bristles make a stroke, and the steps in its usual drag."""
STEEP, RAGGED = 85, 1.05
"""Edges are the slopes above this percentile. The second scales the median error on them."""
PEN_LINES, MOST_RAGGED = (0.12, 0.22), (0.5, 0.15)
"""A drag of more small pixels would spoil an eye. As this share of the edges' contrast comes to be
thin dark lines, it falls to what leaves those whole."""
CHUNK_CELLS, OUTLINE_COST, CLEAN_COST = 9, 160, 12
"""The side of a chunk. In levels of colour: what one costs that is all outlines or bare paper, and
the most for a place that is offered."""


class Source(NamedTuple):
    marks: np.ndarray
    """RGBA around level 128, at the picture's size. Alpha is as `dragging.dragged` takes it."""
    cells: np.ndarray
    clean: np.ndarray
    """As `chunks.choose` takes them."""
    drag: float
    """Small pixels in each step of that alpha."""
    contrast: float
    """The usual distance of the painting's broad colours from their mean, in levels."""
    sharp: bool = True
    """Whether they were lifted at their present size."""

    def resized(self, size: Size) -> "Source":
        marks = cv2.resize(self.marks, size, interpolation=cv2.INTER_NEAREST)
        return self._replace(marks=marks, sharp=False)


def _gaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.maximum.reduce(cv2.split(cv2.absdiff(a, b))[:3])


def _drags(marks: np.ndarray, scale: float) -> np.ndarray:
    """Two nibbles around 8, which differ from stroke to stroke as their tones and hues do."""
    side = 2 * round(scale * STROKE_BLUR / 2) + 1
    red, green, blue, _ = cv2.split(cv2.blur(marks, (side, side)))
    # Pencil has no hues, so the tone of the stroke beside it has a small say.
    hue = cv2.subtract(red, blue, dtype=cv2.CV_16S) + np.roll(green, 2 * side, 0) // 3
    nibbles = []
    for each in green, hue:
        mean, spread = (float(value.item()) for value in cv2.meanStdDev(each[::4, ::4]))
        gain = DRAG_STEPS / (spread + 0.5)
        levels = cv2.addWeighted(each, gain, each, 0, 8 - gain * mean, dtype=cv2.CV_8U)
        nibbles.append(np.minimum(levels, 15))
    return nibbles[0] | nibbles[1] << 4


def _raggedness(paint: np.ndarray, explained: np.ndarray, usable: np.ndarray) -> float:
    """In small pixels. What the error grows by with the picture's slope is a displacement."""
    tones = grey(explained)
    smooth = cv2.GaussianBlur(tones.astype(np.float32), (3, 3), 0)
    maps = [cv2.magnitude(*(cv2.Sobel(smooth, -1, n, 1 - n, scale=1 / 8) for n in (0, 1)))]
    maps += [cv2.absdiff(grey(paint), tones)]
    maps += [
        cv2.morphologyEx(tones, how, disc(2)) for how in (cv2.MORPH_BLACKHAT, cv2.MORPH_GRADIENT)
    ]
    slopes, errors, lines, edges = (each[::2, ::2][usable] for each in maps)
    if len(slopes) < 2 or not (steep := slopes > np.percentile(slopes, STEEP)).any():
        return 0.0
    grown = max(np.median(errors[steep]) ** 2 - np.median(errors[~steep]) ** 2, 0)
    strays = RAGGED * np.sqrt(grown / (np.median(slopes[steep]) ** 2 + 1))
    pen = lines[steep].mean() / (edges[steep].mean() + 1)
    return float(min(strays, np.interp(pen, PEN_LINES, MOST_RAGGED)))


def _outlines(
    small: np.ndarray, base: np.ndarray, broad: np.ndarray, say: np.ndarray, usable: np.ndarray
) -> np.ndarray:
    """From 0 to 1: where the small paint less its base holds no marks, or more than marks."""
    detail, size = cv2.blur(_gaps(small, base), (2, 2)), size_of(small)
    cells = shrink(detail, size_of(usable))
    most = BOLDEST * np.percentile(cells[usable], CALM) if usable.any() else 0
    usual = cv2.resize(np.minimum(cv2.medianBlur(cells, AROUND), most, dtype=np.float32) + 1, size)
    keenness = UNTRUSTED_OUTLINE + say * (1 - UNTRUSTED_OUTLINE)
    explained = ramp(_gaps(base, broad) / usual, *EXPLAINED_OUTLINE)
    outlines = np.maximum(explained, ramp(detail / usual * keenness, *ANY_OUTLINE))
    return np.maximum(cv2.dilate(outlines, NEAR), cv2.resize((~usable).astype(np.float32), size))


def lifted(paint: np.ndarray, trust: Trust) -> Source:
    """From RGBA paint at the picture's size."""
    size, grid, trial = size_of(paint), size_of(trust.held), trust.trial
    loose = trial.registered is not None
    explained = trial.explained if trial.registered is None else trial.registered
    small = shrink(paint, size_of(explained))
    # A hat's marks are the hat's alone.
    usable = (cv2.erode(shrink(small, grid)[..., 3], NEAR) > 250) & (trust.invented < 0.5)
    broad, its_broad, say = (
        cv2.resize(each, size_of(small))
        for each in (
            *(
                cv2.medianBlur(shrink(p, grid), LOOSE_BREADTH if loose else BREADTH)
                for p in (small, explained)
            ),
            trust.network,
        )
    )
    shapes = cv2.subtract(explained, its_broad, dtype=cv2.CV_32F) * cv2.merge([say] * 4)
    base = cv2.add(broad, shapes, dtype=cv2.CV_8U)
    spoilt = cv2.convertScaleAbs(_outlines(small, base, broad, say, usable), alpha=255)
    tints = cv2.blur(cv2.subtract(small, base, dtype=cv2.CV_16S), (TINT_SIDE, TINT_SIDE))
    marks = cv2.add(base, tints - tints.clip(-MOST_TINT, MOST_TINT), dtype=cv2.CV_8U)
    marks = cv2.addWeighted(paint, 1, cv2.resize(marks, size), -1, 128)
    gone = cv2.merge([cv2.resize(spoilt, size)] * 4)
    marks = cv2.add(cv2.multiply(marks, cv2.bitwise_not(gone), scale=1 / 255), gone // 2)
    cv2.insertChannel(_drags(marks, size[0] / small.shape[1]), marks, 3)

    cost = box(shrink(spoilt, grid), CHUNK_CELLS) * np.float32(OUTLINE_COST / 255)
    cost[:2] = cost[-2:] = cost[:, :2] = cost[:, -2:] = OUTLINE_COST
    clean = np.argwhere(cost <= max(CLEAN_COST, np.percentile(cost, 10)))[:, ::-1].copy()
    cells = cv2.insertChannel(cv2.convertScaleAbs(cost), cv2.medianBlur(shrink(base, grid), 5), 3)
    contrast = cv2.meanStdDev(cells, mask=usable.view(np.uint8))[1][:3].mean() + 2
    # Edges that lie beside their print are not ragged for that.
    drag = 0.0 if loose else _raggedness(small, explained, usable & (trust.network > 0.5))
    return Source(marks, cells, clean, drag / DRAG_STEPS, float(contrast))
