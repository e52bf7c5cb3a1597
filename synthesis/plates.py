"""Weighing a model's guess at a matte against what a still camera has seen of the empty room."""

import numpy as np

from .jit import kernel

SAME = 5.0, 13.0
"""Levels, over which a pixel comes to differ from the plate, or from the last frame."""
SUREST = 4.5
"""The model's log odds count for no more than this."""
FOR_THE_ROOM = 3.5, 9.0
"""Those of a pixel that is just as the empty room was: where that is plain, and where textured."""
FOR_SOMEONE = 7.0
UNLIKE = 10.0, 45.0
"""Those of one near the people, over these levels from it. The model loses a blurred hand."""
FORGETTING = 0.75
FORGOTTEN = 0.2
"""Belief in the plate falls by the first while something else is there, and it is then replaced."""
LEARNING = 0.15
DOUBTING = 0.02
"""In a look: how much more the plate is believed where the model sees nobody, or else less."""
DRIFT = 0.1
"""How far it follows the light."""
EASING = 0.22, 0.9
"""How far the matte follows a new guess: where the frame stands still, and where it changes."""
HELD = 190
ODDS = np.log((np.arange(256) + 0.5) / (255.5 - np.arange(256))).clip(-SUREST, SUREST).astype("f4")


@kernel
def weigh(
    matte: np.ndarray, guess: np.ndarray, frame: np.ndarray, plate: np.ndarray,
    belief: np.ndarray, gaps: np.ndarray, texture: np.ndarray, changes: np.ndarray,
    around: np.ndarray, held: np.ndarray,
) -> None:  # fmt: skip
    """All are flat. The `matte`, the float RGBA `plate` and the `belief` in it change in place.

    `gaps` are the frame's levels from the plate, and `changes` from the last frame.
    `around` is the mean of the guess nearby. Deep inside someone, the plate has no say.
    `held` is the same of the matte, where the flow has followed them. There no hole opens quickly.
    """
    real = np.float32
    one = real(1)
    span = real(1 / (SAME[1] - SAME[0]))
    for n in range(len(matte)):
        same = min(max((real(SAME[1]) - real(gaps[n])) * span, real(0)), one)
        moving = min(max((real(changes[n]) - real(SAME[0])) * span, real(0)), one)
        textured = min(real(texture[n]) * real(1 / 40), one)
        for_room = real(FOR_THE_ROOM[0]) + real(FOR_THE_ROOM[1] - FOR_THE_ROOM[0]) * textured
        for_room *= same * min(real(255 - around[n]) * real(1 / 30), one)
        unlike = (real(gaps[n]) - real(UNLIKE[0])) * real(1 / (UNLIKE[1] - UNLIKE[0]))
        near = min(real(around[n]) * real(1 / 25), one)
        for_someone = real(FOR_SOMEONE) * min(max(unlike, real(0)), one) * near
        odds = ODDS[guess[n]] + belief[n] * (for_someone - for_room)
        chance = min(max(real(127.5) + real(44) * odds, real(0)), real(255))
        easing = real(EASING[0]) + real(EASING[1] - EASING[0]) * moving
        kept = min(max(real(held[n]) - real(HELD), real(0)) * real(1 / 30), one)
        easing *= one - real(0.85) * kept * real(chance < matte[n]) * (one - same * belief[n])
        matte[n] = np.uint8(real(matte[n]) + easing * (chance - real(matte[n])) + real(0.5))
        empty = guess[n] < 50
        other = empty and same == 0
        fresh = other and belief[n] < real(FORGOTTEN)
        learnt = real(LEARNING) * (one - belief[n]) if empty else real(-DOUBTING) * belief[n]
        belief[n] = belief[n] * real(FORGETTING) if other else belief[n] + same * learnt
        drift = one if fresh else real(DRIFT) * same * real(empty)
        for c in range(4):
            plate[4 * n + c] += drift * (real(frame[4 * n + c]) - plate[4 * n + c])
