"""Painting what a face shows and its keyframe did not: teeth, a throat, and eyes that open."""

import cv2
import numpy as np

from ..analysis.cutouts.materials import Materials, laid, tinted
from ..media.paintings.alpha import faded
from ..media.pictures.images import Size, size_of
from ..rendering.items import Sprite
from ..rendering.meshes import box_around
from ..synthesis.levels import ramp
from ..synthesis.motion.flow import grey, pixel_grid, remap
from ..tracking.rig.eyes import OpenedEye
from ..tracking.rig.figure import Figure
from .new_limbs import FIXED

THROAT, TONGUE = 0.6, 0.8
"""A throat is darker than any shadow on a face, and a tongue is darker than the lips."""
CORNER_SHADE, LIP_SHADE, OWN_SHADE, GAPS = 0.55, 0.4, 0.6, 3.0
"""How far teeth sink into the mouth's dark: at its corners, under the lip, where the camera sees
them darker, and for each share by which a gap between two is darker than they are."""
BOLDER = 1.6
"""Marks from a calm place on the skin would hardly show on so small a thing."""
IRIS, PUPIL, LASHES = 0.21, 0.09, 0.07
"""In an eye's width: two radii, and the thickness of its upper line."""

Box = tuple[np.ndarray, Size]


def _fixed(points: np.ndarray) -> np.ndarray:
    return (points * 2**FIXED).clip(-1e6, 1e6).round().astype(np.int32)


def _mask_of(outline: np.ndarray, box: Box) -> np.ndarray:
    mask = np.zeros(box[1][::-1], np.uint8)
    return cv2.fillPoly(mask, [_fixed(outline - box[0])], (255,), cv2.LINE_AA, FIXED)


def _sprite(
    box: Box, size: Size, colours: np.ndarray, mask: np.ndarray, swatch: np.ndarray,
    axis: np.ndarray, hold: np.ndarray,
) -> Sprite:  # fmt: skip
    marks = laid(swatch, axis - box[0], box[1])
    plain = (1 - BOLDER) * np.array(cv2.mean(marks))
    marks = cv2.transform(marks, np.column_stack([BOLDER * np.eye(4), plain]))
    left, top = box[0].tolist()
    return Sprite(
        faded(tinted(marks, colours.astype(np.float32)), mask), mask, (left, top), size, hold
    )


def _mouth_seen(
    figure: Figure, frame: np.ndarray, outline: np.ndarray, box: Box, zoom: np.ndarray
) -> np.ndarray:
    """Over the cheek's colour. The painted mouth may lie beside the real one, and be larger."""
    assert figure.person
    points = (figure.person.face.points + 0.5) * zoom - 0.5
    real, cheeks = points[60:68], points[None, [28, 29, 30, 31, 35]].astype(np.float32)
    scale = np.ptp(real, axis=0).max() / (np.ptp(outline, axis=0).max() + 1e-6)
    there, here = ((each.min(axis=0) + each.max(axis=0)) / 2 for each in (real, outline))
    onto = np.column_stack([scale * np.eye(2), there + scale * (box[0] - here)])
    flags = cv2.WARP_INVERSE_MAP | cv2.INTER_LINEAR
    seen = cv2.warpAffine(frame, onto, box[1], None, flags, cv2.BORDER_REPLICATE)
    return ((seen + np.float32(8)) / (np.median(remap(frame, cheeks)[0], axis=0) + 8)).astype(
        np.float32
    )


def mouth_sprite(
    figure: Figure, materials: Materials, frame: np.ndarray, small: Size, size: Size
) -> Sprite | None:
    """Teeth, tongue and throat, in the painted face's own light, lips and dark."""
    assert figure.person and figure.mouth is not None
    zoom = np.divide(size, small)
    outline, face_width = (figure.mouth + 0.5) * zoom - 0.5, figure.person.face.width * zoom[0]
    if not (box := box_around(outline, 3, size)):
        return None
    seen, mask = (
        _mouth_seen(figure, frame, outline, box, np.divide(size_of(frame), small)),
        _mask_of(outline, box),
    )
    side = max(1, round(0.012 * face_width)) | 1
    soft = cv2.blur(cv2.blur(seen, (side, side)), (side, side))
    tone, upright = grey(soft), cv2.blur(grey(seen), (1, 2 * side + 1))
    teeth = ramp(soft[..., 0] / soft[..., 1], 1.12, 0.98) * ramp(tone, 0.45, 0.65)
    gaps = (1 - upright / cv2.blur(upright, (4 * side + 1, 1))).clip(0, 0.15)
    aside = np.linspace(-1, 1, box[1][0], dtype=np.float32) ** 2
    under_lip = ramp(cv2.distanceTransform(mask, cv2.DIST_L2, 3), 0.03 * face_width, 0)
    dimmer = (1 - tone / ((tone * teeth).max() + 1e-3)).clip(0, 1)
    light = (1 - CORNER_SHADE * aside) * (1 - LIP_SHADE * under_lip) * (1 - OWN_SHADE * dimmer)
    throat = THROAT * materials.dark
    inside = throat + ramp(tone, 0.35, 0.7)[..., None] * TONGUE * (materials.lips - throat)
    shade = (throat + materials.lips) / 2
    enamel = shade + (light * (1 - GAPS * gaps))[..., None] * (materials.light - shade)
    colours = inside + teeth[..., None] * (enamel - inside)
    mask = cv2.convertScaleAbs(cv2.blur(mask, (3, 3)), alpha=figure.opacity * figure.gape)
    hold = figure.mouth.mean(axis=0)
    return _sprite(box, size, colours, mask, materials.skin, outline[[0, 6]], hold)


def eye_sprite(
    eye: OpenedEye, swatch: np.ndarray, darkest: np.ndarray, lightest: np.ndarray, small: Size,
    size: Size, opacity: float = 1.0,
) -> Sprite | None:  # fmt: skip
    """In the painting's own darkest and lightest colours, with the marks of a swatch."""
    zoom = np.divide(size, small)
    outline, lid, iris = ((each + 0.5) * zoom - 0.5 for each in (eye.outline, eye.lid, eye.iris))
    width = float(np.ptp(outline, axis=0).max()) + 1e-3
    if not (box := box_around(outline, LASHES * width + 2, size)):
        return None
    lashes, away = 0 * (mask := _mask_of(outline, box)), pixel_grid(*mask.shape) + box[0] - iris
    away, thickness = np.linalg.norm(away, axis=2) / width, max(1, round(LASHES * width))
    cv2.polylines(lashes, [_fixed(lid - box[0])], False, (255,), thickness, cv2.LINE_AA, FIXED)
    edge, shadow = 1 / width, cv2.blur(lashes, (2 * thickness + 1,) * 2) / 255
    dark = 0.72 * ramp(away, IRIS + edge, IRIS - edge) + 0.28 * ramp(away, PUPIL + edge, PUPIL)
    dark = np.maximum(np.maximum(dark, lashes / 255), 0.6 * shadow)[..., None]
    colours = lightest + dark * (darkest - lightest)
    mask = cv2.convertScaleAbs(cv2.max(mask, lashes), alpha=opacity * eye.share)
    return _sprite(box, size, colours, mask, swatch, lid[[0, -1]], eye.iris)
