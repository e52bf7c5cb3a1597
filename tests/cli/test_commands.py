import json

import cv2
import numba
import numpy as np
import pytest
from helpers import demo_until, distance, free_address, overlap, run

from wetpaint.calibration.sheet.pdf import render_pdf
from wetpaint.cli.reporting import while_compiling
from wetpaint.media.pictures.images import read_image, read_with_alpha, write_image
from wetpaint.media.video.footage import open_footage


@pytest.fixture(scope="module")
def work(tmp_path_factory, keyframe):
    folder = tmp_path_factory.mktemp("work")
    for i in range(3):
        write_image(folder / "clip" / f"{i}.png", np.roll(keyframe.frame, i, axis=1)[:239, :317])
    write_image(folder / "keys" / "0.png", keyframe.painting[:239, :317])
    (folder / "broken.mp4").write_text("no video")
    made = run("stencil", "clip/0.png", "-o", "sheet.pdf", "--report", "sheet.json", cwd=folder)
    assert made.returncode == 0, made.stderr
    return folder


@pytest.mark.slow
def test_paint_inside_the_reported_box_is_scanned_where_it_lies(work):
    x, y, width, height = (
        np.array(json.loads((work / "sheet.json").read_text())["picture_box_mm"]) * 5
    )
    page = render_pdf((work / "sheet.pdf").read_bytes(), 5)
    cv2.circle(
        page, (round(x + width / 4), round(y + height / 2)), round(width / 6), (200, 30, 40), -1
    )
    write_image(work / "photo.jpg", np.rot90(page).copy())
    (work / "scan.png").write_text("an earlier painting")
    assert (
        run("scan", "photo.jpg", "--stencil", "sheet.pdf", "-o", "scan.png", cwd=work).returncode
        == 0
    )
    painting, mask = read_with_alpha(work / "scan.png")
    assert overlap(mask, cv2.circle(np.zeros((239, 317), np.uint8), (79, 119), 53, 255, -1)) > 0.95
    assert distance(painting[119, 79], (200, 30, 40)) < 4
    assert (work / ".earlier-scan.png").read_text() == "an earlier painting"


@pytest.mark.slow
def test_stylize_writes_every_frame_and_a_report(work):
    arguments = ["--engine", "network", "--train-steps", 120, "--report", "r.json"]
    assert (
        run("stylize", "clip", "--keys", "keys", "-o", "out/", *arguments, cwd=work).returncode == 0
    )
    result, report = open_footage(work / "out"), json.loads((work / "r.json").read_text())
    assert (len(result), result.size) == (3, (317, 239))
    assert distance(result.frame(0), read_image(work / "keys" / "0.png")) < 16
    assert report["stylize_fps"] > 0 and report["peak_rss_mb"] > 100


@pytest.mark.slow
def test_the_demo_opens_a_window_and_claims_no_training_without_a_trainer(display, tmp_path):
    line = "--seconds", 2, "--trainer", free_address(), "--report", "r.json"
    painted = demo_until('demo.sitting.finished and report["latency_ms_p95"]')
    result = run("demo", *line, cwd=tmp_path, display=True, script=painted)
    assert (result.returncode, result.stdout) == (0, "")
    report = json.loads((tmp_path / "r.json").read_text())
    assert (report["fps"], report["train_steps"]) == (None, 0) and report["latency_ms_p95"] > 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("demo --headless --source 99", 'no camera "99"'),
        ("demo --headless --source broken.mp4", "broken.mp4"),
        ("studio", "no display"),
        ("serve --bind nowhere", "not an address"),
        ("serve --bind tcp://127.0.0.1:* --device abacus", "no device"),
        ("stencil missing.png -o a.pdf", "missing.png"),
        ("stencil clip/0.png -o a.pdf --paper B9", "A4, A3, Letter"),
        ("scan clip/0.png --stencil sheet.pdf -o a.png", "No sheet"),
        ("scan clip/0.png --stencil broken.mp4 -o a.png", "not a Wetpaint stencil"),
        ("stylize clip --keys keys -o keys/", "overwrite"),
        ("stylize clip --keys keys -o a.png", "3 frames"),
        ("stylize clip --keys keys -o broken.mp4/a.mp4", "Cannot write"),
    ],
)
def test_mistakes_get_one_sentence(work, command, words):
    result = run(*command.split(), cwd=work)
    assert result.returncode == 1
    assert words in result.stderr and len(result.stderr.splitlines()) == 1


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_masks_limit_the_effect_frame_by_frame(work):
    for i in range(3):
        mask = np.zeros((239, 317), np.uint8)
        mask[:, : 100 + 50 * i] = 255
        write_image(work / "masks" / f"mask_{i:05}.png", mask)
    command = [
        "stylize",
        "clip",
        "--keys",
        "keys",
        "--masks",
        "masks",
        "-o",
        "masked/",
        "--train-steps",
        "2",
    ]
    assert run(*command, cwd=work).returncode == 0
    result, plain = (open_footage(work / name).frame(2) for name in ("masked", "clip"))
    assert np.array_equal(result[:, 200:], plain[:, 200:])
    assert distance(result[:, 2:200], read_image(work / "keys" / "0.png")[:, :198]) < 3
    (work / "masks" / "mask_00001.png").unlink()
    assert "no mask for frame 1" in run(*command, cwd=work).stderr


@pytest.mark.slow
def test_the_doctor_says_what_works_and_how_to_mend_the_rest(work):
    result = run("doctor", "broken.mp4/project", cwd=work)
    lines = {line.split()[1]: line for line in result.stdout.splitlines()}
    assert [lines[name][:2] for name in ("display", "compute", "trainer", "disk")] == [
        "ME",
        "ok",
        "ok",
        "ME",
    ]
    assert "desktop" in lines["display"] and "cameras" in lines and result.returncode == 1
    assert "run `wetpaint serve`" in run("doctor", "--trainer", free_address()).stdout


def test_the_brushes_are_only_spoken_of_while_something_compiles(capsys):
    double = numba.njit(lambda x: 2 * x)
    for said in (1, 0):
        with while_compiling():
            double(1)
        assert capsys.readouterr().err.count("Preparing the brushes") == said
