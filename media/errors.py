"""The one error that users are meant to see."""

import importlib.util


class WetpaintError(Exception):
    """A problem that the user can mend. The message names the cause and the remedy."""


def need_extra(extra: str, *modules: str) -> None:
    for module in modules:
        if importlib.util.find_spec(module) is None:
            raise WetpaintError(
                f'This needs {module}. In the Wetpaint folder, run: pip install ".[{extra}]"'
            )
