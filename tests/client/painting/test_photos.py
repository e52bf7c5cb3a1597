import numpy as np
import pytest
import trimesh
from helpers import distance, painted_page, photograph, run

import wetpaint
from wetpaint.calibration.sheet.layout import Sheet, lay_out, make_sheet
from wetpaint.calibration.sheet.pdf import stencil_pdf
from wetpaint.client.store.clip_paintings import find_inputs
from wetpaint.simulator.page import Page
from wetpaint.stylizers.model.skins import bare_sphere

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", ["photo.jpg", "scan.pdf"])
def test_a_photo_of_a_sheet_goes_to_its_own_keyframe(tmp_path, keyframe, name):
    with wetpaint.Studio(tmp_path / "project", engine="face") as studio:
        project, file = studio.project, tmp_path / name
        first, second = map(project.add_keyframe, (keyframe.frame, keyframe.frame[::-1].copy()))
        sheet = project.stencils.issue(first)
        with pytest.raises(wetpaint.WetpaintError, match="no paint"):
            studio.load_painting(first, photograph(Page(sheet), file))
        studio.load_painting(second, photograph(painted_page(sheet, keyframe.painting), file))
        assert distance(project.keyframes[first].painting, keyframe.painting) < 8
        assert studio.portraits.add(file) == "keyframes/001/frame.png"
        stranger = Page(make_sheet(np.rot90(keyframe.frame).copy()))
        with pytest.raises(wetpaint.WetpaintError, match="another project"):
            studio.load_painting(second, photograph(stranger, file))
        assert not project.keyframes[second].painted


@pytest.mark.parametrize(("name", "version"), [("IMG_0.jpg", 2), ("scan.pdf", 1)])
def test_a_sheet_among_the_keys_finds_its_frame_with_no_stencil(tmp_path, keyframe, name, version):
    for i in range(3):
        wetpaint.write_image(tmp_path / f"clip/{i}.png", np.roll(keyframe.frame, 9 * (i - 2), 1))
    layout = lay_out((320, 240), "Letter", keyframe.frame.tobytes(), "grey", version)
    page = painted_page(Sheet(layout, keyframe.frame), keyframe.painting)
    photograph(page, tmp_path / "keys" / name)
    [(index, key)] = find_inputs(tmp_path / "clip", tmp_path / "keys").keys.items()
    assert index == 2 and distance(key.painting, keyframe.painting) < 8


def test_an_unknown_sheet_is_named_until_its_stencil_lies_beside_it(tmp_path, keyframe):
    wetpaint.write_image(clip := tmp_path / "clip.png", keyframe.frame)
    sheet = make_sheet(keyframe.frame, identity=b"made elsewhere")
    photo = photograph(painted_page(sheet, keyframe.painting), tmp_path / "keys/0.jpg")
    with pytest.raises(
        wetpaint.WetpaintError, match=r"0\.jpg was not read as a painted sheet.*PDF"
    ):
        find_inputs(clip, photo.parent)
    (photo.parent / "sheet.pdf").write_bytes(stencil_pdf(sheet))
    assert distance(find_inputs(clip, photo.parent).keys[0].painting, keyframe.painting) < 8
    assert run("face", clip, "--style", photo, "--whole", "-o", tmp_path / "a.png").returncode == 0
    assert distance(wetpaint.read_image(tmp_path / "a.png"), keyframe.painting) < 20


def test_a_photo_of_a_painted_sphere_paints_a_model(tmp_path):
    trimesh.creation.icosphere(2).export(tmp_path / "a.obj")
    green = np.full_like(bare_sphere(), (20, 160, 60))
    photo = photograph(painted_page(make_sheet(bare_sphere()), green), tmp_path / "photo.jpg")
    words = "model blit a.obj --sphere photo.jpg --size 64x64 --frames 1 -o a.png"
    assert run(*words.split(), cwd=photo.parent).returncode == 0
    assert distance(wetpaint.read_image(tmp_path / "a.png")[20:44, 20:44], green[0, 0]) < 10
