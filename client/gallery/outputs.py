"""Everything that a configuration can send the live picture to, besides the window and a take."""

from collections.abc import Callable
from typing import Protocol

from ..config import Outputs
from ..guests import Guests
from ..outputs.streams import StreamOutput
from ..studio import Studio
from ..threads import Watched


class Output(Watched, Protocol):
    def close(self) -> None: ...


OUTPUTS: dict[str, Callable[[Studio, Outputs], Output]] = {
    "stream_port": lambda studio, settings: StreamOutput(
        studio.pictures, settings.listen, settings.stream_port, Guests(settings.allow)
    ),
    "virtual_camera": lambda studio, _: studio.webcam.start(insist=True),
}
"""By the setting under [outputs] that turns each on."""
