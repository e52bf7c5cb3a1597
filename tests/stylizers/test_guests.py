"""Someone else, in another room, in a style that was painted without them."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
import torch
from helpers import distance, full_mask
from sitters import CHEEK, OUTLINE, ROOM, SITTER, SIZE, at, drawing, other_sitter, pose, scene

from wetpaint.analysis.painted_room import with_projection
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Controls, Style
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.inference import Network
from wetpaint.unet.presets import LEAN

pytestmark = pytest.mark.slow
PAPER, PENCIL, GREEN = 235, 50, (0, 255, 0)
PHOTO = cv2.copyTo(SITTER, OUTLINE, np.full_like(ROOM, (70, 130, 120)))
MOVED = pose(50)
SHELVES = ROOM.copy()
SHELVES[::40] = SHELVES[1::40] = SHELVES[2::40] = 10
GUEST = cv2.warpAffine(OUTLINE, MOVED, SIZE)
VISIT = cv2.copyTo(scene(MOVED, sitter=other_sitter()), GUEST, SHELVES.copy())


def last_of(style):
    engine = LiveEngine()
    return [engine.stylize(VISIT, replace(style, origin="file")).image for _ in range(4)][-1]


def lightness(picture):
    cheek = at(cv2.blur(picture, (7, 7)), CHEEK, MOVED) / np.float32(255)
    return cv2.cvtColor(cheek, cv2.COLOR_RGB2LAB)[..., 0].mean()


def simulated_drawing():
    paper = np.full_like(ROOM, PAPER)
    dark = (cv2.GaussianBlur(SITTER, (0, 0), 2).mean(axis=2) < 90) & (OUTLINE > 0)
    paper[dark & (np.arange(400) % 6 < 3)] = PENCIL
    paper[cv2.erode(OUTLINE, np.ones((5, 5))) < OUTLINE] = PENCIL
    return paper


def learnt(key):
    learner = Learner(LEAN.for_live(), torch.device("cpu"))
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(0, 200)
    return Network(learner.weights())


def test_a_drawing_that_leaves_its_own_cluttered_room_out_stays_bare_there():
    room = SHELVES.copy()
    room[20:70] = 25
    photo, moved = (cv2.copyTo(scene(each), cv2.warpAffine(OUTLINE, each, SIZE), room.copy())
                    for each in (pose(), MOVED))  # fmt: skip
    key = with_projection(Keyframe(1, photo, simulated_drawing(), full_mask(ROOM), 1))
    assert not with_projection(Keyframe(1, PHOTO, key.painting, key.mask)).projection
    engine = LiveEngine()
    style = Style({1: key}, learnt(engine.lessons({1: key})[1]))
    frames = photo, *4 * [np.roll(moved, 3, axis=0)]
    ink = [engine.stylize(frame, style).image for frame in frames][-1].mean(axis=2) < 170
    assert ink[cv2.dilate(GUEST, np.ones((31, 31))) == 0].mean() < 0.005
    assert ink[GUEST > 0].mean() > 0.05


def test_a_drawing_leaves_another_room_bare_and_dark_skin_unhatched():
    key = Keyframe(1, PHOTO, simulated_drawing(), full_mask(ROOM), 1)
    ink = last_of(Style({1: key}, learnt(key))).mean(axis=2) < 170
    beyond = cv2.dilate(GUEST, np.ones((25, 25))) == 0
    assert ink[beyond].mean() < 0.005 < 0.05 < ink[GUEST > 0].mean()
    assert ink[142:160, 225:275].mean() < 0.15


def test_a_guest_keeps_their_own_skin_or_wears_the_painted_person():
    key = Keyframe(1, PHOTO, drawing(), full_mask(ROOM), 1)
    themselves = last_of(Style({1: key}))
    worn = last_of(Style({1: key}, controls=Controls(faithfulness=0)))
    assert abs(lightness(themselves) - lightness(VISIT)) < 8 < lightness(worn) - lightness(VISIT)
    for picture in themselves, worn:
        assert distance(picture[:200, :70], drawing()[:200, :70]) < 5
        eyes = picture[120:140, 215:285].astype(int)
        assert (eyes[..., 2] > eyes[..., 0] + 40).sum() > 20


@pytest.mark.parametrize("wanted", [False, True])
def test_a_doodle_comes_along_only_if_wanted(wanted, keyframe, weights):
    painting = cv2.circle(keyframe.painting.copy(), (40, 60), 14, GREEN, -1)
    style = Style({1: replace(keyframe, painting=painting)}, Network(weights), pins_travel=wanted)
    green = np.abs(last_of(style) - np.array(GREEN)).max(axis=2) < 60
    assert (green.sum() > 100) == wanted
