"""ebsynth's command line, where the order matters: a -weight is for the picture before it."""

import math
from dataclasses import dataclass, field
from pathlib import Path

from ..media.errors import WetpaintError

USAGE = """\b
-style FILE             the painting
-guide SOURCE TARGET    a pair of guides; give as many as you like
-weight W               for the style (1) or the guide before it (1 / guides)
-output FILE            output.png
-uniformity U           3500
-patchsize N            5
-pyramidlevels N        as many as fit
-searchvoteiters N      6
-patchmatchiters N      4
-stopthreshold N        5
-extrapass3x3           sharpen with a last pass of small patches
-backend cpu|cuda       both run on the CPU
-sourcemask FILE        take patches only where this is white
-targetmask FILE        paint only where this is white
-errormap FILE.npy      write each pixel's patch error
-field FILE.npy         write each pixel's match, as x and y
-seed N, -threads N, --report FILE
"""
NUMBERS = {
    "-uniformity": (3500.0, 0, 1e12),
    "-patchsize": (5, 3, 31),
    "-pyramidlevels": (-1, -1, 1000),
    "-searchvoteiters": (6, 0, 10**6),
    "-patchmatchiters": (4, 0, 10**6),
    "-stopthreshold": (5, 0, 10**6),
    "-seed": (0, 0, 2**63),
    "-threads": (0, 0, 64),
}
"""Default, least and most."""
FILES = ("-style", "-output", "-sourcemask", "-targetmask", "-errormap", "-field", "-report")


@dataclass
class Arguments:
    files: dict[str, Path] = field(default_factory=lambda: {"-output": Path("output.png")})
    numbers: dict[str, float] = field(default_factory=lambda: {k: v[0] for k, v in NUMBERS.items()})
    guides: list[tuple[Path, Path]] = field(default_factory=list)
    weights: dict[int, float] = field(default_factory=dict)
    """By place: 0 is the style, and 1 the first guide."""
    extra_pass: bool = False


def _number(flag: str, text: str, kind: type, least: float, most: float) -> float:
    try:
        value = kind(text)
    except ValueError:
        value = math.nan
    if not least <= value <= most:
        noun = "whole number" if kind is int else "number"
        raise WetpaintError(f'{flag} cannot be "{text}": give a {noun} from {least} to {most:g}.')
    return value


def parse(words: list[str]) -> Arguments:
    result, rest, place = Arguments(), list(words), None

    def take() -> str:
        if not rest:
            raise WetpaintError(f"{flag} lacks its value: see `wetpaint synth --help`.")
        return rest.pop(0)

    while rest:
        flag = rest.pop(0).replace("--", "-", 1)
        if flag in FILES:
            result.files[flag] = Path(take())
            place = 0 if flag == "-style" else place
        elif flag in NUMBERS:
            default, least, most = NUMBERS[flag]
            result.numbers[flag] = _number(flag, take(), type(default), least, most)
        elif flag == "-guide":
            result.guides.append((Path(take()), Path(take())))
            place = len(result.guides)
        elif flag == "-weight":
            if place is None:
                raise WetpaintError("-weight is for the -style or -guide before it: move it there.")
            result.weights[place] = _number(flag, take(), float, 0, 1e12)
        elif flag == "-extrapass3x3":
            result.extra_pass = True
        elif flag != "-backend":
            raise WetpaintError(f"There is no option {flag}: see `wetpaint synth --help`.")
        elif (backend := take()) not in ("cpu", "cuda"):
            raise WetpaintError(f'There is no backend "{backend}": choose cpu.')
    if "-style" not in result.files or not result.guides:
        raise WetpaintError("Give a -style and at least one -guide: see `wetpaint synth --help`.")
    if result.numbers["-patchsize"] % 2 == 0:
        raise WetpaintError("-patchsize must be odd: give 3, 5, 7 and so on.")
    return result
