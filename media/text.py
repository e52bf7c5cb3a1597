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


def read_text(path: Path, most_mb: int, strict: bool = True) -> str:
    """With plain line ends. Unless `strict`, it is no matter if some letters are misread."""
    try:
        if path.stat().st_size > most_mb * 2**20:
            raise WetpaintError(f"{path} is over the limit of {most_mb} MB: check its name.")
        data = path.read_bytes()
    except OSError as error:
        raise WetpaintError(f"Cannot read {path} ({error.strerror}): check its name.") from error
    try:
        text = data.decode(encoding_of(data))
    except UnicodeDecodeError as error:
        # In Western text, accents come one or two at a time. Other scripts' code pages are many,
        # and cannot be told apart.
        if strict and re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
            line = data[: error.start].count(b"\n") + 1
            raise WetpaintError(
                f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8."
            ) from None
        if strict:
            print(f"{path} is read as Western text: if letters look wrong, save it as UTF-8.")
        text = data.decode("cp1252", "replace")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a").lstrip("\ufeff")
