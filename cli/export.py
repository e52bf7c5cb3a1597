import sys
import threading
import time
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options

NICENESS = 10
"""Of a studio's export. It goes after the live picture, and before the trainer."""


def export(
    take: Annotated[Path, Argument(help="A take, or any video.")],
    output: Annotated[
        str, Option("--output", "-o", help="An .mp4, a .mov for ProRes, a .gif, or a folder/.")
    ],
    trim: Annotated[str | None, Option(metavar="FROM:TO", help="In seconds.")] = None,
    shape: Annotated[
        str | None, Option(help="16:9, 1:1, 4:5, 9:16 or plain. By default, the take's own.")
    ] = None,
    fine: Annotated[
        bool, Option("--fine", help="Paint every frame anew, in all the painting's detail.")
    ] = False,
    size: Annotated[
        int | None, Option(help="Pixels on the short side. For a shape, 1080 by default.")
    ] = None,
    place: Annotated[
        str | None, Option(help="Of the frame, from 0 at the left or top to 1, or follow.")
    ] = None,
    loop: Annotated[bool, Option("--loop", help="Turn the end into the beginning.")] = False,
    making_of: Annotated[
        bool, Option("--making-of", help="Lead in with the painting's time-lapse.")
    ] = False,
    transparent: Annotated[
        bool | None, Option(help="For ProRes and frames. By default, as it was recorded.")
    ] = None,
    report: options.Report = None,
) -> None:
    """Make a finished film of a take: trimmed, cut to a shape, and if you like painted anew."""
    from ..client.exports.films import Film
    from ..client.exports.orders import film_order
    from ..pretrained.catalogue import FACE_MODELS
    from ..pretrained.fetching import fetch_absent
    from .models import fetch_for_job
    from .reporting import progress_bar, reporting, while_compiling

    film = Film(
        film_order(take, None, output, trim, shape, place, size, fine, loop, making_of, transparent)
    )
    if film.framing.fine:
        fetch_for_job(textures=False, tracking=True)
    elif film.framing.follows and fetch_absent(FACE_MODELS, progress_bar):
        print("The models that find a face are absent, so the frame stays in the middle.")
    with reporting(report, [*film.framing.take.files, film.path]) as figures, while_compiling():
        started = time.perf_counter()
        with progress_bar("Making the film") as tell:
            film.write(tell)
        figures |= {"frames": film.frames, "seconds": time.perf_counter() - started}
    width, height = film.size
    print(f"Wrote {film.path}: {film.frames} frames of {width}x{height}, {film.rate:.4g} a second.")


def carry_out() -> None:
    """For a studio: the order that comes on the standard input."""
    import msgspec

    from ..client.exports.orders import FilmOrder, Order
    from ..client.exports.worker import report_line
    from ..media.errors import WetpaintError
    from ..media.lifeline import when_parent_ends
    from ..scheduling.priority import step_back

    step_back(NICENESS)
    order = msgspec.json.decode(sys.stdin.buffer.readline(), type=Order)
    when_parent_ends((stop := threading.Event()).set)

    def say(news: float | str) -> None:
        sys.stdout.buffer.write(report_line(news))
        sys.stdout.buffer.flush()

    def tell(done: float) -> None:
        if stop.is_set():
            sys.exit()
        say(min(done, 0.999))

    try:
        if isinstance(order, FilmOrder):
            from ..client.exports.films import Film

            Film(order).write(tell)
        else:
            from ..client.exports.moments import paint_moment

            paint_moment(order, tell)
        say(1.0)
    except WetpaintError as error:
        say(str(error))
    except Exception as error:
        say(f"The export failed ({error}): try it again.")
        raise
