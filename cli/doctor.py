from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from . import options


def doctor(
    project: Annotated[
        Path | None, Argument(help="The project folder whose disk to check.")
    ] = None,
    trainer: options.Trainer = None,
    bundle: Annotated[
        Path | None, Option(metavar="FILE", help="Zip versions, devices and logs for a bug report.")
    ] = None,
    report: options.Report = None,
) -> None:
    """Check the cameras, display, compute device, trainer, models and disk."""
    from ..client import checks
    from ..client.bug_report import write_bug_report
    from ..client.store.places import default_project
    from ..media.errors import WetpaintError
    from ..media.files import check_output
    from .reporting import reporting

    steps = {
        "cameras": checks.check_cameras,
        "display": checks.check_display,
        "compute": checks.check_compute,
        "trainer": lambda: checks.check_trainer(trainer),
        "models": checks.check_models,
        "disk": lambda: checks.check_disk(project or default_project()),
    }
    findings = []
    if bundle:
        check_output(bundle)
    with reporting(report, filter(None, [bundle])) as passed:
        for name, check in steps.items():
            try:
                passed[name], sentence = True, check()
            except WetpaintError as error:
                passed[name], sentence = False, str(error)
            findings.append(f"{'ok  ' if passed[name] else 'MEND'}  {name:8} {sentence}")
            print(findings[-1], flush=True)
    if bundle:
        write_bug_report(bundle, findings)
        print(f"Wrote {bundle}. It holds no pictures and no keys, but may name your files.")
    raise Exit(0 if all(passed.values()) else 1)
