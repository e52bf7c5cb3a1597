"""The `wetpaint` command."""

import io
import os
import sys

import typer

from .. import __version__
from ..media.errors import WetpaintError
from ..media.memory import keep_freed_memory
from ..media.power import refuse_throttling
from ..media.windows_refusals import NOT_LOADED, why_refused
from .calibrate import calibrate
from .demo import demo
from .doctor import doctor
from .enlarge import enlarge
from .export import carry_out, export
from .face import face
from .model.__init__ import model
from .models import models
from .pair import pair
from .prepare import prepare
from .scan import scan
from .serve import serve
from .shortcut import shortcut
from .stencil import stencil
from .studio import studio
from .stylize import stylize
from .synth import synth
from .synth_arguments import USAGE
from .tune import tune

app = typer.Typer(
    help="Paint on paper and watch live video turn into your painting. Alone, opens the studio.",
    epilog="--version shows the version.",
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (studio, demo, serve, stencil, scan, stylize, face, export, enlarge):
    app.command()(command)
app.command(hidden=True)(carry_out)
app.command(
    epilog=USAGE,
    context_settings={
        "ignore_unknown_options": True, "allow_extra_args": True, "help_option_names": ["--help"],
    },
)(synth)  # fmt: skip
app.add_typer(model, name="model")
app.add_typer(models, name="models")
for command in (tune, calibrate, pair, doctor, shortcut, prepare):
    app.command()(command)


def main() -> None:
    # OpenBLAS's threads spin after every small product, and Wetpaint has no large ones.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    keep_freed_memory()
    refuse_throttling()
    for stream in (sys.stdout, sys.stderr):  # On Windows, a pipe may lack a file name's letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if (arguments := sys.argv[1:]) == ["--version"]:
        return print(f"Wetpaint {__version__}")
    if not arguments or (arguments[0].startswith("-") and arguments[0] not in ("-h", "--help")):
        arguments.insert(0, "studio")
    try:
        app(arguments, prog_name="wetpaint")
    except WetpaintError as error:
        sys.exit(str(error))
    except (ImportError, OSError) as error:
        if isinstance(error, ModuleNotFoundError) and (error.name or "").split(".")[0] == "torch":
            sys.exit(
                "This needs PyTorch, which is not installed here: see Installing in the manual."
            )
        unloaded = isinstance(error, ImportError) or getattr(error, "winerror", 0) in NOT_LOADED
        if unloaded and (cause := why_refused()):
            sys.exit(f"{cause} Windows said: {error}")
        raise
    except MemoryError:
        sys.exit("The memory ran out: close other programs, or use smaller pictures.")
