from dataclasses import replace

import numpy as np
import pytest
import torch
from helpers import distance, full_mask

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.trainer.adam import Adam
from wetpaint.trainer.crops import Sampler
from wetpaint.trainer.learner import Learner
from wetpaint.trainer.muon import orthogonalise
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LARGE, LEAN, PAPER, agree

CPU = torch.device("cpu")


def test_the_style_is_learnt(keyframe, weights):
    plain = distance(keyframe.frame, keyframe.painting)
    assert distance(Network(weights).stylize(keyframe.frame), keyframe.painting) < plain / 2.5


@pytest.mark.slow
def test_unpainted_things_show_the_plain_video():
    frame = np.full((96, 160, 3), (40, 160, 60), np.uint8)
    frame[:, 80:] = (200, 60, 50)
    mask = np.zeros((96, 160), np.uint8)
    mask[:, 80:] = 255
    learner = Learner(LEAN, CPU)
    learner.put(Keyframe(1, frame, np.full_like(frame, (20, 30, 220)), mask))
    learner.train(0, steps=100)
    picture = Network(learner.weights()).stylize(frame)
    assert np.array_equal(picture[:, :64], frame[:, :64])
    assert distance(picture[:, 96:], (20, 30, 220)) < 8


def test_a_bare_part_of_one_keyframe_does_not_undo_another(keyframe):
    corner = np.zeros_like(keyframe.mask)
    corner[:40, :40] = 255
    sampler = Sampler(LEAN)
    sampler.put(replace(keyframe, number=2, mask=corner))
    batch = sampler.batch()
    assert (batch[..., 7] > batch[..., 6]).any()
    sampler.put(keyframe)
    batch = np.concatenate([sampler.batch() for _ in range(10)])
    assert (batch[..., 6] == 0).any() and np.array_equal(batch[..., 7], batch[..., 6])


@pytest.mark.slow
def test_a_fresh_stroke_is_drawn_more_often_for_a_while():
    black = np.zeros((480, 640, 3), np.uint8)
    stroke = black.copy()
    stroke[200:216, 300:340] = 255
    sampler = Sampler(LEAN)

    def share(batches):
        return np.mean([sampler.batch()[..., 3].any(axis=(1, 2)) for _ in range(batches)])

    sampler.put(Keyframe(1, black, black, full_mask(black)))
    share(400)
    sampler.put(Keyframe(1, black, stroke, full_mask(black)))
    assert share(20) > 0.3
    share(300)
    assert share(50) < 0.08


@pytest.mark.slow
def test_it_rests_when_converged_and_goes_on_from_there_after_a_stroke(keyframe, monkeypatch):
    monkeypatch.setattr("wetpaint.trainer.schedule.WINDOW", 8)
    learner = Learner(LEAN, CPU)
    assert not learner.has_work
    learner.put(keyframe)
    while learner.has_work:
        learner.step()
    before = Network(learner.weights()).stylize(keyframe.frame)
    learner.put(replace(keyframe, painting=255 - keyframe.painting))
    assert learner.has_work
    assert np.array_equal(Network(learner.weights()).stylize(keyframe.frame), before)


@pytest.mark.parametrize("preset", [PAPER, LEAN, LARGE], ids=lambda preset: preset.name)
def test_every_preset_trains_and_runs_at_odd_sizes(keyframe, preset):
    learner = Learner(replace(preset, batch=2), CPU)
    learner.put(keyframe.resized((21, 13)))
    untrained = learner.weights()
    learner.step()
    assert learner.steps == 1 and learner.weights() != untrained
    for height, width in [(1, 1), (37, 53)]:
        picture = Network(learner.weights()).stylize(keyframe.frame[:height, :width])
        assert picture.shape == (height, width, 3)


def test_the_lean_network_leaves_no_grid(weights):
    picture = Network(weights).stylize(np.full((256, 256, 3), (190, 150, 130), np.uint8))
    assert np.ptp(picture[96:160, 96:160], axis=(0, 1)).max() <= 1


def test_a_diverged_network_rolls_back(keyframe, weights):
    learner = Learner(LEAN.for_live(), CPU, weights)
    learner.put(keyframe)
    next(learner._network.parameters()).data.fill_(float("nan"))
    learner.train(0, steps=3)
    assert learner.steps == 2
    assert distance(*(Network(w).stylize(keyframe.frame) for w in (weights, learner.weights()))) < 2


def test_the_default_suits_the_weaker_side():
    chosen = [
        agree("auto", *sides) for sides in [("cuda", "large"), ("cuda", "lean"), ("cpu", "large")]
    ]
    assert chosen == [LARGE, LEAN, LEAN]


def test_orthogonalising_evens_out_singular_values():
    matrix = (
        torch.randn(16, 90, generator=torch.manual_seed(1)) * torch.logspace(0, 1.5, 16)[:, None]
    )
    values = torch.linalg.svdvals(orthogonalise(matrix))
    assert 0.6 < values.min() < values.max() < 1.3


def test_adam_steps_as_the_optimizer_class_does():
    torch.manual_seed(0)
    start, unused = torch.randn(4, 3), torch.nn.Parameter(torch.ones(2))
    ours, theirs = (torch.nn.Parameter(start.clone()) for _ in range(2))
    adam, reference = Adam([ours, unused], 0.99), torch.optim.Adam([theirs], 0.1, (0.9, 0.99))
    for _ in range(5):
        ours.grad = theirs.grad = torch.randn(4, 3)
        adam.step(0.1)
        reference.step()
    assert torch.allclose(ours, theirs, atol=1e-6) and unused.tolist() == [1, 1]
