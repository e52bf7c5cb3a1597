"""A tablet's orders are carried out once, are never dropped, and undo only its own."""

import itertools
import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from helpers import ask, wait_for

from wetpaint import Studio
from wetpaint.media.paintings.document import PAINT

SERIALS = itertools.count(1)


@contextmanager
def opened(folder):
    with Studio(folder, engine="face") as studio:
        studio.phone.open("127.0.0.1")
        yield studio


@pytest.fixture
def studio(tmp_path, frame):
    with opened(tmp_path) as studio:
        studio.project.add_keyframe(frame)
        yield studio


def order(device, keyframe=1, **rest):
    return {"format": 1, "keyframe": keyframe, "device": device, "serial": next(SERIALS), **rest}


def line(device, y, stroke=None, xs=(20, 120), keyframe=1):
    points = [[x, y, 1, 0] for x in xs]
    tool = {"brush": "watercolour", "colour": [200, 30, 30], "size": 9}
    return order(device, keyframe, type="points", stroke=stroke or str(y), points=points, **tool)


def wish(device, name):
    return order(device, type="wish", name=name)


def post(studio, *orders):
    return [ask(f"{studio.phone.page.address}paint", "POST", json.dumps(o))[0] for o in orders]


def paint(studio):
    return studio.project.snapshot(1).document.layer(PAINT).read()


def rows(studio, number=1):
    return [y for y in (40, 80, 120) if studio.project.keyframes[number].mask[y].any()]


def test_an_order_that_comes_again_is_done_once_even_after_a_restart(studio):
    orders = [line("a", 40), line("a", 80), line("a", 120), wish("a", "undo")]
    assert post(studio, *(each for each in orders for _ in range(2))) == [200] * 8
    assert rows(studio) == [40, 80]
    once = paint(studio)
    studio.close()
    with opened(studio.project.path) as again:
        assert post(again, *orders) == [200] * 4 and np.array_equal(paint(again), once)


def test_undo_takes_back_only_that_tablets_strokes_on_that_keyframe(studio, frame):
    post(studio, line("a", 40, "x"), line("b", 80), line("a", 40, "x", (160, 200)))
    studio.stroke(1, [(20, 120, 1), (90, 120, 1)])
    post(studio, line("a", 40, keyframe=studio.project.add_keyframe(frame)))
    everything = paint(studio)
    assert post(studio, wish("a", "undo"), wish("a", "undo")) == [200, 422]
    assert rows(studio) == [80, 120] and rows(studio, 2) == [40]
    post(studio, wish("b", "undo"))
    assert rows(studio) == [120]
    assert post(studio, wish("a", "redo"), wish("b", "redo"), wish("b", "redo")) == [200, 200, 422]
    assert np.array_equal(paint(studio), everything)


@contextmanager
def proxy_to(studio, faults):
    """Each fault meets one POST: "refused" is never passed on, and "lost" is never answered."""

    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            self.answer(*ask(f"{studio.phone.page.address}{self.path[1:]}"))

        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            fault = faults.pop(0) if faults else ""
            status, text = (0, b"") if fault == "refused" else ask(paint_address, "POST", body)
            self.answer(*((502, b"Bad gateway") if fault else (status, text, "Order")))

        def answer(self, status, body, *headers):
            self.send_response(status)
            for name in *headers, "Keyframe", "Revision", "Scale":
                self.send_header(name, "1")
            self.send_header("Content-Type", "text/html")
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    paint_address = f"{studio.phone.page.address}paint"
    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/paint"
        server.shutdown()


def draw(browser, y):
    wait_for(lambda: browser.execute_script("return !!picture"))
    script = """const order = {type: "points", keyframe, stroke: `${Math.random()}`, ...tool};
        stroke = {order: {...order, size: 9}};
        extend([[20, arguments[0], 1, 0], [120, arguments[0], 1, 0]]); stroke = null"""
    browser.execute_script(script, y)


@pytest.mark.slow
def test_strokes_outlast_a_proxys_errors_a_reload_and_a_restart(studio, browser):
    faults = ["lost", "refused"]
    with proxy_to(studio, faults) as address:
        browser.get(address)
        draw(browser, 40)
        wait_for(lambda: browser.execute_script("return !outbox.length"))
        faults += ["refused"] * 1000
        draw(browser, 80)
        browser.refresh()
        faults.clear()
        wait_for(lambda: rows(studio) == [40, 80])
    assert len(studio.project.journal.timelines[1].path()) == 3
    browser.get(f"{studio.phone.page.address}paint")
    wait_for(lambda: browser.execute_script("return !!picture"))
    studio.close()
    draw(browser, 120)
    with opened(studio.project.path) as again:
        wait_for(lambda: "new address" in browser.execute_script("return message.textContent"))
        browser.get(f"{again.phone.page.address}paint")
        wait_for(lambda: rows(again) == [40, 80, 120])
        browser.get("about:blank")
