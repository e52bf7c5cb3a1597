import colorsys
import itertools
from fractions import Fraction

import av
import numpy as np
import pytest
from helpers import distance
from PIL import Image

from wetpaint.client.store.clip_paintings import find_inputs
from wetpaint.media.errors import WetpaintError
from wetpaint.media.paintings.masks import masks_for
from wetpaint.media.pictures.colour import BT2020, HLG, converted
from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import Output

CORNER = np.zeros((48, 64, 3), np.uint8)
CORNER[:16, :32] = 255


def encode(
    path, images, codec="libx264", layout="yuv420p", rate=25, matrix=None, skip=0, **options
):
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, rate, options)
        stream.height, stream.width, stream.pix_fmt = *images[0].shape[:2], layout
        if matrix:
            stream.set_display_matrix(matrix)
        frames = [
            av.VideoFrame.from_ndarray(i, "rgba" if i.shape[2] == 4 else "rgb24") for i in images
        ]
        packets = [packet for frame in [*frames, None] for packet in stream.encode(frame)]
        keys = [n for n, packet in enumerate(packets) if packet.is_keyframe]
        container.mux(packets[keys[skip] :])
    return path


def copied(footage, path):
    with Output(str(path), len(footage)).like(footage, footage.span(None)) as write:
        for frame in footage.exactly(footage.span(None)):
            write(frame)
    with av.open(str(path)) as container:
        return container.duration / av.time_base


@pytest.mark.parametrize(("turned", "x", "y"), [*itertools.product((0, 1), (1, -1), (1, -1))])
def test_all_eight_display_matrices(tmp_path, turned, x, y):
    a, b, c, d = 65536 * np.array((0, y, x, 0) if turned else (x, 0, 0, y))
    clip = encode(tmp_path / "a.mov", [CORNER], matrix=[*map(int, (a, b, 0, c, d, 0, 0, 0)), 2**30])
    assert (
        distance(
            open_footage(clip).frame(0), (CORNER.swapaxes(0, 1) if turned else CORNER)[::y, ::x]
        )
        < 2
    )


def test_interlaced_edges_are_not_combed(tmp_path):
    images = [np.zeros((48, 96, 3), np.uint8) for _ in range(5)]
    for n, field in itertools.product(range(5), (0, 1)):
        images[n][field::2, : 8 * (2 * n + field + 1)] = 255
    clip = open_footage(
        encode(tmp_path / "a.ts", images, "mpeg2video", flags="+ilme+ildct", qmax="2")
    )
    assert len(clip) == 5 and np.abs(np.diff(clip.frame(2).astype(int), axis=0)).mean() < 3


def test_a_size_that_changes(tmp_path):
    parts = [encode(tmp_path / f"{n}.h264", 3 * [CORNER[::n, ::n].copy()]) for n in (1, 2)]
    (tmp_path / "a.h264").write_bytes(b"".join(part.read_bytes() for part in parts))
    frames = list(open_footage(tmp_path / "a.h264").frames())
    assert len(frames) == 6 and distance(frames[-1], CORNER) < 8


@pytest.mark.parametrize("length", [24, 90])
def test_a_lossless_cut_counts_only_its_pictures(tmp_path, frame, length):
    images = [np.roll(frame[:48, :64], n, 1) for n in range(length)]
    clip = encode(
        tmp_path / "a.mkv", images, "mpeg2video", skip=1, bf="2", g="12", sc_threshold="1000000000"
    )
    with av.open(str(clip)) as container:
        pictures = len(list(container.decode(video=0)))
    with av.open(str(clip)) as container:
        assert sum(packet.size > 0 for packet in container.demux()) > pictures
    assert len(footage := open_footage(clip)) == pictures
    assert copied(footage, tmp_path / "b.mp4") == pytest.approx(pictures / 25, abs=0.002)


def test_true_rates_of_dv_and_animated_webp(tmp_path):
    encode(
        dv := tmp_path / "a.dv",
        2 * [np.zeros((480, 720, 3), np.uint8)],
        "dvvideo",
        "yuv411p",
        Fraction(30000, 1001),
    )
    first, *rest = (Image.fromarray(np.roll(CORNER, 9 * n, 1)) for n in range(3))
    first.save(webp := tmp_path / "a.webp", append_images=rest, duration=100, lossless=True)
    assert copied(open_footage(dv), tmp_path / "b.mp4") == pytest.approx(0.0667, abs=0.001)
    assert copied(open_footage(webp), tmp_path / "c.mp4") == pytest.approx(0.3, abs=0.001)


@pytest.mark.parametrize(
    ("name", "codec", "layout"),
    [("a.mov", "prores_ks", "yuva444p10le"), ("a.webm", "libvpx-vp9", "yuva420p")],
)
def test_a_mask_videos_alpha_counts(tmp_path, name, codec, layout):
    matte = encode(
        tmp_path / name, 2 * [np.dstack([0 * CORNER + 30, CORNER[..., 0]])], codec, layout
    )
    clip = open_footage(encode(tmp_path / "b.mp4", 2 * [CORNER]))
    assert distance(list(masks_for(matte, clip, range(1, 2))), CORNER[..., 0]) < 3


def test_bright_hdr_keeps_its_hue():
    def hue(level):
        [[colour]] = converted(
            (65535 * np.array([[[level, level - 0.14, 0.2]]])).astype("u2"), BT2020, HLG
        )
        return 360 * colorsys.rgb_to_hsv(*colour / 255)[0]

    assert abs(hue(1.0) - hue(0.68)) < 6 and hue(1.0) < 45


@pytest.fixture
def shot(tmp_path):
    for number in range(1, 7):
        write_image(tmp_path / f"video_frame/{number:04}.png", np.roll(CORNER, number, 1))
    return tmp_path


@pytest.mark.parametrize(
    ("name", "warned"),
    [
        ("0005 (1)", False),
        ("0005 - Copy (2)", False),
        ("0005 copy 2", False),
        ("0005_v2", True),
        ("take2_5", True),
    ],
)
def test_a_keys_name_in_ebsynth_utilitys_folders(shot, caplog, name, warned):
    write_image(shot / f"img2img_key/{name}.png", 255 - np.roll(CORNER, 5, 1))
    assert (
        list(find_inputs(shot, None).keys) == [4]
        and ("could be frame 5 or 2" in caplog.text) == warned
    )


def test_a_copys_number_alone_is_no_frame(shot):
    write_image(shot / "img2img_key/painting (1).png", 255 - CORNER)
    with pytest.raises(WetpaintError, match="no number"):
        find_inputs(shot, None)


@pytest.mark.parametrize(("keep", "names"), [(False, ["00002", "00003"]), (True, ["0003", "0004"])])
def test_a_part_is_named_as_in_the_whole(shot, keep, names):
    clip = open_footage(shot / "video_frame")
    with Output(f"{shot}/out/", 2, keep_names=keep).like(clip, clip.span("3:4")) as write:
        write(CORNER), write(CORNER)
    assert sorted(path.stem for path in (shot / "out").iterdir()) == names
