"""Opening any picture by its content, flattened."""

from contextlib import suppress
from pathlib import Path

from PIL import Image

from .deep import open_dpx
from .openraster import open_archive
from .photoshop import open_photoshop
from .unread import refuse_unread

LAYERED = {".psd", ".psb", ".kra", ".ora", ".procreate"}
TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
KNOWN = (
    b"\x89PNG",
    b"\xff\xd8",
    b"GIF8",
    b"BM",
    b"RIFF",
    b"8BPS",
    b"PK",
    b"v/1\x01",
    b"SDPX",
    b"XPDS",
    *TIFF,
)
"""How the kinds that are read begin. Only one of those can be called damaged."""


def why_unreadable(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        if not (signature := file.read(12)):
            return "is empty"
        if not (
            signature.startswith(KNOWN) or signature[4:11] in (b"ftyphei", b"ftypmif", b"ftypavi")
        ):
            return "is not a picture of a kind that is read"
    return "is damaged, cut short or not a picture"


def open_flattened(path: Path, max_pixels: int) -> Image.Image:
    with path.open("rb") as file:
        signature = file.read(26)
    refuse_unread(path, signature)
    if signature.startswith(b"PK"):
        return open_archive(path, max_pixels)
    if signature.startswith(TIFF):
        from .tiff import open_tiff

        return open_tiff(path, max_pixels)
    if signature.startswith(b"v/1\x01"):
        from .exr import open_exr

        return open_exr(path, max_pixels)
    if signature.startswith(b"8BPS"):
        if int.from_bytes(signature[14:18]) * int.from_bytes(signature[18:22]) > max_pixels:
            raise Image.DecompressionBombError
        return open_photoshop(path)
    if signature.startswith((b"SDPX", b"XPDS")):
        return open_dpx(path, max_pixels)
    if signature.startswith(b"%PDF-"):
        from .pages import pdf_pages

        return Image.fromarray(next(pdf_pages(path)))
    if signature[4:8] == b"ftyp":
        from pillow_heif import register_heif_opener  # pyright: ignore[reportPrivateImportUsage]

        register_heif_opener()
    return Image.open(path)
