import struct

import av
import numpy as np
import pytest
from helpers import distance, run
from PIL import Image

from wetpaint.media.pictures.images import write_image
from wetpaint.media.video.footage import open_footage
from wetpaint.media.video.writers import Output

PICTURE = np.full((72, 96, 3), 30, np.uint8)
PICTURE[6:66, 10:90] = 200


def film(path, tones=(), title="", count=4):
    with av.open(str(path), "w") as file:
        file.metadata["title"] = title
        video = file.add_stream("mpeg4", 8, {"qmax": "2"})
        video.width, video.height = 96, 72
        tracks = [file.add_stream("pcm_s16le", 44_100, layout="mono") for _ in tones]
        for _ in range(count):
            file.mux(video.encode(av.VideoFrame.from_ndarray(PICTURE, "rgb24")))
        for track, tone in zip(tracks, tones, strict=True):
            wave = 8000 * np.sin(2 * np.pi * tone * np.arange(22_050) / 44_100)
            frame = av.AudioFrame.from_ndarray(wave[None].astype(np.int16), "s16", "mono")
            frame.sample_rate, frame.pts = 44_100, 0
            file.mux([*track.encode(frame), *track.encode()])
        file.mux(video.encode())
    return path


def copied(source, path):
    clip = open_footage(source)
    with Output(str(path), len(clip)).like(clip, clip.span(None)) as write:
        for frame in clip.frames():
            write(frame)
    return path


def with_clap(data):
    """The box goes at the end of the sample entry, and each box around that grows."""
    clap, data = struct.pack(">I4s8i", 40, b"clap", 80, 1, 60, 1, 2, 1, 0, 1), bytearray(data)
    for name in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"mp4v"):
        size = int.from_bytes(data[(at := data.index(name, data.index(b"moov")) - 4) : at + 4])
        data[at : at + 4] = (size + len(clap)).to_bytes(4)
    return data[: at + size] + clap + data[at + size :]


def test_the_containers_crop_is_made(tmp_path):
    (path := film(tmp_path / "a.mov")).write_bytes(with_clap(path.read_bytes()))
    with av.open(str(path)) as source, av.open(str(tmp_path / "a.mkv"), "w") as target:
        stream = target.add_stream_from_template(source.streams.video[0], opaque=True)
        for packet in (packet for packet in source.demux() if packet.size):
            packet.stream = stream
            target.mux(packet)
    for clip in map(open_footage, (path, tmp_path / "a.mkv")):
        assert clip.size == (80, 60) and distance(clip.frame(2), 200) < 4


@pytest.mark.parametrize("name", ["a.avi", "a.mov", "a.mkv"])
def test_a_tag_in_a_code_page_does_no_harm(tmp_path, name):
    path = film(tmp_path / name, [440], "cafX noir")
    path.write_bytes(path.read_bytes().replace(b"cafX", b"caf\xe9"))
    assert len(open_footage(copied(path, tmp_path / "out.mp4"))) == 4


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])
def test_every_sound_track_is_heard_and_kept(tmp_path, name):
    out, heard = copied(film(tmp_path / "a.mov", [0, 440, 880]), tmp_path / name), []
    for index in range(4):
        with av.open(str(out)) as file:
            sound = np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=index)])
        spectrum = np.abs(np.fft.rfft(sound[4800:9600])) / 2400
        heard.append([tone for tone in (440, 880) if spectrum[tone // 10] > 0.1])
    assert heard == [[440, 880], [], [440], [880]]


def test_each_frame_keeps_its_length_and_the_last_too(tmp_path):
    first, *rest = (Image.fromarray(PICTURE // n) for n in (1, 2, 3))
    first.save(tmp_path / "a.gif", save_all=True, append_images=rest, duration=[100, 500, 2000])
    once = copied(tmp_path / "a.gif", tmp_path / "b.mp4")
    for path in (once, copied(once, tmp_path / "c.mkv")):
        clip = open_footage(path)
        assert [clip.length_of(n) for n in range(3)] == pytest.approx([0.1, 0.5, 2], abs=0.002)


@pytest.mark.usefixtures("without_recognition")
def test_a_folder_of_frames_is_given_a_rate_or_told_of_one(tmp_path):
    for name in ("video/1", "video/2", "keys/1"):
        write_image(tmp_path / f"{name}.png", PICTURE)
    line = "stylize", tmp_path, "--engine", "patch", "-o", tmp_path / "out/a.mp4"
    assert "30 a second is assumed" in run(*line).stdout
    assert "assumed" not in run(*line, "--fps", 24).stdout
    assert open_footage(tmp_path / "out/a.mp4").time_of(2) == pytest.approx(2 / 24)
