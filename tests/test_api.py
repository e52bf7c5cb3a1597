"""Whatever a script gets wrong, it is told in our own error."""

import numpy as np
import pytest
from helpers import wait_for

import wetpaint
from wetpaint import Studio, WetpaintError

IMAGE, LINE = np.zeros((72, 96, 3), np.uint8), [(1, 1, 1), (9, 9, 1)]
NAN = float("nan")


@pytest.fixture(scope="module")
def studio(tmp_path_factory):
    with Studio(tmp_path_factory.mktemp("project"), engine="face") as studio:
        studio.project.add_keyframe(IMAGE)
        yield studio


@pytest.mark.parametrize("number", [7, "1", None, 1.5, [1]])
def test_a_wrong_keyframe(studio, number):
    for call in (
        lambda: studio.stencil(number),
        lambda: studio.load_painting(number, "a.png"),
        lambda: studio.save_painting(number, "a.png"),
        lambda: studio.lay_in(number, "oil"),
        lambda: studio.stroke(number, LINE),
    ):
        with pytest.raises(WetpaintError, match="choose among 1"):
            call()


@pytest.mark.parametrize(
    "call",
    [
        lambda s: setattr(s, "size", (1920.5, NAN)),
        lambda s: setattr(s, "size", None),
        lambda s: setattr(s, "bare", ["paper"]),
        lambda s: s.stroke(1, LINE, size=(3, 4)),
        lambda s: s.stroke(1, LINE, size="wide"),
        lambda s: s.stroke(1, LINE, size=NAN),
        lambda s: s.stroke(1, LINE, brush=["oil"]),
        lambda s: s.lay_in(1, "oil", ["vivid"]),
        lambda s: s.choose_source(IMAGE),
        lambda s: s.load_painting(1, IMAGE),
        lambda s: s.pinned.show(3, True),
        lambda _: Studio(None),
        lambda _: wetpaint.stylize([IMAGE / 255], {0: IMAGE}),
        lambda _: wetpaint.stylize([IMAGE], {0: IMAGE / 255}),
        lambda _: wetpaint.stylize([IMAGE], {"0": IMAGE}),
        lambda _: wetpaint.stylize([IMAGE], [IMAGE]),
        lambda _: wetpaint.stylize([], {0: IMAGE}),
        lambda _: wetpaint.stylize([IMAGE], {0: IMAGE}, stroke_size=NAN),
        lambda _: wetpaint.stylize([IMAGE], {0: IMAGE}, faithfulness="high"),
        lambda _: wetpaint.stylize([IMAGE], {0: IMAGE}, train_seconds=NAN),
        lambda _: wetpaint.stylize([IMAGE], {0: IMAGE}, train_steps=1.5),
        lambda _: wetpaint.stencil("a.png"),
        lambda _: wetpaint.stencil(IMAGE, (210, 297)),
        lambda _: wetpaint.stencil(IMAGE, print=None),
        lambda _: wetpaint.scan(IMAGE, b"%PDF"),
        lambda _: wetpaint.read_image(None),
        lambda s: wetpaint.write_image(s.project.path / "a.png", IMAGE / 255),
    ],
)
def test_a_wrong_value(studio, call):
    with pytest.raises(WetpaintError, match=": "):
        call(studio)


def test_a_path_is_a_source_and_a_pair_is_a_size(studio, tmp_path):
    wetpaint.write_image(tmp_path / "a.png", IMAGE)
    studio.choose_source(tmp_path / "a.png")
    studio.size = 192, 144
    studio.stroke(np.int64(1), LINE, size="12")
    wait_for(lambda: (picture := studio.pictures.item) and picture.image.shape == (144, 192, 3))


def test_our_own_error_is_not_blamed_on_the_file(tmp_path, monkeypatch):
    wetpaint.write_image(tmp_path / "a.png", IMAGE)
    monkeypatch.delattr("PIL.ImageOps.exif_transpose")
    with pytest.raises(WetpaintError, match="Wetpaint itself failed"):
        wetpaint.read_image(tmp_path / "a.png")
