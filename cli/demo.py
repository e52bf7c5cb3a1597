import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Annotated

from typer import Option

from . import options
from .studio import open_projects

HEADLESS_S, PAINTING_S = 30.0, 22.0


def demo(
    source: Annotated[str | None, Option(help=f"The scene. {options.SOURCE_HELP}")] = None,
    headless: Annotated[bool, Option("--headless", help="Open no window.")] = False,
    seconds: Annotated[float | None, Option(min=1, help="Stop after this long.")] = None,
    record: Annotated[
        Path | None,
        Option(help="Film the desk and the live picture. A .webp is a short animation."),
    ] = None,
    medium: Annotated[str, Option(help="oil, watercolour or pencil.")] = "oil",
    trainer: options.Trainer = None,
    engine: options.Engine = "live",
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    report: options.Report = None,
) -> None:
    """Watch a simulated artist paint a sheet. It needs no camera or printer."""
    from ..client.window_check import display_problem
    from ..media.devices.sources import Playback, open_source
    from ..media.errors import WetpaintError
    from ..media.files import check_output, unused_name
    from ..media.video.folders import VIDEO_SUFFIXES
    from ..simulator.media import check_medium
    from ..simulator.scene import Portrait
    from .logs import echo_problems, log_to_file
    from .reporting import progress_bar, reporting, while_compiling

    check_medium(medium)
    options.use_device(device)
    only_measuring = headless and report
    if not headless and (problem := display_problem()):
        print(f"{problem} The demo is filmed instead.")
        headless = True
    if headless and not record and not only_measuring:
        record = unused_name(Path("wetpaint-demo.mp4"))
    inputs = [Path(source)] if source else []
    if record:
        check_output(record, inputs)
        if record.suffix.lower() not in {*VIDEO_SUFFIXES, ".webp"}:
            raise WetpaintError(f"Cannot record to {record}: end its name with .mp4.")
    scene = open_source(source) if source else Playback(Portrait())

    from ..client.demo.show import Demo
    from ..client.studio import Studio

    log_to_file()
    stop, sequel = threading.Event(), None
    with (
        reporting(report, inputs) as figures,
        tempfile.TemporaryDirectory() as scratch,
        Studio(Path(scratch) / "demo", trainer, engine, preset) as studio,
        echo_problems(lambda: studio.problems),
        ThreadPoolExecutor(1) as behind,
    ):
        show = Demo(studio, scene, min(PAINTING_S, 0.7 * (seconds or 2 * PAINTING_S)), medium)

        def begin() -> None:
            with while_compiling():
                while not (
                    studio.engine_host.compiled.wait(0.1)
                    or studio.engine_host.problem
                    or stop.is_set()
                ):
                    pass
            show.start_when_ready(stop)
            if record:
                show.film(record, stop)

        begun = behind.submit(begin)
        try:
            if headless:
                with progress_bar("Painting") as tell:
                    show.run_headless(seconds or HEADLESS_S, tell)
            else:
                from ..client.ui.window import run_window

                sequel = run_window(studio, seconds, show)
        finally:
            stop.set()
        begun.result()
        if record:
            print(f"Wrote {record}.")
        figures.update(show.meter.report())
    if sequel:
        open_projects(sequel, trainer, preset)
