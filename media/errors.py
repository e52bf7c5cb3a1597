"""The one error that users are meant to see."""

import importlib.util
import sys

from .installation import from_installer, with_own_command


class WetpaintError(Exception):
    """A problem that the user can mend. The message names the cause and the remedy."""

    def __str__(self) -> str:
        return with_own_command(super().__str__())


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
