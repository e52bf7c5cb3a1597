from dataclasses import replace

import numpy as np
import pytest
import torch
from helpers import distance

from wetpaint.simulator.scene import Portrait
from wetpaint.stylizers.engines import with_neighbours
from wetpaint.stylizers.network.engine import NetworkEngine
from wetpaint.stylizers.network.inference import Network
from wetpaint.stylizers.network.presets import LEAN
from wetpaint.stylizers.style import Controls, Style
from wetpaint.stylizers.trained import Trained
from wetpaint.synthesis.motion.temporal import CausalFilter, filter_between
from wetpaint.trainer.learner import Learner


def trained(keyframe, auxiliary, steps, start_from=None):
    learner = Learner(LEAN, torch.device("cpu"), start_from)
    learner.use_auxiliary(auxiliary)
    learner.put(keyframe)
    learner.train(0, steps)
    return learner.weights()


@pytest.mark.slow
def test_a_frame_alone_equals_the_frame_in_sequence(keyframe, monkeypatch):
    monkeypatch.setattr("wetpaint.stylizers.trained.REEL", 6)
    footage, weights = Portrait((320, 240)), trained(keyframe, True, 20)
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
def test_the_layer_keeps_a_mark_that_the_photo_gives_no_reason_for(keyframe):
    painting = keyframe.painting.copy()
    painting[30:70, 215:255] = 20, 220, 20
    key, scores = replace(keyframe, painting=painting), []
    for on in (False, True):
        style, engine = Style({1: key}, Network(trained(key, on, 180))), NetworkEngine(on)
        for shift in range(0, 13, 3):
            made = engine.stylize(np.roll(key.frame, shift, 0), style, []).image
        scores.append(distance(made[42:82, 215:255], (20, 220, 20)))
    assert scores[1] < 0.6 * scores[0]


@pytest.mark.slow
def test_weights_of_format_1_are_given_no_layer_and_learn_it(keyframe, weights):
    old = Style({1: keyframe}, Network(weights))
    assert b'"wetpaint":"1"' in weights and not old.network.takes_auxiliary
    assert NetworkEngine().inputs(keyframe.frame, old, []).layer is None
    new = Network(trained(keyframe, True, 2, weights))
    assert new.takes_auxiliary
    assert distance(new.stylize(keyframe.frame), old.network.stylize(keyframe.frame)) < 3
