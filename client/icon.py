"""Wetpaint's icon: three wet strokes."""

import cv2
import numpy as np
from PIL import Image

SIDE = 1024
STROKES = [((64, 150, 210), 300, 0.0), ((226, 84, 64), 500, 0.5), ((242, 165, 65), 700, 1.0)]


def icon(side: int = 256) -> Image.Image:
    image = np.zeros((SIDE, SIDE, 4), np.uint8)
    corners = np.array([(220, 220), (804, 220), (804, 804), (220, 804)])
    cv2.fillPoly(image, [corners], (31, 32, 35, 255))
    cv2.polylines(image, [corners], True, (31, 32, 35, 255), 340, cv2.LINE_AA)
    along = np.linspace(0, 1, 90)
    for colour, height, phase in STROKES:
        xs, ys = 250 + 540 * along, height + 70 - 130 * along + 45 * np.sin(6 * along + phase)
        radii = 82 - 52 * along**2
        for tint, lift, share in ((colour, 0, 1.0), ([c // 2 + 128 for c in colour], 0.45, 0.13)):
            for x, y, radius in zip(xs, ys, radii, strict=True):
                centre = round(x), round(y - lift * radius)
                cv2.circle(image, centre, round(share * radius), (*tint, 255), -1, cv2.LINE_AA)
    return Image.fromarray(image).resize((side, side), Image.Resampling.LANCZOS)
