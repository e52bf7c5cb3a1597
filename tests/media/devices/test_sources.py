import threading
import time
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
from helpers import distance

from wetpaint.media.devices.sources import open_source
from wetpaint.media.errors import WetpaintError
from wetpaint.media.pictures.images import encode_image, write_image


def test_footage_loops_pauses_and_seeks(tmp_path):
    for i in range(3):
        write_image(tmp_path / f"{i}.png", np.full((5, 7, 3), i, np.uint8))
    source = open_source(str(tmp_path))
    assert [source.read()[0, 0, 0] for _ in range(5)] == [0, 1, 2, 0, 1]
    source.paused = True
    source.seek(2)
    assert [source.read()[0, 0, 0] for _ in range(2)] == [2, 2]


def test_an_mjpeg_stream_is_read_and_rejoined_after_it_ends(frame):
    jpeg = encode_image(frame, suffix=".jpg")

    class Phone(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.send_header("Content-Type", "multipart/x-mixed-replace; boundary=next")
            self.end_headers()
            head = b"--next\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
            with suppress(OSError):
                for _ in range(20):
                    self.wfile.write(head + jpeg + b"\r\n")
                    time.sleep(0.01)

    with ThreadingHTTPServer(("127.0.0.1", 0), Phone) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        source = open_source(f"http://me:secret@127.0.0.1:{server.server_port}/video")
        with pytest.raises(WetpaintError, match="No picture") as caught:
            for _ in range(30):
                assert distance(source.read(), frame) < 3
        assert "secret" not in str(caught.value)
        assert distance(source.read(), frame) < 3
        source.close()
        server.shutdown()
