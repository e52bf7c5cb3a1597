"""Run by Windows's installer: unpack the libraries beside this file, and say how far it is."""

import lzma
import os
import tarfile
from pathlib import Path

here, told = Path(__file__).resolve().parent, 0
size = (archive := here / "libraries.tar.xz").stat().st_size
# With this prefix, Windows takes paths of over 260 letters.
target = f"\\\\?\\{here}" if os.name == "nt" and here.drive.endswith(":") else str(here)
with (
    archive.open("rb") as packed,
    lzma.open(packed) as plain,  # tarfile's own would stop after the first stream.
    tarfile.open(fileobj=plain, mode="r|", ignore_zeros=True) as files,
):
    for member in files:
        files.extract(member, target, set_attrs=False, filter="fully_trusted")
        if (tenths := 10 * packed.tell() // size) > told:
            print(f"Unpacking: {10 * (told := tenths)}%", flush=True)
archive.unlink()
Path(__file__).unlink()
