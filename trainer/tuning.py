"""The thesis's search for patch size, batch size, learning rate and depth (section 6.3.2)."""

import math
import tempfile
import time
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
import optuna
import torch

from ..media.errors import WetpaintError
from ..media.paintings.alpha import blend
from ..media.paintings.keyframes import Keyframe
from ..media.video.frames import Footage
from ..pretrained.textures import Textures, need_textures, on_device
from ..scheduling.workers import Task, Workers
from ..stylizers.video.film import Film
from ..unet.devices import choose_device
from ..unet.inference import Network
from ..unet.presets import Hyperparameters, best_for
from .learner import L1_WEIGHT, Learner
from .losses import perceptual_loss

SPAN, COMPARED = 12, 4
Pairs = list[tuple[np.ndarray, np.ndarray]]
"""Frames, each with its painting by patch synthesis."""


def references(
    footage: Footage, keys: Mapping[int, Keyframe], workers: Workers, tell: Callable[[float], None]
) -> Pairs:
    start = max(0, min(min(keys), len(footage) - SPAN))
    span = range(start, min(start + SPAN, len(footage)))
    unpainted = [index for index in span if index not in keys]
    if not unpainted:
        raise WetpaintError(f"{footage.path} has no unpainted frames: give a longer clip.")
    chosen = unpainted[:: -max(1, len(unpainted) // COMPARED)][:COMPARED]
    with tempfile.TemporaryDirectory() as scratch:
        film = Film(footage, keys, span, Path(scratch) / "film")
        film.paint(workers, tell)
        made = zip(span, film.frames(), strict=True)
        return [(f, blend(paint, f, alpha)) for i, (f, paint, alpha) in made if i in chosen]


def attempt(
    tuning: Hyperparameters, keyframes: list[Keyframe], pairs: Pairs, seconds: float,
    most_ms: float, device: str, textures: Textures,
) -> tuple[float, float]:  # fmt: skip
    """The loss against the references, and the milliseconds that a frame takes."""
    where = choose_device(device)
    textures = on_device(textures, where)
    learner, spans = Learner(tuning.preset(), where, textures=textures), []
    network = Network(learner.weights(), where)
    for _ in range(5):
        started = time.perf_counter()
        network.stylize(pairs[0][0])
        spans.append(1000 * (time.perf_counter() - started))
    if min(spans) > most_ms:
        return math.inf, min(spans)
    for keyframe in keyframes:
        learner.put(keyframe)
    learner.train(seconds)
    network, losses = Network(learner.weights(), where), []
    for frame, reference in pairs:
        made, wanted = (
            torch.as_tensor(image, device=where)[None].permute(0, 3, 1, 2) / 127.5 - 1
            for image in (network.stylize(frame), reference)
        )
        halves = zip(made.chunk(2, 2), wanted.chunk(2, 2), strict=True)
        texture = [perceptual_loss(textures, *rows) for rows in halves]
        losses.append(float(L1_WEIGHT * (made - wanted).abs().mean() + sum(texture) / 2))
    return float(np.mean(losses)), min(spans)


def search(
    keyframes: list[Keyframe], pairs: Pairs, seconds: float, most_ms: float, device: str,
    trials: int, workers: Workers, tell: Callable[[float], None],
) -> tuple[Hyperparameters, dict[str, float | None]]:  # fmt: skip
    """The best setting and its figures. The first trial is the default, so none worse is chosen."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    base, asked, results = best_for(choose_device(device).type), [], []
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=0, n_startup_trials=6))
    study.enqueue_trial(
        {"patch": base.patch, "batch": base.batch, "rate": 1.0, "depth": len(base.widths)}
    )

    textures = need_textures(torch.device("cpu"))  # Only its first layers, which are small.

    def tasks() -> Iterator[Task]:
        for _ in range(trials):
            trial = study.ask()
            tuning = Hyperparameters(
                base.name,
                trial.suggest_int("patch", 32, 96, step=16),
                trial.suggest_int("batch", 2, 64, log=True),
                round(trial.suggest_float("rate", 0.2, 4, log=True), 2),
                trial.suggest_int("depth", 2, 5),
            )
            asked.append((trial, tuning))
            yield attempt, tuning, keyframes, pairs, seconds, most_ms, device, textures

    for number, (loss, ms) in enumerate(workers.in_order(tasks())):
        study.tell(asked[number][0], loss)
        results.append((loss, ms, number))
        tell((number + 1) / trials)
    loss, ms, number = min(results)
    if loss == math.inf:
        raise WetpaintError(f"The fastest network took {ms:.1f} ms a frame: raise --inference-ms.")
    default = results[0][0] if results[0][0] < math.inf else None
    return asked[number][1], {"loss": loss, "default_loss": default, "inference_ms": ms}
