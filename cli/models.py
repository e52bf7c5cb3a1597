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
        list[str] | None, Argument(help="Their names, or all. By default, dinov2 and resnet18.")
    ] = None,
    to: Annotated[
        Path | None, Option(metavar="FOLDER", help="Fill a folder for WETPAINT_MODELS.")
    ] = None,
) -> None:
    """Download models from their publishers. An interrupted download goes on where it stopped."""
    from ..pretrained.catalogue import DINOV2, RESNET18, is_whole, named, users_folder
    from ..pretrained.fetching import fetch
    from .reporting import progress_bar

    failures = []
    for model in named(names) if names else [DINOV2, RESNET18]:
        folder = users_folder()
        if not to and folder and is_whole(model, model.inside(folder)):
            print(f"{model.name} is in {model.inside(folder)}.")
            continue
        try:
            with progress_bar(f"Fetching {model.name}") as tell:
                path = fetch(model, tell, to)
            print(f"{model.name} is in {path}.")
        except WetpaintError as error:
            failures.append(str(error))
    if failures:
        raise WetpaintError("\n".join(failures))


def fetch_for_job(
    textures: bool, recognising: bool = False, vgg: Path | None = None, optional: bool = True
) -> None:
    """Fetch what a file command needs for the first time, and say what it will work with."""
    from ..pretrained.catalogue import DINOV2, RESNET18, VGG19, find
    from ..pretrained.errand import lacking
    from ..pretrained.fetching import fetch
    from .reporting import progress_bar

    if optional and not has_torch():
        return
    has_vgg = vgg or find(VGG19)
    wanted = [DINOV2] * recognising + [RESNET18] * (textures and not has_vgg)
    for model in [model for model in wanted if not find(model)]:
        try:
            with progress_bar(f"Fetching {model.name}") as tell:
                fetch(model, tell)
        except WetpaintError:
            if model is RESNET18 and not optional:
                raise
    if missing := [model for model in wanted if not find(model)]:
        print(lacking(missing), file=sys.stderr)
    if textures and RESNET18 not in missing:
        print(f"Textures are compared with {'VGG-19' if has_vgg else 'ResNet-18'}.")
