"""Keeping chunks on the parts of the keyframes that the scene still looks like."""

from typing import NamedTuple

import numpy as np

from ..jit import WORST, Records, clamp, inline, kernel, nearest, patch_error
from .chunks import NEIGHBOURS, move, support


class Sources(NamedTuple):
    """K keyframes at the picture's size. All are uint8."""

    scene: np.ndarray
    """(K, H, W, 3): the frame, slightly blurred."""
    slack: np.ndarray
    """(K, H, W): the frame's local contrast, by which a small misalignment raises its error."""
    paint: np.ndarray
    """(K, H, W, 4): the painting and its mask."""
    base: np.ndarray
    """(K, H, W, 3): the painting, blurred to the sharpness of the guide."""
    solid: np.ndarray
    """(K, H, W): not zero where a whole chunk fits inside the paint."""


class Matching(NamedTuple):
    """Costs are in levels of patch error."""

    tolerance: float
    """The error at which a featureless patch no longer counts as the same thing."""
    stick: float
    """What another choice must gain before a chunk gives up its own."""
    join: float
    """What it is worth to leave no seam with any neighbour."""
    home: float
    """What it is worth to lie where the camera's motion alone would put the chunk."""
    pull: float
    """The cost of each pixel by which a chunk strays from the displacement field."""


BARE_COST, OTHER_PAINTING_COST = 4.0, 1.0
SLACK_SHARE = 0.2
QUIET = 2.4
"""A chunk at home with an error below this looks no further."""
LEVEL_SLOPE, FINEST_MOVE = 0.3, 0.2


@inline
def _home(homes: np.ndarray, slot: int, x: int, y: int) -> tuple[float, float]:
    return (
        homes[slot, 0, 0] * x + homes[slot, 0, 1] * y + homes[slot, 0, 2],
        homes[slot, 1, 0] * x + homes[slot, 1, 1] * y + homes[slot, 1, 2],
    )


@inline
def _at_home(homes: np.ndarray, x: int, y: int, slot: int, dx: int, dy: int) -> bool:
    home_x, home_y = _home(homes, slot, x, y)
    return max(abs(home_x - dx), abs(home_y - dy)) < 0.7


@inline
def _is_bare(sources: Sources, x: int, y: int, slot: int) -> bool:
    """Whether this is an unpainted place that another keyframe might do better for."""
    return len(sources.paint) > 1 and sources.paint[slot, y, x, 3] == 0


@inline
def _offer(options: np.ndarray, count: int, slot: int, dx: int, dy: int) -> int:
    for k in range(count):
        if options[k, 1] == dx and options[k, 2] == dy and options[k, 0] == slot:
            return count
    options[count, 0], options[count, 1], options[count, 2] = slot, dx, dy
    return count + 1


@inline
def _gather(
    options: np.ndarray, chunks: Records, around: np.ndarray, n: int, x: int, y: int,
    homes: np.ndarray, slots: np.ndarray, offers: np.ndarray,
) -> int:  # fmt: skip
    """List the shifts worth trying, a matched chunk's own first. Returns how many there are."""
    chunk, count = chunks[n], 0
    if chunk.matched:
        for u, v in ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)):
            count = _offer(options, count, chunk.slot, chunk.dx + u, chunk.dy + v)
        count = _offer(options, count, chunk.slot, chunk.dx - chunk.step_x, chunk.dy - chunk.step_y)
    for f in range(len(slots)):
        home_x, home_y = _home(homes, slots[f], x, y)
        count = _offer(options, count, slots[f], nearest(home_x), nearest(home_y))
        for k in (0, 2):
            dx, dy = nearest(offers[f, n, k]), nearest(offers[f, n, k + 1])
            count = _offer(options, count, slots[f], dx, dy)
    for k in range(NEIGHBOURS):
        other = chunks[around[n, k]]
        if other.matched:
            count = _offer(options, count, other.slot, other.dx, other.dy)
    return count


@inline
def _fraction(before: float, at: float, after: float, guess: float) -> float:
    """The tip of the V through three errors a pixel apart, or `guess` if they are level."""
    slope = max(before, after) - at
    if slope <= 0 or max(before, after) == WORST:
        return min(max(guess, -0.5), 0.5)
    tip = min(max((before - after) / (2 * slope), -0.5), 0.5)
    return (slope * tip + LEVEL_SLOPE * min(max(guess, -0.5), 0.5)) / (slope + LEVEL_SLOPE)


@inline
def _set_fraction(chunks: Records, n: int, fine_x: float, fine_y: float) -> None:
    chunk = chunks[n]
    change = max(abs(fine_x - chunk.fine_x), abs(fine_y - chunk.fine_y))
    if change > FINEST_MOVE or (fine_x == 0 and fine_y == 0):
        chunk.fine_x, chunk.fine_y = fine_x, fine_y


@kernel
def match(
    chunks: Records, around: np.ndarray, scene: np.ndarray, sources: Sources,
    homes: np.ndarray, slots: np.ndarray, offers: np.ndarray, rules: Matching, backwards: bool,
) -> None:  # fmt: skip
    """Give each chunk the cheapest shift on offer, if the scene there is close enough.

    `homes` is (K, 2, 3): the affine shift into each keyframe that the camera's motion explains.
    `offers` is (F, N, 4) from `styleblit.blit`, one for each of the F `slots`.
    """
    height, width = scene.shape[0], scene.shape[1]
    options = np.empty((NEIGHBOURS + 3 * len(slots) + 6, 3), np.int64)
    for turn in range(len(chunks)):
        n = len(chunks) - 1 - turn if backwards else turn
        chunk = chunks[n]
        x, y = clamp(nearest(chunk.x), width), clamp(nearest(chunk.y), height)
        if chunk.matched and _at_home(homes, x, y, chunk.slot, chunk.dx, chunk.dy):
            error = patch_error(scene, sources.scene[chunk.slot], x, y, chunk.dx, chunk.dy)
            if error < QUIET and not _is_bare(sources, x + chunk.dx, y + chunk.dy, chunk.slot):
                home_x, home_y = _home(homes, chunk.slot, x, y)
                _set_fraction(chunks, n, home_x - chunk.dx, home_y - chunk.dy)
                chunk.misfit = error / rules.tolerance
                continue

        best, least, misfit, best_error, guess_x, guess_y = -1, WORST, 0.0, 0.0, 0.0, 0.0
        for k in range(_gather(options, chunks, around, n, x, y, homes, slots, offers)):
            slot, dx, dy = options[k, 0], options[k, 1], options[k, 2]
            error = patch_error(scene, sources.scene[slot], x, y, dx, dy)
            if error == WORST:
                continue
            limit = rules.tolerance + SLACK_SHARE * sources.slack[slot, y + dy, x + dx]
            if error > limit * (1.0 if chunk.matched else 0.7):
                continue
            at_home, off_x, off_y = _at_home(homes, x, y, slot, dx, dy), 0.0, 0.0
            cost = (
                error - rules.home * at_home + BARE_COST * _is_bare(sources, x + dx, y + dy, slot)
            )
            cost -= rules.join * np.sqrt(support(chunks, around, n, slot, dx, dy))
            for f in range(len(slots)):
                if slots[f] == slot:
                    off_x, off_y = offers[f, n, 2] - dx, offers[f, n, 3] - dy
            astray = max(abs(off_x), abs(off_y))
            # What has come in over the frame's edge would repeat the painting's last strip.
            inside = 0 <= x + dx + off_x < width and 0 <= y + dy + off_y < height
            if astray > 4 and not inside and not at_home:
                continue
            cost += rules.pull * min(astray, 4.0)
            if chunk.matched and k == 0:
                cost -= rules.stick + 0.08 * error
            elif chunk.matched and slot != chunk.slot:
                cost += OTHER_PAINTING_COST + 0.2 * error
            if cost < least:
                best, least, misfit, best_error = k, cost, error / limit, error
                guess_x, guess_y = off_x, off_y

        if best < 0:
            if chunk.matched:
                chunk.matched, chunk.settled = 0, 0
            continue
        slot, dx, dy = options[best, 0], options[best, 1], options[best, 2]
        move(chunks, n, slot, dx, dy, slot != chunk.slot)
        chunk.matched, chunk.misfit = 1, misfit
        if _at_home(homes, x, y, slot, dx, dy) and not homes[slot].any():
            _set_fraction(chunks, n, 0.0, 0.0)
            continue
        key = sources.scene[slot]
        left, right = (
            patch_error(scene, key, x, y, dx - 1, dy),
            patch_error(scene, key, x, y, dx + 1, dy),
        )
        up, down = (
            patch_error(scene, key, x, y, dx, dy - 1),
            patch_error(scene, key, x, y, dx, dy + 1),
        )
        fine_x = _fraction(left, best_error, right, guess_x)
        _set_fraction(chunks, n, fine_x, _fraction(up, best_error, down, guess_y))
