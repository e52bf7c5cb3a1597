"""A painting that keeps to its photo: the network paints it, and what was added is carried."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import pytest
import torch
from helpers import distance, full_mask, wait_for
from sitters import CHEEK, CROWN, MOUTH, ROOM, at, other_sitter, pose, scene

from wetpaint.analysis.analyst import Analyst
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.scheduling.scheduler import WAITING, Background
from wetpaint.simulator.artist import paint, palette
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.recognising import MODELS
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.gaussians import gaussian_layer
from wetpaint.unet.inference import Network
from wetpaint.unet.on_torch import OnTorch
from wetpaint.unet.presets import LARGE, LEAN, PAPER, preset_named

pytestmark = pytest.mark.slow
GREEN = 10, 220, 30
RELEASED = Path(__file__).parent.parent / "released"


def learnt(key, steps=300, preset=LEAN):
    learner = Learner(preset.for_live(), torch.device("cpu"))
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(0, steps)
    return learner.weights()


@pytest.fixture(scope="module")
def key():
    """In simulated oil, with no dab so far astray that it would count as a thing."""
    frame, colours = scene(pose()), palette(scene(pose())).astype(int)
    painting = paint(frame).clip(colours - 25, colours + 25).astype(np.uint8)
    return Keyframe(1, frame, painting, full_mask(ROOM), 1)


@pytest.fixture(scope="module")
def hatted(key):
    painting = cv2.ellipse(key.painting.copy(), (200, 50), (55, 28), 0, 0, 360, GREEN, -1)
    return replace(key, painting=cv2.circle(painting, (50, 60), 25, GREEN, -1), revision=2)


@pytest.fixture(scope="module")
def network(hatted):
    return Network(learnt(hatted))


def play(frames, key, network, models=MODELS):
    engine, style = LiveEngine(models=models), Style({1: key}, network)
    return [engine.stylize(frame, style, []).image for frame in frames]


def broad(image):
    return cv2.GaussianBlur(image, (0, 0), 2)


def grain(image):
    return distance(image, cv2.GaussianBlur(image, (0, 0), 1))


def green(picture):
    return np.abs(picture - np.array(GREEN)).max(axis=2) < 60


def test_at_rest_it_is_exactly_the_painting_with_its_things(key, hatted, network):
    noise = np.random.default_rng(0).normal(0, 2, (8, *key.frame.shape))
    frames = (key.frame + noise).round().clip(0, 255).astype(np.uint8)
    for each in key, hatted:
        assert np.array_equal(play([key.frame], each, network)[0], each.painting)
        assert distance(play(frames, each, network)[-1], each.painting) < 0.1


@pytest.mark.parametrize("trained", [True, False])
def test_any_face_is_painted_truly_in_the_painters_marks_and_nobody_is_sought(
    key, network, trained, monkeypatch
):
    def sought(*_):
        pytest.fail("People were looked for.")

    far, near = pose(-110, 40, 0.45), pose(90, -25, 0.9)
    frame = np.hstack([scene(far)[:, :170], scene(near, sitter=other_sitter())[:, 170:]])
    models = replace(MODELS, dinov2=sought) if trained else MODELS
    if trained:  # Only the photo is looked at, for shut eyes and for features of its own.
        monkeypatch.setattr("wetpaint.tracking.crowd.CrowdWatcher.ask", sought)
    picture = play([key.frame, *6 * [frame]], key, network if trained else None, models)[-1]
    truth = broad(palette(frame))
    assert distance(broad(picture), truth) < 0.3 * distance(broad(key.painting), truth)
    uncovered = np.s_[60:170, 150:200]
    assert grain(picture[uncovered]) > 0.7 * grain(key.painting[60:170, 20:100])


def test_a_hat_goes_with_the_head_a_sun_stays_and_neither_is_learnt(hatted, network):
    poses = [pose(8 * n, -1.2 * n) for n in range(11)]
    picture = play([scene(each) for each in poses], hatted, network)[-1]
    count, _, sizes, middles = cv2.connectedComponentsWithStats(green(picture).view(np.uint8))
    assert count == 3 and sizes[1:, -1].sum() > 0.85 * green(hatted.painting).sum()
    assert np.abs(np.sort(middles[1:], 0)[:, 0] - (50, (poses[-1] @ [200, 50, 1])[0])).max() < 6
    assert distance(at(picture, CROWN), GREEN) > 60
    assert not green(network.stylize(hatted.frame)).any()


def test_a_stroke_shows_at_once_on_a_sitter_who_has_moved_and_its_undoing_too(key, network):
    engine, stroke = LiveEngine(Background()), cv2.circle(key.painting.copy(), MOUTH, 6, GREEN, -1)
    for x in range(0, 21, 2):
        engine.stylize(scene(pose(x)), Style({1: key}, network))

    def shown(painting, revision):
        style = Style({1: replace(key, painting=painting, revision=revision)}, network)
        return engine.stylize(scene(pose(20)), style).image

    assert distance(at(shown(stroke, 2), MOUTH, pose(20)), GREEN) < 25
    assert not green(shown(key.painting, 3)).any()


def test_strokes_become_things_only_once_the_pen_rests(key, hatted, network, monkeypatch):
    monkeypatch.setattr("wetpaint.scheduling.scheduler.PEN_REST_S", 3600)
    engine, frame = LiveEngine(scheduler := Background()), scene(pose(8))

    def assets_with(each):
        engine.stylize(frame, Style({1: each}, network))
        return engine.analyst.last

    def has_judged(each):
        own = assets_with(each).paintings[1]
        return own.analysis.cast and own.verdict and own.verdict.painting.key is each

    wait_for(lambda: has_judged(key))
    assert not scheduler.pen_at_work
    wait_for(lambda: has_judged(hatted))
    assert scheduler.pen_at_work
    assert engine.analyst.last.paintings[1].verdict.trust.most_invented > 0.9
    assert not any(assets_with(hatted).splits[1].things for _ in range(40))
    assert green(engine.stylize(frame, Style({1: hatted}, network)).image).sum() > 5000
    monkeypatch.setattr("wetpaint.scheduling.scheduler.PEN_REST_S", 0)
    scheduler.note_stroke()
    wait_for(lambda: len(assets_with(hatted).splits[1].things) == 2)


def test_a_first_sudden_change_is_painted_and_shows_no_flash_of_video(key, network):
    engine, style = LiveEngine(Background()), Style({1: key}, network)

    def is_ready():
        engine.stylize(key.frame, style)
        return engine.analyst.last.paintings[1].analysis.has_had_pieces

    wait_for(is_ready)
    frame = 255 - key.frame
    assert distance(engine.stylize(frame, style).image, frame) > 5


def test_a_coat_that_the_network_has_learnt_is_gone_once_it_is_undone(key):
    coat = replace(
        key, painting=cv2.addWeighted(key.painting, 0.2, key.painting * 0 + np.uint8(GREEN), 0.8, 0)
    )
    engine, network = LiveEngine(Background()), Network(learnt(coat, 100))

    def is_learnt():
        engine.stylize(key.frame, Style({1: coat}, network))
        return (painter := engine.analyst.last.painter) and painter.network

    wait_for(is_learnt)
    for x in range(0, 41, 8):
        before = engine.stylize(scene(pose(x)), Style({1: coat}, network)).image
    assert green(before).mean() > 0.9
    assert not green(engine.stylize(scene(pose(40)), Style({1: key}, network)).image).any()


def test_trust_is_local_and_changes_smoothly_while_the_artist_works(key, network):
    colouring = key.painting.copy()
    colouring[:, 280:] = cv2.resize(
        np.random.default_rng(0).integers(256, size=(12, 5, 3), dtype=np.uint8),
        (120, 300),
        interpolation=0,
    )
    engine, seen = LiveEngine(), []
    for each in 3 * [key] + 40 * [replace(key, painting=colouring, revision=2)]:
        engine.stylize(key.frame, Style({1: each}))
        seen.append(engine.analyst.last.paintings[1].trust.network)
    steps = np.abs(np.diff(seen, axis=0))
    assert max(steps[3:].max(), steps[..., :105].max()) < 0.05 and seen[0].min() > 0.9
    assert seen[-1][:, -20:].max() < 0.1 and at(seen[-1], np.multiply(CHEEK, 0.4)).min() > 0.9


@pytest.mark.parametrize("name", ["lean", "large", "lean-p32-b12-r1.0-d2", "lean-p48-b4-r1.0-d5"])
def test_both_runtimes_paint_the_same(key, name):
    weights, frame = learnt(key, 3, preset_named(name)), key.frame[:101, :203].copy()
    layers = {GAUSSIANS: gaussian_layer(1, (203, 101), (203, 101))}
    ours = Network(weights).draft(frame, layers).paint
    theirs = OnTorch(weights, torch.device("cpu"), torch.float32).draft(frame, layers).paint
    assert ours.std() > 5 and distance(ours, theirs) < 0.6


@pytest.mark.parametrize("preset", [LEAN, LARGE, PAPER])
def test_a_network_runs_at_the_size_at_which_it_learnt(key, preset):
    learner, wide = Learner(preset.for_live(), torch.device("cpu")), key.resized((1280, 720))
    learner.put(wide)
    width, height = Network(learner.weights()).size_for((1280, 720))
    assert learner.sampler.examples[1].pixels.shape[:2] == (height, width)
    assert (width == 1280) == (preset is LARGE)


def test_released_weights_of_a_half_invented_painting_earn_their_say():
    """Its two bars stay where they are in a mirrored frame, so that has no truth."""
    network = Network((RELEASED / "v4/project/style.safetensors").read_bytes())
    frame, painting = (
        cv2.imread(str(RELEASED / "v4/project/keyframes/001" / name), cv2.IMREAD_COLOR_RGB)
        for name in ("frame.png", "painting.png")
    )
    engine, style = (
        LiveEngine(),
        Style({1: Keyframe(1, frame, painting, full_mask(frame))}, network),
    )
    assert np.array_equal(engine.stylize(frame, style, []).image, painting)
    assert engine.analyst.last.painter.network is network
    assert distance(network.stylize(frame), painting) < distance(frame, painting)


@pytest.mark.parametrize("folder", ["v1/project", "v1-gaussians", "v2/project"])
def test_released_weights_paint_in_the_live_engine(folder):
    network = Network((RELEASED / folder / "style.safetensors").read_bytes())
    kept = RELEASED / folder.replace("v1-gaussians", "v2/project") / "keyframes/001"
    frame, painting = (
        cv2.imread(str(kept / n), cv2.IMREAD_COLOR_RGB) for n in ("frame.png", "painting.png")
    )
    other = frame[:, ::-1].copy()
    rest, moved = play([frame, other], Keyframe(1, frame, painting, full_mask(frame)), network)
    assert np.array_equal(rest, painting)
    assert distance(broad(moved), broad(painting[:, ::-1])) < 0.6 * distance(
        other, painting[:, ::-1]
    )


def test_a_thing_takes_its_ragged_rim_along(hatted, network):
    tinged = cv2.circle(hatted.painting.copy(), (50, 60), 27, GREEN, 2)
    key = replace(hatted, painting=cv2.addWeighted(tinged, 0.4, hatted.painting, 0.6, 0))
    splits = Analyst(WAITING).assets({1: key}, network, (160, 120)).splits
    rim = cv2.circle(0 * key.mask, (50, 60), 28, 1, 1) > 0
    left, wall = splits[1].painting.painting[rim], hatted.painting[rim]
    assert distance(left, wall) < 0.5 * distance(key.painting[rim], wall)
