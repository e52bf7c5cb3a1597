import itertools
import time

import pytest
from helpers import free_address, wait_for

from wetpaint.protocol.codec import HEADER, decode, encode, pack_keyframe
from wetpaint.protocol.messages import (
    MAX_MESSAGE_BYTES,
    Heartbeat,
    Painting,
    Refusal,
    Status,
    Weights,
)
from wetpaint.protocol.transport import connect


class Caller:
    def __init__(self, address, name=b"caller"):
        self.socket, self.rounds = connect(address, name), itertools.count(1)

    def receive(self):
        assert self.socket.poll(60_000)
        return decode(self.socket.recv_multipart())

    def beat(self, keyframes, acknowledge=True, **fields):
        number = next(self.rounds)
        self.socket.send(encode(Heartbeat(number, (number - 1) * acknowledge, keyframes, **fields)))
        replies = [self.receive()]
        while not isinstance(replies[-1], Status):
            replies.append(self.receive())
        return replies


@pytest.mark.slow
def test_bad_messages_are_refused_and_harm_nothing(serve, keyframe):
    serve(address := free_address())
    caller = Caller(address)
    caller.socket.send(encode(pack_keyframe(keyframe)))
    for parts in [
        [b""],
        [b"hello", b"there"],
        [HEADER + b"\xc1"],
        [HEADER + b"\x81\xa1x" + b"\x91" * 100_000],
        [HEADER + bytes(MAX_MESSAGE_BYTES)],
        [encode(Painting(1, 2, 9, 9, b"short"))],
        [encode(Weights("", b"not safetensors"))],
        [encode(Status(1, {}, "idle"))],
        [encode(Heartbeat(1, 0, {}, preset="nonesuch"))],
    ]:
        caller.socket.send_multipart(parts)
        assert isinstance(caller.receive(), Refusal)
    wait_for(lambda: isinstance(caller.beat({1: 1})[0], Weights))
    assert caller.beat({1: 1})[-1].keyframes == {1: 1}


@pytest.mark.slow
def test_weights_do_not_pile_up_and_clients_stay_apart(serve, keyframe):
    serve(address := free_address())
    slow, other = Caller(address), Caller(address, b"other")
    slow.socket.send(encode(pack_keyframe(keyframe)))
    first = wait_for(lambda: slow.beat({1: 1})[:-1])[0]
    for _ in range(25):
        time.sleep(0.1)
        assert len(slow.beat({1: 1}, acknowledge=False)) == 1
    assert wait_for(lambda: slow.beat({1: 1}, weights=first.serial)[:-1])[0].data != first.data
    [status] = other.beat({1: 1})
    assert (status.keyframes, status.state) == ({}, "waiting")
    assert slow.beat({})[-1].keyframes == {}
