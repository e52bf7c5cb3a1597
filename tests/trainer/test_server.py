import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
from helpers import free_address, wait_for

from wetpaint.protocol.codec import HEADER, decode, encode, pack_changes, pack_keyframe, retouched
from wetpaint.protocol.messages import (
    MAX_MESSAGE_BYTES,
    Heartbeat,
    Painting,
    Refusal,
    Retouch,
    Status,
    Weights,
)
from wetpaint.protocol.transport import connect
from wetpaint.unet.auxiliary import EVERY_LAYER
from wetpaint.unet.inference import Network
from wetpaint.unet.versions import format_of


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
def test_a_stroke_travels_as_its_rectangle_and_only_to_the_revision_that_it_follows(
    serve, keyframe
):
    serve(address := free_address())
    caller, part, painting = Caller(address), np.s_[20:30, 40:70], keyframe.painting.copy()
    painting[part] = 7
    second = replace(keyframe, painting=painting, revision=2).after(keyframe, part)
    retouch = pack_changes(second, 1)
    assert len(encode(retouch)) < 2500 and np.array_equal(
        retouched(keyframe, retouch).painting, painting
    )
    assert isinstance(pack_changes(second, 0), Painting)
    for message, held in [(retouch, {}), (pack_keyframe(keyframe), {1: 1}), (retouch, {1: 2})]:
        caller.socket.send(encode(message))
        status = caller.beat({1: 2})[-1]
        assert status.keyframes == held
    caller.socket.send(encode(Retouch(retouch.part, 2, 310, 0)))
    assert "outside" in caller.receive().reason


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


@pytest.mark.slow
def test_a_studio_gets_the_network_that_it_asks_for_and_an_older_one_is_refused(serve, keyframe):
    serve(address := free_address())
    for name, layers, live in (b"soft", EVERY_LAYER, False), (b"live", ("gaussians",), True):
        (caller := Caller(address, name)).beat({}, layers=layers, live=live)
        caller.socket.send(encode(pack_keyframe(keyframe)))
        asks = {"layers": layers, "live": live}
        [weights] = wait_for(lambda c=caller, asks=asks: c.beat({1: 1}, **asks)[:-1])
        network = Network(weights.data)
        assert (format_of(weights.data), network.layers, network.preset.live) == (5, layers, live)
        caller.beat({})
    caller.socket.send(b"WETP\0\1" + encode(pack_keyframe(keyframe))[6:])
    assert "update both" in decode(caller.socket.recv_multipart()).reason
