from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from . import options


def doctor(
    project: Annotated[
        Path | None, Argument(help="The project folder whose disk to check.")
    ] = None,
    trainer: options.Trainer = None,
    report: options.Report = None,
) -> None:
    """Check the cameras, display, compute device, trainer, models and disk."""
    from ..client import checks
    from ..media.errors import WetpaintError
    from .reporting import reporting

    steps = {
        "cameras": checks.check_cameras,
        "display": checks.check_display,
        "compute": checks.check_compute,
        "trainer": lambda: checks.check_trainer(trainer),
        "models": checks.check_models,
        "disk": lambda: checks.check_disk(project or options.default_project()),
    }
    with reporting(report) as passed:
        for name, check in steps.items():
            try:
                passed[name], sentence = True, check()
            except WetpaintError as error:
                passed[name], sentence = False, str(error)
            print(f"{'ok  ' if passed[name] else 'MEND'}  {name:8} {sentence}", flush=True)
    raise Exit(0 if all(passed.values()) else 1)
