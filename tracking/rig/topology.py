"""The points of MediaPipe's face mesh that have a meaning here, by their numbers."""

OVAL = [
    10, 338, 297, 332, 284, 251, 389, 356, 454, 323, 361, 288, 397, 365, 379, 378, 400, 377,
    152, 148, 176, 149, 150, 136, 172, 58, 132, 93, 234, 127, 162, 21, 54, 103, 67, 109,
]  # fmt: skip
EARS = [234, 454]
RIGID = [
    10,
    151,
    9,
    168,
    6,
    197,
    195,
    5,
    4,
    33,
    133,
    263,
    362,
    234,
    454,
    127,
    356,
    21,
    251,
    54,
    284,
]
"""They stay put whatever face one pulls."""

EYE_CORNERS = [33, 133], [362, 263]
UPPER_LIDS = [161, 160, 159, 158, 157], [384, 385, 386, 387, 388]
LOWER_LIDS = [163, 144, 145, 153, 154], [381, 380, 374, 373, 390]
"""The eye on the picture's left and then the other, each from left to right."""
EYES = [
    [corners[0], *upper, corners[1], *lower[::-1]]
    for corners, upper, lower in zip(EYE_CORNERS, UPPER_LIDS, LOWER_LIDS, strict=True)
]

INNER_LIPS = [78, 80, 82, 13, 312, 310, 308, 318, 317, 14, 87, 88]
OUTER_LIPS = [61, 40, 37, 0, 267, 270, 291, 321, 314, 17, 84, 91]
"""Clockwise from the left corner, in pairs."""
UPPER_LIP, LOWER_LIP = 13, 14

BROWS = (
    [70, 63, 105, 66, 107, 55, 65, 52, 53, 46],
    [300, 293, 334, 296, 336, 285, 295, 282, 283, 276],
)
NOSE_TIP = [2, 98, 64, 48, 115, 4, 344, 278, 294, 327]
"""With its wings and nostrils."""
JAW = OVAL[10:27]
"""From below one ear to below the other."""
FRONT = [10, 67, 104, 63, 46, 226, 205, 210, 152, 430, 425, 446, 276, 293, 333, 297]
"""Around the skin that faces forward. What lies beyond is stretched far by a turn."""
AROUND_EYES = [156, 53, 55, 285, 283, 383, 372, 345, 280, 327, 2, 98, 50, 116, 143]
"""Both eyes and the nose, with any glasses."""
