"""A tilted lid, a passer-by, a television, a mug and a hat."""

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask
from sitters import OUTLINE, PAPER, ROOM, SHIRT, SITTER, SIZE, drawing, places_of, pose, scene

import wetpaint
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import resize
from wetpaint.scheduling.scheduler import WAITING
from wetpaint.simulator.artist import paint as simulated_paint
from wetpaint.stylizers.face.engine import FaceEngine
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Controls, Portrait, Style
from wetpaint.tracking.people.mesh_finder import MeshFinder
from wetpaint.tracking.people.options import Wanted
from wetpaint.tracking.scenes import Scenes

pytestmark = pytest.mark.slow
VIOLET, GREEN = (150, 0, 255), (20, 190, 60)


def whole_person(frames):
    photo = scene(pose())
    portrait = Portrait(simulated_paint(photo), MeshFinder().largest(photo))
    engine, style = FaceEngine(), Style(controls=Controls(person=True), portrait=portrait)
    return [engine.stylize(frame, style, []).image for frame in frames]


def test_a_ceiling_gets_the_rooms_paint_although_it_has_the_colour_of_skin():
    tall = np.vstack([np.full_like(ROOM, SITTER[152, 182]), scene(pose())])
    frames = [tall[top : top + 230].copy() for top in [*range(370, 280, -10), *[280] * 14]]
    paint, engine = drawing()[70:].copy(), LiveEngine()
    paint[140:, :200] = 255 - paint[140:, :200]  # A colouring, which follows no rule.
    paint[170:, 300:] = VIOLET
    style = Style({1: Keyframe(1, frames[0], paint, full_mask(paint))})
    *_, painted = (engine.stylize(frame, style) for frame in frames)
    last = painted.image
    assert painted.tracking.tracked.lead.figures
    assert distance(last[:40].mean(axis=(0, 1)), PAPER) < 15
    assert len(places_of(last[:85], SHIRT)) < 100


def passing():
    """Someone smaller walks behind the sitter's head, and stays there."""
    behind = [np.array([[0.5, 0, x], [0, 0.5, 60]]) for x in [*[230] * 18, *range(230, 100, -8)]]
    return [scene(pose()), *(scene(each, pose()) for each in [*behind, *behind[-1:] * 3])]


def test_a_passer_by_gets_no_hat(tmp_path):
    with wetpaint.Studio(tmp_path / "project", engine="face") as studio:
        studio.project.add_keyframe(scene(pose()))
        studio.stroke(1, [(160, 50, 1), (240, 50, 1)], "gouache", VIOLET, 24, pin="head")
        engine, style = LiveEngine(), Style(studio.project.pinned | studio.project.in_use)
        counts = [len(places_of(engine.stylize(f, style).image, VIOLET)) for f in passing()]
    assert max(counts) < 1.08 * counts[0] < 1.2 * min(counts)


def test_a_face_goes_as_it_passes_behind_another():
    scenes = Scenes(WAITING)
    seen = [scenes.next(frame, Wanted.FACES).crowd.people for frame in passing()]
    assert max(map(len, seen)) == 2 and len(seen[-1]) == 1
    assert sum(any(person.face.missed for person in people) for people in seen) <= 5


def test_a_television_is_left_out_or_shows_more_than_a_face():
    def shown(n):
        frame, talker = scene(pose(90, 0, 0.9)), scene(pose())
        cv2.ellipse(talker, (200, 175), (14, 1 + 3 * (n % 4)), 0, 0, 360, (40, 10, 10), -1)
        frame[20:160, 10:140] = 10
        frame[26:154, 16:134] = resize(talker[20:240, 100:300], (118, 128))
        return frame

    screen = np.s_[20:160, 10:140]
    empty = whole_person([scene(pose(90, 0, 0.9))])[0][screen].astype(int)
    for picture in whole_person([shown(n) for n in range(24)])[::4]:
        changed = (np.abs(picture[screen] - empty).max(axis=2) > 30).sum()
        assert changed < 100 or changed > 5000


def with_mug(frame, top):
    return cv2.rectangle(frame, (175, top), (225, top + 60), GREEN, -1)


def test_a_mug_is_painted_in_its_own_colour_and_leaves_nothing_behind():
    tops = [400, 400, *range(280, 165, -15), *[170] * 6, *range(185, 300, 15), *[400] * 6]
    pictures = whole_person([with_mug(scene(pose()), top) for top in tops])
    mug = pictures[15][178:222, 183:217]
    assert distance(mug.mean(axis=(0, 1)), GREEN) < 30 and mug[..., 1].std() > 5
    assert len(places_of(pictures[-1], GREEN)) <= len(places_of(pictures[0], GREEN)) + 20


@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_hat_reads_as_a_hat_and_the_hair_under_it_stays(from_the_start):
    bare = scene(pose())
    hatted = cv2.ellipse(bare.copy(), (200, 92), (58, 52), 0, 180, 360, (20, 70, 200), -1)
    before = whole_person([bare] * 2)[-1]
    after = whole_person([bare] * (2 - 2 * from_the_start) + [hatted] * 10)[-1]
    assert distance(after[60:85, 180:220].mean(axis=(0, 1)), (20, 70, 200)) < 35
    below = OUTLINE > 0
    below[:105] = below[170:] = False
    soft = [cv2.blur(each, (9, 9))[below] for each in (before, after)]
    assert distance(*soft) < 12


@pytest.mark.parametrize("engine", ["live", "patch"])
def test_paint_on_a_cut_out_key_keeps_to_a_sitter_who_leans(engine):
    def shot(moved):
        frame = np.full_like(ROOM, (40, 180, 60))
        mask = cv2.warpAffine(OUTLINE, moved, SIZE)
        return cv2.copyTo(cv2.warpAffine(SITTER, moved, SIZE), mask, frame), mask

    shots = [shot(pose(4 * n, -n)) for n in range(12)]
    key = np.dstack([drawing(), OUTLINE])
    *_, last = wetpaint.stylize([each for each, _ in shots], {0: key}, engine, train_steps=30)
    frame, mask = shots[-1]
    plain = (np.abs(last - frame.astype(int)).max(axis=2) <= 5) & (mask > 0)
    assert cv2.erode(plain.view("u1"), np.ones((3, 3))).sum() < 300
