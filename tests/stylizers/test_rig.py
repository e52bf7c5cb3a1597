"""A child's drawing acts as its sitter does. The acting is put into what the models report."""

import threading
from dataclasses import replace

import cv2
import numpy as np
import pytest
from helpers import distance, full_mask, run, wait_for
from sitters import (
    CHEEK,
    EYE,
    INK,
    IRIS,
    OPEN_HAND,
    OUTLINE,
    PAPER,
    ROOM,
    SITTER,
    SIZE,
    SKIN,
    at,
    drawing,
    other_sitter,
    places_of,
    pose,
    scene,
    with_eyes_shut,
)

from wetpaint.analysis import keyframe as analysis
from wetpaint.analysis.analyst import Analyst
from wetpaint.analysis.cutouts import layer_textures
from wetpaint.analysis.cutouts.cutout import cut_out
from wetpaint.analysis.cutouts.layer_textures import LayerTextures
from wetpaint.analysis.cutouts.materials import Materials
from wetpaint.compositing.new_limbs import Shape, shape_sprite
from wetpaint.media.paintings.keyframes import Keyframe
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.scheduling.scheduler import WAITING, Background
from wetpaint.simulator.artist import paint as simulated_paint
from wetpaint.stylizers.live.engine import LiveEngine
from wetpaint.stylizers.style import Controls, Style
from wetpaint.tracking.crowd import CrowdWatcher
from wetpaint.tracking.overlay import LAYER_COLOURS
from wetpaint.tracking.people.person import scaled
from wetpaint.tracking.rig.building import WHOLE
from wetpaint.tracking.scene import Scene, grid_for

pytestmark = pytest.mark.slow
ASIDE = pose(14)


def acted(monkeypatch, act, paint=None, frames=6):
    engine, see = LiveEngine(), CrowdWatcher.crowd
    key = Keyframe(1, scene(pose()), drawing() if paint is None else paint, full_mask(ROOM))
    engine.stylize(key.frame, Style({1: key}), [])

    def acting(crowd):
        small, size = np.multiply(crowd.mask.shape[::-1], 2), ROOM.shape[1::-1]
        people = [scaled(act(scaled(each, small, size)), size, small) for each in crowd.people]
        return crowd._replace(people=people)

    with monkeypatch.context() as patch:
        patch.setattr(CrowdWatcher, "crowd", lambda *arguments: acting(see(*arguments)))
        return [engine.stylize(scene(ASIDE), Style({1: key}), []).image for _ in range(frames)][-1]


def with_face(**changes):
    return lambda person: replace(person, face=replace(person.face, **changes))


@pytest.mark.parametrize("off", [(0, 0), (2, -9)])
def test_painted_eyes_blink_even_if_drawn_off_the_print(monkeypatch, off):
    open_, shut = (acted(monkeypatch, with_face(shut=(s, s)), drawing(off)) for s in (0.0, 1.0))
    assert len(places_of(shut, IRIS)) < 0.3 * len(places_of(open_, IRIS))


def test_an_invented_face_takes_its_shut_eyes_from_a_second_keyframe():
    asleep, far, lashes = with_eyes_shut(SITTER), pose(-90, 10), (130, 0, 150)
    painting = drawing()
    for eye in EYE, (221, 131):
        cv2.ellipse(painting, eye, (11, 6), 0, 0, 360, SKIN, -1)
        cv2.ellipse(painting, eye, (10, 3), 0, 0, 180, lashes, 3)
    tiles = np.random.default_rng(0).choice(np.array([30, 230], np.uint8), (6, 8, 3))
    wall = cv2.resize(tiles, SIZE, interpolation=cv2.INTER_NEAREST)
    painting = cv2.copyTo(*(cv2.warpAffine(p, far, SIZE) for p in (painting, OUTLINE)), wall.copy())
    keys = {
        1: Keyframe(1, scene(pose()), cv2.copyTo(drawing(), OUTLINE, wall), full_mask(ROOM), 1),
        2: Keyframe(2, scene(far, sitter=asleep), painting, full_mask(ROOM), 2),
    }
    engine = LiveEngine()
    frames = [scene(pose(3 * n)) for n in range(8)] + 3 * [scene(pose(21), sitter=asleep)]
    pictures = [engine.stylize(frame, Style(keys), []).image[110:150, 180:260] for frame in frames]
    assert len(places_of(pictures[7], IRIS)) > 30 and not len(places_of(pictures[7], lashes))
    assert len(places_of(pictures[-1], lashes)) > 80 and not len(places_of(pictures[-1], IRIS))


def test_painted_irises_look_where_the_sitter_looks(monkeypatch):
    def looking(x):
        picture = acted(monkeypatch, lambda p: with_face(gaze=np.add(p.face.gaze, (x, 0)))(p))
        return places_of(picture, IRIS)[:, 0].mean()

    assert looking(0.2) - looking(-0.2) > 3


def test_a_hand_is_flat_skin_with_the_faces_outline_and_the_face_is_whole_behind_it(monkeypatch):
    def raised(x):
        return acted(monkeypatch, lambda p: replace(p, hands=(np.add(OPEN_HAND, (x, 170)), None)))

    beside, before = raised(70), raised(200)
    assert distance(at(beside, (68, 150)), SKIN) < 12
    assert (beside[90:180, 25:115].max(axis=2) < 90).mean() > 0.03
    assert len(places_of(before, IRIS)) < 0.7 * len(places_of(beside, IRIS))


def test_each_of_a_group_keeps_their_own_paint_when_they_change_places():
    def both(x):
        frame, theirs = scene(pose(-x, 0, 0.8)), scene(pose(x, 0, 0.8), sitter=other_sitter())
        return np.where(theirs != ROOM, theirs, frame)

    lilac, paint = (190, 120, 240), np.full_like(ROOM, PAPER)
    for x, skin in (-100, SKIN), (100, lilac):
        moved = (
            cv2.warpAffine(each, pose(x, 0, 0.8), SIZE) for each in (drawing(skin=skin), OUTLINE)
        )
        cv2.copyTo(*moved, paint)
    engine, style = LiveEngine(), Style({1: Keyframe(1, both(100), paint, full_mask(ROOM))})
    for x in [*range(100, -101, -10), *15 * [-100]]:
        picture = engine.stylize(both(x), style, []).image
    assert distance(at(picture, (200, 105), pose(100, 0, 0.8)), SKIN) < 20
    assert distance(at(picture, (200, 105), pose(-100, 0, 0.8)), lilac) < 20


def test_nothing_is_mirrored_at_the_edge_or_left_behind():
    key = Keyframe(1, scene(pose()), drawing(), full_mask(ROOM))
    engine = LiveEngine()
    for x in range(0, 171, 10):
        picture = engine.stylize(scene(pose(x)), Style({1: key}), []).image
    assert distance(picture[:200, :290], PAPER) < 2
    assert np.ptp(places_of(picture, IRIS)[:, 0]) < 55


def test_a_mug_of_a_new_colour_is_painted_before_an_invented_face():
    key, mauve = Keyframe(1, scene(pose()), drawing(), full_mask(ROOM)), (200, 20, 220)
    engine = LiveEngine()
    for top in *range(300, 159, -20), *6 * [160]:
        frame = cv2.rectangle(key.frame.copy(), (170, top), (230, top + 70), mauve, -1)
        picture = engine.stylize(frame, Style({1: key}), []).image
    assert distance(picture[170:222, 178:222], mauve) < 30
    assert distance(picture[:140], key.painting[:140]) < 5


def test_faithfulness_runs_from_the_painted_face_to_the_sitters():
    key, widths = Keyframe(1, scene(pose()), drawing(), full_mask(ROOM)), []
    wide = np.array([[1.4, 0, -80], [0, 0.9, 15]])
    for faithfulness in 0, 0.5:
        engine, style = LiveEngine(), Style({1: key}, controls=Controls(faithfulness=faithfulness))
        picture = [engine.stylize(scene(wide), style, []).image for _ in range(4)][-1]
        widths.append(np.divide(*places_of(picture, SKIN).std(axis=0)))
    assert widths[0] < 0.97 * widths[1]


def test_the_overlay_shows_pins_and_why_a_face_is_lost():
    key, engine = Keyframe(1, scene(pose()), drawing(), full_mask(ROOM)), LiveEngine()
    frames = [key.frame, cv2.circle(key.frame.copy(), (200, 140), 60, (0, 0, 90), -1)]
    seen, hidden = (engine.stylize(frame, Style({1: key}), []) for frame in frames)
    [layer], marked = seen.tracking.layers, seen.tracking.drawn_on(seen.image)
    assert layer.loss is None and len(layer.pins) > 50 and hidden.tracking.layers[0].loss
    assert (marked != seen.image).any(axis=2)[100:190, 160:240].mean() > 0.05


def test_a_live_sitter_stays_pinned_through_a_change_of_detail():
    key, engine = Keyframe(1, scene(pose()), drawing(), full_mask(ROOM)), LiveEngine()
    wait_for(lambda: engine.stylize(key.frame, Style({1: key})).tracking.layers)
    [layer] = engine.stylize(scene(ASIDE), Style({1: key}, detail=0.62)).tracking.layers
    assert len(layer.pins) > 50


def test_stylize_draws_the_tracking_when_asked(tmp_path):
    for index, x in enumerate((0, 14)):
        write_image(tmp_path / f"clip/{index}.png", scene(pose(x)))
    write_image(tmp_path / "0.png", drawing())
    line = "stylize", "clip", "--keys", "0.png", "-o", "out/", "--show-tracking"
    assert "Only the live engine" in run(*line, "--engine", "patch", cwd=tmp_path).stderr
    assert run(*line, "--train-steps", 1, cwd=tmp_path).returncode == 0
    assert len(places_of(read_image(tmp_path / "out/00001.png"), LAYER_COLOURS[0])) > 500


def test_pictures_are_the_same_in_any_number_of_strips(monkeypatch, keyframe):
    def pictures(strips):
        monkeypatch.setattr("wetpaint.synthesis.parallel.MOST_STRIPS", strips)
        frames, found = [scene(pose(20 * step, 4 * step)) for step in range(4)], []
        for paint in drawing(), simulated_paint(frames[0]):
            engine, style = LiveEngine(), Style({1: Keyframe(1, frames[0], paint, full_mask(ROOM))})
            found += [engine.stylize(frame, style, []).image for frame in frames]
        return found

    monkeypatch.setattr("wetpaint.synthesis.parallel.SMALLEST_STRIP", 1000)
    assert np.array_equal(pictures(1), pictures(7))


def test_a_change_of_size_keeps_the_tracks_and_the_fine_cut():
    engine, key = LiveEngine(), Keyframe(1, scene(pose()), drawing(), full_mask(ROOM))
    for step in range(6):
        before = engine.stylize(scene(pose(10 * step)), Style({1: key}), []).image
    after = engine.stylize(scene(pose(50)), Style({1: key}, detail=0.875)).image
    assert np.abs(cv2.blur(before, (3, 3)).astype(int) - cv2.blur(after, (3, 3))).mean() < 1.5


def test_the_wall_behind_a_head_does_not_keep_the_colour_of_the_first_stroke(monkeypatch):
    def never_a_cut(scheduler, _, work):
        return None if getattr(work, "func", None) is LayerTextures else scheduler.submit(work)

    monkeypatch.setattr(Background, "renew", never_a_cut)
    engine, frame, paint = LiveEngine(Background()), scene(pose()), drawing()
    dab = np.s_[10:70, 10:70]
    paint[dab], first = (255, 0, 255), OUTLINE.copy()
    first[dab] = 255

    def stained(picture):
        return len(places_of(picture[:, 100:], (255, 0, 255)))

    def settled():
        tracking = engine.stylize(frame, Style({1: key})).tracking
        return tracking and tracking.layers

    key = Keyframe(1, frame, paint, first)
    wait_for(settled)
    key = replace(key, mask=full_mask(ROOM), revision=key.revision + 1)
    for step in range(6):
        engine.stylize(scene(pose(10 * step)), Style({1: key}))
    wait_for(lambda: not stained(engine.stylize(scene(pose(50)), Style({1: key})).image), 20)


@pytest.mark.parametrize("free", [False, True])
def test_eyes_that_the_keyframe_caught_shut_open(free):
    asleep, paint = with_eyes_shut(scene(pose())), drawing()
    for eye in EYE, (221, 131):
        cv2.circle(paint, eye, 12, SKIN, -1)
    paint = paint if free else cv2.medianBlur(asleep, 9) // 2 + np.uint8([120, 60, 0])
    cv2.ellipse(paint, (200, 125), (56, 78), 0, 0, 360, 3 * [INK], 2)
    engine, style = (
        LiveEngine(things=False),
        Style({1: Keyframe(1, asleep, paint, full_mask(ROOM))}),
    )
    assert np.array_equal(engine.stylize(asleep, style, []).image, paint)
    awake = [engine.stylize(scene(pose(2)), style, []).image for _ in range(10)][-1]
    for x, y in EYE, (221, 131):
        around = np.s_[y - 4 : y + 5, x - 6 : x + 11]
        assert awake[around].sum(axis=2).min() < 0.6 * paint[around].sum(axis=2).min()


def test_a_new_hand_takes_the_outline_that_the_camera_sees():
    def width_drawn(radius):
        frame, out = np.full_like(ROOM, 60), np.zeros((*ROOM.shape[:2], 4), np.uint8)
        cv2.line(frame, (100, 150), (300, 150), (220, 170, 140), 2 * radius)
        seen = Scene(frame, grid_for(SIZE))
        ends = np.array([[100.0, 150], [300, 150]]) * seen.small.shape[1] / SIZE[0]
        skin = np.full((16, 16, 4), 255, np.uint8)
        materials = Materials(skin, skin, *np.zeros((4, 3)), line=2, relief=0)
        shape = Shape([(ends, 20 * seen.small.shape[1] / SIZE[0])], ends, skin=True)
        shape_sprite(shape, materials, seen, SIZE, 1.0).draw(out)
        return np.count_nonzero(out[:, 200, 3] > 127)

    # The tracker's 41 pixels keep a quarter of the say against the camera's 27 and 57.
    assert 27 <= width_drawn(13) < 33 and 51 < width_drawn(28) <= 57


def test_the_room_that_a_sitter_uncovers_gets_no_scraps_of_outline():
    paint = drawing()
    for x in range(8, 110, 12):
        cv2.line(paint, (x, 0), (x, 190), 3 * [INK], 2)
    key, engine = Keyframe(1, scene(pose()), paint, full_mask(ROOM)), LiveEngine()
    for x in range(0, 171, 10):
        picture = engine.stylize(scene(pose(x)), Style({1: key}), []).image
    assert distance(picture[50:280, 150:250], PAPER) < 2


def test_paint_that_reaches_a_bare_edge_runs_on_past_it_with_no_new_cut():
    key = Keyframe(1, scene(pose()), drawing(), OUTLINE)
    painted = Analyst(WAITING).assets({1: key}, None, grid_for(SIZE)).paintings[1]
    textures = LayerTextures(key, SIZE, (320, 240), painted.target.rig.parting)
    back = textures.textures[textures.cutout.back]
    left, top = np.negative(back.fill.corner)
    beyond = np.s_[top + 20 : top + 60, left - 10 : left]
    assert not back.paint[beyond][..., 3].any()
    textures.take_paint(replace(key, mask=full_mask(ROOM), revision=1))
    assert distance(back.paint[beyond], (*PAPER, 255)) < 2


def test_no_live_frame_cuts_the_painting_out_or_builds_its_rig(monkeypatch):
    threads, engine = [], LiveEngine(Background())

    def watched(work, counts=lambda *_: True):
        def run(*arguments):
            threads.extend([threading.current_thread()] * bool(counts(*arguments)))
            return work(*arguments)

        return run

    monkeypatch.setattr(layer_textures, "cut_out", watched(cut_out, lambda _, way: way.cast))
    monkeypatch.setattr(analysis, "cut_out", watched(cut_out))
    monkeypatch.setattr(analysis, "rig_of", watched(analysis.rig_of))
    in_layers = watched(LayerTextures, lambda *arguments: arguments[-1] is not WHOLE)
    monkeypatch.setattr(analysis, "LayerTextures", in_layers)
    style = Style({1: Keyframe(1, scene(pose()), drawing(), full_mask(ROOM))})
    wait_for(lambda: engine.stylize(scene(ASIDE), style).tracking.layers)
    assert len(threads) >= 2 and threading.current_thread() not in threads
    assert distance(at(engine.stylize(scene(ASIDE), style).image, CHEEK, ASIDE), SKIN) < 25


def test_a_quick_hand_is_not_drawn_on_a_face_that_is_plainly_seen(monkeypatch):
    def irises(speed):
        after = Scene.after

        def blurred(scene, *arguments):
            after(scene, *arguments)
            scene.speed = scene.speed + speed

        with monkeypatch.context() as patch:
            patch.setattr(Scene, "after", blurred)
            hands = np.add(OPEN_HAND, (200, 170)), None
            return len(places_of(acted(monkeypatch, lambda p: replace(p, hands=hands)), IRIS))

    assert irises(0) < 0.7 * irises(2)
