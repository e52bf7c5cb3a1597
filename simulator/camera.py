"""A simulated camera over a desk."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..media.pictures.images import Size, size_of
from ..synthesis.motion.flow import pixel_grid

DESK_COLOUR = (92, 66, 48)
BLUR_REACH = 8


@dataclass(frozen=True)
class View:
    """How the camera sees the page."""

    size: Size = (1920, 1080)
    turn: float = 7.0
    """Degrees in the desk's plane."""
    tilt: float = 20.0
    """Degrees from looking straight down."""
    fill: float = 0.82
    """The page's share of the frame."""
    shift: tuple[float, float] = (0.0, 0.0)
    """In frame heights."""
    noise: float = 3.0
    blur: float = 0.7
    lamp: tuple[float, float, float] = (0.93, 0.9, 0.84)
    falloff: float = 0.15
    """How much darker one side is than the other."""
    barrel: float = 0.0
    """The share by which the lens pulls the frame's corners inwards."""
    buckle: float = 0.0
    """How far buckling shifts the paper at most, as a share of the page's width."""
    mirrored: bool = False
    contrast: float = 0.0
    """From 0 to 1: how far the camera bends its tones into an S."""
    curve: tuple[float, ...] = ()
    """Any further curve: the levels that it makes of evenly spaced ones, from 0 to 255."""
    saturation: float = 1.0
    sharpening: float = 0.0
    flicker: float = 0.0
    """The depth of the bands that a mains lamp and a rolling shutter make. They move each frame."""


WEBCAM = {"contrast": 0.3, "saturation": 1.15, "sharpening": 0.6, "flicker": 0.015}


class DeskCamera:
    def __init__(self, page_size: Size, view: View, seed: int = 0) -> None:
        self.view, self._rng = view, np.random.default_rng(seed)
        (width, height), turn, tilt = view.size, np.radians(view.turn), np.radians(view.tilt)
        rotation = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
        scale = view.fill * (view.size / (np.abs(rotation) @ page_size)).min()
        on_desk = np.eye(3)
        on_desk[:2, :2] = scale * rotation
        on_desk[:2, 2] = np.multiply(view.shift, height) - on_desk[:2, :2] @ page_size / 2
        tilted = np.array([[1, 0, 0], [0, np.cos(tilt), 0], [0, -np.sin(tilt) / width, 1]])
        centred = np.array([[1, 0, width / 2], [0, 1, height / 2], [0, 0, 1]])
        self._homography = centred @ tilted @ on_desk
        self._page_size, self._map = page_size, None
        if view.barrel or view.buckle or view.mirrored:
            self._map = self.to_page(pixel_grid(height, width)).astype(np.float32)
        x, y = np.meshgrid(np.linspace(-1, 1, 32), np.linspace(-1, 1, 18))
        light = 1 - view.falloff * (0.5 * (x + 1) + 0.3 * (x**2 + y**2))
        self._light = cv2.resize((255 * light[..., None] * view.lamp).astype(np.uint8), view.size)
        noise = self._rng.standard_normal((height + 64, width + 64, 3), np.float32) * view.noise
        self._noise = (noise + 128).round().clip(0, 255).astype(np.uint8)

    def to_page(self, pixels: np.ndarray) -> np.ndarray:
        """(h, w, 2) photo pixels to the page pixels that they truly show."""
        view, middle = self.view, np.subtract(self.view.size, 1) / 2
        offset = (pixels - middle) * (-1 if view.mirrored else 1, 1)
        radius2 = (offset**2).sum(axis=2, keepdims=True) / (middle @ middle)
        straight = middle + offset / (1 - view.barrel * radius2)
        flat = cv2.perspectiveTransform(straight, np.linalg.inv(self._homography))
        u, v = flat[..., 0] / self._page_size[0], flat[..., 1] / self._page_size[0]
        lift = 0.6 * np.sin(14 * u + 5 * v) + 0.4 * np.sin(17 * v - 6 * u + 1)
        return flat + (view.buckle * self._page_size[0] * lift)[..., None] * (0.4, 0.9)

    def to_photo(self, point: np.ndarray) -> np.ndarray:
        """Where a page pixel lies in the photo, if the lens is perfect and the paper flat."""
        x, y, depth = self._homography @ [*point, 1]
        return np.array([x, y]) / depth

    def expose(self, page: np.ndarray, apron: int = 0) -> np.ndarray:
        """The page as the lens draws it, before the sensor's noise. The image may include
        `apron` pixels of desk on each side."""
        if self._map is None:
            onto_page = np.array([[1, 0, -apron], [0, 1, -apron], [0, 0, 1]])
            homography = self._homography @ onto_page
            image = cv2.warpPerspective(page, homography, self.view.size, borderValue=DESK_COLOUR)
        else:
            x, y = cv2.split(self._map + apron)
            image = cv2.remap(page, x, y, cv2.INTER_LINEAR, borderValue=DESK_COLOUR)
        return self.film(image)

    def expose_again(
        self, exposed: np.ndarray, page: np.ndarray, start: np.ndarray, end: np.ndarray
    ) -> None:
        """Bring an exposure up to date with a page that has changed between these two corners."""
        if self._map is not None:
            exposed[:] = self.expose(page)
            return
        corners = [
            self.to_photo(np.array([x[0], y[1]])) for x in (start, end) for y in (start, end)
        ]
        box = np.array([np.min(corners, axis=0) - 2 * BLUR_REACH, np.max(corners, axis=0)])
        (left, top), (right, bottom) = (
            (np.add(box, [[0], [2 * BLUR_REACH]])).astype(int).clip(0, self.view.size)
        )
        homography = np.array([[1, 0, -left], [0, 1, -top], [0, 0, 1]]) @ self._homography
        size, part = (right - left, bottom - top), np.s_[top:bottom, left:right]
        if min(size) > 2 * BLUR_REACH:
            image = cv2.warpPerspective(page, homography, size, borderValue=DESK_COLOUR)
            inner = np.s_[BLUR_REACH:-BLUR_REACH, BLUR_REACH:-BLUR_REACH]
            exposed[part][inner] = self.film(image, part)[inner]

    def film(self, image: np.ndarray, part: tuple[slice, slice] = np.s_[:, :]) -> np.ndarray:
        """What the lens, the lamp and the camera's processing make of an ideal picture."""
        if self.view.blur:
            image = cv2.GaussianBlur(
                image, (2 * int(2 * self.view.blur + 0.5) + 1,) * 2, self.view.blur
            )
        return self._develop(cv2.multiply(image, self._light[part], scale=1 / 255))

    def _develop(self, image: np.ndarray) -> np.ndarray:
        """What a consumer camera does to make a picture pleasing."""
        view, tones = self.view, np.linspace(0, 1, 256)
        if view.saturation != 1:
            grey = np.tile([0.299, 0.587, 0.114], (3, 1))
            image = cv2.transform(image, grey + view.saturation * (np.eye(3) - grey))
        if view.contrast:
            bent = tones + view.contrast * (tones**2 * (3 - 2 * tones) - tones)
            image = cv2.LUT(image, (255 * bent).round().astype(np.uint8))
        if view.curve:
            table = np.interp(tones, np.linspace(0, 1, len(view.curve)), view.curve)
            image = cv2.LUT(image, table.round().clip(0, 255).astype(np.uint8))
        if view.sharpening:
            soft = cv2.GaussianBlur(image, (0, 0), 1.3)
            image = cv2.addWeighted(image, 1 + view.sharpening, soft, -view.sharpening, 0)
        return image

    def add_noise(self, image: np.ndarray) -> np.ndarray:
        (width, height), (x, y) = size_of(image), self._rng.integers(64, size=2)
        if self.view.flicker:
            phase = np.linspace(0, 6 * np.pi, height) + self._rng.uniform(0, 2 * np.pi)
            gains = (1 + self.view.flicker * np.sin(phase)).astype(np.float32)
            image = cv2.convertScaleAbs(image * gains[:, None, None])
        return cv2.addWeighted(image, 1, self._noise[y : y + height, x : x + width], 1, -128)

    def photograph(self, page: np.ndarray) -> np.ndarray:
        return self.add_noise(self.expose(page))
