"""Painting the parts of a person that the keyframe lacks: a hand, an arm, the inside of a mouth.

Their shapes come from the tracker and their paint from the painting, so no photograph can show.
"""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ...media.pictures.images import Size, size_of
from ...synthesis.levels import ramp
from ...synthesis.motion.drawing import shaded
from ...synthesis.motion.flow import grey, remap
from ...synthesis.strokes.blending import over
from ...tracking.people.hands import palm_length
from ...tracking.rig.anatomy import BONES
from ...tracking.rig.figure import Figure
from ...tracking.rig.pieces import box_around
from .materials import Materials

FINGERS = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15, 16], [17, 18, 19, 20]]
PALM = [0, 1, 2, 5, 9, 13, 17]
FINGER, WRIST = 0.105, 0.28
"""Radii, in lengths of the palm."""
SLIMNESS = 0.85
"""A limb's own radius, over that which takes in its sleeve."""
THROAT, TONGUE = 0.6, 0.8
"""A throat is darker than any shadow on a face, and a tongue is darker than the lips."""
FIXED = 4
"""Bits of fraction in the points that OpenCV draws."""
BARE_ARM = 0.22
"""An arm is skin if its hue is this near the face's, in log ratios of the channels."""
BARENESS_KEPT = 0.92
"""From frame to frame, so that a shadow does not put a sleeve on an arm."""
MODELLING_BLUR = 7, 7
"""Small pixels. A new hand has its own outlines, and takes only broad shades from the frame."""

Stroke = tuple[np.ndarray, float]
"""(N, 2) points and a radius. Over four points are a filled outline, and fewer a line."""


class Shape(NamedTuple):
    """Something that is painted in one go, in the small picture's pixels."""

    strokes: list[Stroke]
    """From back to front. Each has an outline, but for where it joins the first."""
    axis: np.ndarray
    """(2, 2): two points that its paint travels with."""
    skin: bool


def _hand(points: np.ndarray, arm: list[Stroke]) -> Shape:
    length = palm_length(points)
    fingers = [(points[finger], FINGER * length) for finger in FINGERS[::-1]]
    cuff = points[[0, 0]] + np.outer([0, 0.3], points[9] - points[0]), WRIST * length
    return Shape([*arm, cuff, (points[PALM], FINGER * length), *fingers], points[[0, 9]], True)


def _is_bare(small: np.ndarray, ends: np.ndarray, figure: Figure) -> bool:
    assert figure.person
    places = np.array(
        [np.linspace(ends[0], ends[1], 9)[3:], figure.person.face.points[[28, 29, 30, 31, 35, 57]]],
        np.float32,
    )
    arm, face = np.log(np.median(remap(small, places), axis=1) + 20)
    return bool(np.ptp(arm - face) < BARE_ARM and abs((arm - face).mean()) < 3 * BARE_ARM)


def new_shapes(figure: Figure, small: np.ndarray, bareness: dict[int, float]) -> Iterator[Shape]:
    """Its limbs and hands that have no piece, from back to front.

    `bareness` remembers, for each bone, how often it has lately looked like skin.
    """
    width = figure.person.face.width if figure.person else 0
    hands = list(figure.hands)
    arms: list[list[Stroke]] = [[] for _ in hands]
    for limb in (limb for limb in figure.limbs if limb.pose is None and not limb.behind):
        bone = BONES[limb.bone]
        now = float(bone.name == "hand" or _is_bare(small, limb.ends, figure))
        bareness[limb.bone] = now + BARENESS_KEPT * (bareness.get(limb.bone, now) - now)
        radius, bare = SLIMNESS * bone.radius * width, bareness[limb.bone] > 0.5
        held = next((n for n, hand in enumerate(hands) if np.allclose(hand[0], limb.ends[1])), None)
        if held is not None:  # It may be nearer the camera than the face is.
            radius = max(radius, WRIST * palm_length(hands[held]))
        if held is not None and bare:
            arms[held].append((limb.ends, radius))
        else:
            yield Shape([(limb.ends, radius)], limb.ends, bare)
    yield from map(_hand, hands, arms)


def trace(mask: np.ndarray, points: np.ndarray, radius: float, level: int) -> None:
    fixed = (points * 2**FIXED).clip(-1e6, 1e6).round().astype(np.int32)
    if filled := len(points) > 4:
        fixed = cv2.convexHull(fixed)
        cv2.fillConvexPoly(mask, fixed, (level,), cv2.LINE_AA, FIXED)
    cv2.polylines(
        mask, [fixed], filled, (level,), int(np.clip(2 * radius, 1, 4000)), cv2.LINE_AA, FIXED
    )


def _laid(swatch: np.ndarray, axis: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """The swatch, with its middle at the axis's start, and turned as that is."""
    x, y = (axis[1] - axis[0]) / (np.linalg.norm(axis[1] - axis[0]) + 1e-6)
    turn = np.array([[-y, x], [-x, -y]])
    back = np.column_stack([turn, np.array(size_of(swatch)) / 2 - turn @ axis.mean(axis=0)])
    return cv2.warpAffine(
        swatch, back, size, None, cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR, cv2.BORDER_REFLECT
    )


def _tinted(marks: np.ndarray, colours: np.ndarray) -> np.ndarray:
    """A swatch's marks, on RGB colours: one, or a picture of them."""
    plain = np.array([*cv2.mean(marks)[:3], 0])
    if colours.ndim == 1:
        return cv2.transform(marks, np.column_stack([np.eye(4), np.append(colours, 0) - plain]))
    return cv2.add(
        marks, np.dstack([colours, 0 * colours[..., 0]]) - plain.astype(np.float32), dtype=cv2.CV_8U
    )


def _modelling(
    small: np.ndarray, zoom: np.ndarray, box: tuple[np.ndarray, Size], cover: np.ndarray,
    most: float,
) -> np.ndarray:  # fmt: skip
    """A small gain, for a box of the picture within which a mask `cover`s the shape."""
    corner, size = box
    width, height = np.ceil(np.divide(size, zoom)).astype(int).tolist()
    seen = cv2.getRectSubPix(
        small, (width, height), ((corner + np.divide(size, 2)) / zoom).tolist()
    )
    inside = cv2.resize(cover, (width, height))
    tones, weight = np.log(grey(seen) + np.float32(20)), inside / np.float32(255) + np.float32(1e-4)
    broad = cv2.blur(tones * weight, MODELLING_BLUR) / cv2.blur(weight, MODELLING_BLUR)
    return 1 + (broad - np.float32(cv2.mean(tones, inside)[0])).clip(-most, most)


def paint_shape(
    out: np.ndarray, shape: Shape, materials: Materials, small: np.ndarray, opacity: float
) -> None:
    """It takes its broad light and shade from the `small` frame, as far as the painter models."""
    zoom = np.divide(size_of(out), size_of(small))
    strokes = [((points + 0.5) * zoom - 0.5, radius * zoom[0]) for points, radius in shape.strokes]
    rim = max(radius for _, radius in strokes) + materials.line
    if not (box := box_around(np.vstack([points for points, _ in strokes]), rim, size_of(out))):
        return
    corner, (width, height), half = *box, materials.line / 2
    cover, inside = np.zeros((2, height, width), np.uint8)
    for points, radius in strokes:
        trace(cover, points - corner, radius + half, 255)
        if len(points) == 4:  # A finger is outlined against the hand too, from its middle joint.
            trace(inside, points[1:] - corner, radius + half, 0)
        trace(inside, points - corner, radius - half, 255)
    paint = _laid(
        materials.skin if shape.skin else materials.cloth,
        (shape.axis + 0.5) * zoom - corner,
        box[1],
    )
    if materials.relief:
        shaded(paint, _modelling(small, zoom, box, cover, materials.relief))
    over(paint, _tinted(paint, materials.ink), cv2.blur(~inside, (2, 2)))
    over(
        out[corner[1] :, corner[0] :][:height, :width],
        paint,
        cv2.convertScaleAbs(cover, alpha=opacity),
    )


def paint_mouth(
    out: np.ndarray,
    figure: Figure,
    materials: Materials,
    frame: np.ndarray,
    zoom: np.ndarray,
    opacity: float,
) -> None:
    """Teeth, tongue and throat, in the painted face's own light, lips and dark."""
    assert figure.person and figure.mouth is not None
    outline, seen = (figure.mouth + 0.5) * zoom - 0.5, figure.person.face
    if not (box := box_around(outline, 3, size_of(out))):
        return
    corner, (width, height) = box
    mask = np.zeros((height, width), np.uint8)
    cv2.fillPoly(
        mask, [((outline - corner) * 2**FIXED).round().astype(np.int32)], (255,), cv2.LINE_AA, FIXED
    )
    # The painted mouth may lie beside the real one, and be larger.
    real, to_frame = seen.points[60:68], np.divide(size_of(frame), size_of(out)) * zoom
    scale = np.ptp(real, axis=0).max() / (np.ptp(outline, axis=0).max() + 1e-6)
    start = (
        (real.min(axis=0) + real.max(axis=0)) / 2
        + 0.5
        + scale * (corner - (outline.min(axis=0) + outline.max(axis=0)) / 2)
    ) * to_frame - 0.5
    onto = np.column_stack([np.diag(scale * to_frame), start])
    inside = cv2.warpAffine(
        frame, onto, box[1], None, cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR, cv2.BORDER_REPLICATE
    )
    soft = (max(1, round(0.012 * seen.width * zoom[0])) | 1,) * 2
    inside = cv2.blur(cv2.blur(inside, soft), soft)
    cheek = (
        np.median(
            remap(
                frame,
                ((seen.points[None, [28, 29, 30, 31, 35]] + 0.5) * to_frame).astype(np.float32),
            )[0],
            axis=0,
        )
        + 8
    )
    tone = grey(inside) / np.float32(cheek @ (0.3, 0.59, 0.11))
    redness = (
        (inside[..., 0] + np.float32(8))
        / (inside[..., 1] + np.float32(8))
        / np.float32(cheek[0] / cheek[1])
    )
    lit = ramp(tone, 0.35, 0.7)[..., None]
    teeth = (ramp(redness, 1.12, 0.98) * ramp(tone, 0.45, 0.65))[..., None]
    throat = THROAT * materials.dark
    colours = throat + lit * TONGUE * (materials.lips - throat)
    colours = (colours + teeth * (materials.light - colours)).astype(np.float32)
    paint = _tinted(_laid(materials.skin, outline[[0, 6]] - corner, box[1]), colours)
    over(
        out[corner[1] :, corner[0] :][:height, :width],
        paint,
        cv2.convertScaleAbs(cv2.blur(mask, (3, 3)), alpha=opacity * figure.gape),
    )
