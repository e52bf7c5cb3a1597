"""Finding a project's footage again, after both were moved or taken to another computer."""

import os
import re
from pathlib import Path, PurePosixPath, PureWindowsPath

LEVELS_UP = 3


def relocated(name: str, project: Path) -> str:
    """A stored source's name. A file that is gone is looked for in and around the project."""
    old = PureWindowsPath(name) if re.match(r"[A-Za-z]:\\|\\\\", name) else PurePosixPath(name)
    if not old.is_absolute() or name.startswith("/dev/") or os.path.exists(name):
        return name
    homes = [project.resolve(), *project.resolve().parents[:LEVELS_UP]]
    # The more of its old path agrees, the surer it is the same file.
    guesses = (home.joinpath(*old.parts[n:]) for n in range(1, len(old.parts)) for home in homes)
    return next((str(guess) for guess in guesses if os.path.exists(guess)), name)
