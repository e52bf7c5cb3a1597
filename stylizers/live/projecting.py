"""Putting a frame's people before the painted room, for keyframes that were learnt so."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...analysis.refitting import same_shape
from ...media.paintings.keyframes import Keyframe, photos_of
from ...media.paintings.projection import before
from ...media.pictures.images import size_of
from ...tracking.scenes import Scenes
from ..style import Style


class Projected(NamedTuple):
    frame: np.ndarray
    style: Style
    matte: np.ndarray | None = None


def projected(keyframes: Mapping[int, Keyframe]) -> dict[int, Keyframe]:
    return {number: key.projected for number, key in keyframes.items()}


class Projector:
    def __init__(self, scenes: Scenes) -> None:
        """The `scenes` are its own, since it follows the real room."""
        self._scenes = scenes

    def __call__(self, frame: np.ndarray, style: Style) -> Projected:
        keys = [key for key in style.keyframes.values() if key.projected is not key]
        if not keys:
            return Projected(frame, style)
        newest = style.newest
        style = replace(
            style,
            keyframes=projected(style.keyframes),
            upcoming=style.upcoming and style.upcoming.projected,
            newest=lambda: projected(newest()),
        )
        if style.origin == "file" or not same_shape(keys[0], size_of(frame)):
            return Projected(frame, style)  # Everyone is a guest, and is staged as one.
        scene = self._scenes.moved(
            frame, style.stride, photos_of({key.number: key for key in keys})
        )
        self._scenes.find_matte(scene, everywhere=True)
        if scene.matte is None or not (projection := keys[0].projection):
            return Projected(frame, style)
        return Projected(before(projection.room, scene.picture, scene.matte), style, scene.matte)
