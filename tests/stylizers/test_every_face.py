"""Faces of any tone, in any light, and behind things."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from helpers import distance, run

from wetpaint.client.studio import Studio
from wetpaint.media.pictures.images import read_image, resize, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.simulator.faces import side_lit, toned, with_hand
from wetpaint.simulator.scene import sample_picture
from wetpaint.stylizers.face.engine import ANY_FACE, FaceEngine
from wetpaint.stylizers.style import Controls, Portrait, Style
from wetpaint.tracking.people.landmarks import EYES, centre_of, width_of
from wetpaint.tracking.people.mesh_finder import MeshFinder
from wetpaint.tracking.people.models import Models
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.sitters import regions

FACES = Path(__file__).parents[3] / "shared/data/faces"
SITTER = resize(sample_picture()[:280, 85:365], (480, 480))
TONES = [1.0, 0.55, 0.25]


@pytest.fixture
def points():
    return MeshFinder().largest(SITTER)


def play(frames, image, points, **controls):
    engine, style = (
        FaceEngine(),
        Style(controls=Controls(**controls), portrait=Portrait(image, points)),
    )
    return [engine.stylize(frame, style, []).image for frame in frames]


def painted(frames, points):
    """Where the last frame took a pure blue portrait's paint."""
    picture = play(frames, np.full_like(SITTER, (0, 0, 230)), points, likeness=0)[-1]
    return picture[..., 2].astype(int) - picture[..., :2].max(axis=2) > 150


@pytest.mark.parametrize("tone", TONES)
@pytest.mark.parametrize("fill", [(70, 70, 70), (60, 70, 95), (100, 65, 45)])
def test_a_side_lit_face_of_any_tone_is_painted_all_over(points, tone, fill):
    frame = toned(side_lit(SITTER, centre_of(points)[0], width_of(points), fill), tone)
    face = regions.fill(
        np.zeros((480, 480), np.uint8), regions.outline(points, np.full(7, 0.5), 0.92), 255
    )
    assert painted(3 * [frame], points)[face > 0].mean() > 0.98


@pytest.mark.parametrize("tone", TONES)
@pytest.mark.parametrize("thing", ["hand", "cup"])
def test_what_comes_before_a_face_is_not_painted_as_skin(points, tone, thing):
    x, y = ((points[2] + points[31]) / 2).astype(int)
    colour, width = SITTER[y, x].tolist() if thing == "hand" else (60, 150, 160), width_of(points)
    heights = [*np.linspace(1.0, 0.25, 20), *8 * [0.25]] if thing == "hand" else [0.25]
    shown = [
        with_hand(SITTER, centre_of(points) + np.array([0, h * width]), width, colour)
        for h in heights
    ]
    paint_, hand = (
        painted([toned(f, tone, i) for i, (f, _) in enumerate(shown)], points),
        shown[-1][1] > 0,
    )
    face = regions.fill(np.zeros((480, 480), np.uint8), points[:17], 255) > 0
    assert paint_[hand & face].mean() < (0.25 if thing == "hand" else 0.05)
    assert paint_[y - 10, x - 8]


def test_a_grey_portrait_gives_the_neck_no_new_hue(points):
    grey = cv2.cvtColor(cv2.cvtColor(SITTER, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    [picture] = play([SITTER], grey, points)
    greenness = [
        image[..., 1].astype(int) - image[..., [0, 2]].max(axis=2) for image in (picture, SITTER)
    ]
    assert (greenness[0] > np.maximum(greenness[1], 0) + 5).mean() < 1e-4


def test_painted_eyes_follow_the_gaze(points):
    def looking(side):
        frame = SITTER.copy()
        for part in EYES:
            eye = regions.fill(np.zeros((480, 480), np.uint8), points[part], 255) > 0
            ball, (x, y) = np.full_like(frame, 215), points[part].mean(axis=0).astype(int)
            frame[eye] = cv2.circle(ball, (x + 6 * side, y), 7, (40, 30, 25), -1)[eye]
        return frame

    def iris(picture):
        x, y = points[EYES[0]].mean(axis=0).astype(int)
        darkness = (110.0 - picture[y - 1 : y + 2, x - 13 : x + 14].mean(axis=(0, 2))).clip(0)
        return darkness @ np.arange(27) / darkness.sum()

    left, right = (
        iris(play([looking(side)], looking(0), points, likeness=0)[0]) for side in (-1, 1)
    )
    assert right > left + 3


def test_the_whole_person_stands_on_the_portraits_background(points):
    portrait = np.full_like(SITTER, (30, 160, 60))
    figure = cv2.ellipse(np.zeros((480, 480), np.uint8), (240, 190), (125, 165), 0, 0, 360, 255, -1)
    figure[370:] = 255
    portrait = cv2.copyTo(paint(SITTER), figure, portrait)
    moved, empty = np.roll(SITTER, 70, axis=1), np.full_like(SITTER, 120)
    *_, picture = pictures = play([SITTER, *6 * [moved]], portrait, points, person=True)
    green = [np.abs(p.astype(int) - (30, 160, 60)).max(axis=2) < 40 for p in pictures]
    assert green[0][:100, :60].all() and not green[0][90:220, 160:290].any()
    assert green[-1][90:200, 110:150].mean() > 0.9 and not green[-1][90:200, 330:370].any()
    assert distance(picture[420:, 200:400], moved[420:, 200:400]) > 15
    assert distance(play([empty], portrait, points, person=True)[0], (30, 160, 60)) < 25


def test_a_far_face_in_dim_light_is_found(points):
    frame = np.full((720, 1280, 3), 100, np.uint8)
    frame[400:540, 1000:1140] = resize(SITTER, (140, 140))
    [track] = PeopleTracker(Models(MeshFinder()), ANY_FACE).see(toned(frame, 0.2))
    assert np.linalg.norm(track.face.centre - centre_of(points) * 140 / 480 - (1000, 400)) < 4
    assert MeshFinder().facing(SITTER) and not MeshFinder().facing(sample_picture("coffee.png"))


@pytest.mark.skipif(not FACES.exists(), reason="needs the shared clips")
def test_a_covered_face_and_a_painted_one_are_found():
    tracker = PeopleTracker(Models(MeshFinder()), ANY_FACE)
    assert all(
        [t.face.presence for t in tracker.see(f)][:1] == [1]
        for f in open_footage(FACES / "covered.mp4").frames()
    )
    assert 300 < width_of(MeshFinder().largest(read_image(FACES / "malevich.png"))) < 600


@pytest.mark.slow
def test_the_whole_person_works_out_of_the_box(tmp_path):
    write_image(tmp_path / "a.png", SITTER)
    command = "face a.png --style a.png --person -o b.png".split()  # noqa: SIM905
    assert run(*command, cwd=tmp_path).returncode == 0
    with Studio(tmp_path / "project", engine="face") as studio:
        assert studio.stylizer.controls.person
