"""A portrait's landmarks, as people set them by hand and keep them in files."""

import re
from pathlib import Path

import numpy as np

from ...media.errors import WetpaintError
from ...media.pictures.images import Size
from ...tracking.people.landmarks import COUNT, width_of

HEADER = "# Wetpaint landmarks 1"


def check_landmarks(points: np.ndarray, size: Size, name: object) -> None:
    inside = np.abs(points / size - 0.5).max() < 1
    if not (inside and np.linalg.norm(points[36] - points[45]) > 8 and width_of(points) > 16):
        raise WetpaintError(f"The landmarks of {name} do not lie on a face in it: set them again.")


def landmarks_text(points: np.ndarray) -> bytes:
    return "\n".join([HEADER, *(f"{x:.1f} {y:.1f}" for x, y in points), ""]).encode()


def read_landmarks(path: Path) -> np.ndarray:
    """A line of x and y for each landmark. A first line with their count is allowed."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise WetpaintError(f"Cannot read {path} ({error.strerror}): check its name.") from error
    # Only ASCII matters here, so this reads UTF-8, UTF-16 and code pages alike.
    text = data.replace(b"\xc2\xa0", b" ").replace(b"\0", b"").decode("ascii", "ignore")
    if (version := re.match(HEADER[:-1] + r"(\d+)", text)) and version[1] != "1":
        raise WetpaintError(f"{path} was saved by a newer Wetpaint: update this one.")
    points = []
    for number, line in enumerate(text.replace("\x1a", "").splitlines(), 1):
        words = re.split(r"[\s;,]+", line.split("#")[0].strip())
        if words in ([""], [str(COUNT)]):
            continue
        if len(words) != 2 or not all(
            re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d)?\d?", w) for w in words
        ):
            raise WetpaintError(
                f"Line {number} of {path} is not two numbers: write it like 126 509.5."
            )
        points.append([float(word) for word in words])
    if len(points) != COUNT:
        raise WetpaintError(f"{path} has {len(points)} landmarks: it needs {COUNT}, one a line.")
    return np.array(points)
