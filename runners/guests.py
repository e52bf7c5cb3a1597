"""Painting footage in a style that was painted elsewhere. Nothing is trained."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..media.pictures.images import Size
from ..media.video.frames import Footage
from ..plates.plate import Plate, all_over
from ..stylizers.style import Style
from .footage import Timed, paint_in_relay, restored

SOMEONE = 0.01
"""The least share of a frame that a person takes."""
NOBODY = "Nobody is seen in the footage, so all of it is painted in the style."


def is_peopled(footage: Footage) -> bool:
    from ..tracking.mattes.stills import matte_in  # It is slow to load.

    return any(np.mean(matte_in(frame) > 127) > SOMEONE for frame in all_over(footage))


def on_footage(
    style: Style, footage: Footage, span: range, size: Size, tell: Callable[[str], None]
) -> Iterator[Timed]:
    from ..stylizers.live.engine import LiveEngine  # It is slow to load.

    peopled = is_peopled(footage)
    if not peopled:
        tell(NOBODY)
    plate = Plate(footage, {})
    style = replace(style, size=size, origin="file", peopled=peopled)
    engine = LiveEngine()
    return restored(plate, paint_in_relay(engine, style, plate, span), span, size)
