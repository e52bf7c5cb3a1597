"""An HTTP server on a thread of its own, for the phone pages and for the stream."""

import asyncio
import threading
from collections.abc import Awaitable, Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from aiohttp import web

from ..media.errors import WetpaintError
from ..scheduling.priority import give_way

T = TypeVar("T")
Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]
LARGEST_POST = 2**16
"""Bytes, but for a photo. A tablet sends a stroke in parts."""
NICENESS = 12
"""Below all other threads, since a crowd must not slow the picture."""


def cannot_listen(host: str, port: int, error: OSError) -> WetpaintError:
    return WetpaintError(f"Cannot listen on {host}:{port} ({error.strerror}): choose another port.")


async def aside(job: Callable[[], T]) -> T:
    """Do slow work without holding up other requests."""
    return await asyncio.get_running_loop().run_in_executor(None, job)


class WebServer:
    def __init__(self, name: str, answer: Handler, host: str, port: int) -> None:
        self._loop = asyncio.new_event_loop()
        self._loop.set_default_executor(ThreadPoolExecutor(3, name, give_way))
        self._thread = threading.Thread(target=self._serve, name=name, daemon=True)
        self._thread.start()
        try:
            self.port = self._run(self._start(answer, host, port))
        except OSError as error:
            self.close()
            raise cannot_listen(host, port, error) from error

    def _serve(self) -> None:
        give_way(NICENESS)
        self._loop.run_forever()

    def _run(self, job: Coroutine[Any, Any, T]) -> T:
        return asyncio.run_coroutine_threadsafe(job, self._loop).result()

    async def _start(self, answer: Handler, host: str, port: int) -> int:
        application = web.Application(client_max_size=LARGEST_POST)
        application.router.add_route("*", "/{path:.*}", answer)
        # A log of requests would hold their tokens.
        self._runner = web.AppRunner(application, access_log=None, shutdown_timeout=0.5)
        await self._runner.setup()
        await web.TCPSite(self._runner, host, port).start()
        return self._runner.addresses[0][1]

    def close(self) -> None:
        self._run(self._runner.cleanup())
        self._run(self._loop.shutdown_default_executor())
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()
