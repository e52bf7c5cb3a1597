"""Everything that the live picture can be sent to, besides the window and a take."""

from collections.abc import Callable
from typing import Protocol

from ..config import Outputs
from ..guests import Guests
from ..pipeline.picture import Picture
from ..threads import Latest, Watched
from .streams import StreamOutput, VirtualCamera


class Output(Watched, Protocol):
    def close(self) -> None: ...


OUTPUTS: dict[str, Callable[[Latest[Picture], Outputs], Output]] = {
    "stream_port": lambda pictures, settings: StreamOutput(
        pictures, settings.listen, settings.stream_port, Guests(settings.allow)
    ),
    "virtual_camera": lambda pictures, _: VirtualCamera(pictures),
}
"""By the setting under [outputs] that turns each on."""
