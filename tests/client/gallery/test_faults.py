"""An installation as real processes, with things going wrong."""

import json
import os
import signal
import subprocess
import sys
import time
import urllib.request
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

import cv2
import numpy as np
import psutil
import pytest
from helpers import WETPAINT, ask, distance, free_port, run, wait_for
from PIL import ImageGrab
from pythonosc.udp_client import SimpleUDPClient

from wetpaint.client.gallery.flow import BOUNCE_S
from wetpaint.client.store.project import Project
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import read_image, write_image
from wetpaint.media.video.footage import open_footage

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses signals, rlimits and X11")
GREEN = (20, 200, 40)


class Booth:
    def __init__(self, folder, frame):
        self.folder, self.project, self._stream, osc = (
            folder,
            folder / "project",
            free_port(),
            free_port(),
        )
        write_image(folder / "scene.png", frame)
        (folder / "a.toml").write_text(
            f"studio = {{ project = 'project', source = 'scene.png' }}\n"
            f"outputs = {{ stream_port = {self._stream}, osc_port = {osc}, "
            f"phone_port = {free_port()} }}\n"
            "visitors = { countdown_s = 0, print_s = 0, record_s = 999, printer = 'off' }\n"
            "recording.microphone = 'off'\n"
        )
        self._remote = SimpleUDPClient("127.0.0.1", osc)
        self.supervisor = psutil.Popen([*WETPAINT, "--kiosk", "--config", folder / "a.toml"])
        self.shows(frame)
        wait_for(lambda: self.state == "attract")

    @property
    def client(self):
        return self.supervisor.children()[0]

    def picture(self):
        with (
            suppress(OSError, ValueError),
            urllib.request.urlopen(f"http://127.0.0.1:{self._stream}", timeout=1) as stream,
        ):
            length = int([stream.readline() for _ in range(4)][2].split(b":")[-1])
            return cv2.imdecode(np.frombuffer(stream.read(length), np.uint8), cv2.IMREAD_COLOR_RGB)

    def shows(self, image):
        wait_for(lambda: (p := self.picture()) is not None and distance(p, image) < 4, 120)

    @property
    def state(self):
        with suppress(OSError, ValueError):
            path = urlsplit((self.project / "health.txt").read_text().split()[0])
            return json.loads(ask(f"http://127.0.0.1:{path.port}{path.path}")[1])["state"]

    def press(self, until=None):
        """One press, and its effect. A press that follows another too soon is a bounce."""
        time.sleep(BOUNCE_S)
        self._remote.send_message("/wetpaint/press", 1)
        wait_for(lambda: until in (None, self.state))

    def await_pulse(self):
        words = self.client.cmdline()
        memory = Path(f"/proc/{self.supervisor.pid}/fd/{words[words.index('--pulse') + 1]}")

        def beats():
            with memory.open("rb") as file:
                return file.read(8)

        for _ in range(2):  # The supervisor has heard the first by the time of the second.
            heard = beats()
            wait_for(lambda heard=heard: beats() != heard)

    def paint(self, colour):
        wait_for((self.project / "keyframes/001/stencil.pdf").exists)
        write_image(
            self.project / "keyframes/001/edit/a.png", np.full((240, 320, 3), colour, np.uint8)
        )
        self.shows(colour)


def seconds_on_disk(take):
    with suppress(WetpaintError):
        footage = open_footage(take)
        return footage.time_of(len(footage) - 1)
    return 0


@pytest.fixture
def booth(display, tmp_path, frame):
    booth = Booth(tmp_path, frame)
    yield booth
    with suppress(psutil.Error):
        for process in [booth.supervisor, *booth.supervisor.children(recursive=True)]:
            process.kill()
    booth.supervisor.wait()


@pytest.mark.slow
@pytest.mark.usefixtures("without_recognition")
def test_an_installation_lives_through_kills_a_hang_and_a_full_disk(booth):
    booth.press(until="pose")
    booth.press(until="paint")
    booth.paint(GREEN)
    second = run("studio", booth.project, display=True)
    assert "open in another Wetpaint" in second.stderr and second.returncode == 1

    trainer = wait_for(booth.client.children)[0]
    trainer.kill()
    booth.shows(GREEN)
    wait_for(lambda: [child for child in booth.client.children() if child != trainer])

    booth.press(until="record")
    [take] = wait_for(lambda: list(booth.project.glob("visitors/*/take-*.mp4")))
    wait_for(lambda: seconds_on_disk(take) > 2)
    booth.await_pulse()
    (killed := booth.client).kill()
    [successor] = wait_for(lambda: [c for c in booth.supervisor.children() if c != killed])
    successor.suspend()  # So only the supervisor's window can show the painting.
    wait_for(lambda: distance(ImageGrab.grab().getpixel((700, 300))[:3], GREEN) < 5)
    successor.resume()
    cut = open_footage(take)
    assert cut.time_of(len(cut) - 1) > 2 and distance(cut.frame(10), GREEN) < 3
    booth.shows(GREEN)

    booth.await_pulse()
    (hung := booth.client).send_signal(signal.SIGSTOP)
    wait_for(lambda: not hung.is_running())
    booth.shows(GREEN)

    # With this limit every write to a file fails, as on a full disk.
    booth.client.rlimit(psutil.RLIMIT_FSIZE, (0, psutil.RLIM_INFINITY))
    client = booth.client
    booth.paint((200, 30, 30))
    booth.press()
    booth.shows((200, 30, 30))
    assert distance(read_image(booth.project / "keyframes/001/painting.png"), GREEN) == 0
    client.rlimit(psutil.RLIMIT_FSIZE, (psutil.RLIM_INFINITY,) * 2)
    wait_for(lambda: read_image(booth.project / "keyframes/001/painting.png")[0, 0, 0] == 200)
    assert booth.client == client

    family = booth.supervisor.children(recursive=True)
    subprocess.run(["xdotool", "mousemove", "700", "300", "key", "ctrl+shift+q"], check=True)
    assert booth.supervisor.wait(60) == 0
    assert not psutil.wait_procs(family, 30)[1]


@pytest.mark.slow
def test_a_client_killed_while_saving_leaves_a_whole_painting(tmp_path):
    script = """
import sys, pathlib, numpy as np
from wetpaint.client.store.project import Project
from wetpaint.media.paintings.document import Document
project = Project(pathlib.Path(sys.argv[1]))
noise = np.random.default_rng(0).integers(256, size=(600, 800, 3), dtype=np.uint8)
number = min(project.keyframes, default=0) or project.add_keyframe(noise)
for level in range(1, 256):
    noise += 1
    noise[0, 0] = level
    project.take_file(number, Document.of(noise.copy(), np.full((600, 800), 255, np.uint8)))
    project.save()
    print(level, flush=True)
"""
    for delay in (0.01, 0.03, 0.06):
        with subprocess.Popen(
            [sys.executable, "-c", script, tmp_path], stdout=subprocess.PIPE
        ) as client:
            saved = [int(client.stdout.readline()) for _ in range(2)][-1]
            time.sleep(delay)
            os.kill(client.pid, signal.SIGKILL)
        project = Project(tmp_path)
        assert project.keyframes[1].painting[0, 0, 0] >= saved and not project.notices
        project.close()
