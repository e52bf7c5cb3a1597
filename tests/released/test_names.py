"""No command, option, report key or public name of a release may vanish."""

import inspect
import json
from pathlib import Path

import numpy as np
import pytest
import trimesh
import typer
from helpers import run

import wetpaint
from wetpaint.cli.main import app
from wetpaint.cli.synth_arguments import FILES, NUMBERS

V1 = Path(__file__).parent / "v1"
COMMANDS = [
    line
    for file in sorted(V1.parent.glob("*/commands.txt"))
    for line in file.read_text().splitlines()
]
WITHDRAWN = {"face": {"--model"}}
"""Each has its upgrade step in CHANGELOG.md."""
SYNTH = """-style -output -uniformity -patchsize -pyramidlevels -searchvoteiters -patchmatchiters
    -stopthreshold -sourcemask -targetmask -errormap -field -seed -threads -report"""
SIGNATURES = {
    "stylize": "frames paintings engine train_seconds train_steps stroke_size "
    "faithfulness boil bare",
    "stencil": "image paper print",
    "scan": "photo stencil bare",
    "read_image": "path",
    "write_image": "path image",
    "Studio": "folder trainer engine preset",
}
METHODS = {
    "choose_source": "name",
    "choose_paper": "name",
    "freeze": "",
    "stencil": "number",
    "load_painting": "number path",
    "stroke": "number points brush colour size opacity pin",
    "lay_in": "number medium palette",
    "save_painting": "number path",
    "live": "",
}
REPORTS = {
    "demo --headless --seconds 1": (
        "fps fps_idle latency_ms_p95 first_style_s stroke_to_screen_s train_steps detail_min "
        "stroke_to_screen_p95_s strokes_timed strokes_missed"
    ),
    "stylize clip --keys 0.png -o a/ --train-steps 1": "stylize_fps frames train_steps",
    "stylize clip --keys 0.png -o b/ --engine patch": "stylize_fps frames steps_painted",
    "face face.png --style face.png -o c.png": "style_s stylize_fps frames",
    "model blit a.obj --sphere sphere.png --size 64x48 --frames 2 -o d/": "stylize_fps",
    "model bake a.obj --painting 0.png --yaw 0 -o e.zip": (
        "samples seconds_a_sample kb_a_sample tasks_done"
    ),
    "model render model.zip --frames 2 -o f/": "stylize_fps",
    "synth -style 0.png -guide 0.png 0.png -weight 2 -extrapass3x3 -backend cpu": (
        "seconds patch_error"
    ),
    "enlarge --style 0.png --draft 0.png --width 128 -o g.png": "megapixels upscaling",
    "tune clip --keys 0.png -o h.json --trials 1 --train-seconds 0.1 --inference-ms 9999": (
        "loss default_loss inference_ms"
    ),
    "stencil 0.png -o i.pdf": "picture_box_mm",
    "scan page.png --stencil stencil.pdf -o j.png": "painted_share",
    "doctor .": "cameras display compute trainer disk models",
}
"""`calibrate` needs a filmed board, so its `error_px` is held by the lens test."""


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_keep_their_options_and_the_order_of_their_arguments(line):
    name, words = line.split(":")
    command = typer.main.get_command(app)
    for word in name.split():
        command = command.commands[word]
    options = {flag for each in command.params for flag in each.opts + each.secondary_opts}
    arguments = [each.name.upper() for each in command.params if each.param_type_name != "option"]
    assert {word for word in words.split() if word[0] == "-"} - WITHDRAWN.get(
        name, set()
    ) <= options
    assert [word for word in words.split() if word[0] != "-"] == arguments


def test_synth_keeps_its_flags():
    assert set(SYNTH.split()) <= {*FILES, *NUMBERS}


@pytest.mark.slow
def test_python_keeps_its_names(tmp_path):
    def starts_with(function, names):
        return list(inspect.signature(function).parameters)[: len(names.split())] == names.split()

    assert [n for n in SIGNATURES if not starts_with(getattr(wetpaint, n), SIGNATURES[n])] == []
    assert issubclass(wetpaint.WetpaintError, Exception)
    with wetpaint.Studio(tmp_path, engine="face") as studio:
        assert [n for n in METHODS if not starts_with(getattr(studio, n), METHODS[n])] == []
        assert callable(studio.recorder.start) and callable(studio.recorder.stop)
        assert isinstance(studio.problems, list) and studio.bare == studio.size == "auto"
        studio.choose_source(str(V1 / "network-picture.png"))
        picture = next(studio.live())
        assert picture.image.shape == (72, 96, 3) and picture.revision is None


@pytest.fixture(scope="module")
def work(tmp_path_factory, frame):
    from wetpaint.calibration.sheet.pdf import render_pdf

    folder, key = tmp_path_factory.mktemp("reports"), V1 / "project/keyframes/001"
    small = wetpaint.read_image(key / "frame.png")
    pictures = {
        "clip/0.png": small,
        "clip/1.png": np.roll(small, 1, 1),
        "0.png": wetpaint.read_image(key / "painting.png"),
        "face.png": frame,
        "sphere.png": frame[:128, :128],
        "page.png": render_pdf((V1 / "stencil.pdf").read_bytes(), 4),
    }
    for name, picture in pictures.items():
        wetpaint.write_image(folder / name, picture)
    for name in ("stencil.pdf", "model.zip"):
        (folder / name).write_bytes((V1 / name).read_bytes())
    trimesh.creation.icosphere(1).export(folder / "a.obj")
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("line", REPORTS)
def test_reports_keep_their_keys(work, line):
    (report := work / "report.json").unlink(missing_ok=True)
    result = run(*line.split(), "--report", report, cwd=work)
    assert report.exists(), result.stderr
    assert {"peak_rss_mb", *REPORTS[line].split()} <= json.loads(report.read_text()).keys()
