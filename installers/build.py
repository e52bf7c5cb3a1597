"""Build an installer into dist/. `python3 bootstrap.py package SYSTEM` runs this."""

import sys

from ..media.errors import WetpaintError
from . import linux, macos, windows
from .runtime import ROOT

BUILDERS = {"linux": linux.build, "windows": windows.build, "macos": macos.build}

if __name__ == "__main__":
    (dist := ROOT / "dist").mkdir(exist_ok=True)
    try:
        path = BUILDERS[sys.argv[1]](dist)
    except WetpaintError as error:
        sys.exit(str(error))
    print(f"Wrote {path.relative_to(ROOT)}, of {path.stat().st_size / 1e6:.0f} MB.")
