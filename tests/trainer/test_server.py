import itertools
import time
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import zmq
from helpers import free_address, wait_for

from wetpaint.client.store.project import Project
from wetpaint.client.training.learning import Learning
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
from wetpaint.stylizers.style import Needs
from wetpaint.stylizers.unet.architectures import build
from wetpaint.stylizers.unet.auxiliary import EVERY_LAYER
from wetpaint.stylizers.unet.inference import Network
from wetpaint.stylizers.unet.presets import LEAN
from wetpaint.stylizers.unet.versions import format_of
from wetpaint.stylizers.unet.weights import save_weights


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
        assert status.retouches and status.keyframes == held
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
def test_each_release_of_the_studio_gets_weights_that_it_reads(serve, keyframe):
    serve(address := free_address())
    for name, asks, version, layers in [
        (b"first", {"gaussians": True}, 1, ("gaussians",)),
        (b"second", {"auxiliary": True}, 2, ("painting",)),
        (b"third", {"gaussians": True, "auxiliary": True, "parts": True}, 3, EVERY_LAYER[:2]),
        (b"fourth", {"gaussians": True, "live": True}, 4, ("gaussians",)),
    ]:
        (caller := Caller(address, name)).beat({}, **asks)
        caller.socket.send(encode(pack_keyframe(keyframe)))
        [weights] = wait_for(lambda c=caller, asks=asks: c.beat({1: 1}, **asks)[:-1])
        assert (format_of(weights.data), Network(weights.data).layers) == (version, layers)
        caller.beat({})


@pytest.mark.slow
@pytest.mark.parametrize("reads", [0, 3, 4])
def test_an_older_trainer_never_replaces_newer_weights(tmp_path, weights, reads):
    newer, weights = weights, save_weights(build(LEAN), LEAN)
    project = Project(tmp_path)
    project.weights = newer
    with zmq.Context.instance().socket(zmq.ROUTER) as trainer:
        trainer.bind(address := free_address())
        with closing(Learning(project, address, "auto", Needs())) as learning:
            route, _ = trainer.recv_multipart()
            trainer.send_multipart([route, encode(Weights("a", weights, 7, reads))])
            wait_for(lambda: learning.newest[1] == 7)
    project.close()
    assert (tmp_path / "style.safetensors").read_bytes() == (weights if reads == 4 else newer)
