"""The paintings, carried to where the tracker says. What that leaves wrong is for an engine."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..analysis.analyst import Assets, PaintingAssets
from ..analysis.cutouts.cutout import Cutout
from ..analysis.cutouts.layer_textures import Guide, LayerTextures, Textures
from ..analysis.cutouts.materials import Materials
from ..analysis.cutouts.people import UNJOINTED
from ..analysis.keyframe import KeyframeAnalysis
from ..media.pictures.images import Size, size_of
from ..rendering.draw_list import render
from ..rendering.items import Group, Item, Sprite, TexturedMesh, Warp
from ..rendering.meshes import Mesh
from ..synthesis.levels import ramp
from ..synthesis.masks import square, where
from ..synthesis.motion.drawing import NEAR
from ..synthesis.motion.flow import at_points
from ..tracking.poses import KeyPose, Tracked
from ..tracking.rig.anatomy import BONES, TRUNK
from ..tracking.rig.building import Parting
from ..tracking.rig.figure import Figure
from ..tracking.scene import Scene
from ..tracking.subjects.silhouettes import through
from .new_features import eye_sprite, mouth_sprite
from .new_limbs import new_shapes, shape_sprite

KEPT = 8
"""Keyframes keep their textures. One that is tried again and again is not cut out each time."""
RIM_WITHIN = 2.5, 0.8
"""In small pixels. As a person comes this near to where they were painted, the paint right beside
them returns, so that at rest the picture is the painting."""


def _warps(
    pose: KeyPose, cutout: Cutout, textures: Textures, needed: np.ndarray,
    wobble: np.ndarray | None = None,
) -> list[Item]:  # fmt: skip
    """Only the cells that are `needed` are sure to be right."""
    warps: list[Item] = []
    ground = np.zeros((*needed.shape, 2), np.float32)
    for layer in reversed(pose.layers):
        field = layer.field if wobble is None else layer.field + wobble
        if layer.opacity is None:
            ground = field
            break
        opacity = layer.opacity * (1 if cutout.matte is None else through(cutout.matte, field))
        texture = textures[cutout.front or cutout.back]
        warps.insert(0, Warp(texture, field, opacity * needed))
        needed = needed * (cv2.erode(where(opacity > 0.999), NEAR) == 0)
    return [Warp(textures[cutout.back], ground, needed, lowest=True), *warps]


def _textured(
    mesh: Mesh, figure: Figure, pose: KeyPose, cutout: Cutout, textures: Textures,
    vignetted: bool = False,
) -> TexturedMesh | None:  # fmt: skip
    person = cutout.people.get(figure.painted)
    label = mesh.label if figure.jointed else UNJOINTED
    if not (person and label in person.mattes):
        return None
    armless = label == TRUNK or (label < TRUNK and not BONES[label].of_arm)
    texture = textures[person.under_arms if armless and person.under_arms else person.whole]
    matte = person.mattes[label].vignetted if vignetted else person.mattes[label]
    return TexturedMesh(
        mesh, size_of(pose.expected), texture.paint, matte, figure.opacity,
        texture.fill.corner, texture.crisp, ramp(mesh.astray, *RIM_WITHIN),
    )  # fmt: skip


def _new_features(
    figure: Figure, materials: Materials, scene: Scene, size: Size
) -> Iterator[Sprite | None]:
    small = size_of(scene.small)
    if figure.gape:
        yield mouth_sprite(figure, materials, scene.picture, small, size)
    for eye in figure.eyes:
        paints = materials.skin, materials.dark, materials.light
        yield eye_sprite(eye, *paints, small, size, figure.opacity)


def _shared(tracked: Tracked, items_of: Callable[[KeyPose, np.ndarray], list[Item]]) -> list[Item]:
    """Each painting where it has a share."""
    items: list[Item] = []
    drawn = np.float32(1e-9)
    for pose, share in zip(tracked.poses, tracked.shares, strict=True):
        if not items or share.any():
            own = items_of(pose, cv2.dilate(np.sign(share), NEAR))
            drawn = drawn + share
            items = [*items, Group(own, share / drawn)] if items else own
    return items


class Compositor:
    def __init__(self) -> None:
        self._textures: dict[KeyframeAnalysis, LayerTextures] = {}
        """The most recently drawn last."""
        self._posed: dict[int, LayerTextures] = {}
        self._bareness: dict[int | None, dict[int, float]] = {}
        """By the number of each person who is drawn."""

    def textures(
        self, assets: PaintingAssets, parting: Parting | None, size: Size
    ) -> LayerTextures:
        analysis = assets.analysis
        self._textures.pop(analysis, None)
        self._textures[analysis] = analysis.textures(assets.painting.key, parting, size)
        for oldest in list(self._textures)[:-KEPT]:
            del self._textures[oldest]
            oldest.release()
        return self._textures[analysis]

    def prepare(self, tracked: Tracked | None, assets: Assets, size: Size) -> None:
        """Before any items are asked for."""
        present = {each.analysis for each in assets.paintings.values()}
        self._textures = {a: textures for a, textures in self._textures.items() if a in present}
        self._posed = {
            pose.number: self.textures(assets.paintings[pose.number], pose.parting, size)
            for pose in (tracked.poses if tracked else ())
        }

    def lay_late_strokes(self, assets: Assets) -> None:
        """The items that were last handed out show them too."""
        for number, textures in self._posed.items():
            late = assets.paintings[number].late
            if late and (rect := late.changed_from(assets.splits[number].key)):
                textures.lay_ahead(late, rect)

    def _figures(
        self, pose: KeyPose, scene: Scene, wobble: np.ndarray | None, vignetted: bool
    ) -> Iterator[Item | None]:
        own = self._posed[pose.number]
        for figure, _ in pose.figures:
            if not (person := own.cutout.people.get(figure.painted)):
                continue
            for mesh in figure.meshes:
                if wobble is not None:
                    mesh = replace(mesh, uv=mesh.uv + 2 * at_points(wobble, mesh.corners / 2))
                yield _textured(mesh, figure, pose, own.cutout, own.textures, vignetted)
                if mesh.label == TRUNK and figure.invented:
                    yield from _new_features(figure, person.materials, scene, own.size)
            bareness = self._bareness[figure.person and figure.person.number]
            for shape in new_shapes(figure, scene, bareness) if figure.invented else ():
                yield shape_sprite(shape, person.materials, scene, own.size, figure.opacity)

    def paint(
        self, tracked: Tracked, scene: Scene, wobble: np.ndarray | None = None,
        hidden: np.ndarray | None = None, vignetted: bool = False,
    ) -> list[Item]:  # fmt: skip
        """Cells that will be `hidden` may be wrong."""
        figures = (figure for pose in tracked.poses for figure, _ in pose.figures)
        numbers = [figure.person and figure.person.number for figure in figures]
        self._bareness = {number: self._bareness.get(number, {}) for number in numbers}

        def items_of(pose: KeyPose, needed: np.ndarray) -> list[Item]:
            own = self._posed[pose.number]
            needed = needed if hidden is None else needed * ~hidden
            if pose.figures and pose.occupied is not None:
                needed = needed * (cv2.erode(pose.occupied, square(7)) < 0.99)
            warps = _warps(pose, own.cutout, own.textures, needed, wobble)
            return [*warps, *filter(None, self._figures(pose, scene, wobble, vignetted))]

        return _shared(tracked, items_of)

    def guide(self, tracked: Tracked, name: str, guide_of: Callable[[int], Guide]) -> np.ndarray:
        """RGBA: a small picture for each keyframe's number, carried just as its paint is."""

        def items_of(pose: KeyPose, needed: np.ndarray) -> list[Item]:
            own = self._posed[pose.number]
            textures = own.of_guide(name, guide_of(pose.number))
            meshes = (
                _textured(mesh, figure, pose, own.cutout, textures)
                for figure, _ in pose.figures
                for mesh in figure.meshes
            )
            return [*_warps(pose, own.cutout, textures, needed), *filter(None, meshes)]

        return render(_shared(tracked, items_of), size_of(tracked.lead.expected))
