"""The whole person in the portrait's media, on its background, inside their own outline."""

from functools import partial

import cv2
import numpy as np

from ...media.pictures.images import shrink, size_of
from ...media.pictures.rects import rect_where
from ...scheduling.scheduler import Derived, Scheduler
from ...synthesis.levels import box, ramp
from ...synthesis.motion.drawing import draw_through
from ...synthesis.motion.fields import beyond, weighted
from ...synthesis.motion.flow import pixel_grid
from ...tracking.people.landmarks import centre_of, similarity, tilt_of, width_of
from ...tracking.people.person import Face
from ...tracking.sitters.figure import CLOTHES, HAIR, SKIN
from ...tracking.sitters.outline import Faces, OutlineTracker
from ..style import Controls, Portrait
from .likeness import Complexion
from .material_sheets import MaterialSheets

PIXELS = 256 * 192
ROOM, SMALLEST = 1.9, 0.45
"""How far the sitter's size may stray from the sheets', and their least share of the
background's.
"""

LOOSE_BODY, LOOSE_HAIR, LOOSE_TURN = 0.12, 0.02, 2.0
"""How far the head moves before the clothes and the hair follow, in its widths and in degrees."""
LIFT = 28
"""Levels that a thing's black is raised to, or it would show no marks."""


def _dragged(place: np.ndarray | None, to: np.ndarray, slack: float) -> np.ndarray:
    return to if place is None else place + beyond(to - place, slack)


class WholePerson:
    def __init__(self, scheduler: Scheduler) -> None:
        self._sheets: MaterialSheets | None = None
        self._newest = Derived[MaterialSheets](scheduler)
        self.outline = OutlineTracker()
        self._points: np.ndarray | None = None
        self._body: np.ndarray | None = None
        self._hair: np.ndarray | None = None
        self._turn = 0.0
        self._complexion = Complexion()

    def _sheets_for(
        self, portrait: Portrait, frame: np.ndarray, points: np.ndarray
    ) -> MaterialSheets:
        """While the artist paints, new sheets are made aside and the picture keeps moving."""
        size, old = size_of(frame), self._sheets
        scale = width_of(points) / width_of(portrait.points)
        scale = max(scale, SMALLEST * size[1] / len(portrait.image))
        same = old and old.size == size and old.portrait.points is portrait.points
        if old and same and 1 / ROOM < scale / old.scale < ROOM:
            scale = old.scale
        elif 0.7 < scale < 1.35:
            scale = 1.0  # The painting's own pixels.
        if not (old and same):
            old = MaterialSheets(portrait, scale, size)
        elif old.portrait is not portrait or old.scale != scale:
            work = partial(MaterialSheets, portrait, scale, size)
            new = self._newest.update((portrait, scale, size), work, urgent=True)
            old = (
                new if new and new.size == size and new.portrait.points is portrait.points else old
            )
        self._sheets = old
        return old

    def _gains(self, sheets: MaterialSheets, shares: np.ndarray, controls: Controls) -> np.ndarray:
        """The sitter's own folds and shine, and a drawn edge."""
        tone, figure = np.log(self.outline.tones + 20), self.outline.figure
        means = [(tone * w).sum() / (w.sum() + 1e-3) for w in cv2.split(weighted(shares, figure))]
        relief = (tone - cv2.transform(shares, np.array([means]))) * np.float32(
            0.2 + controls.likeness
        )
        light = np.exp(relief.clip(-0.7, 0.45) * ramp(box(figure, 5), 0.6, 0.95))
        return light * (1 + ramp(box(figure, 3), 0.85, 0.5) * np.float32(sheets.edge - 1))

    def _paint_things(
        self, out: np.ndarray, frame: np.ndarray, sheets: MaterialSheets, shifts: np.ndarray
    ) -> None:
        """In their own colours, with the portrait's marks and a drawn edge."""
        things = self.outline.things
        if not (rect := rect_where(things > 0.2, size_of(frame), 2)):
            return
        paint = np.empty_like(out)
        edge = 1 + ramp(box(things, 5), 0.9, 0.65) * np.float32(sheets.edge - 1)
        draw_through(paint, sheets.marks, shifts, np.ones_like(things), edge, snap=1)
        colours = cv2.cvtColor(cv2.medianBlur(frame[rect], 5), cv2.COLOR_RGB2RGBA)
        colours = cv2.convertScaleAbs(colours, alpha=1 - LIFT / 255, beta=LIFT)
        paint[rect] = cv2.multiply(paint[rect], colours, scale=1 / 128)
        draw_through(out, paint, np.zeros_like(shifts), 5 * things - 2)

    def paint(
        self,
        frame: np.ndarray,
        portrait: Portrait,
        sitters: list[Face],
        photos: list[Face],
        controls: Controls,
    ) -> np.ndarray:
        size = size_of(frame)
        if sitters:
            self._points = sitters[0].points
        elif self._points is None:  # Whoever is there is taken to sit as the portrait does.
            zoom = size[1] / len(portrait.image)
            self._points = zoom * (portrait.points - (portrait.image.shape[1] / 2, 0)) + (
                size[0] / 2,
                0,
            )
        points = self._points
        assert points is not None
        sheets, centre = self._sheets_for(portrait, frame, points), centre_of(points)
        cell = max(1, round((size[0] * size[1] / PIXELS) ** 0.5))
        small = shrink(frame, (max(8, size[0] // cell), max(8, size[1] // cell)))
        people, pictures = (
            [each * size_of(small) / size for each in some]
            for some in ([points, *(f.points for f in sitters[1:])], [f.points for f in photos])
        )
        self.outline.follow(small, Faces(people, pictures, bool(sitters)))
        self._body = _dragged(self._body, centre, LOOSE_BODY * width_of(points))
        self._hair = _dragged(self._hair, centre, LOOSE_HAIR * width_of(points))
        out, figure = sheets.background.copy(), self.outline.figure
        shares = ramp(self.outline.kinds, 0.3, 0.7) + np.float32(1e-4)
        shares /= cv2.merge([cv2.transform(shares, np.ones((1, 3)))] * 3)
        gains, edge = self._gains(sheets, shares, controls), 5 * figure - 2
        tilt, drawn = 0.6 * (tilt_of(points) - tilt_of(portrait.points)), np.zeros_like(figure)
        self._turn = tilt + np.clip(self._turn - tilt, -LOOSE_TURN, LOOSE_TURN)
        zoom = np.divide(size, size_of(small))
        to_frame = np.vstack([np.column_stack([np.diag(zoom), zoom / 2 - 0.5]), [0, 0, 1]])
        skin = (
            self._complexion.gains(small, people[0], sheets.skin, controls.likeness)
            if sitters
            else None
        )
        shifts = np.zeros((*figure.shape, 2), np.float32)
        for kind, place, turn in (
            (CLOTHES, self._body, 0),
            (HAIR, self._hair, self._turn),
            (SKIN, self._hair, 0),
        ):
            share = cv2.extractChannel(shares, kind)
            drawn += share
            opacity = np.minimum(share / drawn * (share > 0.004), edge)
            pose = (similarity(place, -turn, 1, sheets.head) - np.eye(2, 3)) @ to_frame
            shifts = cv2.transform(pixel_grid(*figure.shape), pose)
            draw_through(
                out,
                sheets.sheets[kind],
                shifts,
                opacity,
                gains,
                snap=1,
                tint=skin if kind == SKIN else None,
            )
        self._paint_things(out, frame, sheets, shifts)
        return cv2.cvtColor(out, cv2.COLOR_RGBA2RGB)
