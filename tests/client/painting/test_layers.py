"""Pinned layers, first coats, and the painting at its own size."""

import cv2
import numpy as np
import pytest
from helpers import distance, wait_for
from sitters import CHEEK, at, other_sitter, pose, scene

from wetpaint import Studio, WetpaintError, write_image
from wetpaint.brushes.catalogue import MEDIA
from wetpaint.client.outputs.paintings import save_time_lapse
from wetpaint.client.store.canvas_view import canvas_picture
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import read_with_alpha
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.palettes import PALETTES

RED, BLUE = (210, 40, 40), (30, 60, 180)
ACROSS, DOWN = [(40, 120, 1), (280, 130, 1)], [(160, 40, 1), (160, 200, 1)]


@pytest.fixture
def studio(tmp_path, frame):
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.project.add_keyframe(frame)
        yield studio


def seen(studio, number=1):
    snapshot = studio.project.snapshot(number)
    return canvas_picture(snapshot.frame, snapshot.document)


def test_a_pinned_layer_is_hidden_moved_cleared_and_each_is_undone(studio):
    plain = seen(studio)
    studio.stroke(1, ACROSS, colour=RED, pin="Left hand")
    drawn, layers = seen(studio), studio.pinned
    assert not studio.project.keyframes[1].painted and distance(drawn, plain) > 1
    for change, picture, names in (
        (lambda: layers.show("left hand", False), plain, ["left hand"]),
        (lambda: layers.move("left hand", "wall"), drawn, ["wall"]),
        (lambda: layers.clear("left hand"), plain, []),
    ):
        change()
        studio.project.save()
        assert np.array_equal(seen(studio), picture)
        assert list(studio.project.keyframes[1].pins) == names
        studio.history.undo()
        assert np.array_equal(seen(studio), drawn) and layers.has("left hand")
    with pytest.raises(WetpaintError, match="choose wall, body, head"):
        studio.stroke(1, ACROSS, pin="nose")


def test_every_layer_comes_back_exactly_after_a_restart(studio):
    studio.stroke(1, ACROSS, "watercolour", BLUE)
    studio.stroke(1, DOWN, "ink", RED, pin="head")
    studio.stroke(1, ACROSS, pin="wall")
    studio.pinned.show("wall", False)
    before, key = seen(studio), studio.project.keyframes[1]
    studio.close()
    with Studio(studio.project.path) as again:
        assert np.array_equal(seen(again), before) and again.pinned.hidden("wall")
        assert np.array_equal(again.project.keyframes[1].painting, key.painting)


def test_a_painting_is_saved_at_its_own_size_with_smooth_edges(studio, tmp_path):
    studio.stroke(1, ACROSS, "gouache", BLUE)
    studio.stroke(1, DOWN, "gouache", RED, opacity=0.5, pin="head")
    studio.stroke(1, DOWN, pin="wall")
    studio.pinned.show("wall", False)
    for name in "a.png", "a.ora":
        studio.save_painting(1, tmp_path / name)
    colours, alpha = read_with_alpha(tmp_path / "a.png")
    assert alpha.shape == (1440, 1920) and abs(int(alpha[360, 960]) - 128) < 2
    assert len(np.unique(alpha[:, 300:600])) > 100 and colours[alpha > 30].min(axis=1).max() < 70
    number = studio.project.add_keyframe(studio.project.keyframes[1].frame)
    studio.load_painting(number, tmp_path / "a.ora")
    pins = studio.project.keyframes[number].pins
    assert {name: pin.shown for name, pin in pins.items()} == {"wall": False, "head": True}
    assert distance(seen(studio, number), seen(studio)) < 0.05
    for name, said in ("a.jpg", "png or .ora"), ("project/keyframes/001/frame.png", "overwrite"):
        with pytest.raises(WetpaintError, match=said):
            studio.save_painting(1, tmp_path / name)


@pytest.mark.slow
def test_another_medium_swaps_the_first_coat_and_spares_own_strokes(studio):
    studio.lay_in(1, "ink")
    ink = seen(studio)
    studio.history.undo()
    studio.lay_in(1, "watercolour", "moonlight")
    studio.stroke(1, ACROSS, "gouache", RED)
    own = seen(studio)
    studio.close()
    with Studio(studio.project.path) as again:
        again.lay_in(1, "ink")
        assert np.array_equal(seen(again)[720:780, 900:1000], own[720:780, 900:1000])
        assert np.array_equal(seen(again)[:600], ink[:600])
        with pytest.raises(WetpaintError, match="choose natural"):
            again.lay_in(1, "ink", "plaid")


@pytest.mark.slow
@pytest.mark.parametrize("medium", [medium for medium in MEDIA if medium != "pencil"])
def test_the_natural_palette_keeps_light_and_dark_skin(studio, medium):
    light, dark = scene(pose(-100)), scene(pose(100), sitter=other_sitter())
    number = studio.project.add_keyframe(frame := np.hstack([light[:, :200], dark[:, 200:]]))
    studio.lay_in(number, medium)
    pictures = [cv2.blur(p, (15, 15)) for p in (studio.project.keyframes[number].painting, frame)]
    for side in -100, 100:
        assert distance(*(at(picture, CHEEK, pose(side)) for picture in pictures)) < 32


def test_the_palettes_all_differ(frame):
    pictures = [palette(frame) for palette in PALETTES.values()]
    assert len(pictures) >= 5
    assert min(distance(a, b) for n, a in enumerate(pictures) for b in pictures[:n]) > 8


@pytest.mark.slow
def test_another_pose_can_start_from_the_live_picture_without_its_things(tmp_path, keyframe):
    write_image(tmp_path / "sitter.png", keyframe.frame)
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(str(tmp_path / "sitter.png"))
        with pytest.raises(WetpaintError, match="no medium"):
            studio.lay_in(studio.freeze(), "live")
        studio.project.take_file(1, Document.of(keyframe.painting, keyframe.mask))
        studio.stroke(1, ACROSS, "gouache", RED, pin="wall")
        newest = studio.project.keyframes[1].revision
        wait_for(lambda: studio.pictures.item and studio.pictures.item.revision == newest)
        wait_for(lambda: studio.easel.offers_live_coat(number := studio.freeze()) and number)
        studio.lay_in(number := max(studio.project.keyframes), "live")
        assert distance(studio.project.keyframes[number].painting, keyframe.painting) < 3


def test_the_time_lapse_ends_with_the_very_last_stroke_even_if_that_is_pinned(studio, tmp_path):
    studio.stroke(1, ACROSS, "gouache", BLUE)
    studio.stroke(1, DOWN, "gouache", RED, pin="head")
    save_time_lapse(studio.project, 1, str(tmp_path / "a.mp4"))
    *_, last = open_footage(tmp_path / "a.mp4").frames()
    assert distance(last[60, 160], RED) < 12 and distance(last[122, 80], BLUE) < 12


def test_the_time_lapse_leaves_out_what_was_undone(studio, tmp_path):
    for points, colour in (ACROSS, BLUE), (DOWN, (0, 255, 0)), (None, None), (ACROSS[::-1], RED):
        studio.stroke(1, points, "gouache", colour) if points else studio.history.undo()
    save_time_lapse(studio.project, 1, str(tmp_path / "a.mp4"))
    frames = np.array(list(open_footage(tmp_path / "a.mp4").frames()))
    assert np.ptp(frames[:, 60, 160], axis=0).max() < 20
    assert min(distance(each, BLUE) for each in frames[:, 122, 80]) < 12
    assert np.abs(np.diff(frames[:, 122, 80].astype(int), axis=0)).max() < 40
