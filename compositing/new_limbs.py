"""Painting the hands and arms that the keyframe lacks.

The tracker says where they are, the camera gives their outline, and the painting their paint.
"""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ..analysis.cutouts.materials import Materials, laid, tinted
from ..media.paintings.alpha import blend, faded
from ..media.pictures.images import Size, size_of
from ..rendering.items import Sprite
from ..rendering.meshes import box_around
from ..synthesis.masks import shrunk, where
from ..synthesis.motion.comparing import difference
from ..synthesis.motion.drawing import shaded
from ..synthesis.motion.fields import similarity
from ..synthesis.motion.flow import grey, remap
from ..tracking.people.hands import palm_length
from ..tracking.rig.anatomy import BONES
from ..tracking.rig.figure import Figure
from ..tracking.scene import Scene

FINGERS = [[1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12], [13, 14, 15, 16], [17, 18, 19, 20]]
PALM = [0, 1, 2, 5, 9, 13, 17]
FINGER, WRIST = 0.105, 0.28
"""Radii, in lengths of the palm."""
SLIMNESS = 0.85
"""A limb's own radius, over that which takes in its sleeve."""
SURELY_IN, SURELY_OUT = 0.4, 1.7
"""In a stroke's radii: between these, its edge is where the camera sees one."""
SEEN_SIDE, CAMERAS_SAY = 128, 0.75
"""The pixels across in which that is sought, and its say against the tracker's plain shape."""
ON_SOMEONE = 0.4
"""An arm that the pose model alone speaks for is drawn if this share of it lies on a person."""
BLURRING, PLAINLY_SEEN = 0.02, 22.0
"""A hand that moves so many face widths in a frame is not before a part of a face that is within
so many levels of its photo. One that is there makes about twice that."""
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
    behind: np.ndarray | None = None
    """The points of a face that it does not cover."""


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


def _is_there(ends: np.ndarray, scene: Scene) -> bool:
    places = (np.linspace(ends[0], ends[1], 9)[None] / 2).astype(np.float32)
    return not scene.crowd or bool(remap(scene.crowd.mask, places).mean() > ON_SOMEONE)


def _clear_of_face(hand: Shape, figure: Figure, scene: Scene) -> Shape:
    """A blurred hand is followed late. It must not be drawn on a face that is plainly seen."""
    assert figure.person
    points, size = figure.person.face.points, size_of(scene.small)
    on_face, under = np.zeros((2, *size[::-1]), np.uint8)
    trace(on_face, points, 0, 255)
    for stroke, radius in hand.strokes:
        trace(under, stroke, radius, 255)
    speed = 2 * cv2.mean(scene.speed, cv2.resize(under, scene.grid))[0]
    if speed < BLURRING * figure.person.face.width or not (under := under & on_face).any():
        return hand
    pose = similarity(figure.painted.face.points, points, np.ones(len(points)))
    photo = cv2.cvtColor(cv2.warpAffine(figure.painted.photo, pose, size), cv2.COLOR_RGB2RGBA)
    seen = cv2.mean(difference(scene.rgba, photo), under)[0] < PLAINLY_SEEN
    return hand._replace(behind=points) if seen else hand


def new_shapes(figure: Figure, scene: Scene, bareness: dict[int, float]) -> Iterator[Shape]:
    """Its limbs and hands that have no piece, from back to front.

    `bareness` remembers, for each bone, how often it has lately looked like skin.
    """
    width = figure.person.face.width if figure.person else 0
    hands = list(figure.hands)
    arms: list[list[Stroke]] = [[] for _ in hands]
    for limb in (limb for limb in figure.limbs if limb.pose is None and not limb.behind):
        bone = BONES[limb.bone]
        now = float(bone.name == "hand" or _is_bare(scene.small, limb.ends, figure))
        bareness[limb.bone] = now + BARENESS_KEPT * (bareness.get(limb.bone, now) - now)
        radius, bare = SLIMNESS * bone.radius * width, bareness[limb.bone] > 0.5
        held = next((n for n, hand in enumerate(hands) if np.allclose(hand[0], limb.ends[1])), None)
        if held is not None:  # It may be nearer the camera than the face is.
            radius = max(radius, WRIST * palm_length(hands[held]))
        if held is not None and bare:
            arms[held].append((limb.ends, radius))
        elif held is not None or _is_there(limb.ends, scene):
            yield Shape([(limb.ends, radius)], limb.ends, bare)
    yield from (_clear_of_face(each, figure, scene) for each in map(_hand, hands, arms))


def trace(mask: np.ndarray, points: np.ndarray, radius: float, level: int) -> None:
    fixed = np.rint(np.minimum(np.maximum(points * 2**FIXED, -1e6), 1e6)).astype(np.int32)
    if filled := len(points) > 4:
        fixed = cv2.convexHull(fixed)
        cv2.fillConvexPoly(mask, fixed, (level,), cv2.LINE_AA, FIXED)
    width = int(min(max(2 * radius, 1), 4000))
    cv2.polylines(mask, [fixed], filled, (level,), width, cv2.LINE_AA, FIXED)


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


def _outline_seen(
    frame: np.ndarray, zoom: np.ndarray, box: tuple[np.ndarray, Size], strokes: list[Stroke]
) -> np.ndarray:
    """A soft mask for a box of the picture, which is `zoom` times the frame's size."""
    (corner, size), shrink = box, min(1.0, SEEN_SIDE / max(box[1]))
    width, height = (max(8, round(shrink * side)) for side in size)
    step = np.divide(size, (width, height))
    onto = np.column_stack([np.diag(step / zoom), (corner + step / 2) / zoom - 0.5])
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    seen = cv2.warpAffine(frame, onto, (width, height), None, flags, cv2.BORDER_REPLICATE)
    inner, plain, outer = masks = np.zeros((3, height, width), np.uint8)
    for points, radius in strokes:
        points = (points - corner + 0.5) / step - 0.5
        for mask, share in zip(masks, (SURELY_IN, 1, SURELY_OUT), strict=True):
            trace(mask, points, share * radius / step[0], 255)
    markers = np.pad(np.where(inner > 127, 2, outer < 128).astype(np.int32), 1, "edge")
    seen = cv2.copyMakeBorder(cv2.blur(seen, (3, 3)), 1, 1, 1, 1, cv2.BORDER_REPLICATE)
    basins = cv2.watershed(seen, markers)[1:-1, 1:-1]
    found = where(basins == 2) | where(basins < 0) // 2
    mixed = cv2.addWeighted(found, CAMERAS_SAY, cv2.blur(plain, (5, 5)), 1 - CAMERAS_SAY, 0)
    mixed = cv2.resize(cv2.GaussianBlur(mixed, (0, 0), 1.5), size)
    gain = 3 * step[0]
    return cv2.addWeighted(mixed, gain, mixed, 0, 128 * (1 - gain))


def shape_sprite(
    shape: Shape, materials: Materials, scene: Scene, size: Size, opacity: float
) -> Sprite | None:
    """It takes its broad light and shade from the frame, as far as the painter models."""
    small, zoom = scene.small, np.divide(size, size_of(scene.small))
    strokes = [((points + 0.5) * zoom - 0.5, radius * zoom[0]) for points, radius in shape.strokes]
    rim = SURELY_OUT * max(radius for _, radius in strokes) + materials.line
    if not (box := box_around(np.vstack([points for points, _ in strokes]), rim, size)):
        return None
    corner, half = box[0], materials.line / 2
    cover = _outline_seen(scene.picture, np.divide(size, size_of(scene.picture)), box, strokes)
    if shape.behind is not None:
        trace(cover, (shape.behind + 0.5) * zoom - 0.5 - corner, 0, 0)
    inside, between = shrunk(cover, materials.line), np.zeros_like(cover)
    for points, radius in strokes:
        if len(points) == 4:  # A finger is outlined against the hand too, from its middle joint.
            trace(between, points[1:] - corner, radius + half, 255)
        trace(between, points - corner, radius - half, 0)
    inside = np.asarray(
        cv2.subtract(inside, cv2.min(between, shrunk(inside, 1.5 * materials.line)))
    )
    paint = laid(
        materials.skin if shape.skin else materials.cloth,
        (shape.axis + 0.5) * zoom - corner,
        box[1],
    )
    if materials.relief:
        shaded(paint, _modelling(small, zoom, box, cover, materials.relief))
    paint = blend(paint, tinted(paint, materials.ink), cv2.blur(inside, (2, 2)))
    cover = cv2.convertScaleAbs(cover, alpha=opacity)
    left, top = corner.tolist()
    return Sprite(faded(paint, cover), cover, (left, top), size, shape.axis.mean(axis=0))
