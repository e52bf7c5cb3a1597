from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from . import options


def studio(
    project: Annotated[
        Path | None, Argument(help="The project folder. By default, Wetpaint in your documents.")
    ] = None,
    source: Annotated[str | None, Option(help=f"The scene. {options.SOURCE_HELP}")] = None,
    paper: Annotated[
        str | None, Option(help="The camera above the paper, named alike, or screen.")
    ] = None,
    trainer: options.Trainer = None,
    engine: Annotated[
        str | None, Option(help="live, network or face. By default, as last time.")
    ] = None,
    style: Annotated[Path | None, Option(help="Add this portrait for the face engine.")] = None,
    preset: options.Preset = "auto",
    report: options.Report = None,
) -> None:
    """Open the window: freeze a frame, print its stencil, and paint."""
    from ..client.display import display_problem
    from ..media.errors import WetpaintError
    from .logs import echo_problems, log_to_file
    from .reporting import compile_with_message, reporting

    if problem := display_problem():
        raise WetpaintError(problem)

    from ..client.studio import Studio
    from ..client.ui.window import run_window

    log_to_file()
    compile_with_message(engine := engine or ("face" if style else None))
    folder = project or options.default_project()
    with reporting(report), Studio(folder, trainer, engine, preset) as live:
        if style:
            live.portraits.add(style)
        if source:
            live.choose_source(source)
        if paper:
            live.choose_paper(paper)
        with echo_problems(lambda: live.problems):
            run_window(live)
