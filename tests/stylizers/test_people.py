"""Finding and following people, with the real models."""

import cv2
import numpy as np
import psutil
import pytest
from sitters import CHEEK, SIZE, other_sitter, pose, scene

from wetpaint.scheduling.scheduler import WAITING, Background
from wetpaint.tracking.crowd import HELPER
from wetpaint.tracking.people.models import models_at_hand
from wetpaint.tracking.people.options import PeopleOptions
from wetpaint.tracking.people.person import Loss
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.scenes import Scenes

pytestmark = pytest.mark.slow


def seen(frames):
    scenes = Scenes(WAITING)
    return [scenes.next(frame).crowd.people for frame in frames]


def test_a_lunge_with_blur_and_dropped_frames_keeps_the_face():
    poses = [pose(), pose(70, 10, 1.2), pose(-60, -15, 0.9), pose(-60, -15, 0.9)]
    frames = [scene(each) for each in poses]
    frames[1] = cv2.blur(frames[1], (13, 1))
    found, to_frame = seen(frames), SIZE[0] / 320
    nose = found[0][0].face.points[30] * to_frame
    for [person], each in zip(found, poses, strict=True):
        assert person.number == 1 and not person.face.missed
        assert np.linalg.norm(person.face.points[30] * to_frame - each @ [*nose, 1]) < 5


def test_a_live_face_goes_with_the_flow_while_its_tracker_is_held_up_and_outlives_its_death():
    scenes, to_frame = Scenes(scheduler := Background()), SIZE[0] / 320

    def nose(shift, waits=False):
        scheduler.waits = waits
        [person] = scenes.next(scene(pose(shift))).crowd.people
        return person.face.points[30] * to_frame

    start, tracker = nose(0, waits=True), psutil.Process(HELPER.pid)
    tracker.suspend()
    try:
        for shift in range(6, 37, 6):
            assert np.linalg.norm(nose(shift) - start - (shift, 0)) < 5
    finally:
        tracker.kill()
    assert np.linalg.norm(nose(42, waits=True) - start - (42, 0)) < 3
    assert HELPER.pid != tracker.pid


def test_the_cameras_noise_does_not_move_a_still_face():
    rng = np.random.default_rng(0)
    frames = [scene(pose()) + rng.normal(0, 3, (*SIZE[::-1], 3)) for _ in range(16)]
    points = [p.face.points for [p] in seen(f.clip(0, 255).astype(np.uint8) for f in frames)]
    assert np.abs(np.diff(points[4:], axis=0)).mean() < 0.02


def test_a_lost_face_says_why_and_goes_after_the_patience_that_it_was_given():
    def frames_kept(patience):
        tracker = PeopleTracker(models_at_hand(), PeopleOptions(face_patience=patience))
        assert tracker.see(scene(pose()))
        left = [people for _ in range(40) if (people := tracker.see(scene()))]
        assert left[0][0].face.missed in (Loss.HIDDEN, Loss.CHANGED) and left[-1][0].gone
        return len(left)

    assert frames_kept(4) < frames_kept(20) < 40


def test_two_people_are_two_tracks_that_keep_their_numbers():
    def both(x):
        left, right = scene(pose(-x, 0, 0.85)), scene(pose(x, 0, 0.85), sitter=other_sitter())
        return np.hstack([left[:, :200], right[:, 200:]])

    found = seen(both(x) for x in range(110, 60, -5))
    orders = {
        tuple(p.number for p in sorted(each, key=lambda p: p.face.centre[0])) for each in found
    }
    assert len(orders) == 1 and len(*orders) == 2
    assert abs(min(p.face.centre[0] for p in found[-1]) * SIZE[0] / 320 + 65 - CHEEK[0]) < 30
