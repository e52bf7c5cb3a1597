"""Stylizing frames and reading sheets from a script. Images are RGB uint8 (H, W, 3) arrays."""

import logging
import math
import os
import tempfile
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..calibration.sources.photos import read_sheet
from ..media.errors import WetpaintError, need_torch
from ..media.files import checked_path
from ..media.paintings.alpha import blend
from ..media.paintings.backdrops import ROOM, Backdrop, backdrop_named
from ..media.paintings.bare import check_bare, on_paper, with_paper
from ..media.paintings.fitting import check_shape
from ..media.paintings.key_files import placed
from ..media.paintings.keyframes import Keyframe
from ..media.paintings.loading import keyframe_of, read_keyframe
from ..media.pictures.images import checked_image, size_of
from ..media.video.footage import open_footage
from ..media.video.frames import Footage, InMemory
from ..pretrained.catalogue import Model, everyday_models
from ..pretrained.fetching import fetch_absent, lacking, need_people

if TYPE_CHECKING:
    from ..stylizers.style import Controls

PathLike = str | os.PathLike[str]


def _footage(frames: PathLike | Sequence[np.ndarray]) -> Footage:
    if isinstance(frames, str | os.PathLike):
        return open_footage(Path(frames))
    if not isinstance(frames, Iterable):
        raise WetpaintError(f"{frames!r:.60} is no footage: give a path, or a list of images.")
    return InMemory([checked_image(frame, f"Frame {i}") for i, frame in enumerate(frames)])


def _check_training(seconds: object, steps: object) -> None:
    if not (isinstance(seconds, Real) and 0 <= float(seconds) < math.inf):
        raise WetpaintError(f"train_seconds cannot be {seconds!r}: give a number from 0 up.")
    if not (steps is None or (isinstance(steps, Integral) and int(steps) >= 0)):
        raise WetpaintError(f"train_steps cannot be {steps!r}: give a whole number from 0 up.")


def _keyframe(
    footage: Footage, index: int, painting: PathLike | np.ndarray, taken: Container[int]
) -> tuple[int, Keyframe]:
    """With the index of the frame that it is really of."""
    if not (isinstance(index, int | np.integer) and 0 <= index < len(footage)):
        raise WetpaintError(f"There is no frame {index!r}: count from 0 to {len(footage) - 1}.")
    if isinstance(painting, np.ndarray):
        name = Path(f"The painting of frame {index}")
        image = checked_image(painting, str(name), (3, 4))
        alpha = image[..., 3] if image.shape[2] == 4 else np.full(image.shape[:2], 255, np.uint8)
    elif sheet := read_sheet(name := checked_path(painting), lambda: [footage.frame(index)]):
        image, alpha = sheet.painting, sheet.mask
    else:
        file = name
        return placed(
            footage,
            index,
            name,
            taken,
            lambda at, frame, flip: read_keyframe(at, file, frame, flip),
        )
    check_shape(name, size_of(image), footage.size)
    colours = np.ascontiguousarray(image[..., :3])

    def read(at: int, frame: np.ndarray, flip: int | None) -> Keyframe:
        return keyframe_of(at, colours, alpha, frame, flip)

    return placed(footage, index, name, taken, read)


def _fetch(models: list[Model]) -> None:
    if failed := fetch_absent(models):
        logging.getLogger(__name__).warning("%s", lacking(failed))


def _by_patches(
    footage: Footage, keys: Mapping[int, Keyframe], steps: int | None, backdrop: Backdrop
) -> Iterator[np.ndarray]:
    from ..scheduling.workers import Workers
    from ..stylizers.video.film import Film
    from ..trainer.films import film_learning

    learn = film_learning(steps)
    with tempfile.TemporaryDirectory() as scratch:
        film = Film(
            footage,
            keys,
            footage.span(None),
            Path(scratch) / "film",
            learn=learn,
            backdrop=backdrop,
        )
        film.paint(Workers(), lambda _: None)
        for frame, paint, alpha in film.frames():
            yield np.dstack([paint, alpha]) if backdrop.clear else blend(paint, frame, alpha)


def _in_style(
    footage: Footage, style: PathLike, controls: "Controls", backdrop: Backdrop
) -> Iterator[np.ndarray]:
    from ..client.styles.library import path_to_open
    from ..client.styles.style_file import read_style
    from ..runners.guests import on_footage

    saved = read_style(path_to_open(style if isinstance(style, str) else checked_path(style)))
    tell = logging.getLogger(__name__).warning
    made = on_footage(
        saved.style(controls, backdrop), footage, footage.span(None), footage.size, tell
    )
    return (picture for _, picture, _ in made)


def stylize(
    frames: PathLike | Sequence[np.ndarray],
    paintings: Mapping[int, PathLike | np.ndarray] | None = None,
    engine: str = "live",
    *,
    train_seconds: float = 16,
    train_steps: int | None = None,
    stroke_size: float = 0.5,
    faithfulness: float = 0.5,
    boil: float = 0.0,
    bare: str = "auto",
    style: PathLike | None = None,
    backdrop: PathLike = ROOM,
) -> Iterator[np.ndarray]:
    """Every frame, painted. `paintings` go by their frames' indices, and may be RGBA.

    A saved `style` takes their place. Before a transparent `backdrop`, pictures are RGBA.
    """
    from ..stylizers.engines import check_file_engine
    from ..stylizers.style import Controls

    check_file_engine(engine)
    check_bare(bare)
    _check_training(train_seconds, train_steps)
    behind = backdrop_named(backdrop)
    if behind.cuts or style:
        need_people()
    if style is not None:
        if paintings or engine != "live":
            raise WetpaintError("A style brings its own paintings and engine: leave those out.")
        return _in_style(_footage(frames), style, Controls(stroke_size, faithfulness, boil), behind)
    if not isinstance(paintings, Mapping):
        raise WetpaintError('Give the paintings by their frames, as in {0: "painted.png"}.')
    footage, controls = _footage(frames), Controls(stroke_size, faithfulness, boil)
    keys: dict[int, Keyframe] = {}
    for index, painting in paintings.items():
        keys.update([_keyframe(footage, index, painting, {*paintings, *keys} - {index})])
    if not (keys := {index: with_paper(key, bare) for index, key in keys.items() if key.shows}):
        raise WetpaintError("There is no paint to learn from: give at least one painting.")
    if engine != "patch":
        need_torch("Learning a style", 'pass engine="patch"')
    from ..analysis.painted_room import with_projection

    _fetch(everyday_models(training=engine != "patch"))
    keys = {index: with_projection(key) for index, key in keys.items()}
    if engine == "patch":
        return _by_patches(footage, keys, train_steps, behind)

    from ..plates.plate import Plate
    from ..runners.footage import restored
    from ..trainer.once import train_once

    plate, span = Plate(footage, keys), footage.span(None)
    learnt, _ = train_once((engine, True, True), plate.keys, controls, train_seconds, train_steps)
    pictures = restored(
        plate, replace(learnt, backdrop=behind).pictures(plate, span), span, footage.size
    )
    return (picture for _, picture, _ in pictures)


def stencil(image: np.ndarray, paper: str = "A4", print: str = "faint") -> bytes:
    """A PDF of a sheet to paint on."""
    from ..calibration.sheet.layout import make_sheet
    from ..calibration.sheet.pdf import stencil_pdf

    return stencil_pdf(
        make_sheet(checked_image(image, "The picture"), str(paper), print=str(print))
    )


def scan(photo: PathLike | np.ndarray, stencil: PathLike, bare: str = "auto") -> np.ndarray:
    """The painting on a sheet, as RGBA at its keyframe's size. Alpha says what is painted."""
    from ..calibration.sheet.pdf import read_stencil
    from ..calibration.sources.desk import scan_sheet

    check_bare(bare)
    sheet = read_stencil(checked_path(stencil))
    if isinstance(photo, np.ndarray):
        photos = [checked_image(photo, "The photo")]
    else:
        photos = open_footage(checked_path(photo), large=True).frames()
    result, _ = scan_sheet(photos, sheet)
    return np.dstack(on_paper(result.painting, result.mask, bare, sheet.frame))
