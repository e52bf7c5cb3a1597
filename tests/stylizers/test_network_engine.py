import numpy as np
import pytest
import torch
from helpers import distance, full_mask

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import resize, size_of
from wetpaint.simulator.scene import Portrait, sample_picture
from wetpaint.stylizers.engines import with_neighbours
from wetpaint.stylizers.network.auxiliary import AuxiliaryLayer, keyframe_layer
from wetpaint.stylizers.network.engine import NetworkEngine
from wetpaint.stylizers.network.inference import Network
from wetpaint.stylizers.network.presets import LEAN
from wetpaint.stylizers.style import Style
from wetpaint.synthesis.motion.temporal import CausalFilter, filter_between
from wetpaint.trainer.learner import Learner


def trained(keyframe, gaussians, steps):
    learner = Learner(LEAN, torch.device("cpu"))
    learner.use_gaussians(gaussians)
    learner.put(keyframe)
    learner.train(0, steps)
    return Style({keyframe.number: keyframe}, Network(learner.weights()))


def test_a_frame_alone_equals_the_frame_in_sequence(keyframe):
    footage, style = Portrait((320, 240)), trained(keyframe, True, 20)

    def pictures(span):
        engine = NetworkEngine()
        return [
            engine.stylize(f, style, near).image for f, near in with_neighbours(footage, span, 1)
        ]

    sequence = pictures(range(8))
    for index in (0, 5):
        assert np.array_equal(pictures(range(index, index + 1))[0], sequence[index])
    assert [len(near) for _, near in with_neighbours(footage, range(238, 240), 1)] == [2, 1]


def test_both_filters_lower_noise_on_a_moving_scene(frame):
    rng, clean = np.random.default_rng(0), [np.roll(frame, 2 * i, axis=1) for i in range(10)]
    seen = [(f + rng.normal(0, 4, f.shape)).round().clip(0, 255).astype(np.uint8) for f in clean]
    causal, noise = CausalFilter(), distance(seen[8], clean[8])
    assert distance([causal(f)[0] for f in seen][8], clean[8]) < 0.85 * noise
    assert distance(filter_between(seen[8], [seen[7], seen[9]]), clean[8]) < 0.85 * noise


def test_gaussians_follow_the_scene_fade_on_a_stranger_and_come_back(keyframe):
    layer, size = AuxiliaryLayer(), size_of(keyframe.frame)
    taught, stranger = keyframe_layer(1, size, size), resize(sample_picture("coffee.png"), size)
    keys = {1: keyframe}
    moved = layer.draw(np.roll(keyframe.frame, 12, axis=1), keys, live=True)
    assert distance(moved[:, 50:-30], taught[:, 38:-42]) < 5 < distance(moved, taught)
    assert distance(layer.draw(stranger, keys, live=True), 128) < 0.2 * distance(taught, 128)
    assert distance(layer.draw(keyframe.frame, keys, live=True), taught) < 2
    keys[2] = Keyframe(2, stranger, stranger, keyframe.mask)
    assert distance(layer.draw(stranger, keys, live=True), keyframe_layer(2, size, size)) < 2


@pytest.mark.slow
def test_gaussians_let_the_network_place_a_mark_on_a_blank_wall():
    wall = np.full((160, 192, 3), 150, np.uint8)
    painting = wall.copy()
    painting[50:110, 40:110] = (220, 30, 30)
    key = Keyframe(3, wall, painting, full_mask(wall))
    without, aided = (
        distance(NetworkEngine(on).stylize(wall, trained(key, on, 200), []).image, painting)
        for on in (False, True)
    )
    assert aided < 0.6 * without
