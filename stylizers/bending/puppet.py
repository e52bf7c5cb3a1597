"""One painting as layers that can be drawn where its follower says."""

import time
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace

import cv2
import numpy as np

from ...media.paintings.keyframes import Keyframe
from ...media.pictures.images import Size, size_of
from ...synthesis.masks import where
from ...synthesis.motion.drawing import NEAR, draw_through
from ...synthesis.motion.fields import box, ramp
from ...synthesis.motion.flow import remap, warp
from ..rig.anatomy import BONES, TRUNK
from ..rig.figure import Figure
from ..rig.pieces import Piece
from ..tracking.follower import Follower
from ..tracking.layers import Layer
from ..tracking.scene import Scene
from ..tracking.silhouettes import continued, through
from .canvas import Canvas
from .cutout import Cutout, cut_out
from .dolls import WHOLE
from .materials import Materials
from .new_paint import Shape, new_shapes, paint_mouth, paint_shape
from .texture import Fill, Texture, window

RECUT_S, CUTTING_SHARE = 1.5, 0.06
"""While the artist paints, the layers are cut anew no more often than this, or than keeps the
cutting to this share of a core."""
OUTGROWN = 1.5, 0.1
"""What people hide is filled from the paint that there was at the cut. Once there is so many times
that, and this share of the frame more, a new cut does not wait."""
RIM_WITHIN = 2.5, 0.8
"""In small pixels. As a person comes this near to where they were painted, the paint right beside
them returns, so that at rest the picture is the painting."""

_cutter = ThreadPoolExecutor(1, "cutter")


def _cut(paint: np.ndarray, follower: Follower, rough: bool) -> tuple[Cutout, float]:
    """Also the seconds that it took."""
    started, silhouette = (
        time.thread_time(),
        where(follower.mask > 0.5) if follower.background else None,
    )
    cutout = cut_out(Canvas(paint, size_of(follower.key.small), rough), silhouette, follower.cast)
    return cutout, time.thread_time() - started


class Puppet:
    def __init__(self, size: Size) -> None:
        self.size = size
        self.invented: list[tuple[Shape, Materials]] = []
        """What the last `draw` painted from shapes alone."""
        self._bareness: dict[int | None, dict[int, float]] = {}
        """By the number of each person who is drawn."""
        self._carried: tuple[Cutout, np.ndarray, dict[Fill, Texture]] | None = None
        self._drawn: Keyframe | None = None
        self._cut: Keyframe | None = None
        self._due, self._layout = 0.0, None
        self._cutting: Future[tuple[Cutout, float]] | None = None

    def _is_due(self, keyframe: Keyframe) -> bool:
        times, more = OUTGROWN
        outgrown = self._cut and keyframe.painted_share > times * self._cut.painted_share + more
        return bool(outgrown) or time.monotonic() > self._due

    def _recut(self, follower: Follower, paint: np.ndarray, live: bool) -> None:
        """A live picture makes do with a rough cut, until the fine one is ready."""
        if self._layout != (layout := (bool(follower.background), len(follower.cast))):
            self._cutout, _ = _cut(paint, follower, rough=live)
            self._layout, self._cutting, self._due = layout, None, 0.0
            self._cut = None if live else follower.keyframe
        if (
            not self._cutting
            and self._cut is not follower.keyframe
            and (not live or self._is_due(follower.keyframe))
        ):
            self._cutting, self._cut = (
                _cutter.submit(_cut, paint.copy(), follower, False),
                follower.keyframe,
            )
        if self._cutting and (self._cutting.done() or not live):
            cutting, self._cutting = self._cutting, None
            self._cutout, spent = cutting.result()  # If it raises, later frames keep the last cut.
            self._due = time.monotonic() + max(RECUT_S, spent / CUTTING_SHARE)

    def dress(self, follower: Follower, paint: np.ndarray, live: bool) -> None:
        """Take the newest pose and RGBA paint. That shows at once, and is cut out soon after."""
        self._follower, before = follower, self._cutout if self._layout else None
        self._recut(follower, paint, live)
        if (cutout := self._cutout) is not before:
            fills = [cutout.back, cutout.front]
            fills += [
                fill for doll in cutout.dolls.values() for fill in (doll.whole, doll.under_arms)
            ]
            self._textures = {fill: Texture(fill) for fill in fills if fill}
            self._matte = (
                None
                if cutout.matte is None
                else continued(cutout.matte / np.float32(255), follower.mask)
            )
        if cutout is not before or self._drawn is not follower.keyframe:
            self._drawn = follower.keyframe
            for texture in self._textures.values():
                texture.repaint(paint)

    def _opacity(self, layer: Layer, field: np.ndarray) -> np.ndarray:
        # One who comes is whole before one who goes has faded, so nothing shows through them.
        opacity = np.full(field.shape[:2], min(1, 1.7 * layer.presence), np.float32)
        if layer is self._follower.background or self._matte is None:
            return opacity
        opacity *= through(self._matte, field)
        if layer.stranger:
            opacity *= warp(layer.stranger.outline, field)
        for other in self._follower.subjects:
            if not (other is layer or other.leaving or layer.leaving):
                opacity *= 1 - box(other.owned, 3)
        return opacity

    def backdrop(self) -> np.ndarray:
        """The lowest layer at rest."""
        back = self._textures[self._cutout.back]
        return window(back.paint, (-back.fill.corner[0], -back.fill.corner[1], *self.size))

    def _draw_layers(
        self,
        out: np.ndarray,
        textures: dict[Fill, Texture],
        share: np.ndarray,
        wobble: np.ndarray | None,
        on_backdrop: bool,
    ) -> None:
        background, open_to_view, layers = self._follower.background, share, []
        for layer in reversed(self._follower.layers):
            field = layer.shown if wobble is None else layer.shown + wobble
            opacity, cutout = self._opacity(layer, field), self._cutout
            if layer is not background:
                layers.append((cutout.front or cutout.back, field, opacity * open_to_view))
            elif field.any() or not on_backdrop:
                layers.append((cutout.back, field, opacity * open_to_view))
            open_to_view = open_to_view * (cv2.erode(where(opacity > 0.999), NEAR) == 0)
        for fill, field, opacity in reversed(layers):
            textures[fill].draw(
                out, cv2.transform(field, np.diag(np.divide(size_of(out), size_of(field)))), opacity
            )

    def _draw_piece(
        self,
        out: np.ndarray,
        textures: dict[Fill, Texture],
        figure: Figure,
        piece: Piece,
        wobble: np.ndarray | None,
    ) -> None:
        doll, label = self._cutout.dolls[figure.painted], piece.label if figure.jointed else WHOLE
        armless = label == TRUNK or (label < TRUNK and not BONES[label].of_arm)
        texture = textures[doll.under_arms if armless and doll.under_arms else doll.whole]
        if wobble is not None:
            piece = replace(
                piece,
                places=piece.places + 2 * remap(wobble, (piece.corners / 2).astype(np.float32)),
            )
        small, rests = size_of(self._follower.key.small), ramp(piece.astray, *RIM_WITHIN)
        piece.draw(
            out,
            small,
            texture.paint,
            doll.mattes[label],
            figure.opacity,
            texture.fill.corner,
            texture.crisp,
            rests,
        )

    def draw(
        self,
        out: np.ndarray,
        scene: Scene,
        share: np.ndarray,
        wobble: np.ndarray | None,
        on_backdrop: bool,
    ) -> None:
        """Lay the paint over an RGBA picture, as far as the keyframe's `share` of each cell."""
        if self._follower.figures and share.min() < 1:  # Its layers must hide each other first.
            own = self.backdrop()
            self.draw(own, scene, np.ones_like(share), wobble, on_backdrop=True)
            return draw_through(out, own, np.zeros((*share.shape, 2), np.float32), share)
        self.invented = []
        self._draw_layers(out, self._textures, share, wobble, on_backdrop)
        zoom, people = np.divide(self.size, size_of(scene.small)), self._follower.people
        numbers = [figure.person and figure.person.number for figure in self._follower.figures]
        self._bareness = {number: self._bareness.get(number, {}) for number in numbers}
        for figure, number in zip(self._follower.figures, numbers, strict=True):
            materials = self._cutout.dolls[figure.painted].materials
            for piece in figure.pieces:
                self._draw_piece(out, self._textures, figure, piece, wobble)
                if piece.label == TRUNK and figure.gape:
                    paint_mouth(out, figure, materials, scene.picture, zoom, figure.opacity)
            shapes = new_shapes(figure, scene.small, self._bareness[number])
            for shape in shapes if people and people.invented else ():
                paint_shape(out, shape, materials, zoom, figure.opacity)
                self.invented.append((shape, materials))

    def carry(self, picture: np.ndarray, blank: int) -> np.ndarray:
        """A small RGBA picture that is laid out like the painting, bent just as that is.

        Where paint had to be made up, it has the level `blank`.
        """
        if (
            not self._carried
            or self._carried[0] is not self._cutout
            or not np.array_equal(self._carried[1], picture)
        ):
            zoom = np.divide(size_of(picture), self.size)
            self._carried = (
                self._cutout,
                picture,
                {fill: Texture(fill.scaled(zoom), crisp=False) for fill in self._textures},
            )
            for texture in self._carried[2].values():
                texture.repaint(picture, blank)
        out, textures = np.full_like(picture, blank), self._carried[2]
        self._draw_layers(out, textures, np.ones(self._follower.key.shape, np.float32), None, False)
        for figure in self._follower.figures:
            for piece in figure.pieces:
                self._draw_piece(out, textures, figure, piece, None)
        return out
