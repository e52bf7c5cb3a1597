"""A painted person, cut out and jointed."""

from dataclasses import dataclass
from typing import ClassVar

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...rendering.meshes import Matte
from ...rendering.textures import Fill
from ...synthesis.masks import closed, grown, regions_touching, shrunk, where
from ...synthesis.motion.flow import pixel_grid
from ...tracking.rig.anatomy import BONES, TRUNK, head_share
from ...tracking.rig.cast import Cast, PaintedPerson, face_mask, silhouette_of
from .canvas import Canvas
from .materials import Materials, materials_of
from .overshoot import left_as_background, painted_subject

HEAD_REACH, BODY_REACH = 0.75, 0.25
"""In face widths: how far outside the silhouette paint may be a hat, or a sleeve."""
OUTLINE = 1.5
"""Small pixels that are added all round, since a painter's outline straddles the print's."""
PIECE = 0.5
"""In face widths: the side of the pieces that continue a person."""
UNJOINTED = TRUNK + 1
"""The label of the trunk's piece while it has the limbs too."""


@dataclass(frozen=True, eq=False)
class PersonCutout:
    CLEARANCE: ClassVar[int] = 2
    """Small pixels around them in which the paint behind is replaced too."""

    whole: Fill
    under_arms: Fill | None
    """The same with the arms painted out, if they hide anything."""
    mattes: dict[int, Matte]
    """By label."""
    materials: Materials


def painted_silhouettes(paint: np.ndarray, cast: Cast) -> dict[PaintedPerson, np.ndarray]:
    """For small RGBA paint. Nobody has what someone nearer has."""
    size, found, taken = size_of(paint), {}, np.zeros(paint.shape[:2], np.uint8)
    half = max(1, size[0] // 2), max(1, size[1] // 2)
    anyone = silhouette_of(cast)
    coarse = shrink(paint, half)
    for painted in cast:
        head = head_share(painted.face, 2 * pixel_grid(*half[::-1]), 0.5)
        reach = (BODY_REACH + (HEAD_REACH - BODY_REACH) * head) * painted.face.width / 2
        own, others = (
            where(cv2.resize(mask, half) > 127)
            for mask in (painted.silhouette, cv2.subtract(anyone, painted.silhouette))
        )
        subject = painted_subject(coarse, own, reach, others)
        face = grown(cv2.resize(face_mask(painted.face, paint.shape), half), 1)
        bare = left_as_background(coarse, subject | others, subject & where(head > 0.5) & ~face)
        added, bare = (
            where(cv2.resize(cv2.blur(mask, (3, 3)), size) > 127) for mask in (subject, bare)
        )
        whole = regions_touching(
            (painted.silhouette | added) & ~bare,
            painted.silhouette & ~bare,
            painted.face.width**2 / 4,
        )
        found[painted] = grown(closed(whole, 2), OUTLINE) & ~taken
        taken = taken | found[painted]
    return found


def _matte(canvas: Canvas, piece: np.ndarray, body: np.ndarray, anyone: np.ndarray) -> Matte:
    """While a piece rests on its body or in the room, it keeps the rim of paint beside it."""
    rim = grown(piece, PersonCutout.CLEARANCE + 3)
    masks = piece, rim & body | piece, rim & (~anyone | body)
    return Matte.of(*map(canvas.continued, masks), margin=canvas.margin)


def cut_person(
    canvas: Canvas, painted: PaintedPerson, own: np.ndarray, anyone: np.ndarray
) -> PersonCutout:
    side, lacking = PIECE * painted.face.width, grown(painted.hidden, OUTLINE + 1) & anyone & ~own
    body, head = own | lacking, canvas.padded(grown(face_mask(painted.face, own.shape), 2))
    beyond = grown(canvas.continued(body), 2) & canvas.padded(np.zeros_like(own), 255)
    inner = canvas.padded(shrunk(own, OUTLINE) & ~grown(lacking, 2))
    hole = beyond | canvas.padded(grown(lacking, 2) & anyone)
    whole = canvas.fill(canvas.padded(own), hole, side, lent=canvas.padded(~anyone | own) & ~head)
    under_arms = None
    labels = painted.labels_in(canvas.small, own)
    masks, covered = painted.part_masks(labels, body)
    if covered.any():
        arms = grown(where(np.isin(labels, [n for n in painted.bones if BONES[n].of_arm])), 2)
        under_arms = canvas.fill(
            inner & ~canvas.padded(arms),
            hole | canvas.padded(covered),
            side,
            lent=inner & ~canvas.padded(arms) & ~head,
            within=canvas.padded(body),
        )
    mattes = {
        label: _matte(
            canvas,
            mask,
            body if label != TRUNK else mask,
            anyone & ~mask | (body if label != TRUNK else mask),
        )
        for label, mask in masks.items()
        if painted.bones
    }
    mattes[UNJOINTED] = _matte(canvas, body, body, anyone)
    return PersonCutout(whole, under_arms, mattes, materials_of(canvas, painted, own))
