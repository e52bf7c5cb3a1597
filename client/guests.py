"""Which computers may use OSC and the stream."""

import ipaddress
from collections.abc import Iterable

from ..media.errors import WetpaintError


class Guests:
    def __init__(self, allowed: Iterable[str] = ()) -> None:
        """Addresses, or networks such as 10.0.0.0/24. With none, anyone may."""
        self._networks = []
        for name in allowed:
            try:
                self._networks.append(ipaddress.ip_network(name.strip(), strict=False))
            except ValueError:
                raise WetpaintError(
                    f"outputs.allow cannot hold {name!r}. "
                    'Write it like "10.0.0.7" or "10.0.0.0/24".'
                ) from None

    def __contains__(self, address: str) -> bool:
        found = ipaddress.ip_address(address)
        return not self._networks or any(found in network for network in self._networks)
