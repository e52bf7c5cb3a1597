"""A simulated sheet in someone's hands, held up to the scene camera."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np

from ..media.pictures.images import resize, size_of
from .camera import WEBCAM, DeskCamera, View
from .page import Page
from .troubles import Colour

GRID = 160
"""The page's place is solved at so many points each way, and is linear between them. OpenCV's cubic
would not do: it bends even a straight ramp, which ripples the sheet by a pixel."""


@dataclass(frozen=True)
class Grip:
    fill: float = 0.9
    """The page's share of the frame's height or width, whichever it fills more."""
    turn: float = 4.0
    lean: float = 14.0
    """Degrees in the picture's plane, and backwards."""
    bow_mm: float = 22.0
    droop_mm: float = 10.0
    """How far the middle bows away between the hands, and one top corner sags."""
    thumb_mm: float = 34.0
    """How far the thumbs reach on to the page."""
    skin: Colour = (214, 160, 130)
    nail: Colour | None = None
    """Of nail polish."""
    tremor_mm: float = 0.8
    shake: float = 0.0
    """Pixels of motion blur."""
    mirrored: bool = False


class Holding:
    def __init__(
        self,
        page: Page,
        room: np.ndarray,
        grip: Grip,
        seed: int = 0,
        look: Mapping[str, Any] = WEBCAM,
    ) -> None:
        """`look` is what the camera does to its picture, as fields of a `View`."""
        self._room, self.grip, self._rng = room, grip, np.random.default_rng(seed)
        self._page_mm = np.array(page.sheet.layout.page_mm)
        view = View(size_of(room), noise=4, **look)
        self._camera = DeskCamera(page.size, view, seed)
        per_mm, (width, height) = page.size[0] / self._page_mm[0], page.size
        apron = self._apron = round(40 * per_mm)
        sheet = np.dstack([page.image, np.full((height, width), 255, np.uint8)])
        # A bowed page faces the lamp on one side, and turns from it on the other.
        slope = np.linspace(-1, 1, width) * grip.bow_mm / 160
        sheet[..., :3] = sheet[..., :3] * (0.86 + 0.9 * slope - slope**2)[:, None].clip(0, 1)
        self._sheet = cv2.copyMakeBorder(sheet, apron, apron, apron, apron, cv2.BORDER_CONSTANT)
        for edge, inwards, share in ((0, 1, 0.6), (width, -1, 0.52)):
            root = np.array([edge - inwards * 25 * per_mm, share * height + 22 * per_mm]) + apron
            tip = np.array([edge + inwards * (grip.thumb_mm - 10) * per_mm, share * height]) + apron
            for radius, shade in ((10.5, 0.6), (9.5, 0.8), (7, 0.92), (4, 1.0)):
                colour = [*(shade * level for level in grip.skin), 255]
                ends = root.astype(int).tolist(), tip.astype(int).tolist()
                cv2.line(self._sheet, *ends, colour, round(2 * radius * per_mm), cv2.LINE_AA)
            if grip.nail:
                middle, radius = tip.astype(int).tolist(), round(7.5 * per_mm)
                cv2.circle(self._sheet, middle, radius, [*grip.nail, 255], -1, cv2.LINE_AA)

    def _seen_at(self, page: np.ndarray, pose: np.ndarray) -> np.ndarray:
        """(..., 2): where places on the page, in millimetres from its middle, lie in the frame."""
        grip, size = self.grip, np.array(size_of(self._room))
        u, v = np.moveaxis(page / self._page_mm * 2, -1, 0)
        depth = grip.bow_mm * (1 - u**2) - grip.droop_mm * ((u - v) / 2).clip(0) ** 3
        angles = np.radians([grip.lean, 0.4 * grip.lean, grip.turn])
        points = np.dstack([page, depth]) @ cv2.Rodrigues(angles)[0].T + [*pose, 0]
        focal = 0.85 * size[0]
        distance = focal * (self._page_mm / size).max() / grip.fill
        return size / 2 + focal * points[..., :2] / (points[..., 2:] + distance)

    def frame(self) -> np.ndarray:
        grip, size = self.grip, size_of(self._room)
        pose = self._rng.normal(0, grip.tremor_mm, 2)
        axes = [(np.arange(GRID) + 0.5) * side / GRID - 0.5 for side in size]
        wanted, page = np.dstack(np.meshgrid(*axes)), np.zeros((GRID, GRID, 2))
        middle, *steps = self._seen_at(np.array([[[0.0, 0], [1, 0], [0, 1]]]), pose)[0]
        back, zoom = np.linalg.inv(steps - middle), float(np.linalg.norm(steps[0] - middle))
        for _ in range(25):
            page += 0.7 * (wanted - self._seen_at(page, pose)) @ back
            page = page.clip(-0.5 * self._page_mm - 60, 0.5 * self._page_mm + 60)
        per_mm = (self._sheet.shape[1] - 2 * self._apron) / self._page_mm[0]
        shrunk = min(1.0, 1.5 * zoom / per_mm)
        sheet = resize(self._sheet, tuple(round(shrunk * s) for s in size_of(self._sheet)))  # pyright: ignore
        places = ((page + self._page_mm / 2) * per_mm + self._apron) * shrunk - 0.5
        places = cv2.resize(places.astype(np.float32), size)
        seen = cv2.remap(sheet, places[..., 0], places[..., 1], cv2.INTER_LINEAR)
        if grip.shake >= 2:
            seen = cv2.blur(seen, (round(grip.shake), 1))
        behind = cv2.multiply(self._room, cv2.merge([255 - seen[..., 3]] * 3), scale=1 / 255)
        image = self._camera.film(cv2.add(behind, np.ascontiguousarray(seen[..., :3])))
        image = self._camera.add_noise(cv2.flip(image, 1) if grip.mirrored else image)
        jpeg = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 80])[1]
        return np.asarray(cv2.imdecode(jpeg, cv2.IMREAD_COLOR))
