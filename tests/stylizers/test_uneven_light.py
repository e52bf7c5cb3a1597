"""Rolling bands, an exposure that clips, and a pan to a brighter wall."""

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask
from sitters import OUTLINE, ROOM, SIZE, pose, scene

import wetpaint
from wetpaint.media.devices.steadying import Steadier
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.scheduling.scheduler import WAITING
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.scenes import Scenes

pytestmark = pytest.mark.slow
WALL, LAMP = np.s_[20:280, 325:395], np.s_[45:105, 25:75]


def in_heat_colours(photo):
    return cv2.applyColorMap(cv2.cvtColor(photo, cv2.COLOR_RGB2GRAY), cv2.COLORMAP_INFERNO)[
        ..., ::-1
    ].copy()


def banded(frame, phase, bands, square=False):
    wave = np.sin(2 * np.pi * (bands * np.arange(len(frame)) / len(frame) + phase))
    light = 0.8 + 0.2 * (np.tanh(3 * wave) if square else wave)
    return (frame * light[:, None, None] ** (1 / 2.2)).round().astype("u1")


@pytest.mark.parametrize(
    ("engine", "bands", "speed", "square"),
    [("live", 3, 0.09, False), ("live", 1.7, -0.03, False), ("live", 6, 0.3, True),
     ("network", 3, 0.09, False)],
)  # fmt: skip
def test_the_wall_keeps_its_paint_under_rolling_bands(engine, bands, speed, square):
    frames = [banded(scene(pose(-n)), n * speed, bands, square) for n in range(16)]
    paint = in_heat_colours(frames[0])
    pictures = np.array(list(wetpaint.stylize(frames, {0: paint}, engine, train_steps=60)))
    rows = pictures[:, *WALL].mean(axis=(2, 3))
    assert (
        rows.std(axis=0).mean() < 1 < np.array(frames)[:, *WALL].mean(axis=(2, 3)).std(0).mean() / 3
    )
    assert distance(pictures[-1][WALL].mean(axis=(0, 1)), pictures[0][WALL].mean(axis=(0, 1))) < 3


def test_a_tilt_past_shelves_is_no_band():
    tall = np.vstack([ROOM[::-1], scene(pose())])
    tall[:300] = (tall[:300] * (0.8 + 0.2 * np.sin(np.arange(300) / 14))[:, None, None]).astype(
        "u1"
    )
    frames, scenes = [tall[300 - 6 * n : 600 - 6 * n].copy() for n in range(40)], Scenes(WAITING)
    assert all(scenes.moved(frame, 1, frames[:1]).picture is frame for frame in frames)


def test_what_the_camera_clips_keeps_its_paint():
    def shot(n):
        frame = scene(pose(n))
        frame[40:110, 20:80] = 235
        return (frame * np.array([1.45, 1.37, 1.25]) ** min(1, n / 8)).clip(0, 255).astype("u1")

    frames = [shot(n) for n in range(16)]
    paint = in_heat_colours(frames[0])
    *_, last = wetpaint.stylize(frames, {0: paint}, train_steps=100)
    assert distance(last[LAMP], paint[LAMP]) < 8 and distance(last[WALL], paint[WALL]) < 8


def pan():
    """From the sitter along a plain wall, which grows twice as bright."""
    wide = np.linspace(70, 190, 2 * SIZE[0]).astype("u1")[None, :, None] + np.hstack([0 * ROOM] * 2)
    cv2.copyTo(scene(pose()), OUTLINE, wide[:, : SIZE[0]])
    return [wide[:, 6 * n : 6 * n + SIZE[0]].copy() for n in range(30)]


def test_a_pan_to_a_brighter_wall_is_no_change_of_exposure():
    frames, engine = pan(), LiveEngine()
    style = Style({1: Keyframe(1, frames[0], in_heat_colours(frames[0]), full_mask(ROOM))})
    gains = [engine.stylize(frame, style).tracking.tracked.lead.gain for frame in frames]
    assert np.abs(np.log(gains)).max() < 0.05


def test_nor_does_a_held_camera_make_up_for_it():
    first, *later = pan()
    steadier = Steadier(first)
    assert max(distance(steadier(frame), frame) for frame in later) < 4
