import cv2
import numpy as np
import pytest
from helpers import distance, run
from PIL import Image

from wetpaint.cli.synth_arguments import parse
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import read_image, write_image


def test_ebsynths_line_in_any_order():
    line = "-guide a b -weight 2 -style s -weight 3 -guide c d -patchsize 7 -backend cuda"
    wish = parse(line.split())
    assert wish.weights == {0: 3, 1: 2} and len(wish.guides) == 2
    assert (wish.numbers["-patchsize"], wish.numbers["-uniformity"]) == (7, 3500)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("-weight 1 -style s -guide a b", "before it"),
        ("-style s", "at least one -guide"),
        ("-style s -guide a", "lacks its value"),
        ("-style s -guide a b -patchsize 4", "odd"),
        ("-style s -guide a b -weight nan", "cannot be"),
        ("-style s -guide a b -patch 5", "no option -patch"),
    ],
)
def test_a_wrong_line_is_named(line, cause):
    with pytest.raises(WetpaintError, match=cause):
        parse(line.split())


@pytest.mark.slow
@pytest.mark.parametrize("mode", ["L", "LA", "RGB", "RGBA"])
def test_synth_keeps_the_styles_channels(tmp_path, keyframe, mode):
    rgba = np.dstack([keyframe.painting, keyframe.frame[..., 1]])
    (style := Image.fromarray(rgba).convert(mode)).save(tmp_path / "s.png")
    write_image(tmp_path / "a.png", keyframe.frame)
    write_image(tmp_path / "b.png", keyframe.frame[30:200, 50:251])
    line = "synth -style s.png -guide a.png b.png -weight 9 -extrapass3x3 -uniformity 0"
    result = run(*line.split(), "-field", "f.npy", "-errormap", "e.npy", cwd=tmp_path)
    assert result.returncode == 0, result.stderr
    made = Image.open(tmp_path / "output.png")
    assert made.mode == mode and distance(made, np.array(style)[30:200, 50:251]) < 1.5
    assert tuple(np.load(tmp_path / "f.npy")[60, 110]) == (160, 90)
    assert np.median(np.load(tmp_path / "e.npy")) == 0
    assert "one size" in run(*line.split(), "-guide", "a.png", "a.png", cwd=tmp_path).stderr


@pytest.mark.slow
def test_a_print_follows_its_draft_with_the_paintings_own_grain(tmp_path, keyframe):
    scan = cv2.resize(keyframe.painting, None, fx=5, fy=5)
    grain = np.random.default_rng(0).integers(-12, 13, (*scan.shape[:2], 1))
    write_image(tmp_path / "scan.png", scan := (scan + grain).clip(0, 255).astype(np.uint8))
    write_image(tmp_path / "draft.png", draft := keyframe.painting[:120, ::-1].copy())
    line = "enlarge --style scan.png --draft draft.png --dpi 254 -o a.tif --width"
    assert "past the limit" in run(*line.split(), "60000", cwd=tmp_path).stderr
    assert "34 by 13 cm" in run(*line.split(), "3401", cwd=tmp_path).stdout
    made = Image.open(tmp_path / "a.tif")
    assert made.size == (3401, 1275) and made.info["dpi"] == (254, 254)
    assert distance(made.resize((320, 120), Image.Resampling.BOX), draft) < 7
    fine = [cv2.Laplacian(np.array(image)[..., 1], cv2.CV_32F).std() for image in (made, scan)]
    assert fine[0] > 0.7 * fine[1]


@pytest.mark.slow
def test_a_photo_is_painted_through_its_features(tmp_path, keyframe):
    write_image(tmp_path / "scan.png", keyframe.painting)
    write_image(tmp_path / "photo.png", photo := keyframe.frame[:, ::-1].copy())
    line = "enlarge --style scan.png --photo photo.png --width 320 -o a.png"
    assert "compared with ResNet-18" in run(*line.split(), cwd=tmp_path).stdout
    ideal = keyframe.painting[:, ::-1]
    assert distance(read_image(tmp_path / "a.png"), ideal) < 0.7 * distance(photo, ideal)
