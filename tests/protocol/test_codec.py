import zlib
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wetpaint.media.errors import WetpaintError
from wetpaint.protocol import codec
from wetpaint.protocol.messages import Heartbeat, Message, Painting
from wetpaint.protocol.transport import is_loopback

BEAT = codec.encode(Heartbeat(3, 2, {1: 5}, "abc"))


@pytest.mark.parametrize("deflate", [False, True])
def test_a_keyframe_crosses_unchanged(keyframe, deflate):
    sent = codec.encode(codec.pack_keyframe(keyframe, deflate))
    back = codec.unpack_keyframe(codec.decode([sent]))
    for plane in ("frame", "painting", "mask"):
        assert np.array_equal(getattr(back, plane), getattr(keyframe, plane))


@given(st.integers(0, len(BEAT)), st.integers(0, 4), st.binary(max_size=12))
def test_a_mangled_message_is_a_message_or_a_protocol_error(place, removed, added):
    with suppress(codec.ProtocolError):
        assert isinstance(codec.decode([BEAT[:place] + added + BEAT[place + removed :]]), Message)


def test_another_version_is_named():
    with pytest.raises(codec.ProtocolError, match="version 9 met version 2: update both"):
        codec.decode([b"WETP\0\x09" + BEAT[6:]])


@pytest.mark.parametrize(
    "message",
    [
        Painting(1, 1, 2, 2, b"short"),
        Painting(1, 1, 30000, 30000, b""),
        Painting(1, 1, 2, 2, b"not zlib", True),
        Painting(1, 1, 2, 2, zlib.compress(bytes(10**7)), True),
    ],
)
def test_pixels_must_fit_their_size(message):
    with pytest.raises(codec.ProtocolError):
        codec.unpack_keyframe(message)


def test_addresses():
    assert is_loopback("tcp://localhost:1") and is_loopback("tcp://[::1]:*")
    assert not is_loopback("tcp://*:1")
    with pytest.raises(WetpaintError, match="write it like"):
        is_loopback("localhost")
