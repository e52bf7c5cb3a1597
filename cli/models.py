"""`wetpaint models`, and what other commands say and do about pretrained models."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from ..media.errors import WetpaintError, has_torch

models = typer.Typer(help="List the pretrained models, or download them.", rich_markup_mode=None)


@models.callback(invoke_without_command=True)
def show(context: typer.Context) -> None:
    if context.invoked_subcommand:
        return
    from ..pretrained.catalogue import MODELS, find, is_whole

    print(f"{'Name':14} {'Use':36} {'Size':>8}  {'Licence':13} State")
    for model in MODELS.values():
        path = find(model)
        state = "absent" if path is None else "present" if is_whole(model, path) else "differs"
        size = f"{model.size / 1e6:.1f} MB"
        print(f"{model.name:14} {model.use:36} {size:>8}  {model.licence:13} {state}")
    print("Download one with `wetpaint models get NAME`.")


@models.command()
def get(
    names: Annotated[
        list[str] | None, Argument(help="Their names, or all. By default, all but vgg19.")
    ] = None,
    to: Annotated[
        Path | None, Option(metavar="FOLDER", help="Fill a folder for WETPAINT_MODELS.")
    ] = None,
) -> None:
    """Download models from their publishers. An interrupted download goes on where it stopped."""
    from ..pretrained.catalogue import MODELS, VGG19, cached, is_whole, named, users_folder
    from ..pretrained.fetching import fetch_each
    from .reporting import progress_bar

    wanted = named(names) if names else [model for model in MODELS.values() if model is not VGG19]
    own = None if to else users_folder()
    kept = {m: m.inside(own) for m in wanted if own and is_whole(m, m.inside(own))}
    failed = fetch_each([model for model in wanted if model not in kept], progress_bar, to)
    for model in wanted:
        if model not in failed:
            path = model.inside(to) if to else kept.get(model) or cached(model)
            print(f"{model.name} is in {path}.")
    if failed:
        raise WetpaintError("\n".join(dict.fromkeys(failed.values())))


def fetch_for_job(
    textures: bool, tracking: bool = False, vgg: Path | None = None, optional: bool = True
) -> None:
    """Fetch what a file command needs for the first time, and say what it will work with."""
    from ..pretrained.catalogue import RESNET18, VGG19, everyday_models, find
    from ..pretrained.fetching import fetch_absent, lacking
    from .reporting import progress_bar

    wanted = everyday_models(training=textures and not vgg, recognition=tracking)
    failed = fetch_absent([m for m in wanted if tracking or not m.member], progress_bar)
    if RESNET18 in failed and not optional:
        raise WetpaintError(failed[RESNET18])
    if failed:
        print(lacking(failed), file=sys.stderr)
    if textures and has_torch() and RESNET18 not in failed:
        print(f"Textures are compared with {'VGG-19' if vgg or find(VGG19) else 'ResNet-18'}.")
