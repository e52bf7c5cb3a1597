"""A line drawing: what moves is still made of its lines, its hatching and its features."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
import torch
from helpers import full_mask
from sitters import EYE, MOUTH, OUTLINE, ROOM, SITTER, at, pose, scene, with_eyes_shut

from wetpaint.analysis.analyst import Analyst
from wetpaint.analysis.jaws import depth_of_jaw, with_jaws
from wetpaint.analysis.pieces.exemplars import source_of
from wetpaint.analysis.pieces.fineness import FILM, LIVE
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.scheduling.scheduler import WAITING
from wetpaint.stylizers.live.drafting import Draft
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.live.pieces import PieceSearch
from wetpaint.stylizers.style import Style
from wetpaint.tracking.features.tracker import Jaw
from wetpaint.tracking.people.models import models_at_hand
from wetpaint.tracking.people.service import people_in
from wetpaint.tracking.poses import Tracked
from wetpaint.tracking.rig.topology import JAW
from wetpaint.tracking.scene import Scene
from wetpaint.tracking.sheet import Sheet
from wetpaint.trainer.learner import Learner
from wetpaint.unet.auxiliary import GAUSSIANS
from wetpaint.unet.inference import Network
from wetpaint.unet.line_drawings import drawn_share
from wetpaint.unet.presets import LEAN

pytestmark = pytest.mark.slow
PAPER, PENCIL = (235, 235, 235), (50, 50, 50)
WALL = np.full_like(ROOM, (70, 130, 120))


def before_a_wall(moved, sitter=SITTER):
    size = ROOM.shape[1::-1]
    mask = cv2.warpAffine(OUTLINE, moved, size)
    return cv2.copyTo(scene(moved, sitter=sitter), mask, WALL.copy())


def simulated_drawing():
    """An outline, hatching wherever the photo is dark, and eyes in a colour of their own."""
    paper = np.full_like(ROOM, PAPER)
    dark = (cv2.GaussianBlur(SITTER, (0, 0), 2).mean(axis=2) < 90) & (OUTLINE > 0)
    paper[dark & (np.arange(400) % 6 < 3)] = PENCIL
    contours, _ = cv2.findContours(OUTLINE, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    cv2.drawContours(paper, contours, -1, PENCIL, 2)
    for eye in EYE, (221, 131):
        cv2.ellipse(paper, eye, (9, 4), 0, 0, 360, PAPER, -1)
        cv2.ellipse(paper, eye, (9, 4), 0, 0, 360, PENCIL, 1)
        cv2.circle(paper, eye, 3, (20, 20, 20), -1)
    return cv2.ellipse(paper, MOUTH, (16, 4), 0, 0, 360, PENCIL, 1)


@pytest.fixture(scope="module")
def key():
    return Keyframe(1, before_a_wall(pose()), simulated_drawing(), full_mask(ROOM), 1)


@pytest.fixture(scope="module")
def network(key):
    learner = Learner(LEAN.for_live(), torch.device("cpu"))
    learner.use_layers((GAUSSIANS,))
    learner.put(key)
    learner.train(0, 200)
    return Network(learner.weights())


def last_of(frames, keyframes, network, engine=None):
    engine, style = engine or LiveEngine(), Style({k.number: k for k in keyframes}, network)
    return [engine.stylize(frame, style, []).image for frame in frames][-1]


def test_a_new_shape_gets_an_unbroken_outline_and_the_paper_stays_bare(key, network):
    frame = cv2.circle(key.frame.copy(), (55, 110), 38, (215, 165, 140), -1)
    picture = last_of([key.frame, *3 * [frame]], [key], network).mean(axis=2)
    rings = cv2.warpPolar(picture, (50, 72), (55, 110), 50, cv2.WARP_POLAR_LINEAR)
    assert (rings[:, 32:45].min(axis=1) < 160).mean() > 0.9
    assert (rings[:, :26] > 215).mean() > 0.97 and (picture[:55, :100] > 228).all()


def test_hatching_is_no_thing_and_turns_to_no_grey(key, network):
    engine, moved = LiveEngine(), pose(60, -20, 0.8)
    picture = last_of([key.frame, *3 * [before_a_wall(moved)]], [key], network, engine)
    assert engine.lessons({1: key})[1] is key and engine.composer.search.nodes.size
    assert not engine.analyst.last.splits[1].things
    tones = picture.mean(axis=2)
    shaded = cv2.blur(tones, (7, 7)) < 180
    flat = cv2.morphologyEx(tones, cv2.MORPH_GRADIENT, np.ones((7, 7))) < 40
    assert shaded.mean() > 0.02 and flat[shaded].mean() < 0.05


def test_red_chalk_is_a_drawing_and_a_bright_portrait_on_a_plain_ground_is_not(key):
    chalk = np.where(key.painting == PENCIL, np.uint8([160, 60, 40]), key.painting)
    bright = np.where(OUTLINE[..., None] > 0, (30, 60, 220), PAPER).astype(np.uint8)
    bright[200:][OUTLINE[200:] > 0] = 230, 40, 30
    assert [drawn_share(replace(key, painting=each)) for each in (chalk, bright)] == [1, 0]


def test_a_gap_in_the_jaw_is_closed_if_the_painter_drew_one_and_no_line_is_doubled(key):
    people, _ = people_in(key.frame, models_at_hand())
    face, paper = people[0].face, np.full((300, 400, 4), 235, "u1")
    jaw = face.mesh[JAW, :2].round().astype(int)
    drawn = cv2.polylines(paper.copy(), [jaw], False, PENCIL, 2)
    depth = depth_of_jaw(face, drawn)
    assert depth > 150 and depth_of_jaw(face, paper) == 0
    half = cv2.polylines(paper.copy(), [jaw[:8] + np.array([1, 1])], False, PENCIL, 2)
    closed = with_jaws(half, [Jaw(face, depth)], (400, 300))
    assert (closed[jaw[9:-1, 1], jaw[9:-1, 0], 0] < 120).all()
    assert np.array_equal(closed[:, jaw[5, 0] :], half[:, jaw[5, 0] :])


def test_a_pencil_moustache_is_a_thing(key, network):
    painting = cv2.ellipse(
        key.painting.copy(), (MOUTH[0], MOUTH[1] - 12), (26, 6), 0, 0, 360, PENCIL, -1
    )
    engine, drawn = LiveEngine(), replace(key, painting=painting)
    last_of([key.frame], [drawn], network, engine)
    assert len(engine.analyst.last.splits[1].things) == 1


def test_a_films_pieces_follow_a_tight_curve_more_closely(key):
    still = Scene(key.frame, (160, 120))
    trust = Analyst(WAITING).assets({1: key}, None, still.grid).paintings[1].trust
    everywhere = np.ones(still.shape, np.float32)
    tracked = Tracked([Sheet(still, 1).pose(still, 1)], [everywhere], still.flow, anew=True)
    curls = np.full((300, 400, 4), (*PAPER, 255), np.uint8)
    for x, y in np.ndindex(9, 7):
        cv2.circle(curls, (30 + 41 * x, 25 + 41 * y), 9, (*PENCIL, 255), 2, cv2.LINE_AA)
    draft = Draft(cv2.blur(curls, (3, 3)), key.frame, everywhere, everywhere)

    def stray(fineness):
        paint = np.dstack([key.painting, key.mask])
        source = source_of(paint, trust, (400, 300), fineness)
        PieceSearch(fineness).search(draft, source, tracked, 0.5, None).draw(paint)
        return cv2.absdiff(paint, curls).mean()

    assert stray(FILM) < 0.95 * stray(LIVE)


def test_shut_eyes_of_a_second_keyframe_are_used_in_any_pose(key, network):
    asleep = with_eyes_shut(SITTER)
    painting = key.painting.copy()
    for eye in EYE, (221, 131):
        cv2.ellipse(painting, eye, (11, 6), 0, 0, 360, PAPER, -1)
        cv2.ellipse(painting, eye, (10, 3), 0, 0, 180, PENCIL, 4)
    far = pose(-90, 10)
    painting = cv2.warpAffine(painting, far, (400, 300), borderValue=PAPER)
    second = replace(key, number=2, frame=before_a_wall(far, asleep), painting=painting, revision=2)
    poses = [pose(3 * n) for n in range(8)]
    frames = [before_a_wall(each) for each in poses]
    frames += 3 * [before_a_wall(poses[-1], asleep)]

    def ink(keyframes):
        picture = last_of(frames, keyframes, network)
        return [np.count_nonzero(picture[120:142, x : x + 26, 0] < 90) for x in (190, 229)]

    assert min(ink([key, second])) > 50 and max(ink([key])) < 30
    assert at(last_of(frames[:8], [key, second], network), EYE, poses[-1]).mean() < 90


def test_another_rooms_furniture_is_left_out(key, network):
    room = cv2.rectangle(ROOM.copy(), (0, 0), (110, 200), (15, 15, 15), -1)
    frame = cv2.copyTo(key.frame, OUTLINE, room)
    assert last_of([key.frame, *8 * [frame]], [key], network)[20:180, :100].min() > 200
