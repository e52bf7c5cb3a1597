"""An installer made by NSIS, which runs on Linux."""

import shutil
from pathlib import Path

from .. import __version__
from ..client.launcher import write_icon
from .inspection import check_cpp_runtime
from .runtime import (
    RUNTIME,
    WINDOWS,
    afresh,
    lay_python,
    lay_wetpaint,
    packed_libraries,
    program,
    run,
    unpacked_kilobytes,
)


def build(dist: Path) -> Path:
    nsis = program("makensis", "install the package nsis")
    libraries, runtime = packed_libraries(WINDOWS), afresh(WINDOWS.work / "runtime")
    lay_python(WINDOWS, runtime)
    check_cpp_runtime(runtime)
    lay_wetpaint(WINDOWS, runtime)
    write_icon(runtime / "wetpaint.ico")
    # NSIS compresses on one core, and so the libraries come in an archive of their own.
    shutil.copy(Path(__file__).with_name("unpack.py"), runtime)
    (WINDOWS.work / "wetpaint.cmd").write_bytes(
        f'@"%~dp0{RUNTIME}\\python.exe" -I -m wetpaint %*\r\n'.encode()
    )
    values = {
        "VERSION": __version__,
        "WORK": WINDOWS.work,
        "LIBRARIES": libraries,
        "KILOBYTES": unpacked_kilobytes(libraries),
        "OUT": (path := dist / "wetpaint-windows.exe"),
    }
    run(
        nsis,
        "-V2",
        *(f"-D{name}={value}" for name, value in values.items()),
        Path(__file__).with_suffix(".nsi"),
    )
    return path
