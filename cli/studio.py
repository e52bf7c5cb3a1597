import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from . import options

if TYPE_CHECKING:
    from ..client.config import Config
    from ..client.gallery.setting_up import BoothPlan
    from ..client.ui.window import Sequel, Window

DID_NOT_START = (
    "The booth did not start: check its cameras and styles under Start a booth, "
    "and close any other Wetpaint."
)


def _supervise(config: "Config", arguments: list[str]) -> int:
    from ..client.gallery.supervisor import Supervisor
    from ..client.ui.gallery.standby import run_standby

    with closing(Supervisor(arguments)) as supervisor:
        return run_standby(supervisor, config.display)


def _run_booth(project: Path, plan: "BoothPlan") -> "Callable[[Window], object]":
    """Returns what the studio's window is to do once it is back."""
    from ..client.config import read_config

    arguments = ["studio", str(project.absolute()), "--kiosk", "--config", str(plan.file)]
    if _supervise(read_config(plan.file), arguments + ["--trial"] * plan.trial):
        return lambda window: window.jobs.tell(DID_NOT_START)
    return lambda window: plan.trial and window.jobs.attempt(window.set_up_booth)


def open_projects(sequel: "Sequel | None", trainer: str | None, preset: str) -> None:
    """Go on to whichever project each window asks for as it closes."""
    from ..client.store.places import default_project
    from ..client.studio import Studio
    from ..client.ui.application import asked_to_end
    from ..client.ui.window import run_window
    from ..media.devices.cameras import ask_permission

    while sequel:
        ask_permission()
        folder = sequel.project or default_project()
        after_booth = sequel.booth and _run_booth(folder, sequel.booth)
        if asked_to_end.is_set():
            return
        with Studio(folder, trainer, None, preset) as live:
            fresh = sequel.project is None and not live.project.settings.source
            sequel = run_window(live, setup="one" if fresh else "", after_booth=after_booth)


def studio(
    project: Annotated[
        Path | None, Argument(help="The project folder. By default, in Wetpaint projects, at home.")
    ] = None,
    source: Annotated[str | None, Option(help=f"The scene. {options.SOURCE_HELP}")] = None,
    paper: Annotated[str | None, Option(help="The camera above the paper, or screen.")] = None,
    trainer: options.Trainer = None,
    engine: Annotated[
        str | None, Option(help="live, network or face. By default, the last.")
    ] = None,
    style: Annotated[
        str | None, Option(help="A saved style, or a painted portrait for the face engine.")
    ] = None,
    backdrop: options.Backdrop = None,
    size: Annotated[
        str | None, Option(metavar="WxH", help="Of the picture and takes, or auto for as shown.")
    ] = None,
    preset: options.Preset = "auto",
    device: options.Device = "auto",
    config: Annotated[Path | None, Option(help="An installation's TOML file.")] = None,
    kiosk: Annotated[bool, Option("--kiosk", help="Run full screen and unattended.")] = False,
    trial: Annotated[
        bool, Option("--trial", help="Make that one visit, and keep nothing.")
    ] = False,
    pulse: Annotated[str | None, Option(hidden=True)] = None,
    report: options.Report = None,
) -> None:
    """Open the window: freeze a frame, print its stencil, and paint."""
    from msgspec.structs import replace

    from ..client.config import Config, read_config
    from ..client.window_check import display_problem
    from ..media.errors import WetpaintError
    from ..media.lifeline import when_parent_ends
    from .logs import echo_problems, log_to_file
    from .reporting import reporting, while_compiling

    settings, home = (read_config(config), config.parent) if config else (Config(), Path())

    def beside_config(name: str | int) -> str:
        return (
            str(home / name)
            if isinstance(name, str) and name and os.path.exists(home / name)
            else str(name)
        )

    look = replace(
        settings.look,
        logo=beside_config(settings.look.logo),
        font=beside_config(settings.look.font),
    )
    visitors = replace(settings.visitors, styles=(*map(beside_config, settings.visitors.styles),))
    settings = replace(settings, look=look, visitors=visitors)
    if not pulse and (problem := display_problem()):
        raise WetpaintError(problem)
    log_to_file("supervisor" if kiosk and not pulse else "wetpaint")
    if kiosk and not pulse:
        raise Exit(_supervise(settings, sys.argv[1:]))

    from ..client.gallery.connections import connect_outputs
    from ..client.gallery.supervisor import Pulse
    from ..client.store.places import default_project
    from ..client.studio import Studio
    from ..client.styles.style_file import SUFFIX
    from ..client.ui.gallery.installation import run_kiosk
    from ..client.ui.window import run_window
    from ..media.devices.cameras import ask_permission

    options.use_device(device)
    ask_permission()
    wanted = settings.studio
    style = style or beside_config(wanted.style)
    portrait = Path(style).is_file() and Path(style).suffix.lower() != SUFFIX
    engine = engine or wanted.engine or ("face" if portrait else "live" if style else None)
    folder = project or (home / wanted.project if wanted.project else default_project())
    with (
        reporting(report),
        Studio(folder, trainer or wanted.trainer or None, engine, preset) as live,
        echo_problems(lambda: [*live.problems, *live.project.notices]),
        ExitStack() as stack,
    ):
        waiting = while_compiling()(live.engine_host.compiled.wait)
        threading.Thread(target=waiting, daemon=True).start()
        stored = live.project.settings
        if config or kiosk:
            live.recorder.settings = settings.recording
        if wanted.paper_size:
            live.project.remember(paper_size=wanted.paper_size)
        if wanted.print:
            live.project.remember(print=wanted.print)
        live.bare = wanted.bare or stored.bare
        live.size = size or wanted.size or stored.size
        if portrait:
            live.portraits.add(Path(style))
        elif style:
            live.use_style(style)
        if name := backdrop or beside_config(wanted.backdrop):
            live.backdrop = name
        # An installation waits for a camera that is away, where a person would rather be told.
        if name := source or beside_config(wanted.source) or (kiosk and stored.source):
            live.choose_source(name, now=not kiosk)
        if name := paper or beside_config(wanted.paper) or (kiosk and stored.paper):
            live.choose_paper(name, now=not kiosk)
        if not kiosk:
            connect_outputs(live, settings, {"press": live.recorder.toggle}, stack)
            sequel = run_window(live)
        elif live.scene.source is None:
            raise WetpaintError("The installation has no camera: set source under [studio].")
        else:
            when_parent_ends(lambda: signal.raise_signal(signal.SIGTERM))
            attract = beside_config(settings.display.attract)
            return run_kiosk(live, settings, attract, Pulse(pulse), trial)
    open_projects(sequel, trainer or wanted.trainer or None, preset)
