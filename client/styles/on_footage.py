"""Painting footage in a style that was painted elsewhere. Nothing is trained."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ...media.paintings.backdrops import Backdrop
from ...media.pictures.images import Size
from ...media.video.frames import Footage
from ...plates.plate import Plate, all_over
from ...runners.footage import Timed, paint_in_relay, restored
from ...stylizers.style import Controls, Style
from ...unet.inference import Network, can_run
from .style_file import SavedStyle

SOMEONE = 0.01
"""The least share of a frame that a person takes."""
NOBODY = "Nobody is seen in the footage, so all of it is painted in the style."


def on_footage(
    style: Style, footage: Footage, span: range, size: Size, tell: Callable[[str], None],
    finely: bool = False,
) -> Iterator[Timed]:  # fmt: skip
    from ...analysis.pieces.fineness import FILM, LIVE
    from ...stylizers.live.engine import LiveEngine  # They are slow to load.
    from ...tracking.mattes.stills import matte_in

    peopled = any(np.mean(matte_in(frame) > 127) > SOMEONE for frame in all_over(footage))
    if not peopled:
        tell(NOBODY)
    plate = Plate(footage, {})
    style = replace(style, size=size, origin="file", peopled=peopled)
    engine = LiveEngine(fineness=FILM if finely else LIVE)
    return restored(plate, paint_in_relay(engine, style, plate, span), span, size)


def in_style(
    saved: SavedStyle, footage: Footage, span: range, controls: Controls, backdrop: Backdrop,
    size: Size, tell: Callable[[str], None],
) -> Iterator[Timed]:  # fmt: skip
    network = Network(saved.weights) if saved.weights and can_run(saved.weights) else None
    style = Style(
        saved.keyframes(), network, controls=controls, backdrop=backdrop, pins_travel=saved.pins
    )
    return on_footage(style, footage, span, size, tell)
