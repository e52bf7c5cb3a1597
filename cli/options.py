"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

SOURCE_HELP = "A camera's number or name, a stream's URL, a video, a picture or a folder of frames."

Report = Annotated[Path | None, Option(help="Write what was measured to this JSON file.")]
Out = Annotated[str, Option("--output", "-o", help="A video, a picture, or a folder/.")]
Keys = Annotated[Path | None, Option(help="Paintings named by frame number, or a project.")]
Engine = Annotated[str, Option(help="How frames are painted: live, network or face.")]
Preset = Annotated[str, Option(help="The network: auto, lean, large, paper, or a file from tune.")]
Device = Annotated[str, Option(help="Where to train: auto, cuda, mps or cpu.")]
Trainer = Annotated[
    str | None, Option(metavar="tcp://HOST:PORT", help="Use this trainer instead of starting one.")
]
Cluster = Annotated[
    str | None, Option(metavar="ADDRESS", help="Spread the work over this Dask scheduler.")
]
Bare = Annotated[
    str, Option(help="What bare paper shows: paper, video, or auto for paper around a drawing.")
]
Backdrop = Annotated[
    str | None, Option(help="Behind the sitter: room, video, paper, transparent, or a picture.")
]
StrokeSize = Annotated[float, Option(min=0, max=1, help="From small dabs to long strokes.")]
Boil = Annotated[float, Option(min=0, max=1, help="How much strokes tremble.")]
Fps = Annotated[float | None, Option(help="The rate of a folder of frames. By default, 30.")]
KeepNames = Annotated[bool, Option("--keep-names", help="Name each frame after its input.")]
Vgg = Annotated[Path | None, Option(help="VGG-19 weights in torchvision's or timm's format.")]


def use_device(name: str) -> None:
    if name != "auto":
        from ..unet.devices import prefer_device

        prefer_device(name)
