"""Eyes that were shut or lowered in a keyframe, and are open now."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...synthesis.levels import ramp
from ...synthesis.motion.fields import beyond
from ..people.blinks import opening_of
from ..people.landmarks import EYES as EYE_POINTS
from ..people.landmarks import tilt_of
from ..people.person import Face
from .options import RigOptions
from .topology import EYES, UPPER_LIDS


class OpenedEye(NamedTuple):
    outline: np.ndarray
    lid: np.ndarray
    iris: np.ndarray
    share: float
    """From 0 to 1: how far it is to be painted anew."""


def _opening(face: Face) -> np.ndarray:
    return np.array([sum(opening_of(face.points[eye]) for eye in EYE_POINTS) / 2])


def has_lowered_eyes(face: Face, options: RigOptions) -> bool:
    return max(ramp(_opening(face), *options.lowered_eye)[0], *face.shut) > options.least_opened


def glance(was: Face, face: Face, share: float, options: RigOptions) -> np.ndarray:
    """(2,): a share of how far the irises have moved since the photo, in widths of an eye."""
    if face.gaze is None or was.gaze is None:
        return np.zeros(2)
    gaze = beyond(face.gaze - was.gaze, options.gaze_slack) * share
    return gaze.clip(np.negative(options.widest_gaze), options.widest_gaze)


def opened_eyes(
    was: Face, face: Face, places_of: Callable[[Any], np.ndarray], moved_on: float,
    options: RigOptions,
) -> Iterator[OpenedEye]:  # fmt: skip
    """`places_of` says where points of the mesh are painted, by their indices."""
    lowered = ramp(then := _opening(was), *options.lowered_eye)
    lowered *= ramp(wider := _opening(face) / (then + 1e-3), *options.opened_eye)
    was_shut = max(was.shut) * ramp(wider, *options.parted_lids)[0]
    upright = 1 if abs(tilt_of(face.points)) < 90 else -1
    for eye, lid, shut in zip(EYES, UPPER_LIDS, face.shut, strict=True):
        share = float(max(lowered[0], was_shut)) * (1 - shut) * moved_on - options.least_opened
        outline = places_of(eye)
        left, right = outline[0], outline[len(eye) // 2]
        across = complex(*(right - left))
        if share > 0 and across.real * upright > 0:
            gaze = 0 if face.gaze is None else across * complex(*face.gaze)
            iris = (left + right) / 2 + (gaze.real, gaze.imag)
            yield OpenedEye(
                outline, np.vstack([left, places_of(lid), right]), iris, min(1.0, 2 * share)
            )
