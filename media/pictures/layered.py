"""Paint programs' own files, flattened."""

import io
import warnings
import zipfile
from pathlib import Path

from PIL import Image

SUFFIXES = {".psd", ".psb", ".kra", ".ora"}
MAX_MERGED_BYTES = 2**30


def open_flattened(path: Path, max_pixels: int) -> Image.Image:
    """Any picture, known by its content. Krita and OpenRaster files hold a flattened copy."""
    with path.open("rb") as file:
        signature = file.read(26)
    if signature.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            if archive.getinfo("mergedimage.png").file_size > MAX_MERGED_BYTES:
                raise Image.DecompressionBombError
            return Image.open(io.BytesIO(archive.read("mergedimage.png")))
    # Pillow reads the usual 8-bit PSD, and unlike psd-tools it notices when one is cut short.
    if signature.startswith(b"8BPS") and (signature[5], signature[23]) != (1, 8):
        from psd_tools import PSDImage

        if int.from_bytes(signature[14:18]) * int.from_bytes(signature[18:22]) > max_pixels:
            raise Image.DecompressionBombError
        with warnings.catch_warnings(action="error"):
            picture = PSDImage.open(path).topil()
        if picture is None:
            raise ValueError(path)
        return picture
    if signature[4:8] == b"ftyp":
        from pillow_heif import register_heif_opener  # pyright: ignore[reportPrivateImportUsage]

        register_heif_opener()
    return Image.open(path)
