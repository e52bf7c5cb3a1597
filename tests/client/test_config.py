from pathlib import Path

import pytest

from wetpaint.client.config import Config, read_config
from wetpaint.media.errors import WetpaintError

TEXT = '# Gallery\n[texts]\nattract = "押してください <b>é</b>"\n\n[display]\nrotation = 90\n'


def test_the_example_spells_out_the_defaults():
    assert read_config(Path(__file__).parents[2] / "docs/examples/gallery.toml") == Config()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_windows_editors_read_the_same(tmp_path, encoding):
    (tmp_path / "a.toml").write_text(TEXT, encoding, newline="\r\n")
    config = read_config(tmp_path / "a.toml")
    assert (config.texts.attract, config.display.rotation) == ("押してください <b>é</b>", 90)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"miror = true", "line 7: display.miror is no setting. Use mirror"),
        (b'mirror = "yes"', "line 7: display.mirror cannot be 'yes'"),
        (b"[recording]\nformat = 'gif'", "line 8: .* 'mp4', 'prores', 'png'"),
        (b"[visitors]\n\npaint_s = -1", "line 9: visitors.paint_s"),
        (b"[output]", "line 7: output is no setting. Use outputs"),
        (b'attract = "C:\\Users\\a.mp4"', "line 7.*Windows path"),
        (b'attract = "caf\xe9"', "line 7: this is not UTF-8"),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, line, words):
    (tmp_path / "a.toml").write_bytes(TEXT.encode() + line)
    with pytest.raises(WetpaintError, match=words):
        read_config(tmp_path / "a.toml")


@pytest.mark.parametrize("words", ["€ü", "ß→café", "Ã©", "\ufffd", "\u200f € §"])
def test_good_utf8_is_never_taken_for_another_encoding(tmp_path, words):
    (tmp_path / "a.toml").write_text(f'texts.attract = "{words}"\n', "utf-8")
    assert read_config(tmp_path / "a.toml").texts.attract == words


def test_western_text_in_its_code_page_is_read_with_a_warning(tmp_path, capsys):
    (tmp_path / "a.toml").write_text('texts.attract = "Grüße …"', "cp1252")
    assert read_config(tmp_path / "a.toml").texts.attract == "Grüße …"
    assert "save it as UTF-8" in capsys.readouterr().out
