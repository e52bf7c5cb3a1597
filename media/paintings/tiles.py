"""A square of paint that never changes. Its pixels may wait in a file until they are needed."""

import hashlib
from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

TILE_SIDE = 64
"""Pixels. A thin stroke then stores little beyond itself, and a picture is still few tiles."""
DIGEST_BYTES = 12
"""Enough that no two tiles of a lifetime's painting share one by chance."""


class TileStore(Protocol):
    def fetch(self, tiles: Sequence["Tile"]) -> Iterator[np.ndarray]: ...


class Tile:
    __slots__ = ("__weakref__", "digest", "pixels", "store")

    def __init__(
        self, pixels: np.ndarray | None, digest: bytes = b"", store: TileStore | None = None
    ) -> None:
        self.pixels = pixels
        """Premultiplied RGBA. None while only its store has them."""
        self.digest = digest
        """Of its encoded pixels. Empty until it is first encoded."""
        self.store = store

    def __reduce__(self) -> tuple[type["Tile"], tuple[np.ndarray]]:
        return Tile, (self.read(),)

    def read(self) -> np.ndarray:
        return next(pixels_of([self]))

    def encoded(self) -> bytes:
        """As a QOI picture, which is as small as a quick PNG and takes a quarter of the time."""
        import imagecodecs  # It is slow to load.

        data = bytes(imagecodecs.qoi_encode(self.read()))
        self.digest = digest_of(data)
        return data


def digest_of(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()[:DIGEST_BYTES]


def decoded(data: bytes) -> np.ndarray:
    import imagecodecs

    return imagecodecs.qoi_decode(data)


def same_tile(one: Tile | None, other: Tile | None) -> bool:
    """Whether that is known without comparing pixels."""
    return one is other or bool(one and other and one.digest and one.digest == other.digest)


def pixels_of(tiles: Sequence[Tile]) -> Iterator[np.ndarray]:
    """In order. Each store is asked once."""
    held = [(tile.pixels, tile.store) for tile in tiles]
    wanted: dict[TileStore | None, list[Tile]] = {}
    for tile, (pixels, store) in zip(tiles, held, strict=True):
        if pixels is None:
            wanted.setdefault(store, []).append(tile)
    coming = {store: store.fetch(own) for store, own in wanted.items() if store}
    for pixels, store in held:
        yield next(coming[store]) if pixels is None and store else np.asarray(pixels)
