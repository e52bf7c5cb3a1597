import time
from contextlib import closing
from itertools import count
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def calibrate(
    source: Annotated[str | None, Argument(help=options.SOURCE_HELP)] = None,
    board: Annotated[Path | None, Option(help="Write the board to print to this PDF.")] = None,
    seconds: Annotated[float, Option(min=1, help="Give up after this long.")] = 180,
    report: options.Report = None,
) -> None:
    """Measure a wide lens with a printed board. The studio then uses it for that camera."""
    from ..calibration.geometry.charuco import Calibration, board_pdf
    from ..calibration.geometry.lens import save_lens
    from ..media.devices.sources import Playback, lasting_name, open_source
    from ..media.errors import WetpaintError
    from ..media.files import check_output, write_atomically
    from .reporting import reporting

    if not board and not source:
        raise WetpaintError("First print the board: run `wetpaint calibrate --board board.pdf`.")
    with reporting(report) as figures:
        if board:
            check_output(board, [Path(source or ".")])
            write_atomically(board, board_pdf())
            print(
                f"Print {board}, stick it to something flat, and run `wetpaint calibrate CAMERA`."
            )
        if not source:
            return
        calibration, said, deadline = Calibration(), "", time.perf_counter() + seconds
        with closing(open_source(source, (1920, 1080), rate=4)) as camera:
            filmed = isinstance(camera, Playback)
            for photo in camera.footage.frames() if filmed else (camera.read() for _ in count()):
                calibration.add(photo)
                if not filmed and (not calibration.request or time.perf_counter() > deadline):
                    break
                if not filmed and calibration.request != said:
                    print(said := calibration.request, flush=True)
            lens, figures["error_px"] = calibration.solve()
            save_lens(lasting_name(source, camera), lens)
        print(f"The lens is stored for {source}. It fits to {figures['error_px']:.2f} pixels.")
