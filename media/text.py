"""Text files as any system's editors save them."""

import codecs
import re
from pathlib import Path

from .errors import WetpaintError


def encoding_of(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-le" if start[0] else "utf-16-be"
    return "utf-8-sig"


def read_text(path: Path, most_mb: int, fallback: str | None = None) -> str:
    """With plain line ends. What is not Unicode is read as `fallback`, or else refused."""
    try:
        if path.stat().st_size > most_mb * 2**20:
            raise WetpaintError(f"{path} is over the limit of {most_mb} MB: check its name.")
        data = path.read_bytes()
    except OSError as error:
        raise WetpaintError(f"Cannot read {path} ({error.strerror}): check its name.") from error
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        if fallback is None:
            line = data[: error.start].count(b"\n") + 1
            raise WetpaintError(
                f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
            ) from None
        text = data.decode(fallback, "replace")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a").lstrip("\ufeff")
