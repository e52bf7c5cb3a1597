"""A shell script with the runtime behind it.

makeself would unpack through the temporary folder, which is often too small, and has no --to.
"""

import shutil
from pathlib import Path

from .. import __version__
from .runtime import (
    LINUX,
    RUNTIME,
    afresh,
    lay_python,
    lay_wetpaint,
    pack,
    packed_libraries,
    unpacked_kilobytes,
)

COMMAND = f"""#!/bin/sh
here=$(dirname -- "$(readlink -f -- "$0")")
exec "$here/{RUNTIME}/bin/python3" -I -m wetpaint "$@"
"""


def build(dist: Path) -> Path:
    libraries, runtime = packed_libraries(LINUX), afresh(LINUX.work / "runtime")
    lay_python(LINUX, runtime)
    lay_wetpaint(LINUX, runtime)
    uninstall = Path(__file__).with_name("uninstall.sh").read_text()
    for name, text in {"wetpaint": COMMAND, "uninstall-wetpaint": uninstall}.items():
        (runtime / name).write_text(text)
        (runtime / name).chmod(0o755)
    archives = pack(runtime, LINUX.work / "runtime.tar.xz"), libraries
    script = Path(__file__).with_suffix(".sh").read_text()
    values = {
        "@VERSION@": __version__,
        "@PAYLOAD_LINE@": script.count("\n") + 1,
        "@KILOBYTES@": sum(map(unpacked_kilobytes, archives)),
    }
    for name, value in values.items():
        script = script.replace(name, str(value))
    head = script.replace("@BYTES@", "@" * 12)  # Its own length is part of the number.
    whole = len(head.encode()) + sum(archive.stat().st_size for archive in archives)
    with (path := dist / "wetpaint-linux.run").open("wb") as file:
        file.write(head.replace("@" * 12, f"{whole:<12}").encode())
        for archive in archives:
            with archive.open("rb") as payload:
                shutil.copyfileobj(payload, file)
    path.chmod(0o755)
    return path
