"""Finding what does not move with the picture: bars and borders around it, and captions on it."""

import cv2
import numpy as np

from ..media.pictures.rects import Rect
from ..synthesis.masks import closed, grown, where, without_holes
from ..synthesis.motion.flow import grey

SAME = 14
"""Levels within which a pixel is as it was. A codec rings around sharp edges."""
FLAT = 3
"""Levels within which a bar is of one colour. No wall is, before a camera."""
WHOLE_LINE, MOST_OF_LINE = 0.9, 0.4
"""The share of a line that makes it a bar's, and of the next that must be the picture's."""
EDGED = 0.7
"""The share of a border's length along which it differs from the picture."""
SOFT_EDGE = 4
"""Lines in which a bar may give way to the picture."""
LEAST_INSIDE = 0.2
"""Of the frame's width, and of its height."""
LETTERING = 160
"""The slope of a caption's edges, by Sobel's measure: a step of 40 levels."""
LASTING = 0.6
"""The share of the frames that show such an edge. In the rest, what is behind it is alike."""
LETTER_GAP = 0.012
"""In the picture's height: what lies so near to a caption's edges may belong to it."""
LEAST_EDGES = 20
"""In those gaps, each way: a few letters. Less may be something in the room."""
AMID_CHANGE, EITHER_WAY, LARGEST = 0.6, 0.12, 0.12
"""A caption has the first share of change around it, and the second of its edges in each direction,
unlike a shelf in a pan. Together they cover no more than the third."""


def gaps(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    red, green, blue = cv2.split(cv2.absdiff(a, b))
    return cv2.max(cv2.max(red, green), blue)


def _run_of(shares: np.ndarray, outside: np.ndarray) -> int:
    """How many first lines are a bar, if the picture begins straight after them."""
    count = int(np.argmin(shares > WHOLE_LINE))
    after = outside[count : count + SOFT_EDGE + 1]
    return (
        count + int(np.argmax(after > MOST_OF_LINE)) if count and after.max() > MOST_OF_LINE else 0
    )


def _bar(photo: np.ndarray, changed: np.ndarray) -> int:
    """The rows at the top that are of one colour, or that stay while those below them change."""
    colour = np.median(photo[0], axis=0).astype(np.uint8)
    apart = gaps(np.ascontiguousarray(photo), np.full(photo.shape, colour))
    plain, other = (
        ((apart <= FLAT) & ~changed).mean(axis=1),
        ((apart > SAME) | changed).mean(axis=1),
    )
    bar, border = _run_of(plain, other), _run_of(1 - (moving := changed.mean(axis=1)), moving)
    # Above someone who walks past, all is as still as a border. But it has no edge.
    sides = photo[[max(0, border - SOFT_EDGE // 2), min(border + 1, len(photo) - 1)]]
    return max(bar, border * bool((gaps(sides[:1], sides[1:]) > SAME).mean() > EDGED))


def picture_within(photo: np.ndarray, changed: np.ndarray) -> Rect:
    """Inside any bars and borders. `changed` is where other frames differ from the photo."""
    spans = [slice(0, length) for length in changed.shape]
    for axis in 1, 0, 1:  # Each pair of bars may run across the ends of the other.
        rect = spans[0], spans[1]
        image, moved = (each[rect].swapaxes(0, axis)[:, ::4] for each in (photo, changed))
        start = spans[axis].start + _bar(image, moved)
        stop = spans[axis].stop - _bar(image[::-1], moved[::-1])
        if stop - start > max(32, LEAST_INSIDE * changed.shape[axis]):
            spans[axis] = slice(start, stop)
    return spans[0], spans[1]


def sharp_edges(frame: np.ndarray) -> np.ndarray:
    """(2, H, W): whether there is one, downwards and across."""
    tones = grey(frame)
    return np.array([np.abs(cv2.Sobel(tones, cv2.CV_16S, dx, 1 - dx)) > LETTERING for dx in (0, 1)])


def captions_in(edged: np.ndarray, changed: np.ndarray) -> np.ndarray:
    """A mask of sharp things that stay, while all around them changes.

    `edged` is the share of the frames that have `sharp_edges` there.
    """
    still, slopes, gap = where(~changed), edged > LASTING, max(3, LETTER_GAP * len(changed))
    edges = grown(where(slopes[0] | slopes[1]) & still, 1)
    groups, found = without_holes(closed(edges, gap)), np.zeros_like(still)
    count, labels = cv2.connectedComponents(near := grown(groups, gap))
    labels, ring = np.asarray(labels, np.int32), (near & ~grown(groups, 1)) > 0

    def each_has(mask: np.ndarray) -> np.ndarray:
        return np.bincount(labels[mask], minlength=count)

    down, across = (each_has(slope & ~changed) for slope in slopes)
    caption = each_has(ring & changed) > AMID_CHANGE * each_has(ring)
    caption &= np.minimum(down, across) > np.maximum(
        EITHER_WAY * (down + across), LEAST_EDGES * gap
    )
    caption[0] = False
    captions = grown(groups, 1) & still & where(caption[labels])
    return captions if np.count_nonzero(captions) < LARGEST * still.size else found
