"""Text files as any system's editors save them."""

import re
from pathlib import Path

import charset_normalizer

from .errors import WetpaintError

ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
"""Other scripts' code pages are many, and a few words cannot tell them apart."""


def read_bytes(path: Path, most_mb: int) -> bytes:
    try:
        if path.stat().st_size > most_mb * 2**20:
            raise WetpaintError(f"{path} is over the limit of {most_mb} MB: check its name.")
        return path.read_bytes()
    except OSError as error:
        raise WetpaintError(f"Cannot read {path} ({error.strerror}): check its name.") from error


def read_text(path: Path, most_mb: int, any_code_page: bool = False) -> str:
    """With plain line ends. With `any_code_page`, it is no matter if some letters are misread."""
    data = read_bytes(path, most_mb)
    among = None if any_code_page else ENCODINGS
    if (text := charset_normalizer.from_bytes(data, cp_isolation=among).best()) is None:
        raise WetpaintError(f"{path} is not UTF-8 text: save it as UTF-8.")
    return re.sub(r"\r+\n?", "\n", str(text)).rstrip("\x1a").lstrip("\ufeff")
