"""Sending objects between two processes: their arrays in shared memory, and the rest in a pipe."""

import ctypes
import itertools
import mmap
import os
import pickle
import secrets
import sys
from typing import IO, Any

import numpy as np

ROOM = 96 * 2**20
"""Bytes, for three 4K pictures. Only what is used takes memory, and more goes through the pipe."""
SMALLEST = 4096
"""Bytes. A smaller array is quicker through the pipe."""


def _nameless_posix_memory() -> int:
    """A temporary file would have every frame written to the disk."""
    libc = ctypes.CDLL(None, use_errno=True)
    libc.shm_open.argtypes = ctypes.c_char_p, ctypes.c_int  # On a Mac, the mode is variadic.
    name = f"/wetpaint-{secrets.token_hex(8)}".encode()
    descriptor = libc.shm_open(name, os.O_RDWR | os.O_CREAT | os.O_EXCL, ctypes.c_uint(0o600))
    if descriptor < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    libc.shm_unlink(name)
    return descriptor


class SharedMemory:
    """It has no name in any folder, so it goes with the last process that holds it."""

    def __init__(self, handle: str | None = None) -> None:
        """Without the `handle` of one that the parent has made, it is a new one."""
        self.descriptors: list[int] = []
        """What a child must inherit."""
        if sys.platform == "win32":
            self.handle = handle or f"wetpaint-{secrets.token_hex(16)}"
            memory = mmap.mmap(-1, ROOM, self.handle)
        else:
            self.descriptors.append(int(handle) if handle else self._new_file())
            self.handle = str(self.descriptors[0])
            memory = mmap.mmap(self.descriptors[0], ROOM)
        self.bytes = np.frombuffer(memory, np.uint8)

    @staticmethod
    def _new_file() -> int:
        if sys.platform == "linux" and hasattr(os, "memfd_create"):
            descriptor = os.memfd_create("wetpaint")
        else:
            descriptor = _nameless_posix_memory()
        os.ftruncate(descriptor, ROOM)
        return descriptor

    def close_descriptors(self) -> None:
        """Once the child has them. The memory stays."""
        while self.descriptors:
            os.close(self.descriptors.pop())

    def send(self, message: object, pipe: IO[bytes]) -> None:
        """The two sides must take turns."""
        ends = [0]

        def through_the_pipe(buffer: pickle.PickleBuffer) -> bool:
            data = np.frombuffer(buffer.raw(), np.uint8)
            if not SMALLEST <= len(data) <= ROOM - ends[-1]:
                return True
            ends.append(ends[-1] + len(data))
            self.bytes[ends[-2] : ends[-1]] = data
            return False

        rest = pickle.dumps(message, 5, buffer_callback=through_the_pipe)
        pipe.write(pickle.dumps((ends, rest)))
        pipe.flush()

    def receive(self, pipe: IO[bytes]) -> Any:
        """It raises EOFError if the other side has gone."""
        try:
            ends, rest = pickle.load(pipe)
        except pickle.UnpicklingError as error:
            raise EOFError from error
        arrays = [self.bytes[start:end].copy() for start, end in itertools.pairwise(ends)]
        return pickle.loads(rest, buffers=arrays)
