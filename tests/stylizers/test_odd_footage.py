"""Fades, bars, captions, video calls and the like, each made from the tests' own sitter."""

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask
from sitters import (
    CROWN,
    EYE,
    IRIS,
    MOUTH,
    OUTLINE,
    ROOM,
    SIZE,
    SKIN,
    at,
    drawing,
    other_sitter,
    places_of,
    pose,
    scene,
)

import wetpaint
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import resize
from wetpaint.media.video.frames import InMemory
from wetpaint.plates.plate import Plate
from wetpaint.simulator.artist import paint as simulated_paint
from wetpaint.stylizers.face.engine import FaceEngine
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Controls, Portrait, Style
from wetpaint.tracking.people.mesh_finder import MeshFinder

pytestmark = pytest.mark.slow
FOREHEAD = 200, 105


def film(frames, painting, engine):
    return list(wetpaint.stylize(frames, {0: painting}, engine, train_steps=1))


def by_live_engine(frames, painting):
    engine, key = LiveEngine(), Keyframe(1, frames[0], painting, full_mask(frames[0]))
    return [engine.stylize(frame, Style({1: key}), []).image for frame in frames]


@pytest.fixture(scope="module")
def portrait():
    photo = scene(pose())
    return Portrait(simulated_paint(photo), MeshFinder().largest(photo))


def by_face_engine(frames, portrait, person=False):
    engine, style = FaceEngine(), Style(controls=Controls(person=person), portrait=portrait)
    return [engine.stylize(frame, style, []).image for frame in frames]


@pytest.mark.parametrize(("engine", "ground"), [("live", 0), ("patch", 0), ("live", 255)])
def test_a_fade_shows_and_the_paint_does_not_jump(engine, ground):
    shares = [1, 1, 0.8, 0.5, 0.14, 0.1, 0.02, 0, 0.02, 0.1, 0.5, 1, 1]
    frames = [(ground + s * (scene(pose()) - float(ground))).round().astype("u1") for s in shares]
    pictures = film(frames, paint := drawing(), engine)
    for share, picture in zip(shares, pictures, strict=True):
        if share < 0.15 or share == 1:
            assert distance(picture, ground + share * (paint - float(ground))) < 3


def framed(picture, x):
    out = cv2.warpAffine(picture, pose(x), SIZE, borderMode=cv2.BORDER_REFLECT)
    out[:, :50] = out[:, -50:] = 0
    out[:20] = 255
    for colour, width in ((0, 0, 0), 7), ((255, 255, 0), 2):
        cv2.putText(out, "Summer 1998", (110, 270), 0, 0.9, colour, width)
    return out


@pytest.mark.parametrize("engine", ["live", "patch"])
def test_bars_a_border_and_a_caption_stay_put_in_a_pan(engine):
    photo = scene(pose()) // 2 + np.random.default_rng(0).integers(
        110, size=(*SIZE[::-1], 1), dtype="u1"
    )
    frames, paint = [framed(photo, -3 * n) for n in range(12)], framed(simulated_paint(photo), 0)
    (first, *_, last), fixed = film(frames, paint, engine), framed(0 * photo + 99, 0)
    assert np.array_equal(first, paint)
    assert np.array_equal(last[:, :50], paint[:, :50]) and (last[:20] == 255).all()
    assert distance(last[(fixed != 99).any(axis=2)], fixed[(fixed != 99).any(axis=2)]) < 1.5
    inside, moved = np.s_[30:230, 60:300], framed(simulated_paint(photo), -33)
    assert distance(last[inside], moved[inside]) < 0.4 * distance(paint[inside], moved[inside])


def test_a_plain_wall_and_a_still_room_are_no_bars_or_captions():
    wall = np.linspace(120, 200, SIZE[1]).astype("u1")[:, None, None] + 0 * ROOM
    for room in wall, ROOM:
        frames = [np.where((f := scene(pose(8 * n))) == ROOM, room, f) for n in range(12)]
        key = Keyframe(0, frames[0], drawing(), full_mask(ROOM))
        assert Plate(InMemory(frames), {0: key}).keys[0] is key


@pytest.mark.parametrize(("rows", "columns"), [(1, 2), (2, 2), (3, 3)])
def test_look_alikes_in_a_video_call_each_keep_their_own_paint(rows, columns):
    skins = np.random.default_rng(1).integers(60, 255, (rows, columns, 3)).tolist()

    def tiled(tile):
        return np.vstack(
            [np.hstack([tile(r, c)[:, 50:350] for c in range(columns)]) for r in range(rows)]
        )

    frames = [tiled(lambda r, c, n=n: scene(pose((-1) ** (r + c) * n))) for n in range(0, 16, 2)]
    pictures = by_live_engine(frames, paint := tiled(lambda r, c: drawing(skin=skins[r][c])))
    assert np.array_equal(pictures[0], paint)
    for r, c in np.ndindex(rows, columns):
        place = np.add(FOREHEAD, (300 * c - 50 + 14 * (-1) ** (r + c), 300 * r))
        assert distance(at(pictures[-1], place), skins[r][c]) < 12


def test_a_face_that_is_upside_down_from_the_start(portrait):
    def turned(picture):
        return np.ascontiguousarray(picture[::-1, ::-1])

    frames = [scene(pose(3 * n)) for n in range(6)]
    upright = by_face_engine(frames, portrait)[-1]
    overturned = turned(by_face_engine([*map(turned, frames)], portrait)[-1])
    face = np.s_[110:190, 180:250]
    soft = [cv2.blur(each, (7, 7))[face] for each in (upright, overturned, frames[-1])]
    assert distance(soft[0], soft[1]) < 0.3 * distance(soft[0], soft[2])
    picture = turned(by_live_engine([*map(turned, frames)], turned(drawing()))[-1])
    assert np.abs(places_of(picture, IRIS).mean(axis=0) - (216.5, 130)).max() < 3
    assert distance(at(picture, FOREHEAD, pose(15)), SKIN) < 12


@pytest.mark.parametrize("person", [False, True])
def test_the_frame_after_a_cut_is_as_if_the_film_began_there(portrait, person):
    close, far = scene(pose(0, 0, 1.35)), 255 - scene(pose(10, 0, 0.8), sitter=255 - other_sitter())
    after = by_face_engine([close, close, close, far], portrait, person)[-1]
    assert np.array_equal(after, by_face_engine([far], portrait, person)[0])


@pytest.mark.parametrize("tint", [(1, 1, 1), (1, 0.8, 1)])
def test_in_grey_or_infrared_video_the_wall_takes_no_skin_colour(portrait, tint):
    grey = np.full_like(ROOM, 190)
    grey[OUTLINE > 0] = scene(pose()).mean(axis=2, keepdims=True)[OUTLINE > 0]
    frame = (grey * np.array(tint)).astype("u1")
    picture = by_face_engine([frame, frame], portrait)[-1]
    with_jaw = cv2.circle(OUTLINE.copy(), (199, 152), 58, 255, -1)
    assert np.abs(picture - frame.astype(int))[with_jaw == 0].max() < 4
    assert distance(at(picture, FOREHEAD), at(frame, FOREHEAD)) > 20


def test_sunglasses_stay(portrait):
    frame = scene(pose())
    for eye in EYE, (221, 131):
        cv2.ellipse(frame, eye, (17, 11), 0, 0, 360, (8, 8, 10), -1)
    picture = by_face_engine([frame, frame], portrait)[-1]
    assert at(picture, EYE).max() < 30 and distance(at(picture, MOUTH), at(frame, MOUTH)) > 15


def test_a_photo_on_the_wall_goes_with_the_room_and_a_second_sitter_has_hair(portrait):
    def painted(frame):
        return by_face_engine([frame, frame], portrait, person=True)[-1]

    alone = scene(pose(90, 0, 0.9))
    hung = alone.copy()
    hung[20:160, 20:150] = 10
    hung[26:154, 26:144] = resize(scene(pose())[20:240, 100:300], (118, 128))
    wall = np.s_[20:160, 20:150]
    assert distance(painted(hung)[wall], painted(alone)[wall]) < 2
    two = np.hstack([scene(pose(-100, 0, 0.85))[:, :200], scene(pose(100, 0, 0.85))[:, 200:]])
    crown, soft = np.add(CROWN, (0, 24)), cv2.blur(painted(two), (15, 15))
    left, right = (at(soft, crown, pose(x, 0, 0.85)) for x in (-100, 100))
    assert distance(left, right) < 30
