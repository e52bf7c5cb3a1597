from dataclasses import replace

import cv2
import numpy as np
import pytest
import torch
from helpers import distance, full_mask

from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import resize, size_of
from wetpaint.scheduling.scheduler import Background
from wetpaint.simulator.artist import palette
from wetpaint.simulator.scene import sample_picture
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.live.underpainting import Underpainter
from wetpaint.stylizers.style import Controls, Style
from wetpaint.tracking.scene import Scene, grid_for
from wetpaint.tracking.sheet import Sheet
from wetpaint.trainer.learner import Learner
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LEAN


@pytest.fixture(scope="module")
def style(keyframe, weights):
    return Style({1: keyframe}, Network(weights))


def play(frames, style, engine=None):
    engine = engine or LiveEngine()
    return [engine.stylize(frame, style, []).image for frame in frames]


def noisy(frame, count):
    noise = np.random.default_rng(0).normal(0, 2.5, (count, *frame.shape))
    return list((frame + noise).round().clip(0, 255).astype(np.uint8))


def with_visitor(frame, x=100):
    scene = frame.copy()
    scene[60:180, x : x + 120] = resize(sample_picture("chelsea.png")[:, 100:400], (120, 120))
    return scene


def grain(image):
    return distance(image, cv2.GaussianBlur(image, (0, 0), 1))


def test_the_keyframe_gives_the_painting_itself_without_a_network(keyframe):
    assert np.array_equal(play([keyframe.frame], Style({1: keyframe}))[0], keyframe.painting)


def test_a_new_stroke_shows_in_the_next_frame_and_bare_paper_shows_video(keyframe):
    engine, mask = LiveEngine(Background()), np.zeros_like(keyframe.mask)
    mask[:, :100] = 255
    play([keyframe.frame], Style({1: replace(keyframe, mask=mask.copy())}), engine)
    mask[:, :200] = 255
    result = engine.stylize(keyframe.frame, Style({1: replace(keyframe, mask=mask, revision=9)}))
    assert np.array_equal(result.image[:, :198], keyframe.painting[:, :198])
    assert np.array_equal(result.image[:, 202:], keyframe.frame[:, 202:])
    assert result.revision == 9 and (result.uncovered > 0).mean() == pytest.approx(0.375, abs=0.05)


def test_what_a_drifting_camera_uncovers_is_painted_only_beside_paint(style, keyframe):
    """The network was trained on a finished painting, so it would paint everything."""
    mask = np.zeros_like(keyframe.mask)
    mask[:80] = 255
    views = [np.s_[:, shift : shift + 288] for shift in range(0, 25, 2)]
    key = Keyframe(1, *(a[views[0]].copy() for a in (keyframe.frame, keyframe.painting, mask)))
    frames = [keyframe.frame[view].copy() for view in views]
    picture = play(frames, replace(style, keyframes={1: key}))[-1]
    assert distance(picture[100:, -24:], frames[-1][100:, -24:]) < 0.5
    assert distance(picture[:70, -24:], frames[-1][:70, -24:]) > 15


def test_white_paint_on_a_bare_wall_gets_no_dark_outline(frame):
    wall, mask = np.full_like(frame, 200), np.zeros(frame.shape[:2], np.uint8)
    before, after = (cv2.circle(wall.copy(), (x, 120), 40, (230, 90, 90), -1) for x in (50, 250))
    cv2.circle(mask, (50, 120), 40, 255, -1)
    after = np.minimum(before, after)
    style = Style({1: Keyframe(1, before, np.full_like(wall, 255), mask)})
    picture = play([before, after, after], style)[-1]
    assert picture[110:130, 240:260].min() > 230
    assert (after.astype(int) - picture)[after == wall].max() < 12


def test_still_things_stand_still_in_camera_noise(style, frame):
    pictures = play(noisy(with_visitor(frame), 16), style)
    assert distance(pictures[-1], pictures[-2]) < 0.25
    assert distance(pictures[-1][:40], pictures[-8][:40]) < 0.05


def test_exposure_drift_and_a_nudged_camera_keep_the_painting(style, keyframe):
    drift = [
        (keyframe.frame * (1 - np.array([0.015, 0.012, 0.02]) * i)).astype(np.uint8)
        for i in range(15)
    ]
    pictures = play(drift + 3 * [np.roll(drift[-1], (5, -9), (0, 1))], style)
    assert distance(pictures[14], keyframe.painting) < 0.5
    assert distance(pictures[-1][20:, :-24], keyframe.painting[15:-5, 9:-15]) < 1


@pytest.mark.slow
def test_a_visitor_is_painted_recognisably_and_leaves_no_trace(style, keyframe):
    (soft := Learner(LEAN, torch.device("cpu"))).put(keyframe)  # The look "Soft and blended".
    soft.train(0, steps=200)
    frames = [keyframe.frame] + [with_visitor(keyframe.frame, x) for x in range(20, 101, 8)]
    pictures, box = play(frames + 5 * [keyframe.frame], style), np.s_[70:170, 110:210]
    visitor, smooth = (
        pictures[len(frames) - 1][box],
        Network(soft.weights()).stylize(frames[-1])[box],
    )
    ours, wanted, ghost = (
        cv2.blur(image, (7, 7))
        for image in (visitor, palette(frames[-1])[box], keyframe.painting[box])
    )
    assert distance(ours, wanted) < 0.5 * distance(ours, ghost)
    assert grain(visitor) > 1.3 * grain(smooth)
    assert distance(pictures[-1], keyframe.painting) < 0.5


def test_it_recovers_from_a_cut_at_once(style, keyframe):
    other = resize(sample_picture("coffee.png"), (320, 240))
    assert distance(play([other, other, keyframe.frame], style)[-1], keyframe.painting) < 0.5


def test_each_region_takes_the_keyframe_that_shows_it(frame):
    other = resize(sample_picture("coffee.png"), (320, 240))
    colours = (200, 0, 0), (0, 0, 200)
    keys = {
        n: Keyframe(n, f, np.full_like(f, colours[n]), full_mask(f))
        for n, f in enumerate([frame, other])
    }
    keys |= {n: replace(keys[0], number=n, frame=np.roll(frame[::-1], n, 0)) for n in range(2, 20)}
    pictures = play(noisy(np.hstack([frame[:, :160], other[:, 160:]]), 30), Style(keys))
    for picture in pictures[-5:]:
        assert (
            distance(picture[:, :140], colours[0]) < 2
            and distance(picture[:, 180:], colours[1]) < 2
        )


def test_the_controls(style, frame):
    def last(count=1, **controls):
        return play(count * [with_visitor(frame)], replace(style, controls=Controls(**controls)))

    trembling = [distance(*last(16, boil=boil)[9::6]) for boil in (0, 0.4, 1)]
    assert trembling[0] < 0.3 < trembling[1] < trembling[2]

    def likeness(picture):
        greys = (image[70:170, 110:210].mean(axis=2) for image in (picture, with_visitor(frame)))
        features = [cv2.blur(grey, (3, 3)) - cv2.blur(grey, (11, 11)) for grey in greys]
        return np.corrcoef(np.reshape(features, (2, -1)))[0, 1]

    assert likeness(last(faithfulness=1)[0]) > likeness(last(faithfulness=0)[0]) + 0.1

    def pieces(stroke_size):
        play(
            [with_visitor(frame)],
            replace(style, controls=Controls(stroke_size)),
            engine := LiveEngine(),
        )
        return engine.composer.search.nodes["stamp"].max()

    assert pieces(0) > 2 * pieces(1)


@pytest.mark.parametrize("size", [(1, 1), (9, 200), (333, 21), (65, 67), (641, 479)])
@pytest.mark.parametrize("detail", [1.0, 0.36])
def test_any_size_at_any_detail(style, frame, size, detail):
    style = replace(style, detail=detail)
    pictures = play([resize(frame, size), resize(with_visitor(frame), size)], style)
    assert [picture.shape for picture in pictures] == 2 * [(size[1], size[0], 3)]


def test_files_are_reproducible(style, frame):
    frames = [with_visitor(frame, x) for x in range(40, 100, 10)]
    lively = replace(style, controls=Controls(boil=1))
    assert np.array_equal(play(frames, lively), play(frames, lively))


def test_a_keyframe_whose_only_subject_has_gone_is_still_underpainted(frame):
    scene = Scene(frame, grid_for(size_of(frame)))
    pose = replace(Sheet(scene, 1).pose(scene, 1), layers=[])
    carried = np.full_like(scene.rgba, (200, 40, 90, 255))
    under = Underpainter().paint(
        scene, pose, carried, lambda: carried, np.full(scene.shape, 255, np.uint8)
    )
    assert distance(under[..., :3], (200, 40, 90)) < 1
