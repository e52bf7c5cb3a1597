"""An application in a disk image, for Apple silicon. Its signature names nobody."""

import shutil
import subprocess
import sys
from pathlib import Path

from ..client.launcher import write_application
from ..media.errors import WetpaintError
from .runtime import MACOS, RUNTIME, afresh, lay_libraries, lay_python, lay_wetpaint, run


def build(dist: Path) -> Path:
    if sys.platform != "darwin":
        raise WetpaintError("A disk image is built only on a Mac: run this there, or the workflow.")
    disk, python = (
        afresh(MACOS.work / "disk"),
        f'"$(dirname "$0")/../Resources/{RUNTIME}/bin/python3" -I -m',
    )
    application = write_application(disk / "Wetpaint.app", f"{python} wetpaint.cli.desktop studio")
    lay_python(MACOS, runtime := application / "Contents/Resources" / RUNTIME)
    lay_libraries(MACOS, runtime)
    lay_wetpaint(MACOS, runtime)
    (command := runtime.with_name("wetpaint")).write_text(
        f'#!/bin/sh\nexec {python} wetpaint "$@"\n'
    )
    command.chmod(0o755)
    # Byte code that was written later would break the seal. Some libraries hold files that fail.
    subprocess.call(
        [
            runtime / "bin/python3",
            "-m",
            "compileall",
            "-qq",
            "-j0",
            "--invalidation-mode",
            "unchecked-hash",
            runtime,
        ]
    )
    run("codesign", "--force", "--deep", "--sign", "-", application)
    (disk / "Applications").symlink_to("/Applications")
    path = dist / "wetpaint-macos.dmg"
    run(
        "hdiutil",
        "create",
        "-ov",
        "-format",
        "ULMO",
        "-volname",
        "Wetpaint",
        "-srcfolder",
        disk,
        path,
    )
    shutil.rmtree(disk)
    return path
