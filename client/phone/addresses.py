"""Addresses that a phone can reach, and the QR codes that carry them."""

import ipaddress
import re
import secrets
import socket
from urllib.parse import urlsplit

import numpy as np
import psutil
import segno
from segno.helpers import make_wifi_data

from ...media.errors import WetpaintError

VIRTUAL = re.compile(r"docker|br-|veth|vir|vm|vbox|tun|tap|wg|tailscale|zt|bridge|wsl", re.I)


def new_token() -> str:
    """128 bits."""
    return secrets.token_urlsafe(16)


def local_address() -> str:
    """This computer's on the local network. A real card goes before a virtual one."""
    state, found = psutil.net_if_stats(), []
    for name, entries in psutil.net_if_addrs().items():
        for entry in entries:
            if entry.family == socket.AF_INET and name in state and state[name].isup:
                address = ipaddress.IPv4Address(entry.address)
                if not (address.is_loopback or address.is_link_local):
                    found.append(
                        (bool(VIRTUAL.search(name)), not address.is_private, entry.address)
                    )
    if not found:
        raise WetpaintError("This computer is on no network: join the same Wi-Fi as your phone.")
    return min(found)[2]


def reaches_phones(address: str) -> bool:
    """One on loopback would lead a phone to itself."""
    host = urlsplit(address).hostname or "localhost"
    try:
        return not ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host != "localhost"


def qr_code(text: str) -> np.ndarray:
    """An image with a pixel for each module, and the quiet zone around them."""
    dark = np.array(list(segno.make_qr(text, error="m").matrix_iter(border=4)), bool)
    return np.repeat(np.where(dark, 0, 255).astype(np.uint8)[..., None], 3, axis=2)


def wifi_text(name: str, password: str) -> str:
    """What a QR code holds to make a phone join a network."""
    return make_wifi_data(name, password or None, "WPA" if password else None)
