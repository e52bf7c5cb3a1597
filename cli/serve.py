import os
import signal
import sys
import threading
from typing import Annotated

from typer import Option

from . import options


def _end_with_parent() -> None:
    while os.read(0, 1):
        pass
    os._exit(0)


def serve(
    bind: Annotated[str, Option(help="Where to listen.")] = "tcp://127.0.0.1:7531",
    device: options.Device = "auto",
    preset: options.Preset = "auto",
    vgg: options.Vgg = None,
    embedded: Annotated[bool, Option(hidden=True)] = False,
    report: options.Report = None,
) -> None:
    """Run a trainer for studios to connect to."""
    import zmq

    from ..protocol.transport import is_loopback, listen
    from ..stylizers.network.presets import preset_named
    from .reporting import reporting

    if preset != "auto":
        preset_named(preset)
    socket, stop = listen(bind), threading.Event()
    announcement = f"Listening on {socket.getsockopt_string(zmq.LAST_ENDPOINT)}"
    if embedded:  # The client waits for this line, so it goes out before the slow imports.
        print(announcement, flush=True)
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    from ..stylizers.network.devices import choose_device
    from ..trainer.losses import vgg_layers
    from ..trainer.server import Server

    server = Server(socket, choose_device(device), preset, vgg)
    vgg_layers(vgg)
    if embedded:  # Not sooner: on Windows, a pending read of stdin stalls the loading of DLLs.
        threading.Thread(target=_end_with_parent, daemon=True).start()
    else:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        print(announcement, flush=True)
    if not is_loopback(bind):
        print("Anyone on this network can use this trainer, unencrypted.", file=sys.stderr)
    with reporting(report):
        server.run(stop)
