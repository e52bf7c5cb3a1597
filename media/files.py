"""Writing files so that a crash leaves either the old one or the new one."""

import os
import secrets
from collections.abc import Generator, Iterable
from contextlib import contextmanager
from pathlib import Path

from .errors import WetpaintError


def cannot_write(path: Path, error: OSError) -> WetpaintError:
    return WetpaintError(
        f"Cannot write {path} ({error.strerror or error}): free some space or choose another place."
    )


@contextmanager
def replacing(path: Path) -> Generator[Path]:
    """Yield a scratch path that takes the place of `path` if the block ends well."""
    scratch = path.with_name(f".{secrets.token_hex(6)}.partial{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield scratch
            with scratch.open("r+b") as file:
                os.fsync(file.fileno())
            scratch.replace(path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def check_output(path: Path, inputs: Iterable[Path] = (), folder: bool = False) -> None:
    """Refuse, before any long work, an output that is an input or cannot be written."""
    target = path.resolve()
    for source in inputs:
        if target == source.resolve() or (folder and target == source.resolve().parent):
            raise WetpaintError(f"Writing {path} would overwrite {source}: choose another output.")
    if target.exists() and target.is_dir() != folder:
        kind = "a file" if folder else "a folder"
        raise WetpaintError(f"Cannot write {path}, which is {kind}: choose another name.")
    home = target if folder else target.parent
    nearest = next(p for p in (home, *home.parents) if p.exists())
    if not nearest.is_dir() or not os.access(nearest, os.W_OK):
        raise WetpaintError(f"Cannot write {path}: choose a folder that you may write to.")


def unused_name(path: Path) -> Path:
    """`path`, or the first of name-2, name-3 and so on that does not exist."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate
