"""A network camera: MJPEG over HTTP, RTSP, or anything else that FFmpeg opens."""

import math
import queue
import threading
import time
from collections.abc import Iterator
from contextlib import suppress

import av
import numpy as np
from av.container import InputContainer
from av.error import HTTPForbiddenError, HTTPUnauthorizedError

from ..errors import WetpaintError
from ..video.decoding import ANY_TAGS, Shape, in_rgb, progressive
from .logins import escaped, is_put_away, public

PATIENCE_S = 5.0
OPTIONS = {
    "rtsp_flags": "prefer_tcp",  # UDP smears the picture when packets are lost.
    "analyzeduration": "500000",
    "buffer_size": str(4 * 2**20),
}
MOST_LAG_S, WAITED_S = 0.5, 0.01
"""A decoder this far behind skips to a key frame. A buffered packet comes sooner than this."""


def _timely(container: InputContainer) -> Iterator[av.VideoFrame]:
    """Only RTSP's times are the camera's own."""
    earliest, skipping, timed = math.inf, False, container.format.name == "rtsp"
    asked_at = time.perf_counter()
    for packet in container.demux(video=0):
        if timed and packet.dts is not None and packet.time_base:
            now = time.perf_counter()
            delay = now - float(packet.dts * packet.time_base)
            # A packet that had to be waited for is the newest, whatever the two clocks say.
            earliest = delay if now - asked_at > WAITED_S else min(earliest, delay)
            late = delay - earliest > MOST_LAG_S
            skipping = not packet.is_keyframe and (skipping or late)
        if not skipping:
            yield from (frame for frame in packet.decode() if isinstance(frame, av.VideoFrame))
        asked_at = time.perf_counter()


class _Connection:
    """It reads on a thread of its own, so that frames never wait in the network's buffers."""

    def __init__(self, address: str) -> None:
        self.newest = queue.Queue[av.VideoFrame | Exception](1)
        self.ended = threading.Event()
        self.shape: Shape | None = None
        threading.Thread(target=self._run, args=[address], name="stream", daemon=True).start()

    def _offer(self, item: av.VideoFrame | Exception) -> None:
        with suppress(queue.Empty):
            self.newest.get_nowait()
        self.newest.put(item)

    def _run(self, address: str) -> None:
        try:
            with av.open(
                address, options=dict(OPTIONS), timeout=PATIENCE_S, metadata_errors=ANY_TAGS
            ) as container:
                for frame in progressive(_timely(container)):
                    if self.ended.is_set():
                        return
                    self._offer(frame)
            self._offer(EOFError())
        except Exception as error:  # The reader makes a sentence of it.
            self._offer(error)


class Stream:
    def __init__(self, url: str) -> None:
        self._url = url
        self._connection: _Connection | None = None

    def _trouble(self, error: Exception) -> str:
        name = public(self._url)
        if isinstance(error, HTTPUnauthorizedError | HTTPForbiddenError):
            return f"The camera at {name} refused the login: check the user name and the password."
        return f"No picture comes from {name}: check the address and that the camera is on."

    def read(self) -> np.ndarray:
        """The newest frame. A slow reader misses some."""
        if is_put_away(self._url):
            raise WetpaintError(
                f"The address of {public(self._url)} is kept for another user or computer: "
                "choose that camera again."
            )
        connection = self._connection = self._connection or _Connection(escaped(self._url))
        try:
            item = connection.newest.get(timeout=2 * PATIENCE_S)
        except queue.Empty:
            item = TimeoutError()
        if isinstance(item, Exception):
            self.close()
            raise WetpaintError(self._trouble(item)) from None  # Its words hold the whole address.
        connection.shape = connection.shape or Shape.of(item)
        return connection.shape.shown(in_rgb(item))

    def close(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            connection.ended.set()
