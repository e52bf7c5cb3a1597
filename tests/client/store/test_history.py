"""Undo through the API, damage, and what a stroke stores."""

import os
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from helpers import distance, photograph, wait_for
from PIL import Image

from wetpaint import Studio, WetpaintError, read_image, write_image
from wetpaint.brushes.catalogue import BRUSHES
from wetpaint.brushes.strokes import Stroke, legs_of
from wetpaint.brushes.surface import Surface, TiledSurface
from wetpaint.brushes.tools import Tool
from wetpaint.client.painting.pinned import PinnedLayers
from wetpaint.client.store.painting_file import PaintingFile
from wetpaint.client.store.project import Project
from wetpaint.media.paintings.document import PAINT, Document
from wetpaint.media.paintings.layers import Layer
from wetpaint.media.pictures.images import read_with_alpha, resize
from wetpaint.simulator.page import Page

ACROSS, DOWN = [(40, 120, 1), (280, 130, 1)], [(160, 40, 1), (160, 200, 1)]


def opened(folder):
    return Studio(folder, engine="face")


def paint_of(holder, number=1):
    return getattr(holder, "project", holder).snapshot(number).document.layer(PAINT).read()


@pytest.fixture
def studio(tmp_path, frame):
    with opened(tmp_path / "project") as studio:
        studio.project.add_keyframe(frame)
        yield studio


@pytest.mark.slow
def test_a_long_sitting_is_undone_and_redone_exactly_after_a_restart(studio):
    rng, seen = np.random.default_rng(0), []
    for start in rng.uniform(20, 220, (140, 2)):
        studio.stroke(1, [(*start, 1), (*start + 9, 1)], "watercolour", size=4)
        seen.append(hash(paint_of(studio).tobytes()))
    studio.close()
    with opened(studio.project.path) as again:
        for state in reversed(seen[:-1]):
            again.undo()
            assert hash(paint_of(again).tobytes()) == state
    with opened(studio.project.path) as again:
        for _ in seen[1:]:
            again.redo()
        assert hash(paint_of(again).tobytes()) == seen[-1]
        with pytest.raises(WetpaintError, match="nothing to redo"):
            again.redo()


@pytest.mark.parametrize("size", [(1001, 751), (4400, 3300)])
def test_a_file_keeps_its_own_pixels_through_a_stroke_and_a_restart(studio, tmp_path, size):
    art = resize(np.random.default_rng(0).integers(256, size=(60, 80, 3), dtype=np.uint8), size)
    write_image(tmp_path / "art.bmp", art)
    studio.load_painting(1, tmp_path / "art.bmp")
    studio.stroke(1, DOWN)
    assert paint_of(studio).shape[1] == max(size[0], 1920)
    studio.close()
    with opened(studio.project.path) as again:
        again.undo()
        assert np.array_equal(paint_of(again)[..., :3], art)


@pytest.mark.parametrize("brush", BRUSHES)
def test_a_brush_paints_tiles_as_it_paints_one_array(brush):
    whole, tiled = (
        Surface(np.zeros((300, 450, 4), np.uint8), 3),
        TiledSurface(Layer((450, 300)), (150, 100)),
    )
    strokes = ("watercolour", [(-9, 30), (160, 40)]), ("oil", [(70, 5), (80, 110)])
    for name, points in *strokes, (brush, [(20, 70), (72, 34), (140, 60)]):
        tool = Tool(name, (200, 30 * len(name) % 255, 40), 12)
        for surface in whole, tiled:
            surface.settle(1)
            stroke = Stroke(surface, tool)
            for leg in legs_of(np.array([(*point, 1, 0) for point in points], float), tool):
                stroke.extend(leg)
    assert whole.paint.any() and np.abs(whole.paint.astype(int) - tiled.layer.read()).max() <= 1


def test_a_stroke_that_is_saved_as_it_grows_leaves_no_spare_tiles(studio):
    touch = studio.easel.touch(1, Tool("ink", size=6))
    for x in range(40, 70, 3):
        studio.easel.draw(touch, [(x, 100, 1)]).result()
        studio.project.save()
    with closing(sqlite3.connect(studio.project.folder_of(1).painting_file)) as file:
        counts = [file.execute(f"SELECT count(DISTINCT digest) FROM {table}").fetchone()
                  for table in ("tiles", "present")]  # fmt: skip
    assert counts[0] == counts[1]


def test_a_step_on_two_keyframes_that_was_half_saved_is_taken_back(studio, frame, monkeypatch):
    for number in 1, studio.project.add_keyframe(frame):
        studio.stroke(number, DOWN, pin="head")
    studio.close()
    project, commit = Project(studio.project.path), PaintingFile.commit
    PinnedLayers(project).clear("head")
    monkeypatch.setattr(
        PaintingFile,
        "commit",
        lambda file, c: commit(file, c) if "001" in str(file.path) else 1 / 0,
    )
    with pytest.raises(ZeroDivisionError):
        project.close()
    monkeypatch.undo()
    with closing(Project(project.path)) as again:
        assert [list(key.pins) for key in again.keyframes.values()] == [["head"], ["head"]]


def harm(file, how):
    data = bytearray(file.read_bytes())
    if how == "missing":
        return file.unlink()
    if how == "cut short":
        return file.write_bytes(data[: len(data) * 3 // 4])
    if how == "list":
        with closing(sqlite3.connect(file)) as database, database:
            return database.execute("DELETE FROM present WHERE y = 11")
    data[len(data) // 2 : len(data) // 2 + 50] = bytes(50)
    file.write_bytes(data)


@pytest.mark.parametrize("how", ["missing", "cut short", "list", "a tile"])
def test_damage_is_told_mended_and_kept(studio, how):
    studio.stroke(1, ACROSS, "oil", size=60)
    before, flat = paint_of(studio), studio.project.keyframes[1].painting
    studio.close()
    harm(file := studio.project.folder_of(1).painting_file, how)
    left = file.exists() and file.read_bytes()
    with opened(studio.project.path) as again:
        assert "damaged or missing" in again.problems[0]
        assert distance(again.project.keyframes[1].painting, flat) < 0.2
        assert how == "missing" or distance(paint_of(again), before) < (
            0.3 if how != "list" else 1e-9
        )
        again.stroke(1, DOWN)
        assert not again.problems
    assert not left or file.with_name("painting-damaged.db").read_bytes() == left
    with closing(Project(studio.project.path)) as project:
        assert not project.notices


def test_a_file_that_goes_during_a_sitting_is_written_again(studio):
    studio.stroke(1, ACROSS)
    studio.project.save()
    studio.project.folder_of(1).painting_file.unlink()
    studio.stroke(1, DOWN)
    before = paint_of(studio)
    studio.close()
    with closing(Project(studio.project.path)) as project:
        assert np.array_equal(paint_of(project), before)


def test_the_copy_for_other_programs_follows_the_painting(studio):
    studio.stroke(1, ACROSS, "gouache", (200, 0, 0))
    copy = studio.project.path / "keyframes/001/painting.png"
    wait_for(lambda: copy.exists() and read_with_alpha(copy)[1][125, 160])


def test_a_painting_is_never_saved_over_a_photo_or_the_project(studio, tmp_path, frame):
    for name, picture in ("first.png", frame), ("second.png", frame[::-1]):
        write_image(tmp_path / name, picture)
        studio.choose_source(tmp_path / name)
    studio.stroke(1, ACROSS)
    os.symlink(studio.project.path / "keyframes", tmp_path / "link")
    own = "project/keyframes/001/painting.png", "link/001/edit/a.png"
    for name in "first.png", "second.png", *own:
        with pytest.raises(WetpaintError, match="overwrite"):
            studio.save_painting(1, tmp_path / name)
    assert np.array_equal(read_image(tmp_path / "first.png"), frame)
    for _ in range(2):
        studio.save_painting(1, studio.project.path / "mine.png")


def test_a_paint_program_gets_the_painting_at_its_size_and_its_export_is_no_save(studio):
    studio.stroke(1, ACROSS, "watercolour")
    before, file = paint_of(studio), studio.editing.export(1)
    studio.close()
    with opened(studio.project.path) as again:
        for _ in range(3):
            again.editing.poll()
        assert np.array_equal(paint_of(again), before)
        (picture := read_image(file))[:300, :300] = 200, 0, 0
        write_image(file, picture)
        wait_for(lambda: again.project.keyframes[1].mask[20, 20])
        assert paint_of(again).shape == before.shape
        assert not again.project.keyframes[1].mask[160:].any()


@pytest.mark.slow
def test_a_photo_of_half_a_sheet_leaves_the_other_half_and_says_so(studio, tmp_path, keyframe):
    studio.project.take_file(1, Document.of(keyframe.painting, keyframe.mask))
    page = Page(studio.project.stencils.issue(1))
    page.lay_paint(np.full_like(keyframe.frame, (200, 30, 40)), keyframe.mask)
    photo = read_image(photograph(page, tmp_path / "all.jpg", (1600, 1200), 0))
    Image.fromarray(photo[:, :900]).save(tmp_path / "half.jpg", quality=95)
    studio.load_painting(1, tmp_path / "half.jpg")
    key = studio.project.keyframes[1]
    assert distance(key.painting[20:-20, 20:120], (200, 30, 40)) < 15
    assert np.array_equal(key.painting[:, 230:], keyframe.painting[:, 230:])
    assert "Only part" in studio.project.notices[-1]
