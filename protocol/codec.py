"""Messages as bytes: the letters WETP, a 16-bit version, then MessagePack."""

import zlib

import cv2
import msgspec
import numpy as np

from ..media.errors import WetpaintError
from ..media.paintings.keyframes import Keyframe
from ..media.pictures.images import size_of, stacked, within
from .messages import MAX_MESSAGE_BYTES, MAX_PICTURE_PIXELS, VERSION, Message, Painting, Retouch

MAGIC = b"WETP"
HEADER = MAGIC + VERSION.to_bytes(2, "big")
_decoder = msgspec.msgpack.Decoder(Message)


class ProtocolError(WetpaintError):
    """A message that breaks the protocol."""


def encode(message: Message) -> bytes:
    return HEADER + msgspec.msgpack.encode(message)


def decode(parts: list[bytes]) -> Message:
    """The message in a ZeroMQ message's parts, of which there must be one."""
    if len(parts) != 1 or len(parts[0]) < len(HEADER) or not parts[0].startswith(MAGIC):
        raise ProtocolError("This is not a Wetpaint message: check the address.")
    data = parts[0]
    if len(data) > MAX_MESSAGE_BYTES:
        raise ProtocolError(f"A message is over {MAX_MESSAGE_BYTES >> 20} MiB: send a smaller one.")
    if not data.startswith(HEADER):
        raise ProtocolError(
            f"Protocol version {int.from_bytes(data[4:6], 'big')} met version {VERSION}: "
            "update both the studio and the trainer to the same Wetpaint."
        )
    try:
        return _decoder.decode(memoryview(data)[len(HEADER) :])
    except (msgspec.DecodeError, ValueError, RecursionError) as error:
        raise ProtocolError(f"A malformed message was dropped: {str(error)[:200]}.") from error


def pack_keyframe(keyframe: Keyframe, deflate: bool = False) -> Painting:
    size = within(size_of(keyframe.frame), MAX_PICTURE_PIXELS)
    small = keyframe.resized(size)
    pixels = stacked(small.frame, small.painting, small.mask).tobytes()
    pixels = zlib.compress(pixels, 1) if deflate else pixels
    return Painting(keyframe.number, keyframe.revision, *size, pixels, deflate)


def pack_changes(keyframe: Keyframe, base: int | None, deflate: bool = False) -> Painting | Retouch:
    """For a trainer that has the revision `base`: as little as will do."""
    part = None if base is None else keyframe.changed_since(base)
    if base is None or part is None or keyframe.mask.size > MAX_PICTURE_PIXELS:
        return pack_keyframe(keyframe, deflate)
    crop = (each[part] for each in (keyframe.frame, keyframe.painting, keyframe.mask))
    packed = pack_keyframe(Keyframe(keyframe.number, *crop, revision=keyframe.revision), deflate)
    return Retouch(packed, base, part[1].start, part[0].start)


def retouched(keyframe: Keyframe, message: Retouch) -> Keyframe:
    new, top, left = unpack_keyframe(message.part), message.top, message.left
    part = np.s_[top : top + message.part.height, left : left + message.part.width]
    painting, mask = keyframe.painting.copy(), keyframe.mask.copy()
    if mask[part].shape != new.mask.shape:
        raise ProtocolError("A part lies outside its keyframe: send the whole keyframe.")
    painting[part], mask[part] = new.painting, new.mask
    return Keyframe(keyframe.number, keyframe.frame, painting, mask, new.revision)


def unpack_keyframe(message: Painting) -> Keyframe:
    area, pixels = message.width * message.height, message.pixels
    if area > MAX_PICTURE_PIXELS:
        raise ProtocolError(f"A keyframe is over {MAX_PICTURE_PIXELS} pixels: send it smaller.")
    if message.deflated:
        try:
            pixels = zlib.decompressobj().decompress(pixels, 7 * area + 1)
        except zlib.error as error:
            raise ProtocolError("A keyframe's pixels are damaged: send it again.") from error
    if len(pixels) != 7 * area:
        raise ProtocolError("A keyframe's pixels do not fit its size: send it again.")
    planes = np.frombuffer(pixels, np.uint8).reshape(message.height, message.width, 7)
    frame, painting, mask = (np.empty(planes.shape[:2] + n, np.uint8) for n in [(3,), (3,), ()])
    cv2.mixChannels([planes], [frame, painting, mask], [n // 2 for n in range(14)])
    return Keyframe(message.number, frame, painting, mask, message.revision)
