"""The ZeroMQ sockets: a ROUTER at the trainer and a DEALER at each client."""

import asyncio
import ipaddress
import re
import threading
from contextlib import closing, suppress

import zmq
from zmq.auth import Authenticator

from ..media.errors import WetpaintError
from .codec import encode
from .messages import MAX_MESSAGE_BYTES, Message
from .pairing import allowed_keys, pairing_for, trainer_keys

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
    # A cut link is given up after this long without an acknowledgement. A slow one never is.
    if not is_loopback(address):
        socket.setsockopt(zmq.TCP_MAXRT, 5000)
    return socket


class _AllowList:
    def callback(self, _domain: str, key: bytes) -> bool:
        return key.decode() in allowed_keys()


def _guard(guard: Authenticator) -> None:
    """pyzmq's own thread polls through asyncio, which Windows's default loop cannot do."""
    with closing(asyncio.new_event_loop()) as loop, suppress(zmq.ZMQError):
        while True:
            loop.run_until_complete(guard.handle_zap_message(guard.zap_socket.recv_multipart()))


def _demand_keys(socket: zmq.Socket) -> None:
    if not allowed_keys():
        socket.close()
        raise WetpaintError("No booth may use this trainer yet: invite one with `wetpaint pair`.")
    guard = Authenticator(socket.context)
    guard.start()
    guard.configure_curve_callback("wetpaint", _AllowList())
    threading.Thread(target=_guard, args=[guard], name="doorkeeper", daemon=True).start()
    socket.setsockopt(zmq.CURVE_SECRETKEY, trainer_keys().secret.encode())
    socket.setsockopt(zmq.CURVE_SERVER, 1)
    socket.setsockopt(zmq.ZAP_DOMAIN, b"wetpaint")


def listen(address: str, secure: bool = False) -> zmq.Socket:
    """Beyond loopback, or if `secure`, only invited booths get in, and all is encrypted."""
    socket = _socket(zmq.ROUTER, address)
    if secure or not is_loopback(address):
        _demand_keys(socket)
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
    if (keys := pairing_for(address)) is None and not is_loopback(address):
        raise WetpaintError(f"This machine is not paired with {address}: run `wetpaint pair`.")
    socket = _socket(zmq.DEALER, address)
    if keys:
        socket.setsockopt(zmq.CURVE_SERVERKEY, keys.trainer.encode())
        socket.setsockopt(zmq.CURVE_PUBLICKEY, keys.public.encode())
        socket.setsockopt(zmq.CURVE_SECRETKEY, keys.secret.encode())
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
