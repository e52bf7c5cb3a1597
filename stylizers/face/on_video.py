"""A painted face, blended into the video or into a painted person."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.levels import box, ramp
from ...synthesis.masks import grown, shrunk, where
from ...tracking.people.landmarks import centre_of, moved, similarity, tilt_of, width_of
from ...tracking.people.person import Face
from ...tracking.sitters import regions
from ...tracking.sitters.cover import FOREHEAD, Cover
from ..style import Controls, Portrait
from .exemplar import Exemplar
from .likeness import Complexion
from .painter import STEP, FacePainter, to_cells

CANVAS = np.array([1.36, 1.64])
FACE_AT = np.array([0.5, 0.46])
"""The canvas in face widths, and where on it the face is kept."""
UPRIGHT, TURNED_CANVAS = 35, np.array([1.95, 1.95])
"""Beyond so many degrees, the chin may lie on any side."""
ONE_HUE = 0.012, 0.03
"""The usual gap between the face's hue and that of all around it. Grey and infrared video have
less than the first, and there hue cannot tell a neck from a wall."""
ROOM = 1.2
"""The face may grow or shrink by this much before it needs another canvas."""
INSET, MASK_WIDTH = 0.92, 80
"""The sitter's outline maps to just inside the portrait's. Masks are made with a face this wide."""


class FaceOnVideo:
    def __init__(
        self, portrait: Portrait, pose: tuple[float, float], points: np.ndarray, cover: Cover
    ) -> None:
        self.portrait, self.pose, self._width, self.cover = portrait, pose, width_of(points), cover
        upright = abs(tilt_of(points)) < UPRIGHT
        self._canvas, self._at = (CANVAS, FACE_AT) if upright else (TURNED_CANVAS, np.full(2, 0.5))
        self._size = (np.ceil(self._canvas * self._width / (2 * STEP)) * 2 * STEP).astype(int)
        width, height = (self._size // STEP).tolist()
        self._painter = FacePainter(
            Exemplar.around_face(portrait, *pose), (width, height), self._width
        )
        self._count, self.retired = 0, False
        """Once retired it only fades out, and leaves the cover to the canvas that follows it."""
        self._centre = centre_of(points).round()
        self._complexion = Complexion()
        self.skin_gains = np.ones(3)

    def suits(self, portrait: Portrait, pose: tuple[float, float], points: np.ndarray) -> bool:
        same_face = portrait.points is self.portrait.points and pose == self.pose
        if same_face and portrait is not self.portrait:
            self.portrait = portrait
            self._painter.use(Exemplar.around_face(portrait, *pose))
        return same_face and 1 / ROOM < width_of(points) / self._width < ROOM

    def _tint(
        self, small: np.ndarray, points: np.ndarray, face: np.ndarray, skin: np.ndarray
    ) -> np.ndarray:
        """Gains, over 128, that give the neck and ears the hue of the painted face."""
        width, colours = width_of(points), box(small, 3) + np.float32(6)
        own = np.array(cv2.mean(colours, (face > 200).view(np.uint8))[:3]) + 1e-3
        total, wanted = (
            cv2.transform(colours, np.ones((1, 3))),
            self._painter.exemplar.skin_colour * skin + 6,
        )
        hue = cv2.absdiff(colours / cv2.merge([total] * 3), np.array([*own / own.sum(), 0]))
        hue, bright = cv2.transform(hue, np.ones((1, 3))), ramp(total / own.sum(), 0.45, 0.75)
        around = ((face == 0) & (bright > 0.5)).view(np.uint8)
        tells = np.interp(cv2.mean(hue, around)[0], ONE_HUE, (0, 1)) if around.any() else 1
        alike = ramp(hue, 0.16, 0.07) * bright * np.float32(tells)
        near = regions.fill(np.zeros_like(face), regions.outline(points, FOREHEAD, 1.28), 255)
        upright = similarity(np.zeros(2), tilt_of(points), width, centre_of(points))
        regions.fill(near, moved(np.array([(-2, -0.1), (2, -0.1), (2, -2), (-2, -2)]), upright), 0)
        regions.fill(
            near, regions.outline(points, FOREHEAD, 0.9), 0
        )  # What covers the face is let be.
        covered = shrunk(
            regions.fill(np.zeros_like(face), points[:17], 255) & where(face < 128), 0.05 * width
        )
        near &= ~grown(covered, 0.4 * width)  # Nor is the rest of it taken for the neck.
        rim = cv2.distanceTransform(np.pad(np.ones_like(face)[1:-1, 1:-1], 1), cv2.DIST_L1, 3)
        halo = (
            ramp(regions.soft(near, 0.12 * width), 0, 150)
            * ramp(rim, 0, 0.12 * width)
            * box(alike, 3)
        )
        lighter = np.clip(wanted.sum() / own.sum(), 0.5, 1.15)
        gains = (
            cv2.merge([total * np.float32(lighter * w / wanted.sum()) for w in wanted]) / colours
        )
        # A gain that does not fit makes all three smaller, since clipping one would turn the hue.
        red, green, blue = cv2.split(gains)
        gains /= cv2.merge([np.maximum(np.maximum(np.maximum(red, green), blue) / 1.99, 1)] * 3)
        return cv2.convertScaleAbs((gains - 1) * cv2.merge([halo] * 3), alpha=128, beta=128)

    def _look(self, sitter: np.ndarray, points: np.ndarray, tinted: bool, skin: np.ndarray) -> None:
        small = cv2.resize(sitter, (self._canvas * MASK_WIDTH).astype(int).tolist())
        points = (points + 0.5) * size_of(small) / self._size - 0.5
        self._face, self._gains = self.cover.clear(small, points), None
        if tinted:
            gains = self._tint(small, points, self._face, skin)
            self._gains = cv2.resize(cv2.cvtColor(gains, cv2.COLOR_RGB2RGBA), self._size.tolist())

    def paint(
        self, frame: np.ndarray, out: np.ndarray, track: Face, share: float, controls: Controls,
        figure: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        """Lay `share` of the painted face over `out`, and only within a painted person's
        `figure`.
        """
        # The canvas moves by whole pixels, and the paint on it by the fraction that is left.
        offset = centre_of(track.points) - self._centre
        self._centre += offset.round() * (np.abs(offset).max() > 0.8)
        corner = (self._centre - (self._at * self._size).round()).astype(int)
        low, high = corner.clip(0, size_of(frame)), (corner + self._size).clip(0, size_of(frame))
        if (high <= low).any():
            return
        window = np.s_[low[1] : high[1], low[0] : high[0]]
        (left, top), (right, bottom) = (
            (low - corner).tolist(),
            (corner + self._size - high).tolist(),
        )
        seen, under = (
            cv2.copyMakeBorder(image[window], top, bottom, left, right, cv2.BORDER_REPLICATE)
            if left + top + right + bottom
            else image[window]
            for image in (frame, out)
        )
        sitter, points = cv2.resize(seen, None, fx=1 / STEP, fy=1 / STEP), track.points - corner
        self.skin_gains = self._complexion.gains(
            sitter, to_cells(points), self._painter.exemplar.cheeks, controls.likeness
        )
        # The masks travel with the canvas, so every other frame will do for a face at its ease.
        hurried = np.abs(offset).max() > 0.02 * self._width
        if not self.retired and (hurried or self._count % 2 == 0):
            self._look(sitter, points, figure is None, self.skin_gains)
        self._count += 1
        canvas, opacity = cv2.cvtColor(under, cv2.COLOR_RGB2RGBA), self._face / np.float32(255)
        if self._gains is not None:
            tinted = cv2.multiply(canvas, self._gains, scale=1 / 128)
            canvas = tinted if share == 1 else cv2.addWeighted(tinted, share, canvas, 1 - share, 0)
        if figure is not None:
            zoom = np.divide(size_of(figure), size_of(frame))
            step = zoom * self._size / size_of(opacity)
            onto = np.column_stack([np.diag(step), zoom * corner + step / 2 - 0.5])
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            inside = cv2.warpAffine(
                figure, onto, size_of(opacity), None, flags, cv2.BORDER_REPLICATE
            )
            # Against paint, the face may end as crisply as a stroke does.
            opacity = np.minimum(ramp(opacity, 0.25, 0.75), ramp(inside, 0.5, 0.9))
        painter, portrait = self._painter, self._painter.exemplar.points
        anchors = regions.outline(points, FOREHEAD), regions.outline(portrait, FOREHEAD, INSET)
        painter.paint(
            canvas,
            sitter,
            points,
            anchors,
            self._face,
            opacity * np.float32(share),
            track,
            controls,
            self.skin_gains,
        )
        inside = canvas[top : len(canvas) - bottom, left : canvas.shape[1] - right]
        cv2.cvtColor(inside, cv2.COLOR_RGBA2RGB, out[window])
