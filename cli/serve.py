import os
import signal
import threading
from contextlib import nullcontext
from typing import Annotated

from typer import Option

from . import options


def serve(
    bind: Annotated[str, Option(help="Where to listen.")] = "tcp://127.0.0.1:7531",
    device: options.Device = "auto",
    preset: options.Preset = "auto",
    vgg: options.Vgg = None,
    secure: Annotated[bool, Option("--secure", help="Demand pairing on loopback too.")] = False,
    embedded: Annotated[bool, Option(hidden=True)] = False,
    report: options.Report = None,
) -> None:
    """Run a trainer for studios to connect to."""
    import zmq

    from ..media.lifeline import when_parent_ends
    from ..media.power import awake
    from ..protocol.transport import listen
    from ..unet.presets import preset_name
    from .reporting import reporting

    preset = preset_name(preset)
    socket, stop = listen(bind, secure), threading.Event()
    announcement = f"Listening on {socket.getsockopt_string(zmq.LAST_ENDPOINT)}"
    if embedded:  # The client waits for this line, so it goes out before the slow imports.
        print(announcement, flush=True)
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    from ..pretrained.catalogue import RESNET18, VGG19, everyday_models, find
    from ..pretrained.errand import Errand
    from ..pretrained.textures import load_textures
    from ..trainer.server import Server
    from ..unet.devices import choose_device

    server = Server(socket, choose_device(device), preset, vgg)
    if vgg:
        load_textures(choose_device(device), vgg)
    if embedded:
        when_parent_ends(lambda: os._exit(0))
    else:
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        print(announcement, flush=True)
        has_vgg = vgg or find(VGG19)
        Errand(everyday_models(training=not has_vgg, recognition=False))
        ours = "ResNet-18" if find(RESNET18) else "ResNet-18, once that has been fetched"
        print(f"Textures are compared with {'VGG-19' if has_vgg else ours}.", flush=True)
    with reporting(report), nullcontext() if embedded else awake(screen=False):
        server.run(stop)
