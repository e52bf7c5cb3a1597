"""The colours that tears are mended in."""

import cv2
import numpy as np

from ...media.pictures.images import size_of
from ...synthesis.motion.flow import grey
from ...synthesis.motion.parts import Part, enlarged_part, on_strides, part_where
from ...synthesis.motion.temporal import steadied
from ...synthesis.strokes.recolouring import recolour
from ..style import Style
from ..tracking.follower import Follower
from .palette import Palette

LINE_BLUR = 1.6
FAINTEST_LINE, STRONGEST_LINE = 1.5, 14.0
LINE_RESPONSE = np.arange(256) - 128.0
LINE_RESPONSE = np.sign(LINE_RESPONSE) * (abs(LINE_RESPONSE) - FAINTEST_LINE).clip(
    0, STRONGEST_LINE
)
RANKS = 7
CONTEXT = 7
"""Cells that the network sees around a tear."""


def with_lines(colours: np.ndarray, calm: np.ndarray, ink: float) -> np.ndarray:
    """Add the scene's fine lines, which the colours blur: eyes, lips, fingers."""
    sharp = grey(calm)
    lines = cv2.addWeighted(sharp, 1, cv2.GaussianBlur(sharp, (7, 7), LINE_BLUR), -1, 128)
    lines = cv2.LUT(lines, (128.5 + ink * LINE_RESPONSE).astype(np.uint8))
    return cv2.addWeighted(colours, 1, cv2.cvtColor(lines, cv2.COLOR_GRAY2RGB), 1, -128)


def tone_scale(expected: np.ndarray, paint: np.ndarray, face: np.ndarray) -> np.ndarray:
    """(256, 1, 3) float32: for each brightness in the photo, the paint of the same rank."""
    tones, colours = np.sort(grey(expected)[face], kind="stable"), paint[face][:, :3]
    if len(tones) < 2 * RANKS:
        return np.repeat(np.arange(256, dtype=np.float32), 3).reshape(256, 1, 3)
    ranked = colours[np.argsort(colours @ np.array([0.3, 0.59, 0.11]), kind="stable")]
    edges = (np.array([0, 0.02, 0.07, 0.2, 0.4, 0.7, 0.93, 1]) * len(tones)).astype(int)
    counts = np.maximum(np.diff(edges), 1)
    steps = np.add.reduceat(tones, edges[:-1], dtype=float) / counts + np.arange(RANKS)
    paints = np.add.reduceat(ranked, edges[:-1], dtype=float) / counts[:, None]
    # Teeth may be lighter, and a mouth darker, than anything that was painted.
    steps = [0.4 * steps[0] - 1, *steps, 1.4 * steps[-1] + 1]
    paints = np.vstack([0.4 * paints[0], paints, 0.3 * paints[-1] + 0.7 * 255])
    table = np.column_stack([np.interp(np.arange(256), steps, channel) for channel in paints.T])
    return cv2.blur(table.astype(np.float32), (1, 9))[:, None]


def nearby_colours(
    small: np.ndarray, expected: np.ndarray, paint: np.ndarray, torn: np.ndarray, face: np.ndarray,
    part: Part,
) -> np.ndarray:  # fmt: skip
    """Paint for the torn cells in a part of a small frame, if the painting departs from its photo.

    The broad colour is what like colours were given close by. Shapes come from the frame, drawn
    in the tones of the painted `face`.
    """
    grid, size = size_of(torn), size_of(small)
    broad, expected = (grid[0] // 2, grid[1] // 2), cv2.resize(expected, grid)
    scale = tone_scale(expected[::2, ::2], paint[::2, ::2], face[::2, ::2])
    wanted = cv2.dilate(cv2.resize(torn, broad), np.ones((3, 3), np.uint8))
    scene = cv2.resize(cv2.resize(small, grid), broad)
    found = recolour(scene, cv2.resize(expected, broad), cv2.resize(paint, broad), wanted)
    *colour, tone = cv2.split(found)
    lean = cv2.merge(colour) - cv2.LUT(cv2.merge([cv2.convertScaleAbs(tone)] * 3), scale)
    shapes = cv2.LUT(cv2.merge([grey(small[part])] * 3), scale)
    return cv2.add(shapes, enlarged_part(lean, size, part), dtype=cv2.CV_8U)


Draft = tuple[np.ndarray, np.ndarray]
"""Colours and coverage at the small frame's size."""


class Guide:
    def __init__(self) -> None:
        self._palette: tuple[list[object], Palette] | None = None
        self.calm = np.zeros((0, 0, 3), np.uint8)
        """The small frame, with less noise where things stand still."""

    def see(self, small: np.ndarray) -> None:
        small = np.require(small, requirements=["C", "W"])
        if self.calm.shape == small.shape:
            small = steadied(small, self.calm)
        self.calm = small

    def _learnt(self, torn: np.ndarray, gain: np.ndarray, style: Style) -> Draft:
        small, roomy = self.calm, part_where(torn, size_of(self.calm), CONTEXT)
        assert roomy
        part = on_strides(roomy, size_of(small))
        seen = cv2.transform(small[part], np.diag(1 / gain))
        colours, coverage = small.copy(), np.zeros(small.shape[:2], np.uint8)
        if style.network is None:
            keyframes: list[object] = [*style.keyframes.values()]
            if not self._palette or self._palette[0] != keyframes:
                self._palette = keyframes, Palette(style.keyframes.values())
            colours[part], coverage[part] = self._palette[1](seen)
        else:
            draft = style.network.draft(seen)
            colours[part], coverage[part] = draft.colours, draft.coverage
        return colours, coverage

    def draft(
        self,
        lead: Follower,
        paint: np.ndarray,
        torn: np.ndarray,
        rim: int,
        style: Style,
        ink: float,
    ) -> Draft:
        """For the `torn` cells and a `rim` around them. `paint` is RGBA at the grid's size."""
        part = part_where(torn, size_of(self.calm), rim)
        assert part
        learnt = lead.literal if lead.subjects else 1
        colours, coverage = self.calm.copy(), torn
        if learnt or not all(key.finished for key in style.keyframes.values()):
            colours, coverage = self._learnt(torn, lead.gain, style)
        if learnt < 1:
            judge = lead.judge
            nearby = nearby_colours(self.calm, judge.expected, paint, torn, judge.face > 0.5, part)
            colours[part] = cv2.addWeighted(colours[part], learnt, nearby, 1 - learnt, 0)
        colours[part] = with_lines(colours[part], self.calm[part], ink)
        return colours, coverage
