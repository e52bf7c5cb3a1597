from dataclasses import replace

import numpy as np
import pytest
import torch
from helpers import distance, run

import wetpaint
from wetpaint.runners.footage import with_neighbours
from wetpaint.runners.trained import Trained
from wetpaint.simulator.scene import Portrait
from wetpaint.stylizers.network.engine import NetworkEngine
from wetpaint.stylizers.style import Controls, Style
from wetpaint.synthesis.motion.temporal import CausalFilter, filter_between
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import EVERY_LAYER, GAUSSIANS, PAINTING
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LEAN, PAPER


def trained(keyframe, layers, steps, start_from=None):
    learner = Learner(LEAN, torch.device("cpu"), start_from)
    learner.use_layers(layers)
    learner.put(keyframe)
    learner.train(0, steps)
    return learner.weights()


@pytest.mark.slow
def test_a_frame_alone_equals_the_frame_in_sequence(keyframe, monkeypatch):
    monkeypatch.setattr("wetpaint.runners.trained.REEL", 6)
    footage, weights = Portrait((320, 240)), trained(keyframe, EVERY_LAYER, 20)
    job = Trained(("network", True, True), {1: keyframe}, weights, Controls())
    sequence = [picture for _, picture, _ in job.pictures(footage, range(9))]
    for index in (0, 4, 6, 8):
        [(_, alone, _)] = job.pictures(footage, range(index, index + 1))
        assert np.array_equal(alone, sequence[index])
    assert [len(near) for _, near in with_neighbours(footage, range(238, 240), 1)] == [2, 1]


def test_both_filters_lower_noise_on_a_moving_scene(frame):
    rng, clean = np.random.default_rng(0), [np.roll(frame, 2 * i, axis=1) for i in range(10)]
    seen = [(f + rng.normal(0, 4, f.shape)).round().clip(0, 255).astype(np.uint8) for f in clean]
    causal, noise = CausalFilter(), distance(seen[8], clean[8])
    assert distance([causal(f)[0] for f in seen][8], clean[8]) < 0.85 * noise
    assert distance(filter_between(seen[8], [seen[7], seen[9]]), clean[8]) < 0.85 * noise


@pytest.mark.slow
@pytest.mark.parametrize("layers", [(GAUSSIANS,), NetworkEngine().needs.layers])
def test_the_layers_keep_a_mark_that_the_photo_gives_no_reason_for(keyframe, layers):
    painting = keyframe.painting.copy()
    painting[30:70, 215:255] = 20, 220, 20
    key, scores = replace(keyframe, painting=painting), []
    for on in (False, True):
        style, engine = Style({1: key}, Network(trained(key, layers * on, 180))), NetworkEngine(on)
        for shift in range(0, 13, 3):
            made = engine.stylize(np.roll(key.frame, shift, 0), style, []).image
        scores.append(distance(made[42:82, 215:255], (20, 220, 20)))
    assert scores[1] < 0.6 * scores[0]


@pytest.mark.slow
def test_a_network_goes_on_from_one_with_other_layers(keyframe):
    before = Network(weights := trained(keyframe, (), 120))
    for layers in (GAUSSIANS,), (GAUSSIANS, PAINTING), (PAINTING,), ():
        after = Network(weights := trained(keyframe, layers, 2, weights))
        assert after.layers == layers
        assert distance(after.stylize(keyframe.frame), before.stylize(keyframe.frame)) < 3


def test_the_papers_preset_gets_plain_crops_and_gaussians_and_names_its_stand_in(keyframe, caplog):
    learner = Learner(PAPER, torch.device("cpu"))
    learner.use_layers(EVERY_LAYER)
    learner.put(keyframe)
    assert learner.sampler.layers == (GAUSSIANS,) and "ResNet-18 stands in" in caplog.text
    for crop in learner.sampler.batch():
        assert crop[0, :, :3].tobytes() in keyframe.frame.tobytes() and crop[..., 8:].std() > 5


@pytest.mark.slow
def test_the_gaussians_are_written_and_travel_with_the_scene(keyframe, tmp_path):
    for index in range(4):
        wetpaint.write_image(tmp_path / f"clip/{index}.png", np.roll(keyframe.frame, 3 * index, 1))
    wetpaint.write_image(tmp_path / "0.png", keyframe.painting)
    line = "stylize clip --keys 0.png -o out/ --train-steps 2 --layers layers".split()  # noqa: SIM905
    assert "add --engine network" in run(*line, cwd=tmp_path).stderr
    assert run(*line, "--engine", "network", cwd=tmp_path).returncode == 0
    first, *_, last = map(wetpaint.read_image, sorted((tmp_path / "layers").glob("*.png")))
    inner = np.s_[40:-40, 40:-40]
    assert first.shape == keyframe.frame.shape and first.std() > 20
    assert distance(np.roll(first, 9, 1)[inner], last[inner]) < 0.3 * distance(first, last)
