import sys
import threading
import time
from contextlib import ExitStack, closing
from types import SimpleNamespace

import av
import numpy as np
import pytest
import pyvirtualcam
from helpers import distance, free_port, wait_for
from pythonosc.udp_client import SimpleUDPClient

from wetpaint.client.config import Config, Outputs, Recording
from wetpaint.client.gallery.connections import connect_outputs
from wetpaint.client.studio import Studio
from wetpaint.media.devices.sources import open_source
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage


@pytest.fixture
def studio(tmp_path, frame):
    write_image(tmp_path / "scene.png", frame[:239, :317])
    with Studio(tmp_path / "project", engine="face") as studio:
        studio.choose_source(str(tmp_path / "scene.png"))
        wait_for(lambda: studio.pictures.item)
        yield studio


class Tone:
    """A virtual microphone behind the calls of sounddevice.InputStream."""

    latency = 0.0

    def __init__(self, *_, callback):
        self._callback, self._closed = callback, threading.Event()

    def start(self):
        threading.Thread(target=self._run).start()

    def _run(self):
        while not self._closed.wait(1024 / 48_000):
            wave = np.sin(np.arange(1024, dtype=np.float32) * np.pi / 32)[:, None] / 2
            self._callback(wave, 1024, SimpleNamespace(currentTime=0, inputBufferAdcTime=0), None)

    def close(self):
        self._closed.set()


@pytest.mark.slow
def test_a_take_with_sound_and_its_raw_twin_outlast_a_lost_camera(studio, frame, monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", SimpleNamespace(InputStream=Tone))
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
    with av.open(str(path)) as file:
        assert max(f.to_ndarray().max() for f in file.decode(audio=0)) > 0.4
    assert not studio.project.notices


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
        wait_for(lambda: studio.controls.boil == 0.25)
    [still] = studio.recorder.folder.iterdir()
    assert np.array_equal(read_image(still), studio.pictures.item.image)
