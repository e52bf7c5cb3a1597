"""Rendering a film into its file, for the command and for the studio."""

import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...media.checkpoints import folder_beside
from ...media.paintings.alpha import blend
from ...media.paintings.backdrops import Backdrop
from ...media.paintings.keyframes import Keyframe
from ...media.video.frames import Footage
from ...media.video.writers import Output
from ...scheduling.workers import Workers
from ..live.warm_up import warm_up
from .film import Film, Learn
from .guides import FirstCoats
from .steps import GuideWeights, Shot, Source, advance

PAINTING_SHARE = 0.9


def compile_film() -> None:
    paint = np.random.default_rng(0).integers(256, size=(96, 128, 4), dtype=np.uint8)
    one, two = (Shot(np.ascontiguousarray(paint[..., n : n + 3]), None) for n in (0, 1))
    warm_up(key := Keyframe(0, one.frame, one.frame, paint[..., 3].copy()))
    coat = replace(FirstCoats(key, None).next(two.frame), guessed=paint[..., 3].copy())
    advance(Source(one, paint, GuideWeights()), None, two, coat)


def render_film(
    footage: Footage,
    keys: Mapping[int, Keyframe],
    out: Output,
    tell: Callable[[float], None],
    span: range | None = None,
    masks: Path | None = None,
    weights: GuideWeights | None = None,
    workers: Workers | None = None,
    learn: Learn | None = None,
    backdrop: Backdrop | None = None,
) -> dict[str, float]:
    """Returns the report's figures. If `tell` raises, the work so far is kept for next time."""
    span = span or footage.span(None)
    film = Film(
        footage,
        keys,
        span,
        folder_beside(out.path),
        masks,
        weights,
        out.picture_size(footage),
        learn,
        backdrop,
    )
    started = time.perf_counter()
    film.paint(workers or Workers(), lambda done: tell(PAINTING_SHARE * done))
    spent = time.perf_counter() - started
    with out.like(footage, span) as write:
        for count, (frame, paint, alpha) in enumerate(film.frames(), 1):
            write(np.dstack([paint, alpha]) if out.alpha else blend(paint, frame, alpha))
            tell(PAINTING_SHARE + (1 - PAINTING_SHARE) * count / len(span))
    film.finish()
    fps = len(span) / (spent + film.merging_s)
    return {"stylize_fps": fps, "frames": len(span), "steps_painted": film.painted}
