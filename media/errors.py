"""The one error that users are meant to see."""

import importlib.util
import logging
import sys
import traceback
from pathlib import Path

from .installation import from_installer, with_own_command


class WetpaintError(Exception):
    """A problem that the user can mend. The message names the cause and the remedy."""

    def __str__(self) -> str:
        return with_own_command(super().__str__())


def unreadable(path: Path, error: Exception, blame: str) -> WetpaintError:
    """For any error from a library's reader. The file gets the `blame` unless the fault is ours.

    That is a library that has changed: a name that is gone, or a call that no longer fits.
    """
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    in_our_code = frame.f_globals["__name__"].startswith("wetpaint.")
    changed = isinstance(error, ImportError | NameError | DeprecationWarning | FutureWarning)
    if not (changed or (in_our_code and isinstance(error, AttributeError | TypeError))):
        return WetpaintError(blame)
    logging.getLogger(__name__).error("Reading %s failed.", path, exc_info=error)
    return WetpaintError(
        f"Wetpaint itself failed while reading {path} ({type(error).__name__}: {error}), so the "
        "file may be sound: update Wetpaint, or export the file in another format."
    )


def need_extra(extra: str, *modules: str) -> None:
    for module in modules:
        if importlib.util.find_spec(module) is None:
            if from_installer():
                raise WetpaintError(f"This copy has lost {module}: install Wetpaint again.")
            python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
            command = f'{python} -m pip install "wetpaint[{extra}]"'
            raise WetpaintError(f"This needs the extra {extra}. Install it with: {command}")


def has_torch() -> bool:
    return importlib.util.find_spec("torch") is not None


def need_torch(job: str, remedy: str = "see Installing in the manual") -> None:
    if not has_torch():
        raise WetpaintError(f"{job} needs PyTorch, which is not installed here: {remedy}.")
