"""Setting a studio up as a configuration says."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from ..config import Config
from ..outputs.osc import OscInput
from ..outputs.streams import StreamOutput, VirtualCamera
from ..studio import Studio


def connect_outputs(
    studio: Studio, config: Config, buttons: dict[str, Callable[[], object]], stack: ExitStack
) -> None:
    """Start what the configuration asks for. It all ends with `stack`."""
    outputs, recorder = config.outputs, studio.recorder
    if outputs.stream_port:
        stack.enter_context(
            closing(StreamOutput(studio.pictures, outputs.listen, outputs.stream_port))
        )
    if outputs.phone_port:
        page = studio.phone.open(outputs.listen, outputs.phone_port)
        print(f"The painter's phone page is at {page.address}", flush=True)
    if outputs.virtual_camera:
        studio.watched.append(stack.enter_context(closing(VirtualCamera(studio.pictures))).stage)
    if outputs.osc_port:
        buttons = {"record": recorder.toggle, "still": recorder.still, **buttons}
        osc = OscInput(studio, buttons, outputs.listen, outputs.osc_port)
        studio.watched.append(stack.enter_context(closing(osc)).stage)
