"""Text files as any system's editors save them."""

import re
from pathlib import Path

from charset_normalizer import from_bytes

from .errors import WetpaintError

OTHER_ENCODINGS = ["utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1252"]
"""Other scripts' code pages are many, and a few words cannot tell them apart."""


def read_text(path: Path, most_mb: int, strict: bool = True) -> str:
    """With plain line ends. Unless `strict`, it is no matter if some letters are misread."""
    try:
        if path.stat().st_size > most_mb * 2**20:
            raise WetpaintError(f"{path} is over the limit of {most_mb} MB: check its name.")
        data = path.read_bytes()
    except OSError as error:
        raise WetpaintError(f"Cannot read {path} ({error.strerror}): check its name.") from error
    text = data.decode(errors="replace")
    # A guess would take one short file of good UTF-8 in a hundred for Western text.
    if (fault := re.search("[\0\ufffd]", text)) and "\ufffd".encode() not in data:
        if guess := from_bytes(data, cp_isolation=OTHER_ENCODINGS).best():
            text = str(guess)
            if strict and guess.encoding == "cp1252":
                print(f"{path} is read as Western text: if letters look wrong, save it as UTF-8.")
        elif strict:
            line = text.count("\n", 0, fault.start()) + 1
            raise WetpaintError(f"{path}, line {line}: this is not UTF-8. Save the file as UTF-8.")
    return re.sub(r"\r+\n?", "\n", text).rstrip("\x1a").lstrip("\ufeff")
