"""One moment of a take, painted large for a print. Shrunk, it is what the screen showed."""

import shutil
import tempfile
import threading
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

import cv2
import numpy as np

from ...media.errors import WetpaintError
from ...media.paintings.alpha import blend
from ...media.pictures.images import (
    Size,
    flattened,
    read_image,
    resize,
    size_of,
    within,
    write_image,
)
from ...synthesis.levels import ramp
from ...synthesis.motion.fields import resized
from ...synthesis.motion.flow import grey, medium_flow, pixel_grid, remap
from ..pipeline.picture import Picture
from .orders import MomentOrder
from .takes import Take
from .worker import carried_out

MOST_PIXELS = 6000 * 4000
LEAST_WIDTH = 2
"""Times the frame's, for a portrait or a painting that has no more detail of its own."""
BROAD = 1 / 120
"""Of the picture's width. All colour that is broader is always the screen's."""
CLOSE_ENOUGH = 2.2
"""Mean CIE76. That is about the least that can be seen."""
TOLERANCES = np.geomspace(3, 0.2, 20)
"""The misfit, against the contrast there, from which on the screen's own picture is taken. So an
eye that is the same eye keeps its detail. They are tried in turn."""
FAINT = 2.0
"""L*."""
SEAM = 3
"""The screen's pixels, between the two."""


def on_white(picture: np.ndarray) -> np.ndarray:
    if picture.shape[2] == 3:
        return picture
    return flattened(cv2.cvtColor(picture, cv2.COLOR_RGBA2RGB), picture[..., 3], 255)


def _differences(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    labs = [cv2.cvtColor(each.astype(np.float32) / 255, cv2.COLOR_RGB2LAB) for each in (one, other)]
    return np.linalg.norm(labs[0] - labs[1], axis=2)


def _contrast(picture: np.ndarray) -> np.ndarray:
    """The local spread of its L*."""
    light = grey(picture) * np.float32(100 / 255)
    detail = light - cv2.GaussianBlur(light, (0, 0), SEAM)
    return np.sqrt(cv2.GaussianBlur(detail**2, (0, 0), SEAM))


def _aligned(fine: np.ndarray, screen: np.ndarray) -> np.ndarray:
    """Paint that was carried twice lies a little apart. Only bold marks can be matched."""
    flow = medium_flow(screen, resize(fine, size_of(screen)))
    weights = _contrast(screen)[..., None] ** 2 * np.ones(2, np.float32)
    reach = 2 * BROAD * screen.shape[1]
    total, weight = (cv2.GaussianBlur(each, (0, 0), reach) for each in (flow * weights, weights))
    flow = resized(total / (weight + FAINT), size_of(fine))
    return remap(fine, flow + pixel_grid(*fine.shape[:2]), cv2.INTER_CUBIC)


def held_to(fine: np.ndarray, screen: np.ndarray) -> np.ndarray:
    """A fine picture, changed no more than it takes to pass for the screen's."""
    fine = resize(fine, max(size_of(fine), size_of(screen)))
    fine = _aligned(fine, screen)
    shrunk = resize(fine, size_of(screen)).astype(np.float32)
    broad = cv2.GaussianBlur(screen - shrunk, (0, 0), BROAD * screen.shape[1])
    misfit = _differences((shrunk + broad).clip(0, 255), screen)
    around = cv2.GaussianBlur(misfit, (0, 0), SEAM) / (_contrast(screen) + FAINT)
    shares = (ramp(around, 0.7 * tolerance, tolerance) for tolerance in TOLERANCES)
    enough = (each for each in shares if _passes((1 - each) * misfit))
    share = cv2.convertScaleAbs(next(enough, np.ones_like(misfit)), alpha=255)
    tinted = cv2.add(fine, resize(np.rint(broad).astype(np.int16), size_of(fine)), dtype=cv2.CV_8U)
    return blend(resize(screen, size_of(fine)), tinted, share)


def _passes(misfit: np.ndarray) -> bool:
    """Any crop must, so each quarter of it does."""
    return cv2.resize(misfit, (2, 2), interpolation=cv2.INTER_AREA).max() < CLOSE_ENOUGH


def paint_moment(order: MomentOrder, tell: Callable[[float], None]) -> None:
    from .repainting import Repainter  # It is slow to load.

    take = Take(Path(order.take), Path(order.project) if order.project else None)
    clip = take.check_fine(order.seconds)
    index = int(clip.indices(np.array([order.seconds]))[0])
    repainter = Repainter(take)
    width, height = take.frame_size
    zoom = max(LEAST_WIDTH, repainter.finest_width(index) / width)
    size: Size = within((round(zoom * width), round(zoom * height)), MOST_PIXELS)
    with closing(repainter.shots(range(index, index + 1), size, lambda: tell(0))) as shots:
        write_image(order.output, on_white(next(shots)[1]))


class Moment:
    """`screen` is RGB. Its take's original, or else its own `frame`, is painted again."""

    def __init__(
        self, screen: np.ndarray, take: Take | None = None, seconds: float = 0.0,
        frame: np.ndarray | None = None, project: Path | None = None,
    ) -> None:  # fmt: skip
        self.screen = screen
        self._take = take
        self._seconds = seconds
        self.frame = screen if frame is None else frame
        self._project = project

    @classmethod
    def live(cls, picture: Picture, project: Path | None) -> "Moment":
        return cls(on_white(picture.channels), frame=picture.frame.image, project=project)

    @classmethod
    def of(cls, take: Take, seconds: float) -> "Moment":
        index = int(take.whole.indices(np.array([seconds]))[0])
        with closing(take.whole.footage.with_alpha(index)) as pictures:
            screen = on_white(next(pictures))
        if not take.uncut or take.why_not_fine(seconds):
            return cls(screen)
        original = take.check_fine()
        frame = original.footage.frame(int(original.indices(np.array([seconds]))[0]))
        return cls(screen, take, seconds, frame)

    def _order(self, scratch: Path) -> MomentOrder | None:
        output = str(scratch / "moment.tif")
        if self._take:
            return MomentOrder(str(self._take.path), None, self._seconds, output)
        if not self._project:
            return None
        write_image(frame := scratch / "frame.png", self.frame)
        return MomentOrder(str(frame), str(self._project), 0, output)

    def master(self, stop: threading.Event) -> np.ndarray:
        """In all the detail that the painting has. It takes some seconds."""
        scratch = Path(tempfile.mkdtemp(prefix="wetpaint-"))
        try:
            if not (order := self._order(scratch)):
                return self.screen
            carried_out(order, lambda _: None, stop)
            if stop.is_set():
                raise WetpaintError("The print was cancelled.")
            return held_to(read_image(order.output), self.screen)
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
