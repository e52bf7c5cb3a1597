"""Real sitters, keyed off their plain walls and laid on other rooms, so their matte is known."""

from collections.abc import Iterator

import cv2
import numpy as np
from common import DATA

from wetpaint.media.video.footage import open_footage
from wetpaint.synthesis.masks import closed, regions_touching, square, where, without_holes

SIZE = 1280, 720
SITTERS = {
    "long-hair": ("drawn/long-hair", 1.0),
    "short-hair": ("drawn/short-hair", 0.8),
    "sun-hat": ("drawn/sun-hat", 0.9),
    "wash": ("drawn/wash", 0.7),
    "costume": ("faithful/costume", 1.0),
    "mouth": ("play/mouth", 0.85),
}
"""Each one's case, and their height in the frame's."""
ROOMS = {
    "bedroom": ("faithful/kneels", np.s_[:, :330]),
    "lamp": ("faithful/turns", np.s_[:500, :400]),
    "office": ("webcam", np.s_[:, 410:]),
    "grass": ("moving/lynx", np.s_[:, 680:]),
}
"""Parts of first frames with nobody in them."""
FRAMES = 60
SWAY = 0.12
"""Of the frame's width, each way, in a swing of 45 frames."""


def keyed(frame: np.ndarray) -> np.ndarray:
    """What differs from a smooth wall that is fitted to the frame's upper sides."""
    lab = cv2.cvtColor(cv2.GaussianBlur(frame, (0, 0), 1), cv2.COLOR_RGB2LAB).astype(np.float32)
    y, x = np.mgrid[-1 : 1 : len(lab) * 1j, -1 : 1 : lab.shape[1] * 1j][:, ::4, ::4]
    terms = np.dstack([x**i * y**j for i in range(5) for j in range(3)])
    wall = (np.abs(x) > 0.85) & (y < 0.5)
    weights = np.float32((0.5, 2, 2))
    for _ in range(4):
        fitted = terms @ np.linalg.lstsq(terms[wall][::3], lab[::4, ::4][wall][::3], 1e-3)[0]
        wall = np.linalg.norm((lab[::4, ::4] - fitted) * weights, axis=2) < 14
    fitted = cv2.resize(fitted.astype(np.float32), lab.shape[1::-1])
    wall = np.linalg.norm((lab - fitted) * weights, axis=2) < 17
    person = closed(where(~wall), 3)
    person = regions_touching(person, cv2.erode(person, square(45)))
    return without_holes(np.pad(person, [(0, 1), (0, 0)], constant_values=255))[:-1]


def laid(sitter: str, room: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each frame, with a camera's noise, and its true matte."""
    case, height = SITTERS[sitter]
    name, part = ROOMS[room]
    ground = cv2.resize(open_footage(next((DATA / name).glob("clip.*"))).frame(0)[part], SIZE)
    footage = open_footage(DATA / case / "clip.mp4")
    noise = np.empty((*SIZE[::-1], 3), np.int8)
    cv2.setRNGSeed(0)
    for index, frame in zip(range(FRAMES), footage.frames(), strict=False):
        zoom = height * SIZE[1] / len(frame)
        left = (SIZE[0] - zoom * frame.shape[1]) / 2 + SWAY * SIZE[0] * np.sin(index / 7.2)
        onto = np.array([[zoom, 0, left], [0, zoom, SIZE[1] - zoom * len(frame) + 2]])
        person, matte = (cv2.warpAffine(each, onto, SIZE) for each in (frame, keyed(frame)))
        share = matte / np.float32(255)
        picture = cv2.blendLinear(person, ground, share, 1 - share)
        yield cv2.add(picture, cv2.randn(noise, 0, (2, 2, 2)), dtype=cv2.CV_8U), matte
