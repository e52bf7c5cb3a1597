from pathlib import Path
from typing import Annotated

from typer import Argument


def shortcut(
    project: Annotated[Path | None, Argument(help="The project that it should open.")] = None,
) -> None:
    """Put Wetpaint in the system's menu."""
    from ..client.launcher import make_launcher

    print(f"Wrote {make_launcher(project)}. Wetpaint is now among your programs.")
