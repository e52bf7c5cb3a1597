"""Running the installation's windows."""

import functools
from contextlib import ExitStack

from ....media.devices.sources import open_source
from ...config import Config
from ...gallery.connections import run_gallery
from ...gallery.flow import Gallery
from ...gallery.sheets import Press
from ...gallery.supervisor import Pulse
from ...gallery.visit import Visit
from ...pipeline.feed import SCENE_PIXELS, Feed
from ...studio import Studio
from ..application import application, run_application
from ..dialogs.printing import print_unasked
from ..window import Window
from .footer import draw_footer
from .full_screen import move_to_screen
from .kiosk import Kiosk


def _forget_since(gallery: Gallery, earlier: list[Visit]) -> None:
    gallery.booth.end()
    for visit in gallery.visits.all():
        if visit not in earlier:
            gallery.visits.delete(visit)


def run_kiosk(
    studio: Studio, config: Config, attract: str, pulse: Pulse | None, trial: bool = False
) -> None:
    application()
    gallery = Gallery(
        studio, config, Press(print_unasked, functools.partial(draw_footer, config.look))
    )
    with ExitStack() as stack:
        loop = Feed("attract loop", SCENE_PIXELS)
        loop.plug(open_source(attract) if attract else None)
        stack.callback(loop.plug, None)
        if trial:
            stack.callback(_forget_since, gallery, gallery.visits.all())
        run_gallery(gallery, stack)
        if config.display.controls_screen:
            move_to_screen(controls := Window(studio), config.display.controls_screen)
            controls.showMaximized()
            stack.callback(controls.close)
        stack.callback((kiosk := Kiosk(gallery, loop, pulse)).close)
        stack.callback(kiosk.leave_studio)
        if trial:
            kiosk.end_after_one_visit()
        run_application()
