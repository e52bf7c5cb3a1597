"""A simulated sitting with everything going wrong at once, and the truth to score it against."""

from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..calibration.reading.reader import SheetReader
from ..calibration.sheet.layout import make_sheet
from ..media.pictures.images import resize, size_of
from .camera import DeskCamera, View
from .page import Page
from .troubles import Arm, troubled_photo

SKINS = [(224, 172, 140), (120, 78, 56), (245, 208, 185)]
SLEEVES = [(60, 70, 110), (225, 225, 220), (25, 25, 28)]
STAGES = 6


def colour_error(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """(H, W) CIE76 differences."""
    ours, theirs = (cv2.cvtColor(image / np.float32(255), cv2.COLOR_RGB2Lab) for image in (a, b))
    return np.linalg.norm(ours - theirs, axis=2)


class Ordeal:
    def __init__(self, frame: np.ndarray, painting: np.ndarray, seed: int = 0) -> None:
        self._rng = rng = np.random.default_rng(seed)
        self.sheet, self._painting, self._seed = make_sheet(frame), painting, seed
        self.page, self.mask = Page(self.sheet, 5), np.zeros(frame.shape[:2], np.uint8)
        self.page.picture[:] = 255 - (255 - self.page.picture) * rng.uniform(0.8, 1.3)
        self._view = View(
            turn=180 * (seed % 2) + rng.uniform(-10, 10), tilt=rng.uniform(10, 25), fill=1.1,
            lamp=(0.88, 0.76, 0.6), falloff=0.3, barrel=0.08, mirrored=seed % 3 == 1,
        )  # fmt: skip
        self.camera = DeskCamera(self.page.size, self._view, seed)

    def _paint(self, stage: int) -> np.ndarray:
        """Adds a patch of paint, and returns its middle on the page."""
        size, box = (
            np.array(size_of(self.mask)),
            np.reshape(self.sheet.layout.picture_box_mm, (2, 2)),
        )
        place = (np.array(divmod(stage, 2)) + self._rng.uniform(0.3, 0.7, 2)) / (3, 2)
        axes = (size * self._rng.uniform(0.3, 0.48, 2)).tolist()
        cv2.ellipse(
            self.mask, ((place * size).tolist(), axes, self._rng.uniform(0, 180)), (255,), -1
        )
        self.page.lay_paint(self._painting, self.mask)
        return box[0] + place * box[1]

    def photos(self, rest: int = 12) -> Iterator[np.ndarray]:
        """Paint comes in stages. The hand moves, leaves, and at the end rests on the sheet."""
        rng, page, count, glare = self._rng, self.page, 0, None

        def photo(tip: np.ndarray | None) -> np.ndarray:
            nonlocal count
            count += 1
            drift = 1 + 0.1 * np.sin(count / 7) + 0.03 * np.sin(count / 5) * np.array([1, 0, -1])
            look = 50 + 20 * self._seed % 60, SKINS[self._seed % 3], SLEEVES[self._seed % 3]
            arm = None if tip is None else Arm((tip[0], tip[1]), *look)
            return troubled_photo(page, self.camera, arm, glare, tuple(drift))

        yield photo(None)
        for stage in range(STAGES):
            view = replace(self._view, buckle=0.0005 * stage)
            if stage >= 3:
                view = replace(view, turn=view.turn + 4, shift=(0.03, 0.02))
            if stage == 2:
                x, y = (round(5 * mm) for mm in next(iter(self.sheet.layout.markers.values())))
                cv2.line(page.image, (x + 30, y + 30), (x + 260, y + 60), (190, 40, 50), 50)
            self.camera, middle = DeskCamera(page.size, view, count), self._paint(stage)
            for _ in range(4):
                yield photo(middle + rng.normal(0, 15, 2))
            yield from (photo(None) for _ in range(3))
            glare = middle[0], middle[1]
            yield photo(None)
        yield from (photo(np.array(self.sheet.layout.page_mm) * (0.4, 0.3)) for _ in range(rest))

    @property
    def truth(self) -> np.ndarray:
        """The paint on white, at the keyframe's size."""
        return resize(self.page.artwork, size_of(self.mask))

    def misregistration(self, reader: SheetReader) -> np.ndarray:
        return misregistration(reader, self.page, self.camera)


def misregistration(reader: SheetReader, page: Page, camera: DeskCamera) -> np.ndarray:
    """Keyframe pixels from where the reader looks for each part of the picture to where it is."""
    canvas, box = reader.canvas, page.sheet.layout.picture_box_mm
    y, x = (axis[::8, ::8] for axis in np.mgrid[canvas.picture])
    wanted = page.to_pixels(canvas.to_mm(np.dstack([x, y])))
    error = np.linalg.norm(camera.to_page(reader.rectifier.positions[y, x]) - wanted, axis=2)
    return error * page.sheet.layout.page_mm[0] / page.size[0] * page.sheet.frame.shape[1] / box[2]
