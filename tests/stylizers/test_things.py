"""A hat, a moustache, a parrot, a sun and a sword, drawn on the screen over plain video."""

from dataclasses import replace

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask, run, wait_for
from sitters import MOUTH, OPEN_HAND, ROOM, at, other_sitter, pose, scene

from wetpaint import Studio, read_image, write_image
from wetpaint.client.store.canvas_view import canvas_picture
from wetpaint.media.paintings.document import Document
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Style
from wetpaint.tracking.crowd import CrowdWatcher

pytestmark = pytest.mark.slow
HAT, PARROT, SUN, SWORD = (150, 0, 255), (0, 230, 40), (255, 255, 0), (0, 255, 255)
MOVES = [pose(8 * n, -1.2 * n) for n in range(11)]


@pytest.fixture
def studio(tmp_path):
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.project.add_keyframe(scene(pose()))
        yield studio


def dress(studio, pinned=False):
    for pin, colour, size, points in (
        ("head", HAT, 30, [(150, 50, 1), (250, 50, 1)]),
        ("body", PARROT, 24, [(125, 235, 1), (120, 190, 1)]),
        ("wall", SUN, 40, [(330, 120, 1), (331, 120, 1)]),
    ):
        studio.stroke(1, points, "gouache", colour, size, pin=pin if pinned else None)


def play(studio, frames, size=None):
    engine, style = LiveEngine(), Style(studio.project.pinned | studio.project.in_use, size=size)
    return [engine.stylize(frame, style, []).image for frame in frames]


def pieces(picture, colour):
    """Each one's area and middle."""
    mask = (np.abs(picture - np.array(colour)).max(axis=2) < 40).view(np.uint8)
    _, _, stats, middles = cv2.connectedComponentsWithStats(mask)
    return list(zip(stats[1:, -1], middles[1:], strict=True))


@pytest.mark.parametrize("pin", [None, "head"])
@pytest.mark.parametrize("scale", [1, 5])
def test_a_line_and_a_wash_show_as_on_the_canvas_with_no_white(studio, pin, scale):
    studio.stroke(1, [(170, 163, 1), (200, 160, 1), (230, 163, 1)], "ink", (9, 9, 9), 3, pin=pin)
    studio.stroke(1, [(160, 60, 1), (240, 60, 1)], "watercolour", HAT, 30, pin=pin)
    key = studio.project.keyframes[1]
    [picture] = play(studio, [key.frame], (400 * scale, 300 * scale))
    canvas = canvas_picture(key.frame, studio.project.snapshot(1).document, scale=scale)
    plain = cv2.resize(key.frame, picture.shape[1::-1])
    painted = np.abs(canvas - plain.astype(int)).max(axis=2) > 0
    assert distance(picture[painted], canvas[painted]) < 1.5
    assert np.abs(picture - plain.astype(int))[~painted].max() < 4


def test_a_wash_shows_the_live_video_through_it(studio):
    studio.stroke(1, [(30, 60, 1), (90, 60, 1)], "watercolour", (120, 190, 255), 40, pin="wall")
    lit, dim = (play(studio, [scene(pose(), light=light)])[0][60, 60] for light in (1, 0.4))
    assert lit[1] > dim[1] + 15 and dim[2] > dim[0] + 30


@pytest.mark.parametrize("pinned", [False, True])
def test_each_thing_moves_whole_with_what_it_is_on(studio, pinned):
    dress(studio, pinned)
    first, *between, last = play(studio, [scene(each) for each in MOVES])
    for colour in HAT, PARROT:
        [(area, middle)], [(later, there)] = pieces(first, colour), pieces(last, colour)
        assert later > 0.85 * area and np.abs(there - MOVES[-1] @ [*middle, 1]).max() < 14
    [(area, _)], behind = pieces(first, SUN), pieces(between[5], SUN)
    assert 0.15 * area < max(behind, key=lambda piece: piece[0])[0] < 0.9 * area


def test_things_hold_their_last_pose_when_the_face_is_lost(studio):
    dress(studio)
    pictures = play(studio, [*map(scene, MOVES[:6]), *30 * [ROOM]])
    [(area, middle)], [(later, there)] = pieces(pictures[5], HAT), pieces(pictures[-1], HAT)
    assert later > 0.9 * area and np.abs(there - middle).max() < 6


def test_a_pin_shows_over_another_keyframe_on_another_sitter(studio):
    dress(studio, pinned=True)
    frame = scene(pose(-40), sitter=other_sitter())
    number = studio.project.add_keyframe(frame)
    studio.project.take_file(number, Document.of(painting := paint(frame), full_mask(frame)))
    picture = play(studio, 3 * [frame])[-1]
    [(_, middle)] = pieces(picture, HAT)
    assert np.abs(middle - (160, 50)).max() < 12
    assert distance(at(picture, MOUTH, pose(-40)), at(painting, MOUTH, pose(-40))) < 2


def test_a_sword_goes_to_the_hand_that_comes(studio, monkeypatch):
    studio.stroke(1, [(60, 250, 1), (60, 170, 1)], "gouache", SWORD, 8, pin="right hand")
    see, hand = CrowdWatcher.crowd, np.add(OPEN_HAND, (330, 220)) * 0.8

    def with_hand(*arguments):
        crowd = see(*arguments)
        return crowd._replace(people=[replace(p, hands=(None, hand)) for p in crowd.people])

    monkeypatch.setattr(CrowdWatcher, "crowd", with_hand)
    [(_, middle)] = pieces(play(studio, 6 * [scene(pose())])[-1], SWORD)
    assert np.abs(middle - (325, 160)).max() < 16


@pytest.mark.usefixtures("without_recognition")
@pytest.mark.parametrize("engine", ["live", "patch", "network"])
def test_files_and_films_have_the_things(studio, tmp_path, engine):
    dress(studio, pinned=True)
    if engine != "live":
        studio.project.take_file(1, Document.of(paint(scene(pose())), full_mask(ROOM)))
    studio.close()
    for index, each in enumerate(MOVES[:4]):
        write_image(tmp_path / f"clip/{index}.png", scene(each))
    line = "stylize", "clip", "--keys", "project", "-o", "out/", "--train-steps", 2
    done = run(*line, "--engine", engine, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    [(_, middle)] = pieces(read_image(tmp_path / "out/00003.png"), HAT)
    assert np.abs(middle - MOVES[3] @ [200, 50, 1]).max() < 8


def test_a_pin_shows_live_over_the_portrait_look(studio, tmp_path):
    write_image(tmp_path / "sitter.png", scene(pose(50)))
    dress(studio, pinned=True)
    studio.choose_source(str(tmp_path / "sitter.png"))

    def worn():
        found = studio.pictures.item and pieces(studio.pictures.item.image, HAT)
        return found and abs(found[0][1][0] - 250) < 8

    wait_for(worn)
