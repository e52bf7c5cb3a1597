"""The kernels of guided patch synthesis: PatchMatch (Barnes et al., 2009) and voting.

Style and guides are packed side by side in each pixel, and both pictures are padded by half a
patch, so a patch's row is one run of bytes. A match is the index of a padded source pixel. All
sums are whole numbers, so results do not depend on the processor.
"""

from typing import NamedTuple

import numpy as np

from ..jit import clamp, inline, kernel, scramble, signed, unsigned
from ..simd import WIDE_LANES, add_scaled, weighted_squares

BAND = 16
NEAR = 3
FORBIDDEN = 2**30
"""Among the uses, this marks a place that may not be matched."""


class Packed(NamedTuple):
    source: np.ndarray
    """Flat uint8, with slack at its end for the last vector."""
    target: np.ndarray
    weights: np.ndarray
    """int16: a weight for each byte of a patch's row, then zeros to a whole vector."""
    channels: int
    patch: int
    source_width: int
    target_width: int
    """Both with their padding."""


class Search(NamedTuple):
    matches: np.ndarray
    """(h, w) int32."""
    errors: np.ndarray
    """(h, w) uint32."""
    active: np.ndarray
    """(h, w) uint8: settled patches are zero, and are skipped."""


class Crowd(NamedTuple):
    uses: np.ndarray
    """Flat int32: how often the pixels of the patch around each source pixel are in use."""
    cost: int
    """The error that 256 of those uses count as."""
    tent: np.ndarray
    """How much a patch overlaps those around it, with rows padded to whole vectors."""


@inline
def _error(packed: Packed, x: int, y: int, match: int, first: int, rows: int) -> int:
    step, radius, width = packed.channels, packed.patch // 2, packed.source_width
    stride = packed.target_width * step
    return weighted_squares(
        packed.source, (match + (first - radius) * width - radius) * step, width * step,
        packed.target, (y + first) * stride + x * step, stride,
        packed.weights, len(packed.weights), rows,
    )  # fmt: skip


@kernel
def measure(packed: Packed, search: Search, share: int, shares: int) -> None:
    """Bring the errors of the active patches up to date."""
    height, width = search.matches.shape
    for band in range(share * BAND, height, shares * BAND):
        for y in range(band, min(band + BAND, height)):
            matches, errors, active = search.matches[y], search.errors[y], search.active[y]
            for x in range(width):
                if active[x]:
                    errors[x] = _error(packed, x, y, matches[x], 0, packed.patch)


@inline
def _move_use(packed: Packed, crowd: np.ndarray, tent: np.ndarray, old: int, new: int) -> None:
    across = packed.source_width
    for row in range(len(tent)):
        for lane in range(0, tent.shape[1], WIDE_LANES):
            at, to = row * tent.shape[1] + lane, (row + 1 - packed.patch) * across + lane
            add_scaled(crowd, old + to + 1 - packed.patch, tent, at, -1)
            add_scaled(crowd, new + to + 1 - packed.patch, tent, at, 1)


@kernel
def sweep(
    packed: Packed, search: Search, crowd: Crowd, top: int, bottom: int, turn: int, seed: int,
    tries: int, octaves: int,
) -> None:  # fmt: skip
    """Offer each active patch in some rows its two neighbours' matches, and `tries` random ones.

    Those lie within 2 ** `octaves` pixels of its own. Odd turns run backwards. No match outside
    the rows is read, so other threads may search those.
    """
    width, patch, across = search.matches.shape[1], packed.patch, packed.source_width
    matches, errors = search.matches.reshape(-1), search.errors.reshape(-1)
    active, uses, cost, way = search.active.reshape(-1), crowd.uses, crowd.cost, 1 - 2 * (turn & 1)
    for j in range(bottom - top):
        y = top + j if way > 0 else bottom - 1 - j
        luck = unsigned(scramble(y, turn, seed))
        for i in range(width):
            x = i if way > 0 else width - 1 - i
            at = unsigned(y * width + x)
            if not active[at]:
                continue
            best, error = signed(matches[at]), signed(errors[at])
            least, last = error + (uses[unsigned(best)] * cost >> 8), best
            for k in range(2 + tries):
                if k == 0:
                    offer = matches[unsigned(signed(at) - way)] + way if i else best
                elif k == 1:
                    above = unsigned(signed(at) - way * width)
                    offer = matches[above] + way * across if j else best
                else:
                    luck = luck * unsigned(6364136223846793005) + unsigned(1442695040888963407)
                    bits = signed(luck >> unsigned(22))
                    reach = 1 << ((bits & 1023) * octaves >> 10)
                    dx = ((bits >> 10 & 65535) * (2 * reach + 1) >> 16) - reach
                    dy = ((bits >> 26) * (2 * reach + 1) >> 16) - reach
                    offer = best + dy * across + dx
                if (offer == best) | (offer == last) | (unsigned(offer) >= unsigned(len(uses))):
                    continue
                last, room = offer, least - (uses[unsigned(offer)] * cost >> 8)
                if (uses[unsigned(offer)] > FORBIDDEN // 2) | (room <= 0):
                    continue
                # One row rules out most far offers, for a fraction of the cache misses.
                far = (k > 1) & (octaves > NEAR)
                if far and _error(packed, x, y, offer, patch // 2, 1) * patch > 2 * room:
                    continue
                new = _error(packed, x, y, offer, 0, patch)
                if new < room:
                    best, error, least = offer, new, least - room + new
            if best != matches[at]:
                _move_use(packed, uses, crowd.tent, matches[at], best)
                matches[at], errors[at] = best, error


@kernel
def vote(
    matches: np.ndarray, style: np.ndarray, patch: int, wanted: np.ndarray, picture: np.ndarray,
    change: np.ndarray, share: int, shares: int,
) -> None:  # fmt: skip
    """Make each wanted pixel the mean of all patches that cover it (Wexler et al., 2007).

    `style` is padded and `picture` is not; both are 2D uint32 of four bytes. `change` gets each
    pixel's largest step in any byte.
    """
    (height, width), across, radius = matches.shape, style.shape[1], patch // 2
    colours, field = style.reshape(-1), matches.reshape(-1)
    stride = 1 + patch // 16  # The 16-bit sums hold 256 votes.
    for band in range(share * BAND, height, shares * BAND):
        for y in range(band, min(band + BAND, height)):
            top, bottom = max(-radius, -y), min(radius, height - 1 - y)
            for x in range(width):
                if not wanted[unsigned(y), unsigned(x)]:
                    change[unsigned(y), unsigned(x)] = 0
                    continue
                left, right = max(-radius, -x), min(radius, width - 1 - x)
                sums, count, dy = 0, 0, top
                while dy <= bottom:
                    at, back, dx = (y + dy) * width + x, dy * across, left
                    while dx <= right:
                        word = signed(colours[unsigned(field[unsigned(at + dx)] - back - dx)])
                        sums += (word | word << 24) & 0x00FF00FF00FF00FF
                        count, dx = count + 1, dx + stride
                    dy += stride
                old, new, most = signed(picture[unsigned(y), unsigned(x)]), 0, 0
                part = (2**24 + count - 1) // count
                for lane, byte in ((0, 0), (32, 8), (16, 16), (48, 24)):
                    value = ((sums >> lane & 65535) + count // 2) * part >> 24
                    new, most = new | value << byte, max(most, abs(value - (old >> byte & 255)))
                picture[unsigned(y), unsigned(x)], change[unsigned(y), unsigned(x)] = new, most


@kernel
def indices(field: np.ndarray, width: int, height: int, margin: int) -> np.ndarray:
    """An (h, w, 2) field of positions, held within a picture, as indices of its padded pixels."""
    matches = np.empty(field.shape[:2], np.int32)
    places, flat = field.reshape(-1), matches.reshape(-1)
    for n in range(len(flat)):
        x, y = clamp(places[2 * n], width), clamp(places[2 * n + 1], height)
        flat[n] = (y + margin) * (width + 2 * margin) + x + margin
    return matches


@kernel
def pack(
    image: np.ndarray, levels: np.ndarray, packed: np.ndarray, first: int, share: int, shares: int
) -> None:
    """Write (H, W, n) channels, through their (n, 256) `levels`, from channel `first` on.

    `packed` is larger by the same margin all round, which gets the image's reflection.
    """
    height, width, step = image.shape
    margin, channels = (len(packed) - height) // 2, packed.shape[2]
    for y in range(share * len(packed) // shares, (share + 1) * len(packed) // shares):
        v = min(abs(y - margin), 2 * height - 2 - y + margin)
        row, out = image[max(v, 0) % height].reshape(-1), packed[y].reshape(-1)
        for c in range(len(levels)):
            table = levels[c]
            for x in range(width):
                out[unsigned((x + margin) * channels + first + c)] = table[
                    row[unsigned(x * step + c)]
                ]
            for x in range(1, margin + 1):
                near = min(x, width - 1)
                packed[y, margin - x, first + c] = packed[y, margin + near, first + c]
                packed[y, margin + width - 1 + x, first + c] = packed[
                    y, margin + width - 1 - near, first + c
                ]
