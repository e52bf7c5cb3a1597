"""Finding a paint program. Few installers put one on the PATH."""

import os
import shutil
from collections.abc import Iterator
from pathlib import Path

FLATPAKS = "/var/lib/flatpak/exports/bin", "~/.local/share/flatpak/exports/bin"
APPLICATIONS = "/Applications", "~/Applications"
WINDOWS = "$ProgramFiles", "$LOCALAPPDATA/Programs"
LOOSE = "/snap/bin", "~/Applications", "~/.local/bin"
PLACES = {
    "krita": {
        "Krita*/bin/krita.exe": WINDOWS,
        "[Kk]rita*.app/Contents/MacOS/krita": APPLICATIONS,
        "org.kde.krita": FLATPAKS,
        "krita": LOOSE,
        "krita-*.[Aa]pp[Ii]mage": LOOSE,
    },
    "gimp": {
        "GIMP*/bin/gimp-[0-9]*.exe": WINDOWS,
        "GIMP*.app/Contents/MacOS/gimp": APPLICATIONS,
        "org.gimp.GIMP": FLATPAKS,
        "gimp": LOOSE,
        "GIMP-*.AppImage": LOOSE,
    },
    "mypaint": {"MyPaint*/bin/mypaint.exe": WINDOWS, "org.mypaint.MyPaint": FLATPAKS},
    "pinta": {},
    "kolourpaint": {},
    "mspaint": {},
}
"""The best first. For each, its file under the folders in which it is installed."""


def _candidates() -> Iterator[str]:
    for name, places in PLACES.items():
        yield name
        for pattern, folders in places.items():
            for folder in folders:
                found = Path(os.path.expandvars(folder)).expanduser().glob(pattern)
                yield from sorted(map(str, found), reverse=True)  # The newest version first.


def paint_program() -> str | None:
    return next(filter(None, map(shutil.which, _candidates())), None)
