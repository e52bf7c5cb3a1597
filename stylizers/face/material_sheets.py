"""A portrait taken apart into whole sheets of its hair, skin, clothes and background."""

import cv2
import numpy as np

from ...media.paintings.alpha import blend
from ...media.pictures.images import Size, resize, size_of, within
from ...synthesis.masks import grown, shrunk, square, where
from ...synthesis.motion.flow import grey
from ...synthesis.strokes.extending import extended
from ...tracking.people.landmarks import centre_of, width_of
from ...tracking.sitters import regions
from ...tracking.sitters.cover import FOREHEAD
from ...tracking.sitters.figure import CLOTHES, HAIR, SKIN, materials, outline_in
from ..style import Portrait
from .likeness import skin_at

PIXELS, PIECE = 256 * 192, 0.2
"""The size at which the portrait is taken apart, and a piece's side in widths of its face."""
MARK_WIDTH = 0.05
MARK_LEVELS = 40
"""A mark is narrower than the first, in widths of the face, and deeper than the second."""
MARKS_DEPTH = 0.13
"""The spread of the marks on a thing, as a share of its own colour."""


def _unmarked(portrait: Portrait) -> np.ndarray:
    """Without thin, dark marks, such as a signature or a seam. They would repeat on anyone."""
    reach = square(round(MARK_WIDTH * width_of(portrait.points)) | 3)
    filled = cv2.morphologyEx(portrait.image, cv2.MORPH_CLOSE, reach)
    marks = where(cv2.subtract(grey(filled), grey(portrait.image)) > MARK_LEVELS)
    return blend(filled, portrait.image, cv2.blur(grown(marks, 3), (3, 3)))


def _parts(portrait: Portrait) -> tuple[list[np.ndarray], float]:
    """Small masks of the three materials and the background, and a gain for the figure's edge."""
    small = resize(portrait.image, within(size_of(portrait.image), PIXELS))
    points = portrait.points * small.shape[1] / portrait.image.shape[1]
    width, blank = width_of(points), np.zeros(small.shape[:2], np.uint8)
    face = regions.fill(blank.copy(), regions.outline(points, FOREHEAD), 255)
    figure = where(outline_in(small) > 0.5) | face
    if portrait.photo is not None:
        figure |= where(outline_in(resize(portrait.photo, size_of(small))) > 0.5)
    kinds, within_ = (
        materials(small, figure / np.float32(255), points).argmax(axis=2),
        shrunk(figure, 0.03 * width),
    )
    masks = [
        shrunk(where(kinds == kind), 1) & within_ & ~grown(face, 0.03 * width) for kind in range(3)
    ]
    features = cv2.convexHull(points[17:].astype(np.float32))[:, 0]
    plain = shrunk(face & where(kinds == SKIN), 0.04 * width) & ~regions.fill(
        blank.copy(), features, 255, 0.04 * width
    )
    masks.append(~grown(figure, 0.06 * width))
    # A portrait may be bald, end at its neck, or fill its canvas.
    for kind, spare in (
        (SKIN, plain),
        (SKIN, face),
        (HAIR, plain),
        (CLOTHES, masks[HAIR]),
        (3, masks[CLOTHES]),
    ):
        if np.count_nonzero(shrunk(masks[kind], 2)) < 0.03 * width**2:
            masks[kind] |= spare
    for mask in masks:  # A scan's own edge is no part of the painting.
        mask[[0, 1, -2, -1]], mask[:, [0, 1, -2, -1]] = 0, 0
    edge, inner = figure & ~shrunk(figure, 1), within_ & ~shrunk(figure, 0.08 * width)
    gains = np.divide(cv2.mean(small, edge)[:3], np.add(cv2.mean(small, inner)[:3], 1))
    return masks, float(gains.mean().clip(0.4, 0.75))


class MaterialSheets:
    """`scale` is that of the figure's sheets. The background is the same however one moves."""

    def __init__(self, portrait: Portrait, scale: float, size: Size) -> None:
        self.portrait, self.scale, self.size = portrait, scale, size
        masks, self.edge = _parts(portrait)
        own, width = np.array(size_of(portrait.image)), width_of(portrait.points)

        def sheet(
            source: np.ndarray,
            mask: np.ndarray,
            zoom: float,
            corner: np.ndarray,
            extent: np.ndarray,
        ) -> np.ndarray:
            scaled, slide = (
                (own * zoom).round().clip(8).astype(int).tolist(),
                np.column_stack([np.eye(2), corner.round()]),
            )
            image, region = (
                cv2.warpAffine(
                    layer, slide, extent.astype(int).tolist(), None, cv2.INTER_NEAREST, border
                )
                for layer, border in (
                    (resize(source, (*scaled,)), cv2.BORDER_REPLICATE),
                    (cv2.resize(mask, scaled), cv2.BORDER_CONSTANT),
                )
            )
            return cv2.cvtColor(extended(image, region, PIECE * zoom * width), cv2.COLOR_RGB2RGBA)

        frame, fit = np.array(size), size[1] / own[1]
        plain = _unmarked(portrait)
        self.background = sheet(plain, masks[3], fit, (frame - fit * own) / 2, frame)
        extent = np.maximum(1.2 * frame, np.minimum(scale * own, 2 * frame))
        self.head = (extent * (0.5, 0.4)).round()
        """Where the middle of the portrait's face lies on each sheet."""
        corner = self.head - scale * centre_of(portrait.points)
        self.sheets = [
            sheet(plain if kind == CLOTHES else portrait.image, masks[kind], scale, corner, extent)
            for kind in range(3)
        ]
        tones = grey(self.sheets[CLOTHES][..., :3].copy()) + np.float32(16)
        marks = tones / regions.soft(tones, PIECE * scale * width) - 1
        marks *= MARKS_DEPTH / (marks.std() + 0.01)
        self.marks = cv2.cvtColor(cv2.convertScaleAbs(marks + 1, alpha=128), cv2.COLOR_GRAY2RGBA)
        """Those of the clothes without their colour, as gains over 128."""
        self.skin = skin_at(regions.soft(portrait.image, 0.03 * width), portrait.points)
