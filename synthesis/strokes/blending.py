"""Laying one picture over another."""

import functools
import threading
from collections.abc import Callable
from typing import Any, cast

import cv2
import numpy as np

from ..jit import kernel

_compiling = threading.Lock()


@kernel
def _mixed(under: np.ndarray, paint: np.ndarray, opacity: np.ndarray, at: np.ndarray) -> None:
    for n in range(len(at)):
        x, y = at[n, 0], at[n, 1]
        share = np.int32(opacity[y, x])
        for c in range(under.shape[2]):
            under[y, x, c] = (paint[y, x, c] * share + under[y, x, c] * (255 - share) + 127) // 255


@functools.cache
def _for_any_layout() -> Callable[..., None]:
    """Parts of pictures are strided in many ways, and each would be compiled in mid-frame."""
    from numba.core import types

    picture, mask = types.Array(types.uint8, 3, "A"), types.Array(types.uint8, 2, "A")
    given = picture.copy(readonly=True), mask.copy(readonly=True)
    dispatcher = cast(Any, _mixed).dispatcher
    with _compiling:
        if not dispatcher.signatures:
            dispatcher.compile((picture, *given, types.int32[:, ::1]))
            dispatcher.disable_compile()
    return dispatcher


def over(under: np.ndarray, paint: np.ndarray, opacity: np.ndarray) -> None:
    """Mix uint8 `paint` into `under`, by an opacity that is 0 or 255 for the most part."""
    cv2.copyTo(paint, (opacity == 255).view(np.uint8), under)
    fringe = cv2.findNonZero(((opacity > 0) & (opacity < 255)).view(np.uint8))
    if fringe is not None:
        _for_any_layout()(under, paint, opacity, fringe.reshape(-1, 2))


@kernel
def lay_premultiplied(picture: np.ndarray, sprite: np.ndarray, left: int, top: int) -> None:
    """An RGBA sprite whose colours are multiplied by its alpha, within an RGB picture."""
    for y in range(len(sprite)):
        row, line = picture[top + y], sprite[y]
        for x in range(len(line)):
            if line[x, 3]:
                rest = np.int32(255 - line[x, 3])
                for c in range(3):
                    row[left + x, c] = min(line[x, c] + (row[left + x, c] * rest + 127) // 255, 255)
