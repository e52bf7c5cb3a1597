import http.client
import os
import socket
import subprocess
import sys
import time
from contextlib import closing

import numpy as np
from PIL import Image

from wetpaint.simulator.camera import DeskCamera, View
from wetpaint.simulator.page import Page

WETPAINT = [sys.executable, "-P", "-m", "wetpaint"]
MARKUP = "&lt;b&gt;" if sys.platform == "win32" else "<b>"
"""For file names, which on Windows hold no angle brackets."""


def wait_for(condition, seconds=60):
    """The condition's first true value. The limit only ends a hung test."""
    deadline = time.perf_counter() + seconds
    while not (value := condition()):
        assert time.perf_counter() < deadline, "the condition never held"
        time.sleep(0.02)
    return value


def demo_until(event):
    """Python that runs our command. The demo's time is up only once `event` holds too.

    That is an expression of the `demo` and of its `report` so far.
    """
    return f"""
from wetpaint.client.demo.show import Demo
clock = Demo.elapsed.fget
def elapsed(demo):
    report = demo.meter.report()
    return clock(demo) if {event} else 0.0
Demo.elapsed = property(elapsed)
import wetpaint.__main__
"""


def run(*arguments, cwd=None, display=False, script=None):
    hidden = () if display else ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    env = {name: value for name, value in os.environ.items() if name not in hidden}
    program = [sys.executable, "-P", "-c", script] if script else WETPAINT
    command = [*program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=cwd, env=env)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def free_address():
    return f"tcp://127.0.0.1:{free_port()}"


def distance(a, b):
    """Mean absolute difference in 8-bit levels."""
    return float(np.abs(np.asarray(a, float) - b).mean())


def overlap(a, b):
    return ((a > 0) & (b > 0)).sum() / ((a > 0) | (b > 0)).sum()


def teal_in_film(frame):
    """The shares of a demo film's desk and live picture that hold a colour the scene lacks."""
    teal = frame[..., 1:].min(axis=2) > frame[..., 0].astype(int) + 25
    return teal[:, :640].mean(), teal[:, 640:].mean()


def full_mask(image):
    return np.full(image.shape[:2], 255, np.uint8)


def ask(address, method="GET", body=None, headers=None):
    """The status and body of one request, with the path just as it is written."""
    host, _, path = address.removeprefix("http://").partition("/")
    assert host.startswith("127.0.0.1:")
    with closing(http.client.HTTPConnection(host, timeout=60)) as connection:
        connection.request(method, f"/{path}", body, headers or {})
        response = connection.getresponse()
        return response.status, response.read()


def photograph(page, path, size=(1200, 1600), turn=88):
    """As a phone would, held sideways."""
    photo = DeskCamera(page.size, View(size, turn=turn, tilt=8)).photograph(page.image)
    path.parent.mkdir(exist_ok=True)
    Image.fromarray(photo).save(path, quality=95)
    return path


def painted_page(sheet, painting):
    page = Page(sheet)
    page.lay_paint(painting, full_mask(painting))
    return page
