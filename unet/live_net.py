"""The live network's layers and wiring, for whichever runtime trains it or runs it.

It is a U-Net that folds each 2x2 pixels into one, and unfolds them at its end. So lines keep their
place to the pixel, and no layer runs at full size. The Gaussians are smooth, and enter one level
down. Both sides of a picture must be multiples of its coarsest cell.
"""

import itertools
from typing import NamedTuple, Protocol, TypeVar

T = TypeVar("T")
FOLDED = 16
"""Channels of the answer: four pixels each of red, green, blue and the logit."""


class Convolution(NamedTuple):
    inputs: int
    outputs: int
    side: int = 1
    stride: int = 1

    @property
    def padding(self) -> int:
        return (self.side - self.stride) // 2


class Runtime(Protocol[T]):
    def conv(self, name: str, x: T, relu: bool = True) -> T: ...

    def sum(self, a: T, b: T) -> T:
        """With a ReLU."""
        ...

    def doubled(self, x: T) -> T:
        """Bilinearly."""
        ...


def convolutions(widths: tuple[int, ...]) -> dict[str, Convolution]:
    """By the names that their weights are stored under."""
    levels = list(enumerate(itertools.pairwise(widths)))
    return {
        "first": Convolution(3, widths[0], side=4, stride=2),
        "gaussians": Convolution(3, widths[1]),
        **{
            f"down.{n}": Convolution(fine, coarse, side=2, stride=2) for n, (fine, coarse) in levels
        },
        "bottom": Convolution(widths[-1], widths[-1], side=3),
        **{f"narrow.{n}": Convolution(coarse, fine) for n, (fine, coarse) in levels},
        **{f"up.{n}": Convolution(fine, fine, side=3 if n else 1) for n, (fine, _) in levels},
        "last": Convolution(widths[0], FOLDED),
    }


def folded_answer(run: Runtime[T], widths: tuple[int, ...], image: T, gaussians: T) -> T:
    """At half the image's size. The Gaussians are at a quarter of it."""
    x = run.conv("first", image)
    skips = []
    for level in range(len(widths) - 1):
        skips.append(x)
        x = run.conv(f"down.{level}", x, relu=level > 0)
        if level == 0:
            x = run.sum(x, run.conv("gaussians", gaussians, relu=False))
    x = run.conv("bottom", x)
    for level, skip in reversed(list(enumerate(skips))):
        x = run.doubled(run.conv(f"narrow.{level}", x, relu=False))
        x = run.conv(f"up.{level}", run.sum(skip, x))
    return run.conv("last", x, relu=False)
