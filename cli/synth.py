import atexit
import gc
from pathlib import Path
from typing import TYPE_CHECKING

from typer import Context

from ..media.errors import WetpaintError
from .synth_arguments import Arguments, parse

if TYPE_CHECKING:
    import numpy as np

    from ..synthesis.patch_search.coarse_to_fine import Synthesis


def _channels(pictures: "list[tuple[np.ndarray, np.ndarray]]") -> "list[np.ndarray]":
    """As in ebsynth, a channel counts only if one of the pictures makes use of it."""
    import cv2

    planes = [[*cv2.split(image), alpha] for image, alpha in pictures]
    colour = any((r != g).any() or (g != b).any() for r, g, b, _ in planes)
    keep = [0, *[1, 2] * colour, *[3] * any(alpha.min() < 255 for _, alpha in pictures)]
    return [cv2.merge([each[c] for c in keep]) for each in planes]


def _read(wish: Arguments) -> "tuple[np.ndarray, list[list[np.ndarray]]]":
    """The style, and the pairs of guides."""
    from concurrent.futures import ThreadPoolExecutor

    from ..media.pictures.images import read_with_alpha, size_of

    style = wish.files["-style"]
    paths = list(dict.fromkeys([style, *(path for pair in wish.guides for path in pair)]))
    with ThreadPoolExecutor(4) as pool:
        reading = pool.map(read_with_alpha, paths)
        from ..synthesis.patch_search.coarse_to_fine import (  # Numba loads while they are read.
            MAX_PIXELS,
            MAX_SIDE,
        )

        pictures = dict(zip(paths, reading, strict=True))
    for pair in wish.guides:
        for path, model in zip(pair, (style, wish.guides[0][1]), strict=True):
            size, wanted = size_of(pictures[path][0]), size_of(pictures[model][0])
            if size != wanted:
                raise WetpaintError(
                    f"{path} is {size[0]}x{size[1]} but {model} is {wanted[0]}x{wanted[1]}: "
                    "give them one size."
                )
            if max(size) > MAX_SIDE or size[0] * size[1] > MAX_PIXELS:
                raise WetpaintError(
                    f"{path} is past the limit of {MAX_PIXELS // 10**6} megapixels and {MAX_SIDE} "
                    "pixels a side: use `wetpaint enlarge`."
                )
    pairs = [_channels([pictures[path] for path in pair]) for pair in wish.guides]
    return _channels([pictures[style]])[0], pairs


def _run(wish: Arguments) -> "tuple[Synthesis, np.ndarray | None]":
    from dataclasses import replace

    style, pairs = _read(wish)

    from ..media.paintings.masks import read_mask
    from ..media.pictures.images import size_of
    from ..synthesis.patch_search.coarse_to_fine import Effort, synthesize
    from ..synthesis.patch_search.exemplar import Exemplar

    numbers = {name: int(n) for name, n in wish.numbers.items()}
    theirs, ours = ([pair[side] for pair in pairs] for side in (0, 1))
    weights = [wish.weights.get(i, 1 / len(pairs) if i else 1) for i in range(len(pairs) + 1)]
    allowed, wanted = (
        read_mask(wish.files[flag], size_of(like)) if flag in wish.files else None
        for flag, like in [("-sourcemask", style), ("-targetmask", ours[0])]
    )
    if allowed is not None and not allowed.any():
        raise WetpaintError(f"{wish.files['-sourcemask']} is all black: make a part of it white.")
    effort = Effort(
        wish.numbers["-uniformity"], numbers["-pyramidlevels"], numbers["-searchvoteiters"],
        numbers["-patchmatchiters"], numbers["-stopthreshold"], numbers["-seed"],
    )  # fmt: skip
    exemplar = Exemplar(style, theirs, weights, allowed, numbers["-patchsize"])
    made = synthesize(exemplar, ours, effort, wanted)
    if wish.extra_pass:
        exemplar = Exemplar(style, theirs, weights, allowed, 3)
        made = synthesize(
            exemplar, ours, replace(effort, uniformity=0, levels=1), wanted, made.field
        )
    return made, wanted


def synth(context: Context) -> None:
    """Guided patch synthesis, with ebsynth's command line."""
    gc.disable()  # Its sweeps over Numba's many objects would be much of a short run.
    atexit.register(gc.freeze)

    import time

    import cv2
    import numpy as np

    from ..media.files import check_output, replacing
    from ..media.pictures.images import check_picture_name, write_channels
    from .reporting import reporting

    wish = parse(context.args)
    files = wish.files
    inputs: list[Path] = [files[f] for f in ("-style", "-sourcemask", "-targetmask") if f in files]
    inputs += [path for pair in wish.guides for path in pair]
    check_picture_name(files["-output"])
    for flag in filter(files.get, ("-output", "-errormap", "-field")):
        check_output(files[flag], inputs)
        inputs.append(files[flag])
    if threads := int(wish.numbers["-threads"]):
        cv2.setNumThreads(threads)
    with reporting(files.get("-report"), inputs) as figures:
        started = time.perf_counter()
        made, wanted = _run(wish)
        figures["seconds"] = time.perf_counter() - started
        image = made.image
        if wanted is not None:
            alpha = np.minimum(image[..., -1], wanted) if image.shape[2] % 2 == 0 else wanted
            image = np.dstack([image[..., : 1 if image.shape[2] < 3 else 3], alpha])
        write_channels(files["-output"], image)
        figures["patch_error"] = cv2.mean(made.error, wanted)[0]
        for flag, array in [("-errormap", made.error), ("-field", made.field)]:
            if flag in files:
                with replacing(files[flag]) as scratch, scratch.open("wb") as file:
                    np.save(file, array)
    print(f"Wrote {files['-output']}.")
