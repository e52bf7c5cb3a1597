import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import numpy as np
import pytest
from helpers import demo_until, distance, free_address, teal_in_film
from numba.core.caching import InTreeCacheLocator

import wetpaint
from wetpaint.calibration.sheet.pdf import render_pdf
from wetpaint.media.video.footage import open_footage
from wetpaint.synthesis import jit

ROOT = Path(__file__).parent.parent


def without(modules, *words):
    """The command, on a machine that lacks some packages."""
    script = f"import sys; sys.modules.update(dict.fromkeys({modules.split()!r})); "
    return [sys.executable, "-P", "-c", script + "import wetpaint.__main__", *map(str, words)]


def lend_kernels(package, cache):
    """Compiling them all again takes a minute. Returns where those of the meshes, not lent, go."""

    def place(root, folder):
        return InTreeCacheLocator.get_suitable_cache_subpath(root / folder / "__init__.py")

    lent = cache / jit._cache.name
    for folder in ("brushes", "synthesis", "synthesis/motion", "synthesis/strokes"):
        if (compiled := jit._cache / place(ROOT, folder)).exists():
            shutil.copytree(compiled, lent / place(package, folder))
    return lent / place(package, "synthesis/meshes")


@pytest.mark.slow
def test_the_wheel_films_the_demo_with_no_display_and_no_checkout(tmp_path, monkeypatch):
    """Its dependencies and most of its compiled kernels are lent from this environment."""
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "PYTHONPATH"):
        monkeypatch.delenv(name, raising=False)
    litter = shutil.ignore_patterns(".*", "build", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, source := tmp_path / "source", ignore=litter)
    pip, offline = [sys.executable, "-m", "pip", "-q"], ["--no-deps", "--no-index"]
    subprocess.run(
        [*pip, "wheel", *offline, "--no-build-isolation", source], cwd=tmp_path, check=True
    )
    shutil.rmtree(source)
    venv.create(home := tmp_path / "env")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python, [wheel] = shutil.which("python", path=paths["scripts"]), tmp_path.glob("*.whl")
    subprocess.run([*pip, "--python", python, "install", *offline, wheel], check=True)
    Path(paths["purelib"], "lent.pth").write_text(sysconfig.get_path("purelib"))
    where = subprocess.check_output(
        [python, "-c", "import wetpaint; print(wetpaint)"], cwd=tmp_path
    )
    assert home.name.encode() in where and str(ROOT).encode() not in where
    command = shutil.which("wetpaint", path=paths["scripts"])
    assert wetpaint.__version__.encode() in subprocess.check_output([command, "--version"])
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache := tmp_path / "kernels"))
    own_kernels = lend_kernels(Path(paths["purelib"], "wetpaint"), cache)
    shown = demo_until(
        'demo.sitting.finished and report["fps"] and report["train_steps"] '
        'and report["strokes_timed"] > 200 + report["strokes_missed"]'
    )
    line = "demo", "--seconds", "12", "--report", "r.json"
    subprocess.run([python, "-c", shown, *line], cwd=tmp_path, check=True)
    assert list(own_kernels.glob("*.nbc"))
    film = open_footage(tmp_path / "wetpaint-demo.mp4")
    assert min(teal_in_film(film.frame(len(film) - 1))) > 0.005
    assert film.frame(0)[:, :640].mean() > 50 and max(teal_in_film(film.frame(0))) < 0.001
    report = json.loads((tmp_path / "r.json").read_text())
    counted = "fps", "train_steps", "detail_min", "latency_ms_p95", "first_style_s"
    assert all(report[key] > 0 for key in counted)
    assert 0 < report["stroke_to_screen_s"] <= report["stroke_to_screen_p95_s"]
    assert report["strokes_timed"] > 200 + report["strokes_missed"]


@pytest.mark.slow
def test_the_trainer_needs_no_display_libraries():
    command = without("PyQt6 mss sounddevice pyvirtualcam", "serve", "--bind", free_address())
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as trainer:
        try:
            assert "Listening" in trainer.stdout.readline()
            if sys.platform == "linux":
                loaded = Path(f"/proc/{trainer.pid}/maps").read_text()
                assert "libtorch" in loaded and not re.findall(
                    r" /(usr/)?lib\S*/lib(GL|EGL|X11|xcb|glib)", loaded
                )
        finally:
            trainer.kill()


def test_help_loads_nothing_heavy():
    for words in (["--help"], ["model", "bake", "--help"], ["synth", "--help"]):
        result = subprocess.run(
            without("numpy PIL torch numba cv2 PyQt6", *words), capture_output=True
        )
        assert result.returncode == 0 and b"Usage" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("module", "line", "extra"),
    [
        ("trimesh", "model stencil a.obj -o b.png", "model"),
        ("optuna", "tune 0.png -o b.json", "cluster"),
        (
            "distributed",
            "stylize 0.png --keys 0.png -o b.png --engine patch --cluster a",
            "cluster",
        ),
    ],
)
def test_a_missing_extra_names_its_command(tmp_path, frame, module, line, extra):
    wetpaint.write_image(tmp_path / "0.png", frame)
    result = subprocess.run(
        without(module, *line.split()), cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode == 1 and f'pip install "wetpaint[{extra}]"' in result.stderr


@pytest.mark.slow
def test_the_manuals_python_examples_run(tmp_path, keyframe, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for index in range(3):
        wetpaint.write_image(f"frames/{index}.png", np.roll(keyframe.frame, index, 1))
    wetpaint.write_image("painted.png", keyframe.painting)
    page = render_pdf(wetpaint.stencil(keyframe.frame), 5)
    page[480:560, 700:780] = 200, 30, 30
    wetpaint.write_image("photo.jpg", page)
    exec(
        "\n".join(re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)),
        names := {},
    )
    assert distance(wetpaint.read_image("out/00002.png"), np.roll(keyframe.painting, 2, 1)) < 3
    paint = names["painting"][names["painting"][..., 3] > 0]
    assert distance(np.median(paint, 0), (200, 30, 30, 255)) < 8
    live = wetpaint.read_image("live.png")
    assert min(distance(live, np.roll(keyframe.painting, n, 1)) for n in range(-2, 3)) < 6


@pytest.mark.slow
def test_the_api_takes_arrays_and_names_a_wrong_one(keyframe):
    [made] = wetpaint.stylize([keyframe.frame], {0: keyframe.painting}, train_steps=3)
    assert distance(made, keyframe.painting) < 2
    with pytest.raises(wetpaint.WetpaintError, match="Frame 0 is float64"):
        wetpaint.stylize([keyframe.frame / 255], {0: keyframe.painting})
