import re
import signal
import socket
import sys
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import av
import numpy as np
import psutil
import pytest
import pyvirtualcam
from helpers import ask, distance, free_port, wait_for
from pythonosc.osc_message_builder import build_msg
from pythonosc.udp_client import SimpleUDPClient
from servers import Sound

from wetpaint.client.config import Config, Outputs, Recording
from wetpaint.client.gallery.connections import connect_outputs
from wetpaint.client.outputs.originals import original_of
from wetpaint.client.studio import Studio
from wetpaint.media.devices.microphone import microphone_present
from wetpaint.media.devices.sources import open_source
from wetpaint.media.files import write_atomically
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage


@pytest.fixture
def studio(tmp_path, frame):
    write_image(tmp_path / "scene.png", frame[:239, :317])
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.choose_source(str(tmp_path / "scene.png"))
        wait_for(lambda: studio.pictures.item)
        yield studio


def listeners():
    children = psutil.Process().children()
    return [child for child in children if "listener" in " ".join(child.cmdline())]


def loudness(path):
    """For each half second."""
    with av.open(str(path)) as file:
        sound = np.concatenate([frame.to_ndarray()[0] for frame in file.decode(audio=0)])
    return [part.max() for part in np.array_split(sound, max(1, len(sound) // 24_000))]


@pytest.mark.slow
def test_a_take_with_sound_and_its_raw_twin_outlast_a_lost_camera(studio, frame, start):
    start(Sound)
    studio.recorder.settings = Recording(layout="side-by-side", keep_raw=True)
    path = studio.recorder.start()
    time.sleep(1)
    studio.scene.plug(None)
    time.sleep(2)
    studio.recorder.stop()
    take, raw = open_footage(path), open_footage(path.with_name(f"{path.stem}-raw.mp4"))
    assert (take.size, raw.size) == ((634, 240), (318, 240))
    assert (
        take.time_of(len(take) - 1) > 2
        and distance(raw.frame(3)[:239, :317], frame[:239, :317]) < 3
    )
    assert max(loudness(path)) > 0.4 and not studio.project.notices


@pytest.mark.slow
def test_sound_that_dies_in_a_take_is_told_of_and_taken_up_again(studio, start):
    server, notices = start(Sound), studio.project.notices
    server.kill()
    studio.recorder.settings = Recording(microphone="foyer")  # Two devices are called so.
    studio.recorder.start()
    assert "silent" in notices.pop() and not microphone_present("foyer")
    server.start()
    path = studio.recorder.start()
    time.sleep(1)
    server.kill()
    assert "stopped answering" in wait_for(lambda: notices).pop()
    time.sleep(1)
    server.start()
    time.sleep(5)
    server.process.send_signal(signal.SIGSTOP)  # It neither answers nor hangs up.
    studio.recorder.stop()
    heard = "".join("-#"[int(level > 0.3)] for level in loudness(path))
    assert re.search("#-+#", heard) and not listeners(), heard


@pytest.mark.skipif(sys.platform == "darwin", reason="A Mac has one address on loopback.")
def test_osc_and_the_stream_are_only_for_those_named(studio):
    outputs = Outputs(stream_port=free_port(), osc_port=free_port(), allow=("127.0.0.2",))
    with ExitStack() as stack:
        connect_outputs(studio, Config(outputs=outputs), {}, stack)
        assert ask(f"http://127.0.0.1:{outputs.stream_port}/")[0] == 403
        for source, name in (("127.0.0.1", "boil"), ("127.0.0.2", "likeness")):
            with socket.socket(type=socket.SOCK_DGRAM) as sender:
                sender.bind((source, 0))
                sender.sendto(
                    build_msg(f"/wetpaint/{name}", 1).dgram, ("127.0.0.1", outputs.osc_port)
                )
        wait_for(lambda: studio.stylizer.controls.likeness == 1)
    assert studio.stylizer.controls.boil == 0


def test_a_take_deletes_no_original_and_says_first_that_room_is_short(studio):
    studio.recorder.settings = Recording(microphone="off", originals_gb=0.001)
    old, kept = (
        studio.recorder.folder / "originals/take-1-raw.mp4",
        studio.recorder.folder / "take-1-raw.mp4",
    )
    for file in (old, kept):
        write_atomically(file, bytes(10**6))
    wait_for(lambda: "clear old originals" in "".join(studio.problems))
    take = studio.recorder.start()
    studio.recorder.stop()
    assert open_footage(take).size == (318, 240) and not original_of(take) and old.exists()
    (originals := studio.recorder.originals).clear(list(originals.oldest()))
    take = studio.recorder.start()
    studio.recorder.stop()
    assert open_footage(original_of(take)).size == (318, 240) and kept.exists() and not old.exists()


def test_without_a_microphone_the_take_is_silent_and_says_so(studio):
    studio.recorder.settings = Recording(layout="portrait", microphone="no such microphone")
    path = studio.recorder.start()
    studio.recorder.stop()
    assert open_footage(path).size == (134, 240) and "silent" in studio.project.notices[0]


def test_the_stream_the_virtual_camera_and_osc(studio):
    sent = []
    backend = SimpleNamespace(
        send=sent.append, close=lambda: None, device=lambda: "", native_fourcc=lambda: 0
    )
    pyvirtualcam.register_backend("test", lambda **_: backend)
    outputs = Outputs(virtual_camera=True, stream_port=free_port(), osc_port=free_port())
    with ExitStack() as stack:
        connect_outputs(studio, Config(outputs=outputs), {}, stack)
        stream = stack.enter_context(
            closing(open_source(f"http://127.0.0.1:{outputs.stream_port}/"))
        )
        assert distance(stream.read(), studio.pictures.item.image) < 3
        assert wait_for(lambda: sent)[0].size == 316 * 236 * 3
        remote = SimpleUDPClient("127.0.0.1", outputs.osc_port)
        for address, value in [
            ("boil", 7),
            ("boil", "x"),
            ("still", 0),
            ("still", 1),
            ("boil", 0.25),
        ]:
            remote.send_message(f"/wetpaint/{address}", value)
        wait_for(lambda: studio.stylizer.controls.boil == 0.25)
    [still] = studio.recorder.folder.iterdir()
    assert np.array_equal(read_image(still), studio.pictures.item.image)
