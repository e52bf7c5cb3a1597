"""painting.db: a document and its history in SQLite, which commits many tiles or none.

It is open only while it is read or written, so its folder can be moved or deleted in between.
"""

import sqlite3
import threading
import weakref
import zlib
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

import msgspec
import numpy as np

from ...media.errors import WetpaintError
from ...media.files import cannot_write, replacing
from ...media.paintings.document import Document
from ...media.paintings.layers import Layer, Place
from ...media.paintings.tiles import Tile, decoded, digest_of
from .changes import Change, Damaged, Outline, Swap
from .revisions import BLANK, Commit, Head, Revision, State

FORMAT = 1
BUSY_S = 30.0
"""For so long it waits for another program that is reading the project."""
TABLES = (
    "tiles (digest BLOB NOT NULL UNIQUE, qoi BLOB NOT NULL)",
    "present (layer TEXT, y INT, x INT, digest BLOB, PRIMARY KEY (layer, y, x)) WITHOUT ROWID",
    "revisions (id INTEGER PRIMARY KEY, parent INT, made INT, undone INT, kind, device, gesture)",
    "changes (revision INTEGER PRIMARY KEY, change BLOB NOT NULL)",
    "head (id INTEGER PRIMARY KEY, head BLOB NOT NULL)",
)
DISK_TROUBLE = "FULL", "IOERR", "CANTOPEN", "READONLY", "PERM", "BUSY", "LOCKED", "NOLFS"
"""SQLite's errors that say nothing against the file."""

_StoredHead = tuple[int, Head, Outline, int]
"""The format comes first. The last is the sum of the present tiles' checks."""
_StoredChange = tuple[Outline, Outline, list[tuple[str, Place, bytes, bytes]]]


def _packed(value: object) -> bytes:
    """Deflating also gives it a checksum."""
    return zlib.compress(msgspec.msgpack.encode(value), 1)


def _check(layer: str, place: Place, digest: bytes) -> int:
    return zlib.crc32(digest, zlib.crc32(f"{layer}{place}".encode()))


class PaintingFile:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.lock = threading.RLock()
        """Hold it while the file is moved."""
        self.keeps_pixels = False
        """Whether tiles stay in memory once they have been read."""
        self._tiles = weakref.WeakValueDictionary[bytes, Tile]()
        self._written: Document | None = None
        self._sum = 0
        self._novel: tuple[int, set[bytes]] = BLANK, set()
        """The newest revision, and the tiles that nothing older holds."""

    @contextmanager
    def _opened(self, create: bool = False) -> Generator[sqlite3.Connection]:
        """Within one transaction."""
        try:
            with self.lock:
                if not (create or self.path.exists()):
                    raise Damaged(self.path)
                with closing(sqlite3.connect(self.path, BUSY_S, isolation_level=None)) as database:
                    # Otherwise nothing at all is read from a file that was cut short.
                    database.execute("PRAGMA writable_schema = ON")
                    database.execute("BEGIN")
                    yield database
                    database.execute("COMMIT")
        except sqlite3.ProgrammingError:
            raise
        except sqlite3.DatabaseError as error:
            if any(word in getattr(error, "sqlite_errorname", "") for word in DISK_TROUBLE):
                raise cannot_write(self.path, OSError(str(error))) from error
            raise Damaged(self.path) from error
        except UnicodeDecodeError as error:
            raise Damaged(self.path) from error

    def _unpacked(self, row: tuple[bytes] | None) -> list[object]:
        try:
            return msgspec.msgpack.decode(zlib.decompress(row[0] if row else b""))
        except (zlib.error, TypeError) as error:
            raise Damaged(self.path) from error

    def _tile(self, digest: bytes) -> Tile | None:
        if not digest:
            return None
        return self._tiles.get(digest) or self._tiles.setdefault(digest, Tile(None, digest, self))

    def _head(self, database: sqlite3.Connection) -> _StoredHead:
        stored = self._unpacked(database.execute("SELECT head FROM head").fetchone())
        if stored[0] != FORMAT:
            raise WetpaintError(f"{self.path} was saved by a newer Wetpaint: update this one.")
        return msgspec.convert(stored, _StoredHead)

    def _present(self, database: sqlite3.Connection) -> Document:
        _, _, outline, expected = self._head(database)
        rows = database.execute("SELECT layer, y, x, digest FROM present").fetchall()
        if not all(isinstance(row[3], bytes) for row in rows):
            raise Damaged(self.path)
        if sum(_check(name, (y, x), digest) for name, y, x, digest in rows) != expected:
            raise Damaged(self.path)
        tiles: dict[str, dict[Place, Tile | None]] = {name: {} for name in outline.sizes}
        for name, y, x, digest in rows:
            tiles[name][y, x] = self._tile(digest)
        layers = {name: Layer(size).with_tiles(tiles[name]) for name, size in outline.sizes.items()}
        self._written = Document(outline.frame_size, layers, outline.hidden, outline.clarity)
        self._sum = expected
        return self._written

    def present(self, with_pixels: bool = False) -> Document:
        """Every tile of it is checked. `with_pixels`, it no longer needs the file."""
        with self._opened() as database:
            document = self._present(database)
            for tile in tiles_of(document):
                data = self._data(database, tile)
                tile.pixels = decoded(data) if with_pixels else tile.pixels
            return document

    def listed(self) -> Document:
        """The same, with no tile checked."""
        with self._opened() as database:
            return self._present(database)

    def history(self) -> tuple[Head, dict[int, Revision]]:
        with self._opened() as database:
            head = self._head(database)[1]
            rows = database.execute("SELECT * FROM revisions").fetchall()
        try:
            return head, {each.id: each for each in msgspec.convert(rows, list[Revision])}
        except msgspec.ValidationError as error:
            raise Damaged(self.path) from error

    def change(self, revision: int) -> Change:
        with self._opened() as database:
            found = database.execute("SELECT change FROM changes WHERE revision = ?", [revision])
            before, after, swaps = msgspec.convert(self._unpacked(found.fetchone()), _StoredChange)
            swaps = [Swap(name, at, self._tile(a), self._tile(b)) for name, at, a, b in swaps]
        return Change(before, after, swaps)

    def _data(self, database: sqlite3.Connection, tile: Tile) -> bytes:
        row = database.execute("SELECT qoi FROM tiles WHERE digest = ?", [tile.digest]).fetchone()
        if not (row and isinstance(row[0], bytes) and digest_of(row[0]) == tile.digest):
            raise Damaged(self.path)
        return row[0]

    def check(self, tiles: Iterable[Tile]) -> None:
        """Raises unless they can all be read."""
        if stored := [tile for tile in tiles if tile.pixels is None]:
            with self._opened() as database:
                for tile in stored:
                    self._data(database, tile)

    def fetch(self, tiles: Sequence[Tile]) -> Iterator[np.ndarray]:
        with self._opened() as database:
            found = [self._data(database, tile) for tile in tiles]
        for tile, data in zip(tiles, found, strict=True):
            pixels = decoded(data)
            if self.keeps_pixels:
                tile.pixels = pixels
            yield pixels

    def _store(
        self, database: sqlite3.Connection, change: Change, encoded: dict[Tile, bytes]
    ) -> set[bytes]:
        """Returns the digests of the tiles that were new to the file."""
        novel = set()
        for tile in {tile for swap in change.swaps for tile in swap[2:] if tile}:
            if not database.execute(
                "SELECT 1 FROM tiles WHERE digest = ?", [tile.digest]
            ).fetchone():
                data = encoded.get(tile) or tile.encoded()
                if database.execute(
                    "INSERT OR IGNORE INTO tiles VALUES (?, ?)", [tile.digest, data]
                ).rowcount:
                    novel.add(tile.digest)
        return novel

    def _write_change(self, database: sqlite3.Connection, revision: int, change: Change) -> None:
        swaps = [
            (name, place, *(tile.digest if tile else b"" for tile in tiles))
            for name, place, *tiles in change.swaps
        ]
        stored = _packed((change.before, change.after, swaps))
        database.execute("REPLACE INTO changes VALUES (?, ?)", [revision, stored])

    def _write_revision(self, database: sqlite3.Connection, revision: Revision) -> None:
        database.execute("REPLACE INTO revisions VALUES (?, ?, ?, ?, ?, ?, ?)", revision)

    def _write_head(self, database: sqlite3.Connection, head: Head, document: Document) -> int:
        """Returns the new sum of checks."""
        change = Change.between(self._written or Document(document.frame_size), document)
        total = self._sum
        for name, place, before, after in change.swaps:
            if before:
                total -= _check(name, place, before.digest)
            if after:
                total += _check(name, place, after.digest)
                row = name, *place, after.digest
                database.execute("REPLACE INTO present VALUES (?, ?, ?, ?)", row)
            else:
                row = name, *place
                database.execute("DELETE FROM present WHERE layer = ? AND y = ? AND x = ?", row)
        stored = _packed((FORMAT, head, change.after, total))
        database.execute("REPLACE INTO head VALUES (1, ?)", [stored])
        return total

    def commit(self, commits: Sequence[Commit]) -> None:
        """All of them, or none."""
        newest = {each.revision.id: each for each in commits if each.base}
        changes = {n: Change.between(c.base, c.document) for n, c in newest.items() if c.base}
        tiles = {swap.after for change in changes.values() for swap in change.swaps if swap.after}
        # Before the file is taken, so that no reader waits for this.
        encoded = {tile: tile.encoded() for tile in tiles if not tile.digest}
        with self._opened(create=self._written is None) as database:
            if self._written is None:
                _create(database)
            last, novel = self._novel
            for revision, change in changes.items():
                added = self._store(database, change, encoded)
                self._write_change(database, revision, change)
                # A gesture that has gone on no longer needs its earlier tiles.
                earlier = novel if revision == last else set()
                spare = earlier - {swap.after.digest for swap in change.swaps if swap.after}
                database.executemany("DELETE FROM tiles WHERE digest = ?", zip(spare))
                last, novel = revision, earlier - spare | added
            for each in commits:
                self._write_revision(database, each.revision)
            total = self._write_head(database, commits[-1].head, commits[-1].document)
        self._written, self._sum, self._novel = commits[-1].document, total, (last, novel)
        for tile in tiles:
            tile.store = self

    def release(self, document: Document) -> None:
        """Let go of the pixels that can be read again."""
        for tile in tiles_of(document):
            if tile.store is self:
                tile.pixels = None

    @classmethod
    def write(cls, path: Path, states: Iterable[State]) -> None:
        """A new file of a painting's states, newest first. It appears whole, or not at all."""
        with replacing(path) as scratch, (file := cls(scratch))._opened(create=True) as database:
            _create(database)
            states = iter(states)
            newest, stamp = later = next(states)
            number = 1
            while True:
                earlier = next(states, None)
                change = Change.between(
                    earlier[0] if earlier else Document(newest.frame_size), later[0]
                )
                file._store(database, change, {})
                file._write_change(database, number, change)
                revision = Revision(number, number + 1 if earlier else BLANK, later[1])
                file._write_revision(database, revision)
                if not earlier:
                    break
                later, number = earlier, number + 1
            file._write_head(database, Head(1, stamp), newest)


def _create(database: sqlite3.Connection) -> None:
    for table in TABLES:
        database.execute(f"CREATE TABLE {table}")


def tiles_of(document: Document) -> set[Tile]:
    return {tile for layer in document.layers.values() for tile in layer.tiles().values()}
