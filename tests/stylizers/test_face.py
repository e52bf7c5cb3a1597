import json
import subprocess
import sys

import cv2
import numpy as np
import pytest
from helpers import distance

from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import read_image, resize, write_image
from wetpaint.simulator.artist import paint
from wetpaint.simulator.scene import sample_picture
from wetpaint.stylizers.face.engine import ANY_FACE, FaceEngine
from wetpaint.stylizers.face.exemplar import load_portrait
from wetpaint.stylizers.face.landmark_files import landmarks_text
from wetpaint.stylizers.style import Controls, Portrait, Style
from wetpaint.tracking.people import landmarks
from wetpaint.tracking.people.mesh_finder import MeshFinder
from wetpaint.tracking.people.models import Models
from wetpaint.tracking.people.tracker import PeopleTracker
from wetpaint.tracking.sitters import regions


@pytest.fixture(scope="module")
def sitter():
    return resize(sample_picture()[:280, 85:365], (480, 480))


@pytest.fixture
def points(sitter):
    return MeshFinder().largest(sitter)


@pytest.fixture(scope="module")
def blue(sitter):
    return paint(sitter)[..., ::-1]


@pytest.fixture
def portrait(blue, points):
    """Blue, so that paint is easy to tell from skin, and with its mouth painted shut."""
    image, shut = blue.copy(), points.copy()
    cv2.fillPoly(image, [points[48:60].astype(np.int32)], (60, 80, 170))
    shut[[61, 62, 63]] = shut[[67, 66, 65]] = (points[[61, 62, 63]] + points[[67, 66, 65]]) / 2
    return Portrait(image, shut)


def play(frames, portrait, **controls):
    engine, style = FaceEngine(), Style(controls=Controls(**controls), portrait=portrait)
    return [engine.stylize(frame, style).image for frame in frames]


def blueness(picture, point):
    x, y = point.astype(int)
    red, _, blue = picture[y - 3 : y + 4, x - 3 : x + 4].mean(axis=(0, 1))
    return blue - red


def cheek(points):
    return (points[2] + points[31]) / 2


def posed(sitter, points, tilt=0.0, scale=1.0, shift=(0, 0)):
    centre = landmarks.centre_of(points)
    matrix = landmarks.similarity(centre, tilt, scale, centre + shift)
    return cv2.warpAffine(sitter, matrix, (480, 480), borderMode=1), landmarks.moved(points, matrix)


@pytest.mark.parametrize(("tilt", "scale"), [(0, 1), (30, 0.9), (-25, 0.4), (0, 1.9)])
def test_the_face_is_painted_at_any_tilt_and_size_and_nothing_else_is(
    sitter, points, portrait, tilt, scale
):
    frame, moved = posed(sitter, points, tilt, scale)
    [picture] = play([frame], portrait)
    assert blueness(frame, cheek(moved)) < 0 and blueness(picture, cheek(moved)) > 40
    assert np.array_equal(picture[:, -8:], frame[:, -8:])


def test_several_faces_and_none(sitter, points, portrait):
    [picture] = play([np.hstack([sitter, sitter])], portrait)
    assert all(blueness(picture, np.add(cheek(points), (x, 0))) > 40 for x in (0, 480))
    for empty in (sample_picture("coffee.png"), sitter[:1, :3]):
        assert np.array_equal(play(4 * [empty], portrait), 4 * [empty])


def test_a_face_fades_in_and_out(sitter, points, portrait):
    empty = np.full_like(sitter, (200, 170, 150))
    frames = 2 * [empty] + 16 * [sitter] + 14 * [empty]
    added = [
        blueness(p, cheek(points)) - blueness(f, cheek(points))
        for p, f in zip(play(frames, portrait), frames, strict=True)
    ]
    assert added[0] == added[-1] == 0 and max(added) > 80
    assert np.abs(np.diff(added)).max() < 0.35 * max(added)


def test_landmarks_are_steady_and_do_not_lag(sitter, points):
    tracker, rng, still = (
        PeopleTracker(Models(MeshFinder()), ANY_FACE),
        np.random.default_rng(0),
        [],
    )
    for _ in range(20):
        noisy = (sitter + rng.normal(0, 3, sitter.shape)).clip(0, 255).astype(np.uint8)
        still.append(tracker.see(noisy)[0].face.points)
    assert np.abs(np.diff(still, axis=0)).mean() < 0.15
    for step in range(1, 16):
        frame, moved = posed(sitter, still[-1], 3 * step, 1, (6 * step, 2 * step))
        assert np.linalg.norm(tracker.see(frame)[0].face.points - moved, axis=1).mean() < 3


def test_a_blink_and_an_open_mouth_read(sitter, points, portrait):
    blink, irises = sitter.copy(), [points[eye].mean(axis=0).astype(int) for eye in landmarks.EYES]
    for x, y in irises:
        cv2.ellipse(blink, (x, y), (17, 9), 0, 0, 360, sitter[y + 26, x].tolist(), -1)
    *_, open_eyes, shut_eyes = play([sitter, sitter, sitter, blink], portrait)
    for x, y in irises:
        iris = np.s_[y - 3 : y + 4, x - 4 : x + 5]
        assert shut_eyes[iris].mean() > open_eyes[iris].mean() + 40
    teeth = regions.fill(np.zeros((480, 480), np.uint8), points[landmarks.MOUTH], 255) == 255
    assert open_eyes[teeth].mean() > portrait.image[teeth].mean() + 40


def test_still_without_boil_and_trembling_with_it(sitter, portrait):
    calm, lively = (distance(*play(7 * [sitter], portrait, boil=boil)[3::3]) for boil in (0, 1))
    assert calm < 0.1 and lively > 3 * calm + 0.2


def test_likeness_brings_out_what_only_the_sitter_has(sitter, points, portrait):
    x, y = cheek(points).astype(int)
    marked = cv2.circle(sitter.copy(), (x, y), 7, (60, 40, 30), -1)
    styled, like = (
        play([marked], portrait, likeness=k)[0][y - 3 : y + 4, x - 3 : x + 4] for k in (0, 1)
    )
    assert like.mean() < styled.mean() - 30


def test_the_whole_painting_follows_the_sitter_and_rests_without_one(sitter, points, portrait):
    frames = [posed(sitter, points, tilt=2 * step)[0] for step in range(8)] + 14 * [0 * sitter]
    pictures = play(frames, portrait, whole=True)
    assert np.array_equal(pictures[-1], portrait.image)
    assert distance(pictures[7][-20:], portrait.image[-20:]) < 0.5 * distance(
        pictures[7][40:120, 150:330], portrait.image[40:120, 150:330]
    )
    assert landmarks.tilt_of(MeshFinder().largest(pictures[7])) > landmarks.tilt_of(points) + 4


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_landmarks_by_hand_stand_in_for_a_face_that_is_not_found(tmp_path, points, encoding):
    write_image(tmp_path / "a.png", np.full((3000, 3000, 3), 90, np.uint8))
    with pytest.raises(WetpaintError, match="No face"):
        load_portrait(tmp_path / "a.png")
    text = landmarks_text(points * 5).decode()
    (tmp_path / "a.txt").write_text(text, encoding, newline="\r\n")
    loaded = load_portrait(tmp_path / "a.png", tmp_path / "a.txt")
    assert np.allclose(loaded.points / len(loaded.image), points / 600, atol=1e-3)
    (tmp_path / "a.txt").write_text(text.replace(".", ","), encoding)
    with pytest.raises(WetpaintError, match="Line 2"):
        load_portrait(tmp_path / "a.png", tmp_path / "a.txt")


@pytest.mark.slow
def test_the_command_and_the_studio_need_no_torch(tmp_path, sitter, points):
    write_image(tmp_path / "sitter.png", sitter)
    write_image(tmp_path / "style.png", sitter[..., ::-1].copy())
    script = """
import sys; sys.modules["torch"] = None
from pathlib import Path
from wetpaint.client.studio import Studio
from wetpaint.client.ui import window
with Studio(Path("project"), engine="face") as studio:
    studio.portraits.add(Path("style.png")); studio.choose_source("sitter.png")
    assert any(picture.revision == 0 for picture in studio.live())
from wetpaint.cli.main import main; main()
"""
    command = [
        "face",
        "sitter.png",
        "--style",
        "style.png",
        "-o",
        "out.png",
        "--threads",
        "1",
        "--report",
        "r.json",
    ]
    subprocess.run([sys.executable, "-c", script, *command], cwd=tmp_path, check=True)
    assert blueness(read_image(tmp_path / "out.png"), cheek(points)) > 20
    assert json.loads((tmp_path / "r.json").read_text())["stylize_fps"] > 0


@pytest.mark.parametrize("person", [False, True])
def test_a_pale_portrait_keeps_a_dark_sitters_skin(sitter, points, person):
    def lightness(picture):
        x, y = cheek(points).astype(int)
        patch = picture[y - 8 : y + 9, x - 8 : x + 9] / np.float32(255)
        return cv2.cvtColor(patch, cv2.COLOR_RGB2LAB)[..., 0].mean()

    dark = (sitter * np.array([0.55, 0.42, 0.36])).astype(np.uint8)
    pale = Portrait(paint(sitter), points)
    own, theirs = (play([dark] * 9, pale, person=person, likeness=n)[-1] for n in (0.5, 0))
    assert abs(lightness(own) - lightness(dark)) < 8 < lightness(theirs) - lightness(dark)
