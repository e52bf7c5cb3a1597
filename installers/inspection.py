"""Checks that stop a build which would fail only on its user's computer."""

import re
import shutil
import subprocess
from collections.abc import Generator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from ..media.errors import WetpaintError
from ..media.windows_refusals import CPP_RUNTIME

BINARY = re.compile(r".*\.(so(\.\d+)*|dylib|dll|pyd|exe)|Qt[A-Za-z0-9]+", re.IGNORECASE)
"""A Mac's frameworks have no suffix."""
NEEDED = re.compile(r"^\s+(?:NEEDED\s+(\S+)|DLL Name: (\S+)|name (\S+) \(offset)", re.MULTILINE)
"""In objdump's words for Linux, Windows and macOS."""
LONGEST_PATH = 259
DEEPEST_HOME = len(r"C:\Users\\AppData\Local\Programs\Wetpaint\wetpaint-runtime.old") + 1 + 20
"""With the longest user name that Windows allows."""
BYTE_CODE = len("__pycache__/.cpython-311c")


def _binaries(folder: Path) -> list[Path]:
    return [path for path in folder.rglob("*") if BINARY.fullmatch(path.name) and path.is_file()]


def libraries_needed_by(binary: Path) -> set[str]:
    if not (objdump := shutil.which("objdump")):
        raise WetpaintError("Building this needs objdump: install binutils.")
    listing = subprocess.run([objdump, "-p", binary], capture_output=True, env={"LC_ALL": "C"})
    names = map("".join, NEEDED.findall(listing.stdout.decode(errors="replace")))
    return {PurePosixPath(name).name.lower() for name in names}


@contextmanager
def nothing_needed_is_pruned(folder: Path) -> Generator[None]:
    before = {path.name.lower() for path in _binaries(folder)}
    yield
    pruned = before - {path.name.lower() for path in _binaries(folder)}
    if faults := [
        f"{path.relative_to(folder)} needs {name}"
        for path in _binaries(folder)
        for name in sorted(libraries_needed_by(path) & pruned)
    ]:
        raise WetpaintError("\n".join([*faults, "Keep both or neither, in pruning.py."]))


def check_cpp_runtime(runtime: Path) -> None:
    """A new Windows has none, and LiteRT and PyTorch bring none."""
    carried = {path.name.lower() for path in runtime.glob("*.dll")}
    if missing := set(CPP_RUNTIME) - carried:
        raise WetpaintError(f"Python came without {', '.join(sorted(missing))}: see lay_python.")


def check_path_lengths(runtime: Path) -> None:
    """Windows's own tools cannot delete what lies deeper."""
    for path in runtime.rglob("*"):
        name = str(path.relative_to(runtime))
        if DEEPEST_HOME + len(name) + BYTE_CODE * (path.suffix == ".py") > LONGEST_PATH:
            raise WetpaintError(f"{name} is too long for Windows: shorten it in pruning.py.")
