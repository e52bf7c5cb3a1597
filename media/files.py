"""Writing files so that a crash leaves either the old one or the new one."""

import os
import secrets
import time
from collections.abc import Generator, Iterable
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import WetpaintError


def cannot_write(path: Path, error: OSError) -> WetpaintError:
    return WetpaintError(
        f"Cannot write {path} ({error.strerror or error}): free some space or choose another place."
    )


def checked_path(given: object) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise WetpaintError(f"{given!r:.60} is no file's name: give a str or a Path.")
    return Path(given)


def _move(scratch: Path, path: Path) -> None:
    """Windows refuses while a virus scanner or a preview has either file open."""
    for _ in range(10):
        with suppress(PermissionError):
            scratch.replace(path)
            return
        time.sleep(0.1)
    scratch.replace(path)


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
            _move(scratch, path)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from error


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as scratch:
        scratch.write_bytes(data)


def write_privately(path: Path, data: bytes) -> None:
    """For this user alone. On Windows that is up to the folder, and a user's own are private."""
    with (
        replacing(path) as scratch,
        open(scratch, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file,
    ):
        file.write(data)


def _same(a: Path, b: Path) -> bool:
    return os.path.exists(a) and os.path.exists(b) and a.samefile(b)


def check_output(path: Path, inputs: Iterable[Path] = (), folder: bool = False) -> None:
    """Refuse, before any long work, an output that is an input or cannot be written."""
    target = path.resolve()
    for source in inputs:
        # Comparing the files themselves sees through links, and letter case where that is ignored.
        homes = [source, source.resolve().parent] if folder and source.is_file() else [source]
        if target == source.resolve() or any(_same(target, home) for home in homes):
            raise WetpaintError(f"Writing {path} would overwrite {source}: choose another output.")
    if any(len(os.fsencode(part)) > 255 for part in target.parts):
        raise WetpaintError(f"Cannot write {path}, whose name is too long: shorten it.")
    if target.exists() and target.is_dir() != folder:
        kind = "a file" if folder else "a folder"
        raise WetpaintError(f"Cannot write {path}, which is {kind}: choose another name.")
    home = target if folder else target.parent
    try:  # Only trying tells, on a read-only disk or with Windows's permissions.
        # There, tempfile would try two thousand million names before it gave up.
        nearest = next((p for p in (home, *home.parents) if p.exists()), home)  # Or no such drive.
        probe = nearest / f".{secrets.token_hex(6)}"
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError as error:
        raise WetpaintError(
            f"Cannot write {path} ({error.strerror}): choose a folder that you may write to."
        ) from error


def unused_name(path: Path) -> Path:
    """`path`, or the first of name-2, name-3 and so on that does not exist."""
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


def write_keeping_earlier(path: Path, data: bytes) -> Path | None:
    """For a file that someone may have painted on. Returns where a different earlier one went."""
    earlier = None
    with replacing(path) as scratch:
        scratch.write_bytes(data)
        if path.exists() and path.read_bytes() != data:
            # Hidden, so that a folder of keys still has one painting for each frame.
            earlier = path.rename(unused_name(path.with_name(f".earlier-{path.name}")))
    return earlier
