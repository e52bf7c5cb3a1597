import json
import subprocess
import zipfile

import cv2
import numpy as np
import pytest
import trimesh
from helpers import WETPAINT, distance, full_mask, overlap, run, wait_for
from PyQt6.QtCore import QPoint, Qt

from wetpaint.client.studio import Studio
from wetpaint.client.ui.model_window import ModelWindow
from wetpaint.media.errors import WetpaintError
from wetpaint.media.meshes.reading import Mesh, read_mesh
from wetpaint.media.paintings.document import Document
from wetpaint.media.pictures.images import read_image, resize, write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.simulator.artist import paint
from wetpaint.stylizers.model.blit import ModelBlitter
from wetpaint.stylizers.model.bundle import Bundle
from wetpaint.stylizers.model.grid import make_grid
from wetpaint.stylizers.model.lighting import render_passes
from wetpaint.stylizers.model.samples import identity, moved_field
from wetpaint.stylizers.model.skins import bare_sphere, sphere_skin, unwrap_skin, view_skin
from wetpaint.stylizers.model.viewer import Viewer
from wetpaint.stylizers.model.views import Pose, View
from wetpaint.stylizers.style import Controls
from wetpaint.synthesis.masks import shrunk
from wetpaint.synthesis.meshes.reprojection import SEEN

SIZE = 161, 120
RED, BLUE = (200, 30, 30), (30, 30, 200)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    """A ball, with a smaller one of another material in front of it, towards the light."""
    lines, start = [], 1
    for name, radius, centre in [("body", 1, (0, 0, 0)), ("nose", 0.4, (0.5, 0.5, 1.1))]:
        ball = trimesh.creation.icosphere(3, radius).apply_translation(centre)
        lines += [f"v {x} {y} {z}" for x, y, z in ball.vertices] + [f"usemtl {name}"]
        lines += [f"f {a} {b} {c}" for a, b, c in ball.faces + start]
        start += len(ball.vertices)
    (path := tmp_path_factory.mktemp("model") / "a.obj").write_text("\n".join(lines))
    return path


@pytest.fixture(scope="module")
def mesh(file):
    return read_mesh(file)


def plain(colour, side=128):
    return np.full((side, side, 3), colour, np.uint8), np.full((side, side), 255, np.uint8)


def blit(mesh, skin, pose=(), exact=False):
    painter = ModelBlitter(mesh, skin, SIZE, exact)
    return painter.paint(View(mesh, Pose(*pose), SIZE), Controls())


@pytest.mark.parametrize("pose", [Pose(), Pose(40, -25, 1.7)])
def test_the_rasteriser_and_the_path_tracer_agree(mesh, pose):
    view, passes = View(mesh, pose, SIZE, whole=True), render_passes(mesh, pose, SIZE)
    assert overlap(view.mask, passes.materials[..., 0] > 127) > 0.985
    assert overlap(view.ids == 2, passes.materials[..., 1] > 79) > 0.95
    projected = pose.project(view.points, SIZE)
    assert abs(projected[..., :2] - identity(SIZE))[view.mask > 0].max() < 0.05
    shadow = (passes.shadow > 200) & (view.mask > 0)
    assert shadow.sum() > 50 and passes.direct[shadow].mean() < 20 < passes.indirect[shadow].mean()


def test_each_material_takes_its_own_sphere_by_its_normals(mesh):
    halves, alpha = plain(RED)
    halves[64:] = BLUE
    skin = sphere_skin(mesh, {"": (halves, alpha), "nose": plain((0, 200, 0))}, SIZE, False)
    made, view = blit(mesh, skin, (-60, 0)), View(mesh, Pose(-60, 0), SIZE, whole=True)
    up, body = view.paint(mesh.normals)[..., 1], shrunk((view.ids == 1).view(np.uint8), 3) > 0
    for where, colour in [
        (body & (up > 0.4), RED), (body & (up < -0.4), BLUE), (view.ids == 0, 255),
        (shrunk((view.ids == 2).view(np.uint8), 3) > 0, (0, 200, 0)),
    ]:  # fmt: skip
        assert distance(made[where], colour) < 3
    with pytest.raises(WetpaintError, match="choose body, nose"):
        sphere_skin(mesh, {"ear": plain(RED)}, SIZE, False)


def test_pixel_art_is_copied_in_unmixed_chunks(mesh):
    art, alpha = plain(RED, 96)
    art[np.indices((96, 96)).sum(0) % 2 == 0] = BLUE
    made = blit(mesh, sphere_skin(mesh, {"": (art, alpha)}, SIZE, True), exact=True)
    assert set(map(tuple, made.reshape(-1, 3).tolist())) == {RED, BLUE, (255, 255, 255)}
    alternates = (made[:, 1:] != made[:, :-1]).any(2)
    assert alternates[View(mesh, Pose(), SIZE, whole=True).mask[:, 1:] > 0].mean() > 0.85


def test_a_painted_view_stays_on_the_surface(mesh, keyframe):
    painting = resize(keyframe.painting, SIZE)
    skin = view_skin(mesh, painting, full_mask(painting), None, Pose(), SIZE, False)
    here, there = (View(mesh, Pose(yaw), SIZE, whole=True) for yaw in (30, 0))
    places, state = moved_field(here, there, identity(SIZE))
    seen = (state == SEEN) & (here.mask > 0)
    ideal = painting[places[..., 1], places[..., 0]][seen]
    assert distance(blit(mesh, skin, (30,))[seen], ideal) < 0.5 * distance(painting[seen], ideal)


def test_an_unwrap_needs_and_follows_texture_coordinates(mesh):
    image, alpha = plain(RED)
    image[:64, 64:] = BLUE
    with pytest.raises(WetpaintError, match="needs texture coordinates"):
        unwrap_skin(mesh, image, alpha, None, SIZE, False)
    uv = np.array([[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]], np.float32)
    corners = np.dstack([1.4 * uv - 0.7, np.zeros((2, 3))]).astype(np.float32)
    card = Mesh(corners, corners * 0 + np.float32([0, 0, 1]), np.zeros(2, np.int32), ["a"], uv)
    made = blit(card, unwrap_skin(card, image, alpha, None, SIZE, False))
    assert max(distance(made[40, 100], BLUE), distance(made[80, 100], RED)) < 3


def test_a_full_turn_joins_up():
    grid = make_grid("-180:180", "0:15", "1", 10, 0.2)
    assert len(grid) == 36 * 3 and (35, 0, 0) in grid.neighbours((0, 0, 0))
    assert set(grid.around(Pose(175, 0))) == {(35, 0, 0), (0, 0, 0)}
    with pytest.raises(WetpaintError, match="limit is 5000"):
        make_grid("0:360", "-80:80", "1", 1, 0.2)


@pytest.fixture(scope="module")
def baked(file):
    folder = file.parent
    assert (
        run("model", "stencil", file, "--size", "320x240", "-o", folder / "v.png").returncode == 0
    )
    dapples = resize(np.random.default_rng(0).integers(0, 60, (40, 54, 3), np.uint8), (320, 240))
    # Coherence shows only in marks that the shading does not explain.
    write_image(folder / "p.png", paint(cv2.subtract(read_image(folder / "v.png"), dapples)))
    line = ["model", "bake", file, "--painting", folder / "p.png", "--size", "160x120"]
    line += ["--yaw=-10:20", "--pitch=0:10"]
    result = run(*line, "-o", folder / "a.wpb", "--report", folder / "a.json")
    assert result.returncode == 0, result.stderr
    return line, folder


@pytest.mark.slow
def test_a_bake_shows_its_painting_and_holds_together(baked, mesh):
    line, folder = baked
    assert run(*line, "-o", folder / "loose.wpb", "--no-coherence").returncode == 0
    viewer, painting = Viewer(Bundle(folder / "a.wpb")), read_image(folder / "p.png")
    inside = View(mesh, Pose(), (320, 240), whole=True).mask > 0
    assert distance(viewer.paint(Pose())[inside], painting[inside]) == 0
    first = viewer.paint(Pose(13, 4))
    assert distance(viewer.paint(Pose(-7, 9)), first) > 0
    assert np.array_equal(viewer.paint(Pose(13, 4)), first)
    here, there = (View(mesh, Pose(yaw, 10), (160, 120), whole=True) for yaw in (10, 20))
    places, state = moved_field(here, there, identity((160, 120)))
    changes = []
    for name in ("a.wpb", "loose.wpb"):
        one, two = map(Viewer(Bundle(folder / name), upscale=False).paint, (here.pose, there.pose))
        changes.append(cv2.absdiff(one, two[places[..., 1], places[..., 0]])[state == SEEN].mean())
    assert changes[0] < 0.7 * changes[1]


@pytest.mark.slow
def test_a_killed_bake_goes_on_to_the_same_film(baked):
    line, folder = baked
    with subprocess.Popen([*WETPAINT, *line, "-o", folder / "b.wpb"]) as bake:
        wait_for(lambda: len(list(folder.glob(".b.wpb*/[!.]*.part"))) >= 12)
        bake.kill()
    assert run(*line, "-o", folder / "b.wpb", "--report", folder / "b.json").returncode == 0
    tasks, films = [], []
    for name in "ab":
        tasks.append(json.loads((folder / f"{name}.json").read_text())["tasks_done"])
        run("model", "render", folder / f"{name}.wpb", "--frames", "4", "-o", f"{folder}/{name}/")
        films.append(list(open_footage(folder / name).frames()))
    assert tasks[1] <= tasks[0] - 12 and len(films[0]) == 4 and np.array_equal(*films)


@pytest.mark.slow
def test_a_damaged_or_newer_bundle_is_refused(baked, tmp_path):
    (tmp_path / "cut").write_bytes((baked[1] / "a.wpb").read_bytes()[:5000])
    with zipfile.ZipFile(tmp_path / "new", "w") as archive:
        archive.writestr("manifest.json", '{"format": 2}')
    for name, cause in [("cut", "damaged"), ("new", "newer")]:
        with pytest.raises(WetpaintError, match=cause):
            Bundle(tmp_path / name)


@pytest.mark.slow
def test_the_window_orbits_and_records(display, qtbot, baked):
    path = baked[1] / "a.wpb"
    qtbot.addWidget(window := ModelWindow(Viewer(Bundle(path), upscale=False), path))
    window.show()
    qtbot.waitUntil(lambda: window.view.image is not None)
    before = window.view.image
    qtbot.mousePress(window.view, Qt.MouseButton.LeftButton, pos=QPoint(400, 300))
    qtbot.mouseMove(window.view, QPoint(100, 320))
    qtbot.mouseRelease(window.view, Qt.MouseButton.LeftButton, pos=QPoint(100, 320))
    qtbot.waitUntil(lambda: window.view.image != before)
    assert window.pose == (20, 5, 1)
    window.record.click()
    qtbot.waitUntil(lambda: "Wrote" in window.hint.text(), timeout=60_000)
    assert len(open_footage(path.with_name("a-turntable.mp4"))) == 180


@pytest.mark.slow
def test_the_studio_paints_a_model_as_its_sphere_is_painted(tmp_path, file, frame):
    write_image(tmp_path / "scene.png", frame)
    with Studio(tmp_path / "project") as studio:
        studio.choose_source(str(file))
        number = studio.freeze()
        assert np.array_equal(studio.project.keyframes[number].frame, bare_sphere())
        for colour in (RED, BLUE):
            studio.project.take_file(number, Document.of(*plain(colour, 512)))
            wait_for(
                lambda c=colour: (p := studio.pictures.item) and distance(p.image[300, 400], c) < 3
            )
        studio.choose_source(str(tmp_path / "scene.png"))
        assert studio.engine_host.name == "live" and wait_for(lambda: studio.engine_host.learning)


def test_a_stencil_never_replaces_paint(tmp_path, keyframe):
    write_image(tmp_path / "a.png", keyframe.painting)
    assert run("model", "stencil", "-o", tmp_path / "a.png").returncode == 0
    assert np.array_equal(read_image(tmp_path / "a.png"), bare_sphere())
    assert np.array_equal(read_image(tmp_path / ".earlier-a.png"), keyframe.painting)


@pytest.mark.slow
def test_the_blit_command_turns_the_model(tmp_path, file):
    write_image(tmp_path / "a=b.png", *plain(RED))
    write_image(tmp_path / "c.png", *plain(BLUE))
    line = "--sphere a=b.png --sphere nose=c.png --size 161x120 --frames 2 --background black -o o/"
    assert run("model", "blit", file, *line.split(), cwd=tmp_path).returncode == 0
    front, back = ((frame == BLUE).all(2).sum() for frame in open_footage(tmp_path / "o").frames())
    assert front > 300 and back < front / 3 and not read_image(tmp_path / "o/00000.png")[0].any()
