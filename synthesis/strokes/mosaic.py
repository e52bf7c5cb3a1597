"""Drawing chunks."""

from typing import NamedTuple

import numpy as np

from ..jit import Records, clamp, inline, kernel, signed, unsigned
from .matching import Sources
from .territory import INDEX_BITS, INDEX_MASK, NO_CLAIM

DOUBTFUL = 0.55
"""The misfit above which a matched chunk's pixels are checked one by one."""
MOST_BLENDED, GRAIN = 0.5, 3
"""A fractional shift lets edges glide by blending in at most this share of the next pixel.
Steps of no more than GRAIN levels are the paper's texture, which blending would dull."""
EVEN, HALF = 0x00FF00FF, 0x00800080
LOOK_FIELDS = "slot dx dy boil_x boil_y offset step_x step_y share_x share_y tint doubt fade plain"
LOOK = np.dtype([(name, "i4") for name in LOOK_FIELDS.split()])
"""A chunk in the terms of the inner loop: shares are in 256ths, offset and steps in pixels of
the flattened paintings."""

Colour = tuple[int, int, int, int]


class Layers(NamedTuple):
    """Uint8 at the picture's size."""

    frame: np.ndarray
    scene: np.ndarray
    """The frame as it is compared with the keyframes."""
    guide: np.ndarray
    coverage: np.ndarray


class Finish(NamedTuple):
    freedom: int
    """Levels by which paint may differ from the guide before it is corrected."""
    tolerance: int
    """Levels by which a pixel may differ from its keyframe before the guide has a say."""
    seam: int
    """The two nearest chunks vote where their claims are within this of each other."""


@inline
def _mirror(value: int, length: int) -> int:
    """Reflecting at the painting's edge keeps its texture, where clamping would smear it."""
    return clamp(min(abs(value), 2 * length - 2 - abs(value)), length)


@inline
def _excess(difference: int, freedom: int) -> int:
    return difference - min(max(difference, -freedom), freedom)


@inline
def _fetch(words: np.ndarray, at: int, looks: Records, n: int) -> tuple[int, int]:
    """A pixel of paint as two pairs of channels, each with sixteen bits to be multiplied in."""
    look, a = looks[n], signed(words[unsigned(at)])
    if look.share_x | look.share_y == 0:
        return a & EVEN, a >> 8 & EVEN
    b, c = (
        signed(words[unsigned(at + look.step_x)]),
        signed(words[unsigned(at + look.step_y)]),
    )
    green = a >> 8 & 255
    across = look.share_x * clamp(abs((b >> 8 & 255) - green) - GRAIN, 9) >> 3
    down = look.share_y * clamp(abs((c >> 8 & 255) - green) - GRAIN, 9) >> 3
    own = 256 - across - down
    even = (a & EVEN) * own + (b & EVEN) * across + (c & EVEN) * down
    odd = (a >> 8 & EVEN) * own + (b >> 8 & EVEN) * across + (c >> 8 & EVEN) * down
    return even + HALF >> 8 & EVEN, odd + HALF >> 8 & EVEN


@inline
def _colour(
    looks: Records, n: int, x: int, y: int,
    words: np.ndarray, sources: Sources, layers: Layers, finish: Finish,
) -> Colour:  # fmt: skip
    """RGB and opacity of one pixel as one chunk sees it."""
    look, row, column, guide = looks[n], unsigned(y), unsigned(x), layers.guide
    coverage = signed(layers.coverage[row, column])
    if look.slot < 0:
        red, green, blue = guide[row, column, 0], guide[row, column, 1], guide[row, column, 2]
        return signed(red), signed(green), signed(blue), coverage
    height, width, s, tint = (
        guide.shape[0],
        guide.shape[1],
        unsigned(look.slot),
        signed(look.tint),
    )
    if look.doubt and tint < 256:
        # StyleBlit's test for each pixel: an eyelid or a finger is smaller than a chunk.
        u, v = unsigned(clamp(x + look.dx, width)), unsigned(clamp(y + look.dy, height))
        gap = 0
        for c in range(3):
            gap = max(gap, abs(signed(layers.scene[row, column, c]) - sources.scene[s, v, u, c]))
        beyond = gap - finish.tolerance - (signed(sources.slack[s, v, u]) >> 1)
        tint = max(tint, min(256, beyond * 16))
    across = _mirror(x + look.dx + look.boil_x, width)
    down = _mirror(y + look.dy + look.boil_y, height)
    even, odd = _fetch(words, (look.slot * height + down) * width + across, looks, n)
    red, green, blue, opacity = even & 255, odd & 255, even >> 16, odd >> 16
    if tint > 0:
        base, u, v, freedom = sources.base, unsigned(across), unsigned(down), finish.freedom
        red += tint * _excess(signed(guide[row, column, 0]) - base[s, v, u, 0], freedom) >> 8
        green += tint * _excess(signed(guide[row, column, 1]) - base[s, v, u, 1], freedom) >> 8
        blue += tint * _excess(signed(guide[row, column, 2]) - base[s, v, u, 2], freedom) >> 8
        opacity += tint * (coverage - opacity) >> 8
    return clamp(red, 256), clamp(green, 256), clamp(blue, 256), opacity


@inline
def _mix(a: Colour, b: Colour, share: int) -> Colour:
    """`share` 256ths of `b`."""
    return (
        a[0] + ((b[0] - a[0]) * share + 128 >> 8),
        a[1] + ((b[1] - a[1]) * share + 128 >> 8),
        a[2] + ((b[2] - a[2]) * share + 128 >> 8),
        a[3] + ((b[3] - a[3]) * share + 128 >> 8),
    )


@kernel
def _looks(chunks: Records, boil: np.ndarray, height: int, width: int, reach: int) -> np.ndarray:
    """(2N,): each chunk as it is, and then each as it was before it changed painting."""
    looks = np.zeros(2 * len(chunks), LOOK)
    for n in range(len(chunks)):
        chunk, look, old = chunks[n], looks[n], looks[n + len(chunks)]
        look.slot, look.dx, look.dy = chunk.slot, chunk.dx, chunk.dy
        look.boil_x, look.boil_y = boil[n, 0], boil[n, 1]
        look.tint, look.doubt, look.fade = (
            256 * chunk.tint,
            chunk.misfit > DOUBTFUL,
            256 * chunk.fade,
        )
        old.slot, old.dx, old.dy, old.tint = chunk.old_slot, chunk.old_dx, chunk.old_dy, look.tint
        old.doubt = 1
        dx, dy = chunk.dx + look.boil_x, chunk.dy + look.boil_y
        inside_x = reach < chunk.x + dx < width - reach - 2
        inside_y = reach < chunk.y + dy < height - reach - 2
        look.step_x, look.step_y = np.sign(chunk.fine_x), np.sign(chunk.fine_y) * width
        look.share_x = inside_x * inside_y * 256 * min(abs(chunk.fine_x), MOST_BLENDED)
        look.share_y = inside_x * inside_y * 256 * min(abs(chunk.fine_y), MOST_BLENDED)
        # Most chunks are a plain copy from inside the painting: one addition finds the pixel.
        copied = chunk.slot >= 0 and not (look.tint or look.doubt or look.fade)
        look.plain = copied and (inside_x or dx == 0) and (inside_y or dy == 0)
        look.offset = (chunk.slot * height + dy) * width + dx
    return looks


@kernel
def draw(
    chunks: Records, boil: np.ndarray, claims: np.ndarray, top: int,
    sources: Sources, layers: Layers, finish: Finish, out: np.ndarray,
) -> None:  # fmt: skip
    """Paint the band of `out` whose claims are given. `boil` is (N, 2) extra shifts.

    A pixel is its chunk's paint, plus whatever the guide differs from the blurred painting by
    beyond its freedom. Where nothing fits, that leaves the painting's detail layer on the
    guide's colours.
    """
    height, width, seam, frame = out.shape[0], out.shape[1], finish.seam, layers.frame
    pad = (claims.shape[2] - width) // 2
    looks = _looks(chunks, boil, height, width, pad)
    words, result = sources.paint.reshape(-1).view(np.uint32), out.reshape(-1)
    shares = (128 - 128 * np.arange(seam + 1) // max(seam, 1)) * (seam > 0)
    for row in range(claims.shape[1]):
        y, n, m = top + row, unsigned(0), unsigned(0)
        for x in range(width):
            here = unsigned(x + pad)
            first, second, at = claims[0, row, here], claims[1, row, here], y * width + x
            claimed, share = first != NO_CLAIM, 0
            if claimed:
                n = unsigned(first & INDEX_MASK)
            if second != NO_CLAIM:
                m = unsigned(second & INDEX_MASK)
                share = shares[unsigned(min((second >> INDEX_BITS) - (first >> INDEX_BITS), seam))]
                share *= (looks[n].offset != looks[m].offset) | (looks[n].tint != looks[m].tint)
            if claimed & (looks[n].plain > 0) & ((share == 0) | (looks[m].plain > 0)):
                even, odd = _fetch(words, at + looks[n].offset, looks, n)
                if share:
                    other_even, other_odd = _fetch(words, at + looks[m].offset, looks, m)
                    even = even * (256 - share) + other_even * share + HALF >> 8
                    odd = odd * (256 - share) + other_odd * share + HALF >> 8
                colour = even & 255, odd & 255, even >> 16 & 255, odd >> 16 & 255
            else:
                colour = _colour(looks, n, x, y, words, sources, layers, finish)
                if share:
                    other = _colour(looks, m, x, y, words, sources, layers, finish)
                    colour = _mix(colour, other, share)
                if looks[n].fade:
                    old = n + unsigned(len(chunks))
                    other = _colour(looks, old, x, y, words, sources, layers, finish)
                    colour = _mix(colour, other, looks[n].fade)
            if colour[3] < 255:
                red, green, blue = frame[y, x, 0], frame[y, x, 1], frame[y, x, 2]
                video = signed(red), signed(green), signed(blue), colour[3]
                colour = _mix(video, colour, colour[3])
            for c in range(3):
                result[unsigned(3 * at + c)] = colour[c]
