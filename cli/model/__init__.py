"""`wetpaint model`: paint a 3D model once, and turn it."""

import typer

from .bake import bake
from .blit import blit
from .render import render, view
from .stencil import stencil

model = typer.Typer(help="Paint a 3D model once, and turn it.", no_args_is_help=True)
for command in (blit, stencil, bake, render, view):
    model.command()(command)
