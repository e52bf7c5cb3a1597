"""One painting as layers that can be drawn in any pose."""

import math
import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.levels import ramp
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR
from ...synthesis.motion.flow import remap
from ...synthesis.motion.parts import Part, around, part_at, part_within, whole_of
from ...tracking.poses import WHOLE, KeyPose, Parting
from ...tracking.rig.anatomy import BONES, TRUNK
from ...tracking.rig.figure import Figure
from ...tracking.rig.pieces import Piece
from ...tracking.scene import Scene
from ...tracking.things.silhouettes import square, through
from .canvas import Canvas
from .cutout import Cutout, cut_out
from .dolls import UNJOINTED
from .new_features import paint_eye, paint_mouth
from .new_paint import new_shapes, paint_shape
from .texture import SPREAD, Fill, Texture, paint_and_mask

RECUT_S, CUTTING_SHARE = 1.5, 0.06
"""While the artist paints, the layers are cut anew no more often than this, or than keeps the
cutting to this share of a core."""
OUTGROWN = 1.5, 0.1
"""What people hide is filled from the paint that there was at the cut. Once there is so many times
that, and this share of the frame more, a new cut does not wait."""
RIM_WITHIN = 2.5, 0.8
"""In small pixels. As a person comes this near to where they were painted, the paint right beside
them returns, so that at rest the picture is the painting."""

Textures = dict[Fill, Texture]
_cutter = ThreadPoolExecutor(1, "cutter")


class Guide(NamedTuple):
    """Small RGBA pictures that are laid out like the painting."""

    picture: np.ndarray
    behind: np.ndarray
    """For where paint had to be made up, as behind a sitter. With one channel, it is the alpha of
    that paint itself."""


class _Cut(NamedTuple):
    cutout: Cutout
    textures: Textures
    size: Size
    """Of the painting that it was cut from."""
    seconds: float


class _Cutting(NamedTuple):
    parting: Parting
    cut: Future[_Cut]


def _textures(cutout: Cutout, cut_at: Size, paint: np.ndarray) -> Textures:
    zoom = np.divide(size_of(paint), cut_at)
    textures = {f: Texture(f if size_of(paint) == cut_at else f.scaled(zoom)) for f in cutout.fills}
    for texture in textures.values():
        texture.repaint(paint)
    return textures


def _cut(paint: np.ndarray, parting: Parting, small: Size, rough: bool) -> _Cut:
    started, size = time.thread_time(), size_of(paint)
    cutout = cut_out(Canvas(paint, small, rough), parting)
    return _Cut(cutout, _textures(cutout, size, paint), size, time.thread_time() - started)


class Puppet:
    def __init__(self) -> None:
        self.paint = np.zeros((0, 0, 4), np.uint8)
        """The whole painting, in RGBA. New strokes are laid on this very array."""
        self.keyframe: Keyframe | None = None
        self._bareness: dict[int | None, dict[int, float]] = {}
        """By the number of each person who is drawn."""
        self._textures: Textures = {}
        self._guides: dict[str, tuple[Guide, Textures]] = {}
        self._cut_from: Keyframe | None = None
        self._parting: Parting | None = None
        self._due = 0.0
        self._cutting: _Cutting | None = None
        self._missed: Part | None = None
        """What has been painted since that began."""

    @property
    def size(self) -> Size:
        return size_of(self.paint)

    def take_paint(self, keyframe: Keyframe, size: Size, small: Size) -> None:
        """A stroke costs in proportion to its size."""
        if keyframe is self.keyframe and size == self.size:
            return
        last, resized, scale = self.keyframe, size != self.size, size[0] / small[0]
        follows = last and last.frame is keyframe.frame and not resized
        if last and follows and (part := keyframe.changed_since(last.revision)):
            own, rim = size_of(keyframe.frame), math.ceil(SPREAD * len(keyframe.frame) / small[1])
            crop, there = keyframe.cropped(part_at(part, own, own, 2 * rim), size)
            part = part_at(part, own, size, rim)
            self.paint[part] = paint_and_mask(crop, scale)[part_within(part, there)]
        else:
            self.paint = paint_and_mask(keyframe.resized(size), scale)
            part = whole_of(self.paint)
        self.keyframe, self._missed = keyframe, around(filter(None, [self._missed, part]))
        if resized and self._parting:  # The last cut serves until the next, so that nothing jumps.
            self._textures = _textures(self._cutout, self._cut_at, self.paint)
            self._cutting = self._cut_from = None
        for texture in () if resized else self._textures.values():
            texture.repaint(self.paint, part=part)

    def _take_cut(self, cut: _Cut) -> None:
        self._cutout, self._textures, self._cut_at, _ = cut
        self._guides = {}
        for texture in self._textures.values() if self._missed else ():
            texture.repaint(self.paint, part=self._missed)

    def _is_due(self, keyframe: Keyframe) -> bool:
        (times, more), last = OUTGROWN, self._cut_from
        outgrown = last and keyframe.painted_share > times * last.painted_share + more
        return bool(outgrown) or time.monotonic() > self._due

    def can_draw(self, parting: Parting) -> bool:
        """Whether that would hold no frame up."""
        cutting = self._cutting
        ready = cutting and cutting.parting is parting and cutting.cut.done()
        return bool(ready) or parting is self._parting

    def _start_cut(self, parting: Parting, small: Size, rough: bool) -> None:
        cut = _cutter.submit(_cut, self.paint.copy(), parting, small, rough)
        self._cutting, self._missed = _Cutting(parting, cut), None
        self._cut_from = None if rough else self.keyframe

    def _recut(
        self, keyframe: Keyframe, parting: Parting, coming: Parting, small: Size, live: bool
    ) -> None:
        """A live picture makes do with a rough cut, until the fine one is ready."""
        # A pet can be drawn as one sheet until even that is.
        serves = self.can_draw(parting) or (live and self._parting and parting.subject is not None)
        if not serves:
            self._missed = self._cutting = None
            self._take_cut(_cut(self.paint, parting, small, rough=live))
            self._parting, self._due, self._cut_from = parting, 0.0, None if live else keyframe
        if not (self._cutting and self._cutting.parting is coming):
            stale = self._cut_from is not keyframe and parting is not WHOLE
            if coming is not self._parting:
                self._start_cut(coming, small, rough=True)
            elif stale and (not live or self._is_due(keyframe)):
                self._start_cut(parting, small, rough=False)
        cutting = self._cutting
        if cutting and cutting.parting is parting and (cutting.cut.done() or not live):
            self._cutting = None  # If it raises, later frames keep the last cut.
            self._take_cut(cut := cutting.cut.result())
            rest = max(RECUT_S, cut.seconds / CUTTING_SHARE) if parting is self._parting else 0
            self._parting, self._due = parting, time.monotonic() + rest

    def dress(
        self, keyframe: Keyframe, parting: Parting, small: Size, size: Size, live: bool,
        coming: Parting | None = None,
    ) -> None:  # fmt: skip
        """Take the newest paint. That shows at once, and is cut out soon after."""
        self.take_paint(keyframe, size, small)
        self._recut(keyframe, parting, coming or parting, small, live)

    def _draw_layers(
        self, pose: KeyPose, textures: Textures, size: Size, needed: np.ndarray,
        wobble: np.ndarray | None,
    ) -> np.ndarray:  # fmt: skip
        cutout, layers = self._cutout, []
        for layer in reversed(pose.layers):
            field = layer.field if wobble is None else layer.field + wobble
            shifts = cv2.transform(field, np.diag(np.divide(size, size_of(field))))
            if layer.opacity is None:
                out = textures[cutout.back].laid_out(size, shifts, needed)
                break
            opacity = layer.opacity * (1 if cutout.matte is None else through(cutout.matte, field))
            layers.append((shifts, opacity * needed))
            needed = needed * (cv2.erode(where(opacity > 0.999), NEAR) == 0)
        else:
            out = textures[cutout.back].laid_out(size)
        for shifts, opacity in reversed(layers):
            textures[cutout.front or cutout.back].draw(out, shifts, opacity)
        return out

    def _draw_piece(
        self, out: np.ndarray, textures: Textures, figure: Figure, piece: Piece,
        wobble: np.ndarray | None = None,
    ) -> None:  # fmt: skip
        doll = self._cutout.dolls.get(figure.painted)
        label = piece.label if figure.jointed else UNJOINTED
        if not (doll and label in doll.mattes):
            return
        armless = label == TRUNK or (label < TRUNK and not BONES[label].of_arm)
        texture = textures[doll.under_arms if armless and doll.under_arms else doll.whole]
        if wobble is not None:
            shifts = 2 * remap(wobble, (piece.corners / 2).astype(np.float32))
            piece = replace(piece, places=piece.places + shifts)
        piece.draw(
            out, size_of(figure.painted.photo), texture.paint, doll.mattes[label], figure.opacity,
            texture.fill.corner, texture.crisp, ramp(piece.astray, *RIM_WITHIN),
        )  # fmt: skip

    def draw(
        self, pose: KeyPose, scene: Scene, needed: np.ndarray, wobble: np.ndarray | None
    ) -> np.ndarray:
        """RGBA. Only the cells that are `needed` are sure to be right."""
        if pose.figures and pose.occupied is not None:
            needed = needed * (cv2.erode(pose.occupied, square(7)) < 0.99)
        out = self._draw_layers(pose, self._textures, self.size, needed, wobble)
        small = size_of(scene.small)
        numbers = [figure.person and figure.person.number for figure, _ in pose.figures]
        self._bareness = {number: self._bareness.get(number, {}) for number in numbers}
        for (figure, _), number in zip(pose.figures, numbers, strict=True):
            if not (doll := self._cutout.dolls.get(figure.painted)):
                continue
            materials = doll.materials
            for piece in figure.pieces:
                self._draw_piece(out, self._textures, figure, piece, wobble)
                if piece.label == TRUNK and figure.gape and figure.invented:
                    paint_mouth(out, figure, materials, scene.picture, small)
                for eye in figure.eyes if piece.label == TRUNK and figure.invented else ():
                    paints = materials.skin, materials.dark, materials.light
                    paint_eye(out, eye, *paints, small, figure.opacity)
            shapes = new_shapes(figure, scene, self._bareness[number])
            for shape in shapes if figure.invented else ():
                paint_shape(out, shape, materials, scene, figure.opacity)
        return out

    def draw_guide(self, pose: KeyPose, needed: np.ndarray, name: str, guide: Guide) -> np.ndarray:
        size, (last, textures) = size_of(guide.picture), self._guides.get(name, (None, {}))
        if last is None or size_of(last.picture) != size:
            zoom = np.divide(size, self._cut_at)
            textures = {fill: Texture(fill.scaled(zoom), crisp=False) for fill in self._textures}
        for texture in textures.values() if guide is not last else ():
            texture.repaint(*guide)
        self._guides[name] = guide, textures
        out = self._draw_layers(pose, textures, size, needed, None)
        for figure, _ in pose.figures:
            for piece in figure.pieces:
                self._draw_piece(out, textures, figure, piece)
        return out
