"""Saving a painting for other programs, at its own size."""

import functools
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.alpha import laid_over, straight
from ...media.paintings.document import PAINT
from ...media.pictures.images import resize, write_channels
from ...media.pictures.openraster import write_openraster
from ..store.guarding import check_export
from ..store.project import Project
from ..store.snapshots import Snapshot
from ..store.time_lapse import write_time_lapse

SUFFIXES = ".png", ".ora"


def _layers(snapshot: Snapshot) -> Iterator[tuple[str, np.ndarray, bool]]:
    """From back to front, premultiplied."""
    document = snapshot.document
    size = document.size
    yield "Photo", cv2.cvtColor(resize(snapshot.frame, size), cv2.COLOR_RGB2RGBA), False
    yield "Painting", document.layer(PAINT).sampled(size), True
    for name, pin in document.pins.items():
        yield name, pin.paint.sampled(size), pin.shown


def _painted(project: Project, number: int) -> Snapshot:
    snapshot = project.snapshot(number)
    if not (snapshot.keyframe.painted or snapshot.document.pins):
        raise WetpaintError(f"Keyframe {number} has no paint yet: paint on it first.")
    return snapshot


def save_painting(project: Project, number: int, path: Path) -> None:
    """What is not painted is transparent."""
    if path.suffix.lower() not in SUFFIXES:
        raise WetpaintError(
            f"Cannot save a painting as {path.name}: end its name with .png or .ora."
        )
    layers = _layers(_painted(project, number))
    check_export(project, path)
    if path.suffix.lower() == ".ora":
        return write_openraster(path, ((n, straight(p), shown) for n, p, shown in layers))
    shown = (pixels for _, pixels, shown in layers if shown)
    write_channels(
        path, straight(functools.reduce(lambda under, each: laid_over(each, under), shown))
    )


def save_time_lapse(project: Project, number: int, name: str) -> None:
    frame = _painted(project, number).frame
    check_export(project, Path(name))
    project.save()
    write_time_lapse(frame, project.folder_of(number).states(frame), name, project.settings.bare)
