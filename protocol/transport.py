"""The ZeroMQ sockets: a ROUTER at the trainer and a DEALER at each client."""

import ipaddress
import re
from contextlib import suppress

import zmq

from ..media.errors import WetpaintError
from .codec import encode
from .messages import MAX_MESSAGE_BYTES, Message

DEFAULT_ADDRESS = "tcp://127.0.0.1:7531"


def host_of(address: str) -> str:
    match = re.fullmatch(r"tcp://(\[[\da-fA-F:]+\]|[\w.*-]+):(\d{1,5}|\*)", address)
    if not match or (match[2] != "*" and int(match[2]) > 65535):
        raise WetpaintError(f'"{address}" is not an address: write it like {DEFAULT_ADDRESS}.')
    return match[1].strip("[]")


def is_loopback(address: str) -> bool:
    host = host_of(address)
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _socket(kind: int, address: str) -> zmq.Socket:
    ipv6 = ":" in host_of(address)
    socket = zmq.Context.instance().socket(kind)
    socket.setsockopt(zmq.LINGER, 0)
    socket.setsockopt(zmq.IPV6, ipv6)
    # Somewhat too large earns a Refusal; far too large is cut off before it takes any memory.
    socket.setsockopt(zmq.MAXMSGSIZE, 2 * MAX_MESSAGE_BYTES)
    socket.setsockopt(zmq.SNDHWM, 16)
    socket.setsockopt(zmq.RCVHWM, 16)
    return socket


def listen(address: str) -> zmq.Socket:
    socket = _socket(zmq.ROUTER, address)
    socket.setsockopt(zmq.ROUTER_HANDOVER, 1)
    try:
        socket.bind(address.replace("//localhost:", "//127.0.0.1:"))
    except zmq.ZMQError as error:
        socket.close()
        raise WetpaintError(
            f"Cannot listen on {address} ({zmq.strerror(error.errno or 0)}): "
            "stop the other trainer, or choose another address with --bind."
        ) from error
    return socket


def connect(address: str, identity: bytes) -> zmq.Socket:
    socket = _socket(zmq.DEALER, address)
    socket.setsockopt(zmq.ROUTING_ID, identity)
    socket.setsockopt(zmq.IMMEDIATE, 1)  # Nothing queues up for a trainer that is not there.
    try:
        socket.connect(address)
    except zmq.ZMQError as error:
        socket.close()
        raise WetpaintError(f"Cannot call {address}: write it like {DEFAULT_ADDRESS}.") from error
    return socket


def send(socket: zmq.Socket, message: Message, to: bytes | None = None) -> None:
    """Send without waiting. What cannot go now is dropped, and a later round makes up for it."""
    with suppress(zmq.Again):
        socket.send_multipart([*([to] if to else []), encode(message)], zmq.NOBLOCK, copy=False)
