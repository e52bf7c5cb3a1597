"""A sitter who can be put anywhere in a room."""

import cv2
import numpy as np

from wetpaint.media.pictures.images import resize
from wetpaint.simulator.scene import sample_picture

SIZE = 400, 300
CHEEK, EYE, CROWN, MOUTH = (182, 152), (182, 129), (200, 36), (200, 173)
SITTER = resize(sample_picture()[:300, 26:426], SIZE)
SITTER = cv2.warpAffine(SITTER, np.array([[1.0, 0, 0], [0, 1, 27]]), SIZE)
OUTLINE = cv2.ellipse(np.zeros(SIZE[::-1], np.uint8), (200, 118), (62, 76), 0, 0, 360, 255, -1)
cv2.ellipse(OUTLINE, (195, 310), (105, 125), 0, 0, 360, 255, -1)
ROOM = cv2.GaussianBlur(resize(sample_picture("brick.png"), SIZE), (0, 0), 2) // 2 + 70
PAPER, SKIN, INK, IRIS, SHIRT = (150, 220, 250), (250, 190, 150), 20, (0, 90, 255), (30, 160, 40)
OPEN_HAND = np.array(
    [(0, 0), *((x * (1 + n / 4), -y - 9 * n) for x, y in
               [(-20, 8), (-12, 34), (-3, 36), (6, 34), (14, 30)] for n in range(4))]
)  # fmt: skip


def pose(x=0, degrees=0, zoom=1):
    return cv2.getRotationMatrix2D((200, 300), degrees, zoom) + np.array([[0, 0, x], [0, 0, 0]])


def scene(*poses, sitter=SITTER, light=1):
    frame = ROOM.copy()
    for each in poses:
        cv2.copyTo(cv2.warpAffine(sitter, each, SIZE), cv2.warpAffine(OUTLINE, each, SIZE), frame)
    return (frame * np.array(light)).clip(0, 255).astype(np.uint8)


def at(picture, point, moved=None):
    x, y = np.rint(point if moved is None else moved @ [*point, 1]).astype(int)
    return picture[y - 1 : y + 2, x - 1 : x + 2]


def other_sitter():
    """The sitter mirrored, widened and in other colours."""
    other = cv2.warpAffine(SITTER, np.array([[-1.12, 0, 424], [0, 1, 0]]), SIZE)
    return (other * np.array([0.6, 0.45, 0.4])).astype(np.uint8)


def with_eyes_shut(frame):
    frame = frame.copy()
    for x, y in EYE, (221, 131):
        cv2.ellipse(frame, (x, y), (12, 6), 0, 0, 360, frame[y + 12, x].tolist(), -1)
        cv2.ellipse(frame, (x, y), (10, 3), 0, 0, 180, (70, 45, 35), 1, cv2.LINE_AA)
    return frame


def drawing(off=(0, 0), skin=SKIN):
    paint = np.full_like(ROOM, PAPER)
    paint[OUTLINE > 0] = SHIRT
    paint[cv2.erode(OUTLINE, np.ones((5, 5))) < OUTLINE] = INK
    cv2.ellipse(paint, (200, 125), (56, 78), 0, 0, 360, skin, -1)
    cv2.ellipse(paint, (200, 125), (56, 78), 0, 0, 360, 3 * [INK], 2)
    for eye in np.add([EYE, (221, 131)], off).tolist():
        cv2.ellipse(paint, eye, (9, 4), 0, 0, 360, (255, 255, 255), -1)
        cv2.circle(paint, eye, 3, IRIS, -1)
    cv2.ellipse(paint, MOUTH, (18, 4), 0, 0, 360, (200, 30, 30), -1)
    return paint


def places_of(picture, colour):
    return np.argwhere(np.abs(picture - np.array(colour)).max(axis=2) < 50)[:, ::-1]
