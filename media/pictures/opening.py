"""Opening any picture by its content, flattened."""

from pathlib import Path

from PIL import Image

from ..errors import WetpaintError
from .deep import RENDERED, open_rendered
from .openraster import open_archive
from .photoshop import open_photoshop

LAYERED = {".psd", ".psb", ".kra", ".ora", ".xcf", ".procreate"}
"""The last two are not read. They are listed so that they are named, and not passed over."""


def open_flattened(path: Path, max_pixels: int) -> Image.Image:
    with path.open("rb") as file:
        signature = file.read(26)
    if signature.startswith(b"PK"):
        return open_archive(path, max_pixels)
    if signature.startswith(b"gimp xcf") or path.suffix.lower() == ".xcf":
        raise WetpaintError(
            f"{path} is a GIMP file (XCF): in GIMP, choose File, Export As, and PNG."
        )
    if signature.startswith(b"8BPS"):
        if int.from_bytes(signature[14:18]) * int.from_bytes(signature[18:22]) > max_pixels:
            raise Image.DecompressionBombError
        return open_photoshop(path)
    if signature[:4] in RENDERED:
        return open_rendered(path, RENDERED[signature[:4]], max_pixels)
    if signature.startswith(b"%PDF-"):
        from .pages import pdf_pages

        return Image.fromarray(next(pdf_pages(path)))
    if signature[4:8] == b"ftyp":
        from pillow_heif import register_heif_opener  # pyright: ignore[reportPrivateImportUsage]

        register_heif_opener()
    return Image.open(path)
