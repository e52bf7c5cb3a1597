"""A simulated painter: curved bristle strokes that follow the picture's forms, broad to fine."""

from dataclasses import dataclass

import cv2
import numpy as np

from ..brushes.strokes import Stroke
from ..brushes.surface import Surface
from ..brushes.tools import SIZES, Tool
from ..media.pictures.images import Size, resize
from ..media.pictures.rects import Rect

BRUSHES = (0.019, 0.01, 0.005, 0.0026)
"""Radii, as shares of the picture's longer side."""
WARM = np.array([(24, 20, 70), (96, 46, 88), (196, 104, 62), (246, 178, 104), (255, 238, 184)])
COOL = np.array([(16, 20, 68), (36, 52, 134), (46, 112, 172), (104, 184, 196), (244, 244, 206)])
REACH = 4
WIDTH = 1.9
"""Of a stroke, in its radii."""


@dataclass(frozen=True, eq=False)
class PlannedStroke:
    path: np.ndarray
    """(N, 2) pixels in the picture."""
    radius: float
    colour: tuple[int, int, int]


def palette(frame: np.ndarray) -> np.ndarray:
    """The colours that this painter sees: warm things in gold and plum, the rest in blues."""
    grey = cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY).astype(np.float32)
    stops, hue = np.linspace(0, 255, len(WARM)), frame - grey[..., None]
    warm, cool = (np.dstack([np.interp(grey, stops, c) for c in ramp.T]) for ramp in (WARM, COOL))
    warmth = ((hue[..., :1] - hue[..., 2:] - 14) / 26).clip(0, 1)
    return (cool + warmth * (warm - cool) + 0.45 * hue).clip(0, 255).astype(np.uint8)


def _grain(picture: np.ndarray, radius: float, rng: np.random.Generator) -> np.ndarray:
    """(H, W) angles along the picture's edges, turning into slow swirls where it is flat."""
    grey = cv2.GaussianBlur(picture.mean(axis=2, dtype=np.float32), (0, 0), radius / 2 + 0.5)
    dy, dx = np.gradient(grey)
    swirl = cv2.resize(rng.normal(0, 1.6, (4, 5)), grey.shape[::-1], interpolation=cv2.INTER_CUBIC)
    cos, sin = (cv2.GaussianBlur(t, (0, 0), radius + 1) for t in (dx**2 - dy**2, 2 * dx * dy))
    return np.arctan2(sin + 0.08 * np.sin(swirl), cos + 0.08 * np.cos(swirl)) / 2 + np.pi / 2


def _trace(
    starts: np.ndarray, step: float, grain: np.ndarray, target: np.ndarray
) -> list[np.ndarray]:
    """From each of (N, 2) starts, follow the grain both ways for as long as the colour holds."""

    def at(image: np.ndarray, points: np.ndarray) -> np.ndarray:
        x, y = points.astype(int).clip(0, np.array(grain.shape[::-1]) - 1).T
        return image[y, x]

    directions = np.dstack([np.cos(grain), np.sin(grain)])
    colour, lengths = at(target, starts).astype(int), {}
    paths = np.repeat(starts[:, None], 2 * REACH + 1, axis=1)
    for sign in (1, -1):
        points, heading = starts, sign * at(directions, starts)
        lengths[sign], going = np.ones(len(starts), int), np.ones(len(starts), bool)
        for count in range(1, REACH + 1):
            paths[:, REACH + sign * count] = points = points + step * heading
            going &= np.abs(at(target, points) - colour).max(axis=1) < 30
            lengths[sign][going] = count
            along = at(directions, points)
            heading = heading + np.where((along * heading).sum(1, keepdims=True) > 0, along, -along)
            heading /= np.linalg.norm(heading, axis=1, keepdims=True)
    ends = zip(paths, lengths[-1], lengths[1], strict=True)
    return [path[REACH - back : REACH + forth + 1] for path, back, forth in ends]


def draw_stroke(
    surface: Surface, stroke: PlannedStroke, brush: str = "oil", pressure: float = 1
) -> Rect | None:
    points = np.zeros((len(stroke.path), 4))
    points[:, :2], points[:, 2] = stroke.path, pressure
    size = min(max(WIDTH * stroke.radius, SIZES[0]), SIZES[1])
    return Stroke(surface, Tool(brush, stroke.colour, size)).extend(points)


def plan_strokes(colours: np.ndarray, size: Size, seed: int = 0) -> list[PlannedStroke]:
    """Strokes that paint a picture at `size`, from the middle outwards with detail following."""
    rng, colours = np.random.default_rng(seed), resize(colours, size)
    paper, timed = np.zeros_like(colours), []
    for layer, share in enumerate(BRUSHES):
        radius = max(1.0, share * max(size))
        target = cv2.GaussianBlur(colours, (0, 0), 0.45 * radius)
        grain, spacing = _grain(colours, radius, rng), radius * (1.6 if layer else 1.35)
        error = cv2.blur(cv2.absdiff(paper, target).max(axis=2), (round(radius),) * 2)
        grid = np.dstack(np.meshgrid(*(np.arange(0, s + spacing, spacing) for s in size)))
        starts = (grid + rng.uniform(-0.4, 0.4, grid.shape) * spacing).reshape(-1, 2)
        starts = starts.clip(0, np.subtract(size, 1))
        x, y = starts.astype(int).T
        reach = np.hypot(*(starts / size - (0.47, 0.36)).T)
        # Like any painter, this one spends the fine brushes on the middle of the picture.
        needed = error[y, x] >= (layer > 0) * (13 + 75 * layer * reach**2 + 2 * layer)
        tints = target[y, x] * rng.normal(1, 0.04, (len(x), 1)) + rng.normal(0, 6, (len(x), 3))
        turns = reach + rng.uniform(0, 0.05, len(x)) + (0.1 + 0.03 * layer) * (layer > 0)
        paths = _trace(starts[needed], 0.9 * radius, grain, target)
        tints = tints[needed].clip(0, 255).astype(int).tolist()
        for turn, path, tint in sorted(
            zip(turns[needed], paths, tints, strict=True), key=lambda each: each[0]
        ):
            cv2.polylines(paper, [path.astype(np.int32)], False, tint, round(1.8 * radius))
            timed.append((turn, PlannedStroke(path, radius, tuple(tint))))
    return [stroke for _, stroke in sorted(timed, key=lambda pair: pair[0])]


def paint(frame: np.ndarray, seed: int = 0) -> np.ndarray:
    """A finished simulated painting at the frame's size."""
    surface = Surface(cv2.cvtColor(palette(frame), cv2.COLOR_RGB2RGBA))
    for stroke in plan_strokes(palette(frame), (frame.shape[1], frame.shape[0]), seed):
        draw_stroke(surface, stroke)
    return cv2.cvtColor(surface.paint, cv2.COLOR_RGBA2RGB)
